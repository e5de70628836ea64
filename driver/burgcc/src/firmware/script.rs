//! Writes the linker's script for a memory map.
//!
//! The script checks nothing, so that a program which is too large can still be measured.

use std::fmt::Write;

use super::map::Map;

/// The name of the start-up code's object, whose unused sections are dropped.
pub(super) const STARTUP: &str = "burgcc-startup.o";

/// The sections that a script makes of the usual ones.
pub(super) const STANDARD: [&str; 4] = [".text", ".rodata", ".data", ".bss"];
/// The sections in which programs have their own start, in the order that they take.
pub(super) const FIRST: [&str; 6] = [
    ".vectors",
    ".init",
    ".text.init",
    ".text.start",
    ".text.entry",
    ".text.reset",
];
pub(super) const NO_INIT: &str = ".noinit";

/// A section that the program names, as a first link has found it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Named {
    pub name: String,
    pub is_written: bool,
    /// It has code, or objects that are declared to lie in code memory.
    pub is_code: bool,
    pub has_contents: bool,
    pub align: u64,
}

pub(super) struct Script<'a> {
    pub map: &'a Map,
    pub named: &'a [Named],
    /// The alignment of the ranges that the start-up code fills.
    pub word: u32,
    /// The program's own code and data stay, even if nothing refers to them.
    pub keeps_all: bool,
    /// Nothing copies data, so it is loaded in its place.
    pub is_in_place: bool,
    pub prefix: &'a str,
}

/// What the symbols of the section at that position among the named ones start with.
pub(super) fn stem(index: usize) -> String {
    format!("__burg_section{index}")
}

