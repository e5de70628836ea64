//! The parts of the C library that a program needs, by the names that `libc/needs.h` gives them.

use std::collections::BTreeSet;

use burg_cfront::preprocess::MacroOption;

/// Functions of the library that are compiled for each program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Family {
    Print,
    Scan,
    Start,
}

impl Family {
    pub const ALL: [Family; 3] = [Family::Print, Family::Scan, Family::Start];

    pub const SOURCES: [&str; 4] = [
        "libc/printf.c",
        "libc/printf-flash.c",
        "libc/scanf.c",
        "libc/start.c",
    ];

    /// Whether a program can call a function of that name, and one of the sources defines it.
    pub fn defines(name: &str) -> bool {
        Formatter::named(name).is_some() || ["__burg_start", "exit", "atexit"].contains(&name)
    }

    fn name(self) -> &'static str {
        match self {
            Family::Print => "print",
            Family::Scan => "scan",
            Family::Start => "start",
        }
    }
}

/// A function that takes a format.
#[derive(Clone, Copy)]
pub(super) struct Formatter {
    pub family: Family,
    /// The part that it writes to or reads from.
    pub medium: &'static str,
    /// The position of the format among its arguments.
    pub format: usize,
}

impl Formatter {
    pub fn named(name: &str) -> Option<Self> {
        // The linker's `--wrap` gives a function this second name.
        let name = name.strip_prefix("__real_").unwrap_or(name);
        let name = name.strip_suffix("_P").unwrap_or(name);
        let (family, medium, format) = match name.strip_prefix('v').unwrap_or(name) {
            "printf" => (Family::Print, "console", 0),
            "fprintf" => (Family::Print, "console", 1),
            "sprintf" => (Family::Print, "string", 1),
            "snprintf" => (Family::Print, "string", 2),
            "scanf" => (Family::Scan, "console", 0),
            "fscanf" => (Family::Scan, "console", 1),
            "sscanf" => (Family::Scan, "string", 1),
            _ => return None,
        };
        Some(Self {
            family,
            medium,
            format,
        })
    }
}

const NOTE: &str = "__burg_needs_";
/// The note of an object that states its needs, even if it has none.
const STATED: &str = "__burg_needs_stated";

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Needs(BTreeSet<(Family, String)>);

impl Needs {
    pub(super) fn everything() -> Self {
        Self(Family::ALL.map(|family| (family, "all".into())).into())
    }

    pub(super) fn add(&mut self, family: Family, part: &str) {
        self.0.insert((family, part.into()));
    }

    pub(super) fn extend(&mut self, other: Needs) {
        self.0.extend(other.0);
    }

    /// Forgets the needs of the other families.
    pub(super) fn retain(&mut self, family: Family) {
        self.0.retain(|(own, _)| *own == family);
    }

    pub(super) fn has_any(&self, family: Family) -> bool {
        self.0.iter().any(|(own, _)| *own == family)
    }

    /// Adds all that code may need of which only this is known: it uses or defines the name.
    pub(super) fn add_name(&mut self, name: &str) {
        match (name, Formatter::named(name)) {
            (_, Some(formatter)) => self.add(formatter.family, "all"),
            ("exit" | "atexit", _) => self.add(Family::Start, name),
            ("main", _) => self.add(Family::Start, "arguments"),
            _ => {}
        }
    }

    /// Adds what the conversions of a format need, and everything if C has no such format.
    pub(super) fn add_format(&mut self, family: Family, mut format: &[u8]) {
        while let Some(start) = format.iter().position(|&c| c == b'%') {
            let mut conversion = Conversion {
                rest: &format[start + 1..],
                parts: Vec::new(),
            };
            if conversion.read(family).is_none() {
                return self.add(family, "all");
            }
            (conversion.parts.iter()).for_each(|part| self.add(family, part));
            format = conversion.rest;
        }
    }

    /// The symbols by which an object states these needs.
    pub(super) fn notes(&self) -> impl Iterator<Item = String> {
        let note = |(family, part): &(Family, String)| format!("{NOTE}{}_{part}", family.name());
        self.0.iter().map(note).chain([STATED.into()])
    }

    /// Adds the need that a symbol states, and tells whether it is one of [`notes`](Self::notes).
    pub(super) fn add_note(&mut self, symbol: &str) -> bool {
        let Some((name, part)) = symbol.strip_prefix(NOTE).and_then(|it| it.split_once('_')) else {
            return symbol == STATED;
        };
        // Another release of the compiler may know other parts.
        let definition = format!("#define PART_{} ", part.to_uppercase());
        let is_known = include_str!("../../runtime/libc/needs.h").contains(&definition);
        for family in Family::ALL.into_iter().filter(|it| it.name() == name) {
            self.add(family, if is_known { part } else { "all" });
        }
        true
    }

