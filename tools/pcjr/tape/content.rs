//! A file as a tape holds it, and as DOS's BASIC would.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use clap::ValueEnum;
use pcjr_basic::Program;
use pcjr_tape::{FileType, Header, Record};
use serde::{Deserialize, Serialize};

use crate::{basic, files};

const BSAVE_MARK: u8 = 0xFD;
const BSAVE_HEADER: usize = 7;
const END_OF_FILE: u8 = 0x1A;
/// Where Cassette BASIC keeps its program.
const PROGRAM_ADDRESS: (u16, u16) = (0x0060, 0x081E);

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    /// What PRINT# writes
    #[value(alias = "d")]
    Data,
    /// What BSAVE writes
    #[value(aliases = ["m", "bsave", "binary"])]
    Memory,
    /// A program as text
    #[value(alias = "a")]
    Ascii,
    /// A tokenised program
    #[value(aliases = ["b", "tokenized", "basic"])]
    Tokenised,
    /// A protected program
    #[value(alias = "p")]
    Protected,
    /// One record, with no header
    Raw,
}

const FILE_TYPES: [(Kind, FileType); 5] = [
    (Kind::Data, FileType::Data),
    (Kind::Memory, FileType::Memory),
    (Kind::Ascii, FileType::Ascii),
    (Kind::Tokenised, FileType::Tokenised),
    (Kind::Protected, FileType::Protected),
];

fn is_text(bytes: &[u8]) -> bool {
    bytes
        .iter()
        .all(|&byte| byte >= b' ' || b"\t\n\r\x0C".contains(&byte))
}

fn bsave_words(file: &[u8]) -> Option<[u16; 3]> {
    let header: &[u8; BSAVE_HEADER] = file
        .first_chunk()
        .filter(|header| header[0] == BSAVE_MARK)?;
    let words = [1, 3, 5].map(|at| u16::from_le_bytes([header[at], header[at + 1]]));
    // DOS 1 rounds files up to 128 bytes, after a second header and an end mark.
    let spare = (file.len() - BSAVE_HEADER).checked_sub(words[2].into())?;
    (spare <= BSAVE_HEADER + 128).then_some(words)
}

impl Kind {
    pub fn of_header(header: Option<Header>) -> Kind {
        let known = FILE_TYPES
            .iter()
            .find(|(_, file_type)| header.is_some_and(|header| header.file_type == *file_type));
        known.map_or(Kind::Raw, |&(kind, _)| kind)
    }

    pub fn of_file(file: &[u8], has_address: bool) -> Kind {
        let is_text = pcjr_text::decode(file).is_ok();
        match file.first() {
            _ if has_address || bsave_words(file).is_some() => Kind::Memory,
            _ if !Program::is_plausible(file) => Kind::Data,
            Some(0xFF) if !is_text || !file.starts_with(b"\xFF\xFE") => Kind::Tokenised,
            Some(0xFE) if !is_text || !file.starts_with(b"\xFE\xFF") => Kind::Protected,
            _ => Kind::Ascii,
        }
    }

