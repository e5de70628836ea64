//! Writes the linker's script for a memory map.
//!
//! The script checks nothing, so that a program which is too large can still be measured.

use std::fmt::Write;

use super::map::Map;

/// The name of the start-up code's object, whose unused sections are dropped.
pub(super) const STARTUP: &str = "burgcc-startup.o";

/// The sections that a script makes of the usual ones.
pub(super) const STANDARD: [&str; 4] = [".text", ".rodata", ".data", ".bss"];
pub(super) const NO_INIT: &str = ".noinit";

/// A section that the program names, as a first link has found it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Named {
    pub name: String,
    pub is_written: bool,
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
        let (map, word, p) = (self.map, self.word, self.prefix);
        let is_copied = map.data.is_some() && !self.is_in_place;
        let mut out = "SECTIONS\n{\n".to_owned();
        let mut load = "__burg_load".to_owned();
        self.start_run(map.text, &mut load, &mut out);

        // Where loads cannot read ROM, what is put there on purpose must lie within a pointer's reach.
        let unfixed = || {
            self.named
                .iter()
                .filter(|it| !map.fixed.contains_key(&it.name))
        };
        let constants = || unfixed().filter(|it| !it.is_written);
        let early = String::from_iter(
            constants()
                .filter(|_| map.is_separate)
                .map(|it| self.whole(it)),
        );
        let inputs = self.inputs(".text .text.* .gnu.linkonce.t.*");
        _ = writeln!(
            out,
            "  .text . : AT(ADDR(.text)) {{
    KEEP(*{STARTUP}(.vectors)) KEEP(*{STARTUP}(.init)) KEEP(*{STARTUP}(.text)) {vectors}
    KEEP(*(.init)) KEEP(*(.text.init .text.start .text.entry .text.reset))
    {flash} {early} {aligned} *(.trampolines*) KEEP(*(SORT(.init[0-9])))
    {inputs}\n  }}",
            vectors = if self.named.iter().any(|it| it.name == ".vectors") {
                ""
            } else {
                "KEEP(*(.vectors))"
            },
            flash = self.inputs(".progmem* .jumptables*"),
            aligned = if map.is_separate { ". = ALIGN(2);" } else { "" },
        );
        let mut rodata = self.inputs(".rodata .rodata.* .gnu.linkonce.r.*");
        for list in ["init", "fini"] {
            _ = write!(
                rodata,
                "\n    . = ALIGN({word}); PROVIDE({p}__{list}_array_start = .);
    KEEP(*(SORT(.{list}_array.*))) KEEP(*(.{list}_array)) PROVIDE({p}__{list}_array_end = .);"
            );
        }
        if !map.is_separate {
            _ = writeln!(
                out,
                "  .rodata : {{\n    {}\n  }}",
                std::mem::take(&mut rodata)
            );
            for named in constants() {
                _ = writeln!(out, "  \"{}\" : {{ {} }}", named.name, self.whole(named));
            }
        }
        _ = writeln!(
            out,
            "  PROVIDE({p}_etext = .);\n  __burg_load = ALIGN({word});"
        );

        if let Some(data) = map.data {
            self.start_run(data, &mut load, &mut out);
        }
        let written = |has_contents| {
            let named =
                unfixed().filter(move |it| it.is_written && it.has_contents == has_contents);
            String::from_iter(
                named
                    .filter(|it| it.name != NO_INIT)
                    .map(|it| self.whole(it)),
            )
        };
        let at = match is_copied {
            true => self.take(".data", &mut load),
            false => "ADDR(.data)".to_owned(),
        };
        let inputs = self.inputs(".data .data.* .gnu.linkonce.d.*");
        let small = self.inputs(".srodata .srodata.* .sdata .sdata.*");
        _ = writeln!(
            out,
            "  .data ALIGN({word}) : AT({at}) {{
    {small} {inputs} {rodata} {}\n    . = ALIGN({word});\n  }}",
            written(true)
        );
        let bss = map.fixed.get(".bss");
        _ = writeln!(
            out,
            "  __burg_end = .;\n  .bss {} : AT(ADDR(.bss)) {{\n    {} {}\n    . = ALIGN({word});\n  }}",
            bss.map_or(format!("ALIGN({word})"), |address| format!(
                "{address:#x} (NOLOAD)"
            )),
            self.inputs(".sbss .sbss.* .scommon .bss .bss.* COMMON"),
            written(false)
        );
        out.push_str(bss.map_or("", |_| "  . = __burg_end;\n"));
        if let Some(named) = unfixed().find(|it| it.name == NO_INIT) {
            _ = writeln!(
                out,
                "  {NO_INIT} (NOLOAD) : AT(ADDR({NO_INIT})) {{ {} }}",
                self.whole(named)
            );
        }
        out.push_str("  __burg_end = .;\n");

        let is_first = |address| address == map.text || Some(address) == map.data;
        for (named, address) in self.fixed().filter(|&(_, address)| !is_first(address)) {
            self.place(named, address, &mut load, &mut out);
        }
        out + "  /DISCARD/ : { *(.note.GNU-stack) }\n}\n"
    }

    fn fixed(&self) -> impl Iterator<Item = (&Named, u64)> {
        (self.named.iter()).filter_map(|named| Some((named, *self.map.fixed.get(&named.name)?)))
    }

    /// Goes to an address, and past any section that has been given it.
    fn start_run(&self, address: u64, load: &mut String, out: &mut String) {
        _ = writeln!(out, "  . = {address:#x};");
        for (named, _) in self.fixed().filter(|it| it.1 == address) {
            self.place(named, address, load, out);
        }
    }

    /// Where the contents of a section go that is copied, which is where `load` says ROM is free.
    fn take(&self, name: &str, load: &mut String) -> String {
        let next = format!(
            "ALIGN(LOADADDR(\"{name}\") + SIZEOF(\"{name}\"), {})",
            self.word
        );
        std::mem::replace(load, next)
    }

    fn place(&self, named: &Named, address: u64, load: &mut String, out: &mut String) {
        let (name, inputs) = (&named.name, self.whole(named));
        let is_copied = named.is_written && named.has_contents && !self.is_in_place;
        let at = match is_copied && self.map.copies_to(address) {
            true => self.take(name, load),
            false => format!("{address:#x}"),
        };
        _ = writeln!(out, "  \"{name}\" {address:#x} : AT({at}) {{ {inputs} }}");
    }

    /// All of a named section, between the symbols that ld gives one whose name is an identifier.
    fn whole(&self, Named { name, align, .. }: &Named) -> String {
        let (p, inputs) = (self.prefix, format!("KEEP(*(\"{name}\"))"));
        match name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_') {
            true => format!(
                " . = ALIGN({align}); PROVIDE({p}__start_{name} = .); {inputs} PROVIDE({p}__stop_{name} = .);"
            ),
            false => format!(" {inputs}"),
        }
    }

    fn inputs(&self, sections: &str) -> String {
        match self.keeps_all {
            true => {
                let others = sections
                    .split(' ')
                    .map(|it| format!("EXCLUDE_FILE(*{STARTUP}) {it}"));
                let others = Vec::from_iter(others).join(" ");
                format!("*{STARTUP}({sections}) KEEP(*({others}))")
            }
            false => format!("*({sections})"),
        }
    }
}
