//! What can be wrong with a program.

/// Why a file cannot be read as a program.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// It is neither text nor a tokenised program.
    #[error("not a BASIC program: {0}")]
    NotText(pcjr_text::DecodeError),
    /// It is what BSAVE writes, which is often named `.BAS` too.
    #[error("not a BASIC program: it is a memory image saved by BSAVE")]
    MemoryImage,
    /// BASIC would refuse a line of the text.
    #[error("line {line}{}: {cause}", number.map(|n| format!(" (BASIC line {n})")).unwrap_or_default())]
    Line {
        /// The line of the file, counted from 1.
        line: usize,
        /// Its BASIC line number, if it has one.
        number: Option<u16>,
        /// What is wrong with it.
        cause: LineError,
    },
    /// It does not fit in BASIC's 64K segment.
    #[error("the program takes {size} bytes, and BASIC has room for at most {limit}")]
    TooLarge {
        /// Its size, tokenised.
        size: usize,
        /// The most that fits.
        limit: usize,
    },
}

/// Why a line of text cannot be tokenised.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum LineError {
    /// BASIC's "Direct statement in file".
    #[error("it has no line number; every line of a program starts with one")]
    Unnumbered,
    /// The line number is out of range.
    #[error("its line number is above 65529, the highest that BASIC allows")]
    NumberTooHigh,
    /// BASIC's "Overflow", for an octal or hexadecimal constant.
    #[error("the number {0} is too large for BASIC")]
    Overflow(String),
    /// Code page 437 lacks a character. Reading a program gives [`Warning::NoSuchCharacter`] instead.
    #[error("the PC's character set has no {0:?} (U+{code:04X})", code = u32::from(*.0))]
    NoSuchCharacter(char),
}

/// Something odd about a program that could still be read. Lines are BASIC's line numbers.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Warning {
    /// A line of text follows one with a higher number.
    #[error("line {0} is out of order, and was moved to its place")]
    Moved(u16),
    /// The text has a line number more than once.
    #[error("line {0} is repeated; the later one replaces the earlier")]
    Replaced(u16),
    /// The text has a line number with nothing after it.
    #[error("line {0} is empty, which deletes it")]
    Deleted(u16),
    /// A line of text is longer than BASIC's editor takes.
    #[error("line {0} is longer than the 255 characters that BASIC can list or edit")]
    LongLine(u16),
    /// Text has a character that would be mistaken for a token.
    #[error("line {0} has {1:?} outside any string or remark; it became a space")]
    StrayCharacter(u16, char),
    /// A keyword seems to touch a name or number.
    #[error("line {0}: BASIC reads {1} as one name; put a space after the keyword")]
    RunTogether(u16, String),
    /// A tokenised line follows one whose number is not lower.
    #[error("line {0} is stored out of order")]
    Misplaced(u16),
    /// A tokenised line holds something that cannot be typed.
    #[error("line {0} cannot be typed, so its listing will not tokenise to the same code")]
    Untypable(u16),
    /// Data follows the program.
    #[error("{0} bytes after the end of the program were left out")]
    TrailingBytes(usize),
    /// The file stops before the program does.
    #[error("the program is cut short{}", .0.map(|n| format!(" at line {n}")).unwrap_or_default())]
    Truncated(Option<u16>),
    /// A line disagrees with its link, or points at no line.
    #[error("line {0} is damaged")]
    Damaged(u16),
    /// Text has a word processor's quotes or dashes.
    #[error("line {0} has {1:?}, which the PC lacks; its punctuation was made plain")]
    Punctuation(u16, char),
    /// Text has a constant that is too large, for which BASIC says "Overflow" and goes on.
    #[error("line {0}: Overflow; {1} became BASIC's largest number")]
    Overflow(u16, String),
    /// Text has a character that code page 437 lacks.
    #[error("line {0} has {1:?} (U+{code:04X}), which the PC lacks; it became '?'", code = u32::from(*.1))]
    NoSuchCharacter(u16, char),
    /// A line of text has a NUL, at which it ends for BASIC.
    #[error("line {0} has a NUL, and what follows that was left out")]
    Nul(u16),
}

impl Warning {
    /// Whether part of the program is lost or wrong.
    pub fn is_damage(&self) -> bool {
        matches!(self, Warning::Truncated(_) | Warning::Damaged(_))
    }
}

// Not a source as well, which would have the cause printed twice.
impl From<pcjr_text::DecodeError> for Error {
    fn from(cause: pcjr_text::DecodeError) -> Error {
        Error::NotText(cause)
    }
}