    pub fn extension(self) -> &'static str {
        match self {
            Kind::Data => "DAT",
            Kind::Memory => "BIN",
            Kind::Raw => "bin",
            Kind::Ascii | Kind::Tokenised | Kind::Protected => "BAS",
        }
    }

    /// Whether a tape's content has lines that end in CR alone.
    pub fn has_lines(self, content: &[u8]) -> bool {
        self == Kind::Ascii || self == Kind::Data && is_text(content)
    }

    /// What stands before the content in DOS's file, and after it.
    pub fn wrapping(self, header: Option<Header>) -> (Vec<u8>, Vec<u8>) {
        match (self, header) {
            (Kind::Tokenised, _) => (vec![0xFF], vec![END_OF_FILE]),
            (Kind::Protected, _) => (vec![0xFE], vec![END_OF_FILE]),
            (Kind::Memory, Some(header)) => {
                let words = [header.segment, header.offset, header.length].map(u16::to_le_bytes);
                ([&[BSAVE_MARK], words.as_flattened()].concat(), Vec::new())
            }
            _ => Default::default(),
        }
    }

    /// The records for a user's file.
    pub fn records(
        self,
        path: &Path,
        file: &[u8],
        name: [u8; 8],
        address: Option<(u16, u16)>,
    ) -> Result<Vec<Record>> {
        let Some(&(_, file_type)) = FILE_TYPES.iter().find(|(kind, _)| *kind == self) else {
            ensure!(
                !file.is_empty(),
                "the file is empty, and a record cannot be"
            );
            return Ok(vec![Record::new(file)]);
        };
        let (content, (segment, offset)) = match (self, bsave_words(file)) {
            (Kind::Memory, Some([segment, offset, length])) => (
                file[BSAVE_HEADER..][..length.into()].to_vec(),
                address.unwrap_or((segment, offset)),
            ),
            (Kind::Memory, None) => (
                file.to_vec(),
                address.context("it has no BSAVE header, so give --address SEG:OFF")?,
            ),
            (Kind::Data, _) => {
                files::mention_encoding(path, file);
                (data_lines(path, file)?, PROGRAM_ADDRESS)
            }
            _ => (self.program(path, file)?, PROGRAM_ADDRESS),
        };
        let length = match self {
            Kind::Data | Kind::Ascii => 0,
            _ => u16::try_from(content.len()).with_context(|| {
                format!(
                    "it has {} bytes, but such a file holds at most 65535; --raw takes more",
                    content.len()
                )
            })?,
        };
        Ok(Header {
            name,
            file_type,
            length,
            segment,
            offset,
        }
        .records(&content))
    }

    fn program(self, path: &Path, file: &[u8]) -> Result<Vec<u8>> {
        let program = basic::parse(path, file)?;
        let own_kind = Kind::of_file(file, false);
        if self == own_kind && self != Kind::Ascii {
            return Ok(file[1..]
                .strip_suffix(&[END_OF_FILE])
                .unwrap_or(&file[1..])
                .to_vec());
        }
        ensure!(
            !program.is_damaged(),
            "the program is damaged; `pcjr basic list` says where"
        );
        if self != Kind::Ascii {
            return Ok(program.to_body(self == Kind::Protected));
        }
        let listing = program.dos_listing();
        let text = data_lines(
            path,
            if own_kind == Kind::Ascii {
                file
            } else {
                &listing
            },
        )?;
        // Blank lines are no part of a program, and BASIC drops a last line that has no end.
        let lines = text
            .split(|&byte| byte == b'\r')
            .filter(|line| !line.trim_ascii().is_empty());
        Ok(lines.flat_map(|line| [line, b"\r"].concat()).collect())
    }
}

/// Text gets code page 437 and a CR to end each line; anything else stays as it is.
fn data_lines(path: &Path, file: &[u8]) -> Result<Vec<u8>> {
    let Ok(text) = pcjr_text::decode(file) else {
        return Ok(file.to_vec());
    };
    let content = files::for_the_pc(path, file, &text, "\r")?;
    Ok(if is_text(&content) {
        content
    } else {
        file.to_vec()
    })
}

pub fn with_line_feeds(content: &[u8]) -> Vec<u8> {
    content
        .split(|&byte| byte == b'\r')
        .collect::<Vec<_>>()
        .join(&b"\r\n"[..])
}

pub fn without_line_feeds(file: &[u8]) -> Vec<u8> {
    let is_kept = |&(at, &byte): &(usize, &u8)| byte != b'\n' || at == 0 || file[at - 1] != b'\r';
    file.iter()
        .enumerate()
        .filter(is_kept)
        .map(|(_, &byte)| byte)
        .collect()
}

/// A name for a header: what was given, or else the start of the file's own.
pub fn tape_name(given: Option<&str>, file_stem: &str) -> Result<[u8; 8]> {
    let code = |character: char| pcjr_text::code_of(character).unwrap_or(b'_');
    let name = match given {
        Some(given) => pcjr_text::encode(&pcjr_text::plain(given).text)?,
        None => file_stem.to_uppercase().chars().take(8).map(code).collect(),
    };
    ensure!(name.len() <= 8, "a name on tape has at most 8 characters");
    Ok(std::array::from_fn(|index| {
        name.get(index).copied().unwrap_or(b' ')
    }))
}