    /// The definitions that `libc/needs.h` expects.
    pub(super) fn macros(&self) -> [MacroOption; 3] {
        Family::ALL.map(|family| {
            let parts = self.0.iter().filter(|(own, _)| *own == family);
            let parts = String::from_iter(parts.flat_map(|(_, part)| ["|part_", part]));
            MacroOption::define(format!("{}_needs=(0{parts})", family.name()).to_uppercase())
        })
    }
}

/// What follows a percent sign, read as `printf.c` and `scanf.c` read it.
struct Conversion<'a> {
    rest: &'a [u8],
    parts: Vec<&'static str>,
}

impl Conversion<'_> {
    /// Passes the text, if it comes next, and notes that it needs the parts.
    fn take(&mut self, text: &str, parts: &[&'static str]) -> bool {
        let rest = self.rest.strip_prefix(text.as_bytes());
        self.rest = rest.unwrap_or(self.rest);
        self.parts.extend(parts.iter().filter(|_| rest.is_some()));
        rest.is_some()
    }

    fn take_digits(&mut self, part: &'static str) {
        while let [b'0'..=b'9', rest @ ..] = self.rest {
            self.rest = rest;
            self.parts.push(part);
        }
    }

    fn take_print_options(&mut self) {
        let flags = [
            ("-", "left"),
            ("0", "zeros"),
            ("+", "plus"),
            (" ", "plus"),
            ("#", "alternate"),
        ];
        while flags.iter().any(|&(flag, part)| self.take(flag, &[part])) {}
        // A negative width pads on the right.
        if !self.take("*", &["star", "width", "left"]) {
            self.take_digits("width");
        }
        if self.take(".", &["precision"]) && !self.take("*", &["star"]) {
            self.take_digits("precision");
        }
    }

    fn take_set(&mut self) -> Option<()> {
        self.take("^", &[]);
        self.take("]", &[]);
        self.rest = &self.rest[self.rest.iter().position(|&c| c == b']')? + 1..];
        Some(())
    }

    fn read(&mut self, family: Family) -> Option<()> {
        if self.take("%", &["percent"]) {
            return Some(());
        }
        if family == Family::Print {
            self.take_print_options();
        } else {
            self.take("*", &["star"]);
            self.take_digits("width");
        }
        let lengths = ["hh", "h", "ll", "l", "j", "z", "t", "L", ""];
        let length = lengths.into_iter().find(|length| self.take(length, &[]))?;
        let (&letter, rest) = self.rest.split_first()?;
        self.rest = rest;
        self.parts.push(match letter {
            b'd' => "signed",
            b'i' => "integer",
            b'u' => "unsigned",
            b'o' => "octal",
            b'x' | b'X' => "hex",
            b'p' => "pointer",
            b'f' | b'F' => "fixed",
            b'e' | b'E' => "exponent",
            b'g' | b'G' => "general",
            b'a' | b'A' => "hex_float",
            b'c' => "character",
            b's' | b'S' => "text",
            b'n' => "position",
            b'[' if family == Family::Scan => "set",
            _ => return None,
        });
        if letter.is_ascii_uppercase() {
            self.parts.push("capitals");
        }
        let is_integer = b"diuoxXn".contains(&letter);
        let is_float = b"fegaFEGA".contains(&letter);
        self.parts.extend(match length {
            "" => None,
            "hh" | "h" if is_integer => Some("short"),
            "l" if is_integer => Some("long"),
            "ll" | "j" if is_integer => Some("long_long"),
            "z" | "t" if is_integer => Some("size"),
            "l" if is_float => Some("double"),
            "L" if is_float => Some("long_double"),
            _ => return None,
        });
        if letter == b'[' {
            self.take_set()?;
        }
        Some(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parts(family: Family, format: &str) -> String {
        let mut needs = Needs::default();
        needs.add_format(family, format.as_bytes());
        let mut stated = Needs::default();
        assert!(needs.notes().all(|note| stated.add_note(&note)));
        assert_eq!(stated, needs, "the header has each part");
        Vec::from_iter(needs.0.into_iter().map(|(_, part)| part)).join(" ")
    }

    #[test]
    fn a_format_needs_the_parts_that_it_names() {
        let print = |format| parts(Family::Print, format);
        assert_eq!(print("100 dogs"), "");
        assert_eq!(print("%s=%d %04x"), "hex signed text width zeros");
        assert_eq!(print("%%f %.2lf"), "double fixed percent precision");
        assert_eq!(print("%*llX"), "capitals hex left long_long star width");
        assert_eq!(
            parts(Family::Scan, "%*[^]%f]%hhi"),
            "integer set short star"
        );
    }

    #[test]
    fn a_format_that_c_lacks_needs_all() {
        for format in ["%", "%y", "%1$d", "%ls", "%Ld", "%5%", "%[a]"] {
            assert_eq!(parts(Family::Print, format), "all", "{format}");
        }
        assert_eq!(parts(Family::Scan, "%[a"), "all");
    }
}
