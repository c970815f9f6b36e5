//! A whole program, from and to each kind of file.

use crate::image::{self, END_OF_FILE};
use crate::lexeme::{Lexeme, lexemes};
use crate::{Error, Warning, list, protection, source, tokenize};

const TOKENISED: u8 = 0xFF;
const PROTECTED: u8 = 0xFE;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Line {
    pub number: u16,
    pub code: Vec<u8>,
}

/// A BASIC program.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Program {
    lines: Vec<Line>,
    is_protected: bool,
    warnings: Vec<Warning>,
}

impl Program {
    /// Reads a tokenised file (FF), a protected one (FE), or text in any usual encoding.
    /// Damage is no error: it shows in [`warnings`](Self::warnings) and [`is_damaged`](Self::is_damaged).
    pub fn from_file(bytes: &[u8]) -> Result<Program, Error> {
        match bytes {
            [prefix, body @ ..] if is_tokenised(bytes) => {
                Ok(Program::from_body(body, *prefix == PROTECTED))
            }
            [pcjr_bsave::Header::MARK, ..] => Err(Error::MemoryImage),
            _ => (pcjr_text::decode_keeping_line_ends(bytes).map_err(Error::from))
                .and_then(|text| Program::from_text(&text, Vec::new()))
                .or_else(|error| Program::from_odd_text(bytes).ok_or(error)),
        }
    }

    /// BASIC loads text that has many control codes, or leftovers after a Ctrl-Z in its last line.
    fn from_odd_text(bytes: &[u8]) -> Option<Program> {
        let mut warnings = Vec::new();
        let text = source::as_basic_reads(bytes, &mut warnings);
        let program = Program::from_text(&text, warnings).ok();
        program.filter(Program::is_mostly_statements)
    }

    /// Reads a tokenised program that has no FF or FE before it, as on a tape.
    pub fn from_body(body: &[u8], is_protected: bool) -> Program {
        let mut warnings = Vec::new();
        let lines = if is_protected {
            image::read(&protection::unprotect(body), &mut warnings)
        } else {
            image::read(body, &mut warnings)
        };
        warnings.dedup();
        Program {
            lines,
            is_protected,
            warnings,
        }
    }

    fn from_text(text: &str, mut warnings: Vec<Warning>) -> Result<Program, Error> {
        let lines = source::read(text, &mut warnings)?;
        let (size, limit) = (image::write(&lines).len(), image::SIZE_LIMIT);
        if size > limit {
            return Err(Error::TooLarge { size, limit });
        }
        warnings.dedup();
        Ok(Program {
            lines,
            is_protected: false,
            warnings,
        })
    }

    /// Whether a file's content looks like a program, even a damaged or mistyped one.
    pub fn is_plausible(bytes: &[u8]) -> bool {
        match Program::from_file(bytes) {
            Ok(program) if program.lines.is_empty() => {
                matches!(
                    bytes,
                    [TOKENISED | PROTECTED, _, _] | [TOKENISED | PROTECTED, _, _, END_OF_FILE]
                ) && !program.is_damaged()
            }
            Ok(program) => program.is_mostly_statements(),
            // Judge by the lines before the mistake.
            Err(Error::Line { line, number, .. }) => pcjr_text::decode(bytes).is_ok_and(|text| {
                let before: String = text.split_inclusive('\n').take(line - 1).collect();
                number.is_some() && line == 1
                    || Program::from_text(&before, Vec::new())
                        .is_ok_and(|start| start.is_mostly_statements())
            }),
            Err(error) => matches!(error, Error::TooLarge { .. }),
        }
    }

    fn is_mostly_statements(&self) -> bool {
        let is_statement = |line: &&Line| {
            let mut start = lexemes(&line.code).take(40);
            start.any(|(lexeme, _)| marks_a_statement(&lexeme)) && is_typable(line)
        };
        let sample = &self.lines[..self.lines.len().min(16)];
        sample.iter().filter(is_statement).count() * 2 > sample.len()
    }

