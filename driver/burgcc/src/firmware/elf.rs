//! Reads what the linker has made.

use std::path::Path;

use object::elf::{FileHeader32, FileHeader64, PT_LOAD, SHF_ALLOC, SHF_EXECINSTR, SHF_WRITE};
use object::read::elf::{ElfFile, FileHeader, ProgramHeader, SectionHeader};
use object::{Endianness, FileKind, Object, ObjectSection, ObjectSymbol, SectionKind};

use super::map::Section;
use crate::error::{Error, Result};

/// A section that takes memory.
pub(super) struct Loaded {
    pub section: Section,
    pub is_written: bool,
    pub is_code: bool,
    pub align: u64,
    pub contents: Vec<u8>,
}

pub(super) struct Executable {
    pub sections: Vec<Loaded>,
    pub entry: u64,
    /// Every global name in it, defined or not.
    names: Vec<String>,
}

impl Executable {
    pub fn read(path: &Path) -> Result<Self> {
        let file = std::fs::read(path).map_err(|error| Error::io("read", path, error))?;
        let executable = match FileKind::parse(&*file) {
            Ok(FileKind::Elf64) => Self::parse::<FileHeader64<Endianness>>(&file),
            _ => Self::parse::<FileHeader32<Endianness>>(&file),
        };
        executable
            .map_err(|error| Error::Fault(format!("the linker's output is no ELF file: {error}")))
    }

    fn parse<Header: FileHeader>(file: &[u8]) -> object::Result<Self> {
        let elf = ElfFile::<Header>::parse(file)?;
        let load_address = |offset: u64| {
            let mut segments = elf.elf_program_headers().iter();
            segments.find_map(|segment| {
                let (start, size) = segment.file_range(elf.endian());
                let is_within = segment.p_type(elf.endian()) == PT_LOAD
                    && (start..start + size).contains(&offset);
                is_within.then(|| segment.p_paddr(elf.endian()).into() + offset - start)
            })
        };
        let mut sections = Vec::new();
        for section in elf.sections() {
            let address = section.address();
            let flags = section.elf_section_header().sh_flags(elf.endian());
            if !flags.contains(SHF_ALLOC) || section.kind() == SectionKind::UninitializedTls {
                continue;
            }
            let offset = section.file_range().map(|(offset, _)| offset);
            sections.push(Loaded {
                section: Section {
                    name: section.name()?.to_owned(),
                    address,
                    size: section.size(),
                    load: offset.map(|offset| load_address(offset).unwrap_or(address)),
                },
                is_written: flags.contains(SHF_WRITE),
                is_code: flags.contains(SHF_EXECINSTR),
                align: section.align().max(1),
                contents: section.data()?.to_vec(),
            });
        }
        let globals = elf.symbols().filter(|symbol| symbol.is_global());
        Ok(Self {
            sections,
            entry: elf.entry(),
            names: globals
                .filter_map(|symbol| Some(symbol.name().ok()?.to_owned()))
                .collect(),
        })
    }

    pub fn names(&self, name: &str) -> bool {
        self.names.iter().any(|it| it == name)
    }

    /// Those that are not empty.
    pub fn placed(&self) -> Vec<Section> {
        let sections = self.sections.iter().map(|it| it.section.clone());
        sections.filter(|section| section.size > 0).collect()
    }
}