impl Script<'_> {
    /// The command `SECTIONS`. It leaves `__burg_end` after all that follows the data.
    pub fn text(&self) -> String {
        let (map, word) = (self.map, self.word);
        let mut out = Commands {
            text: "SECTIONS\n{\n".to_owned(),
            load: "__burg_load".to_owned(),
        };
        // The first command that names an input takes it, so these come before any pattern.
        let is_apart = |address| address != map.text && Some(address) != map.data;
        self.place(
            |named, at| is_apart(at) && !self.is_copied(named, at),
            &mut out,
        );
        self.start_run(map.text, &mut out);
        self.code(&mut out);
        out.line(format!(
            "PROVIDE({}_etext = .); __burg_load = ALIGN({word});",
            self.prefix
        ));
        if let Some(data) = map.data {
            self.start_run(data, &mut out);
        }
        self.data(&mut out);
        self.place(
            |named, at| is_apart(at) && self.is_copied(named, at),
            &mut out,
        );
        out.text + "  /DISCARD/ : { *(.note.GNU-stack) }\n}\n"
    }

    /// Goes to an address, and past any section that has been given it.
    fn start_run(&self, address: u64, out: &mut Commands) {
        out.line(format!(". = {address:#x};"));
        self.place(|_, at| at == address, out);
    }

    fn code(&self, out: &mut Commands) {
        let is_separate = self.map.is_separate;
        let mut inputs = [".vectors", ".init", ".text"]
            .map(|it| format!("KEEP(*{STARTUP}({it}))"))
            .to_vec();
        let first = FIRST
            .iter()
            .filter(|&&name| !self.map.fixed.contains_key(name));
        inputs.extend(first.map(|name| format!("KEEP(*({name}))")));
        // Where loads cannot read ROM, what is put there on purpose must lie within a pointer's reach.
        inputs.push(self.inputs(".progmem* .jumptables*"));
        if is_separate {
            let named = self.unfixed(|it| it.is_code && !it.is_written);
            inputs.extend([named, ". = ALIGN(2);".into()]);
        }
        inputs.push("*(.trampolines*) KEEP(*(SORT(.init[0-9])))".into());
        inputs.push(self.inputs(".text .text.* .gnu.linkonce.t.*"));
        out.section(".text", ".", None, &inputs);
        if is_separate {
            return;
        }
        self.usual(".rodata", "", &self.constants(), out);
        for named in self
            .named
            .iter()
            .filter(|it| !it.is_written && !self.is_fixed(it))
        {
            out.section(&named.name, "", None, &[self.whole(named)]);
        }
    }

    fn constants(&self) -> Vec<String> {
        let (word, p) = (self.word, self.prefix);
        let list = |list| {
            format!(
                ". = ALIGN({word}); PROVIDE({p}__{list}_start = .); \
                 KEEP(*(SORT(.{list}.*))) KEEP(*(.{list})) PROVIDE({p}__{list}_end = .);"
            )
        };
        let inputs = self.inputs(".rodata .rodata.* .gnu.linkonce.r.*");
        vec![inputs, list("init_array"), list("fini_array")]
    }

    fn data(&self, out: &mut Commands) {
        let (start, end) = (
            format!("ALIGN({})", self.word),
            format!(". = ALIGN({});", self.word),
        );
        // Small objects come first, for a machine that reaches those from a register.
        let mut inputs = vec![
            self.inputs(".srodata .srodata.* .sdata .sdata.*"),
            self.inputs(".data .data.* .gnu.linkonce.d.*"),
        ];
        if self.map.is_separate {
            inputs.extend(self.constants());
            inputs.push(self.unfixed(|it| !it.is_code && !it.is_written));
        }
        inputs.extend([
            self.unfixed(|it| it.is_written && it.has_contents),
            end.clone(),
        ]);
        let is_copied = self.map.data.is_some() && !self.is_in_place;
        out.section(".data", &start, is_copied.then_some(self.word), &inputs);

        let zeros = self.inputs(".sbss .sbss.* .scommon .bss .bss.* COMMON");
        let named = self.unfixed(|it| it.is_written && !it.has_contents && it.name != NO_INIT);
        self.usual(".bss", &start, &[zeros, named, end], out);
        if self
            .named
            .iter()
            .any(|it| it.name == NO_INIT && !self.is_fixed(it))
        {
            let inputs = self.unfixed(|it| it.name == NO_INIT);
            out.section(NO_INIT, "(NOLOAD)", None, &[inputs]);
        }
        out.line("__burg_end = .;".into());
    }

    /// One of the standard sections, which is passed over if it has an address of its own.
    fn usual(&self, name: &str, start: &str, inputs: &[String], out: &mut Commands) {
        let Some(address) = self.map.fixed.get(name) else {
            return out.section(name, start, None, inputs);
        };
        let before = format!("__burg_before_{}", &name[1..]);
        out.line(format!("{before} = .;"));
        out.section(name, &format!("{address:#x}"), None, inputs);
        out.line(format!(". = {before};"));
    }

    fn is_fixed(&self, named: &Named) -> bool {
        self.map.fixed.contains_key(&named.name)
    }

    fn is_copied(&self, named: &Named, address: u64) -> bool {
        named.has_contents && !self.is_in_place && self.map.copies_to(address, named.is_written)
    }

    /// Writes those of the sections with addresses that are chosen.
    fn place(&self, is_chosen: impl Fn(&Named, u64) -> bool, out: &mut Commands) {
        for named in self.named {
            let fixed = self.map.fixed.get(&named.name).copied();
            if let Some(address) = fixed.filter(|&address| is_chosen(named, address)) {
                let copied = self.is_copied(named, address).then_some(self.word);
                out.section(
                    &named.name,
                    &format!("{address:#x}"),
                    copied,
                    &[self.whole(named)],
                );
            }
        }
    }

    /// The inputs of the chosen sections that have no address.
    fn unfixed(&self, is_chosen: impl Fn(&Named) -> bool) -> String {
        let chosen = self
            .named
            .iter()
            .filter(|it| is_chosen(it) && !self.is_fixed(it));
        chosen.map(|named| self.whole(named) + " ").collect()
    }

    /// All of a named section, between the symbols that ld gives one whose name is an identifier.
    fn whole(&self, Named { name, align, .. }: &Named) -> String {
        let (p, inputs) = (self.prefix, format!("KEEP(*(\"{name}\"))"));
        if !name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_') {
            return inputs;
        }
        let [start, stop] = ["start", "stop"].map(|it| format!("PROVIDE({p}__{it}_{name} = .);"));
        let align = (*align > 1).then(|| format!(". = ALIGN({align});"));
        format!("{} {start} {inputs} {stop}", align.unwrap_or_default())
    }

    fn inputs(&self, sections: &str) -> String {
        if !self.keeps_all {
            return format!("*({sections})");
        }
        let others = sections.split(' ');
        let others = Vec::from_iter(others.map(|it| format!("EXCLUDE_FILE(*{STARTUP}) {it}")));
        format!("*{STARTUP}({sections}) KEEP(*({}))", others.join(" "))
    }
}

struct Commands {
    text: String,
    /// Where the image has room for the next section that is copied.
    load: String,
}

impl Commands {
    fn line(&mut self, line: String) {
        _ = writeln!(self.text, "  {line}");
    }

    /// A section that is `copied` leaves the room after its contents with that alignment.
    fn section(&mut self, name: &str, start: &str, copied: Option<u32>, inputs: &[String]) {
        let name = format!("\"{name}\"");
        let next = |word| format!("ALIGN(LOADADDR({name}) + SIZEOF({name}), {word})");
        let load = copied.map(|word| std::mem::replace(&mut self.load, next(word)));
        let (load, inputs) = (
            load.unwrap_or(format!("ADDR({name})")),
            inputs.join("\n    "),
        );
        self.line(format!(
            "{name} {start} : AT({load}) {{\n    {inputs}\n  }}"
        ));
    }
}