    /// Whether it was read from a protected file.
    pub fn is_protected(&self) -> bool {
        self.is_protected
    }

    /// What was odd about the file.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// Whether part of the program is lost or wrong.
    pub fn is_damaged(&self) -> bool {
        self.warnings.iter().any(Warning::is_damage)
    }

    /// A program of these numbered lines of tokens.
    pub fn from_lines(lines: impl IntoIterator<Item = (u16, Vec<u8>)>) -> Program {
        let lines = lines
            .into_iter()
            .map(|(number, code)| Line { number, code });
        Program {
            lines: lines.collect(),
            is_protected: false,
            warnings: Vec::new(),
        }
    }

    /// Each line's number and tokens.
    pub fn lines(&self) -> impl Iterator<Item = (u16, &[u8])> {
        self.lines.iter().map(|line| (line.number, &line.code[..]))
    }

    /// The number of lines.
    pub fn line_count(&self) -> usize {
        self.lines.len()
    }

    /// The file that SAVE writes: FF or FE, the [body](Self::to_body), and 1A.
    pub fn to_file(&self, protect: bool) -> Vec<u8> {
        let prefix = if protect { PROTECTED } else { TOKENISED };
        [vec![prefix], self.to_body(protect), vec![END_OF_FILE]].concat()
    }

    /// The lines, linked for 0060:081E, and the two NULs that end them: what a tape holds.
    pub fn to_body(&self, protect: bool) -> Vec<u8> {
        let body = image::write(&self.lines);
        if protect {
            protection::protect(&body)
        } else {
            body
        }
    }

    /// The text, with LF after each line. Control codes but tab show as their pictures on the
    /// PC's screen, and [`from_file`](Self::from_file) reads those back.
    pub fn listing(&self) -> String {
        let character = |code| {
            if code == b'\t' {
                '\t'
            } else {
                pcjr_text::glyph(code)
            }
        };
        self.lines
            .iter()
            .flat_map(|line| list::line(line).into_iter().map(character).chain(['\n']))
            .collect()
    }

    /// The file that `SAVE ,A` writes: code page 437, CR LF after each line, and 1A.
    pub fn dos_listing(&self) -> Vec<u8> {
        let mut file = Vec::new();
        for line in &self.lines {
            for code in list::line(line) {
                file.push(code);
                file.extend((code == b'\n').then_some(b'\r'));
            }
            file.extend(b"\r\n");
        }
        file.push(END_OF_FILE);
        file
    }

    /// A warning for each line whose listing does not tokenise to the same statements.
    pub fn listing_warnings(&self) -> Vec<Warning> {
        self.lines
            .iter()
            .filter(|line| !is_typable(line))
            .map(|line| Warning::Untypable(line.number))
            .collect()
    }
}

fn marks_a_statement(lexeme: &Lexeme) -> bool {
    matches!(lexeme, Lexeme::Keyword(keyword, _)
        if keyword.is_word() || matches!(keyword.name, "=" | "'"))
}

fn is_typable(line: &Line) -> bool {
    let text = list::line(line);
    tokenize::split_number(&text)
        .and_then(|(number, statements)| tokenize::line(number, statements, &mut Vec::new()))
        .is_ok_and(|typed| !typed.code.trim_ascii().is_empty() && list::line(&typed) == text)
}

pub(crate) fn is_tokenised(bytes: &[u8]) -> bool {
    matches!(bytes, [TOKENISED | PROTECTED, ..]) && !is_wide_text(bytes)
}

/// The marks of UTF-16 and UTF-32 start with the same bytes as BASIC's files.
fn is_wide_text(bytes: &[u8]) -> bool {
    let mut start = bytes.get(2..).unwrap_or_default().chunks_exact(2).take(2);
    let is_ascii = |pair: &[u8]| matches!(pair, [0, b'\t'..=b'~'] | [b'\t'..=b'~', 0] | [0, 0]);
    matches!(bytes, [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..]) && start.all(is_ascii)
}
