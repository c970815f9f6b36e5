//! Linked ELF32 files that hold 16-bit code.

use std::collections::BTreeMap;

use goblin::elf::header::{EM_386, ET_EXEC, ET_REL};
use goblin::elf::program_header::PT_LOAD;
use goblin::elf::section_header::{SHT_NOBITS, SHT_NOTE};
use goblin::elf::{Elf, SectionHeader};

/// What 16-bit offsets reach.
const SEGMENT_BYTES: usize = 0x10000;

/// Why an ELF file cannot be used.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ElfError {
    /// It cannot be parsed.
    #[error("it is a damaged ELF file: {0}")]
    Damaged(String),
    /// It is for another processor or word size.
    #[error("it is not a 32-bit x86 ELF file; use `nasm -f elf32` and `ld -m elf_i386`")]
    Foreign,
    /// It has not been linked to fixed addresses.
    #[error("it is not linked to fixed addresses; link it with `ld -m elf_i386 -N -Ttext=0x100`")]
    Unlinked,
    /// No section has any content.
    #[error("it has no allocated section with any content")]
    Empty,
    /// A section or the entry point is beyond the reach of 16-bit offsets.
    #[error(
        "{name} reaches address {address:X}h, beyond one 64K segment; link with `-N -Ttext=0x100`"
    )]
    OutOfReach {
        /// The section's name.
        name: String,
        /// Its last address.
        address: u64,
    },
}

/// The allocated sections of an ELF file, laid out at their load addresses.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Linked {
    /// The address of the first byte.
    pub org: u16,
    /// The sections that have content, with zeros between them.
    pub bytes: Vec<u8>,
    /// The address after the last section, those with no content included.
    pub end: usize,
    /// The file's entry point.
    pub entry: u16,
    /// The symbols that are 16-bit offsets.
    pub symbols: BTreeMap<String, u16>,
    /// The sections that the program may write where they are loaded.
    pub writable: Vec<String>,
    /// Whether a compiler for the 80386 seems to have made the code.
    pub is_for_386: bool,
}

impl Linked {
    /// Whether the file begins as ELF does.
    pub fn is_plausible(file: &[u8]) -> bool {
        file.starts_with(b"\x7FELF")
    }

    /// Reads a linked file.
    pub fn parse(file: &[u8]) -> Result<Linked, ElfError> {
        let elf = Elf::parse(file).map_err(|error| ElfError::Damaged(error.to_string()))?;
        match (elf.header.e_machine, elf.is_64, elf.header.e_type) {
            (EM_386, false, ET_EXEC) => {}
            (EM_386, false, _) | (_, false, ET_REL) => return Err(ElfError::Unlinked),
            _ => return Err(ElfError::Foreign),
        }
        let mut memory = vec![0; SEGMENT_BYTES];
        let (mut first, mut content_end, mut end) = (SEGMENT_BYTES, 0, 0);
        let mut writable = Vec::new();
        let mut has_own_start_up = false;
        for section in &elf.section_headers {
            let name = elf.shdr_strtab.get_at(section.sh_name).unwrap_or("?");
            let is_metadata = section.sh_type == SHT_NOTE || name.starts_with(".eh_frame");
            if !section.is_alloc() || section.sh_size == 0 || is_metadata {
                continue;
            }
            let address = load_address(&elf, section);
            let last = reach(name, address + section.sh_size - 1)?;
            let range = address as usize..usize::from(last) + 1;
            has_own_start_up |= address != section.sh_addr;
            if section.is_writable() && !section.is_executable() {
                writable.push(name.to_owned());
            }
            end = end.max(range.end);
            if section.sh_type != SHT_NOBITS {
                let content = section.file_range().and_then(|range| file.get(range));
                let cut_short = || ElfError::Damaged(format!("{name} is cut short"));
                (first, content_end) = (first.min(range.start), content_end.max(range.end));
                memory[range].copy_from_slice(content.ok_or_else(cut_short)?);
            }
        }
        // A section that is stored apart from where it runs is copied by the program itself.
        if has_own_start_up {
            writable.clear();
        }
        let bytes = memory
            .get(first..content_end)
            .ok_or(ElfError::Empty)?
            .to_vec();
        Ok(Linked {
            org: first as u16,
            is_for_386: is_compiled(&elf) && has_32_bit_frames(&bytes),
            bytes,
            end,
            entry: reach("the entry point", elf.entry)?,
            symbols: symbols(&elf),
            writable,
        })
    }
}

fn reach(name: &str, address: u64) -> Result<u16, ElfError> {
    u16::try_from(address).map_err(|_| ElfError::OutOfReach {
        name: name.to_owned(),
        address,
    })
}

fn load_address(elf: &Elf<'_>, section: &SectionHeader) -> u64 {
    let holder = elf.program_headers.iter().find(|segment| {
        segment.p_type == PT_LOAD
            && section.sh_type != SHT_NOBITS
            && (segment.p_offset..segment.p_offset + segment.p_filesz).contains(&section.sh_offset)
    });
    holder.map_or(section.sh_addr, |segment| {
        segment.p_paddr + (section.sh_offset - segment.p_offset)
    })
}

fn symbols(elf: &Elf<'_>) -> BTreeMap<String, u16> {
    let defined = elf.syms.iter().filter(|symbol| symbol.st_shndx != 0);
    defined
        .filter_map(|symbol| {
            let name = elf.strtab.get_at(symbol.st_name)?;
            Some((name.to_owned(), u16::try_from(symbol.st_value).ok()?))
        })
        .collect()
}

fn is_compiled(elf: &Elf<'_>) -> bool {
    let mut sections = elf.section_headers.iter();
    sections.any(|section| elf.shdr_strtab.get_at(section.sh_name) == Some(".comment"))
}

/// `push ebp` or a 32-bit `ret`, which an 8088 takes for conditional jumps.
fn has_32_bit_frames(code: &[u8]) -> bool {
    code.windows(2)
        .any(|pair| matches!(pair, [0x66, 0x55 | 0xC3]))
}
