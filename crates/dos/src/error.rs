//! The ways in which a call can fail to return normally.

use pcjr_machine::guest::Stop;

use crate::critical::Fault;

/// The error codes of DOS 2.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Error(pub u16);

impl Error {
    pub const INVALID_FUNCTION: Error = Error(1);
    pub const FILE_NOT_FOUND: Error = Error(2);
    pub const PATH_NOT_FOUND: Error = Error(3);
    pub const TOO_MANY_OPEN_FILES: Error = Error(4);
    pub const ACCESS_DENIED: Error = Error(5);
    pub const INVALID_HANDLE: Error = Error(6);
    pub const CHAIN_DAMAGED: Error = Error(7);
    pub const NOT_ENOUGH_MEMORY: Error = Error(8);
    pub const INVALID_BLOCK: Error = Error(9);
    pub const BAD_ENVIRONMENT: Error = Error(10);
    pub const BAD_FORMAT: Error = Error(11);
    pub const INVALID_ACCESS: Error = Error(12);
    pub const INVALID_DATA: Error = Error(13);
    pub const INVALID_DRIVE: Error = Error(15);
    pub const CURRENT_DIRECTORY: Error = Error(16);
    pub const NOT_SAME_DEVICE: Error = Error(17);
    pub const NO_MORE_FILES: Error = Error(18);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Failure {
    /// INT 21h returns this with carry set.
    Error(Error),
    /// Ctrl-C was typed, and has been echoed.
    Break,
    /// A critical error was answered with Abort.
    Abort,
    /// A program's own INT 24h handler must be asked, after which its call is made again.
    Critical(Fault),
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

/// `None` if DOS refused, for a caller that has its own way to say so. What ends the call stays a failure.
pub(crate) fn granted<T>(result: Result<T>) -> Result<Option<T>> {
    match result {
        Err(Failure::Error(_)) => Ok(None),
        result => result.map(Some),
    }
}
