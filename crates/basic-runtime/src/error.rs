//! BASIC's errors, and the other ways in which a statement does not lead to the next.

use pcjr_basic::LineError;
use pcjr_machine::guest::Stop;

/// An error's number, as ERR gives it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Error(pub u8);

macro_rules! errors {
    ($($number:literal $($name:ident)? $message:literal,)*) => {
        impl Error {
            $($(pub const $name: Error = Error($number);)?)*

            pub fn message(self) -> &'static str {
                match self.0 {
                    $($number => $message,)*
                    _ => "Unprintable error",
                }
            }
        }
    };
}

errors! {
    1 NEXT_WITHOUT_FOR "NEXT without FOR",
    2 SYNTAX "Syntax error",
    3 RETURN_WITHOUT_GOSUB "RETURN without GOSUB",
    4 OUT_OF_DATA "Out of DATA",
    5 ILLEGAL_FUNCTION_CALL "Illegal function call",
    6 OVERFLOW "Overflow",
    7 OUT_OF_MEMORY "Out of memory",
    8 UNDEFINED_LINE "Undefined line number",
    9 SUBSCRIPT_OUT_OF_RANGE "Subscript out of range",
    10 DUPLICATE_DEFINITION "Duplicate Definition",
    11 DIVISION_BY_ZERO "Division by zero",
    12 ILLEGAL_DIRECT "Illegal direct",
    13 TYPE_MISMATCH "Type mismatch",
    14 OUT_OF_STRING_SPACE "Out of string space",
    15 STRING_TOO_LONG "String too long",
    16 "String formula too complex",
    17 CANNOT_CONTINUE "Can't continue",
    18 UNDEFINED_USER_FUNCTION "Undefined user function",
    19 NO_RESUME "No RESUME",
    20 RESUME_WITHOUT_ERROR "RESUME without error",
    22 MISSING_OPERAND "Missing operand",
    23 "Line buffer overflow",
    24 DEVICE_TIMEOUT "Device Timeout",
    25 DEVICE_FAULT "Device Fault",
    26 FOR_WITHOUT_NEXT "FOR Without NEXT",
    27 OUT_OF_PAPER "Out of Paper",
    29 WHILE_WITHOUT_WEND "WHILE without WEND",
    30 WEND_WITHOUT_WHILE "WEND without WHILE",
    50 FIELD_OVERFLOW "FIELD overflow",
    51 "Internal error",
    52 BAD_FILE_NUMBER "Bad file number",
    53 FILE_NOT_FOUND "File not found",
    54 BAD_FILE_MODE "Bad file mode",
    55 FILE_ALREADY_OPEN "File already open",
    57 DEVICE_IO "Device I/O Error",
    58 FILE_ALREADY_EXISTS "File already exists",
    61 DISK_FULL "Disk full",
    62 INPUT_PAST_END "Input past end",
    63 BAD_RECORD_NUMBER "Bad record number",
    64 BAD_FILE_NAME "Bad file name",
    66 DIRECT_STATEMENT_IN_FILE "Direct statement in file",
    67 TOO_MANY_FILES "Too many files",
    68 DEVICE_UNAVAILABLE "Device Unavailable",
    69 "Communication buffer overflow",
    70 DISK_WRITE_PROTECT "Disk Write Protect",
    71 DISK_NOT_READY "Disk not Ready",
    72 DISK_MEDIA "Disk media error",
    73 ADVANCED_FEATURE "Advanced Feature",
    74 RENAME_ACROSS_DISKS "Rename across disks",
    75 PATH_ACCESS "Path/File access error",
    76 PATH_NOT_FOUND "Path not found",
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Failure {
    Error(Error),
    /// The Break key. CONT takes the statement again.
    Break,
    /// Back to `Ok`, with nothing more to say.
    Ready,
    /// Out of BASIC, with this status.
    Exit(u8),
    Stop(Stop),
}

pub(crate) type Result<T> = std::result::Result<T, Failure>;

impl From<Error> for Failure {
    fn from(error: Error) -> Failure {
        Failure::Error(error)
    }
}

impl From<Stop> for Failure {
    fn from(stop: Stop) -> Failure {
        Failure::Stop(stop)
    }
}

impl From<LineError> for Failure {
    fn from(error: LineError) -> Failure {
        match error {
            LineError::Overflow(_) => Error::OVERFLOW.into(),
            _ => Error::SYNTAX.into(),
        }
    }
}

/// "Illegal function call", unless the arguments are legal.
pub(crate) fn legal(is_legal: bool) -> Result<()> {
    is_legal
        .then_some(())
        .ok_or(Error::ILLEGAL_FUNCTION_CALL.into())
}
