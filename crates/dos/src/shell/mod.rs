//! The command interpreter.

mod batch;
mod cartridges;
mod configuration;
mod copy;
mod directory;
mod interpreter;
mod line;
mod lookup;
mod names;
mod redirection;
mod settings;
mod storage;
mod system;

use std::collections::VecDeque;

use pcjr_machine::guest::Stop;

use crate::drive::DISKETTE;
use crate::error::{Error, Failure as CallFailure};
use crate::exec::Code;
use crate::kernel::Dos;
use batch::Batch;

const FILE_NOT_FOUND: &str = "File not found";
const INVALID_DIRECTORY: &str = "Invalid directory";
const PARAMETER_COUNT: &str = "Invalid number of parameters";
const SYNTAX_ERROR: &str = "Syntax error";

/// Shells within shells take no guest memory, so nothing else would end them.
const DEEPEST: usize = 32;

/// Why a command has not finished.
enum Failure {
    Message(Vec<u8>),
    /// Ctrl-C, or Abort after a critical error.
    Break,
    Stop(Stop),
}

type Outcome<T = ()> = Result<T, Failure>;

impl From<&str> for Failure {
    fn from(message: &str) -> Failure {
        Failure::Message(message.into())
    }
}

impl From<Stop> for Failure {
    fn from(stop: Stop) -> Failure {
        Failure::Stop(stop)
    }
}

impl From<CallFailure> for Failure {
    fn from(failure: CallFailure) -> Failure {
        let error = match failure {
            CallFailure::Error(error) => error,
            CallFailure::Stop(stop) => return stop.into(),
            _ => return Failure::Break,
        };
        match error {
            Error::FILE_NOT_FOUND | Error::PATH_NOT_FOUND => FILE_NOT_FOUND.into(),
            Error::NOT_ENOUGH_MEMORY => "Program too big to fit in memory".into(),
            Error::BAD_FORMAT => "Error in EXE file".into(),
            Error::TOO_MANY_OPEN_FILES => "Too many open files".into(),
            _ => "Access denied".into(),
        }
    }
}

pub(crate) struct Shell<'d, 'g> {
    dos: &'d mut Dos<'g>,
    batch: Option<Batch>,
    /// The commands that a FOR has yet to run.
    rounds: VecDeque<Vec<u8>>,
    is_in_round: bool,
    /// The template of the line editor.
    last_line: Vec<u8>,
    echoes: bool,
    echoed_before_batch: bool,
    /// The last program's return code.
    error_level: u8,
    /// The same, unless a command has been missing since.
    status: u8,
    /// The first shell ignores EXIT.
    is_permanent: bool,
    is_leaving: bool,
    depth: usize,
}

/// Each way in gives the exit status.
impl<'d, 'g> Shell<'d, 'g> {
    pub(crate) fn new(dos: &'d mut Dos<'g>) -> Shell<'d, 'g> {
        Shell {
            dos,
            batch: None,
            rounds: VecDeque::new(),
            is_in_round: false,
            last_line: Vec::new(),
            echoes: true,
            echoed_before_batch: true,
            error_level: 0,
            status: 0,
            is_permanent: false,
            is_leaving: false,
            depth: 0,
        }
    }

    /// The command that was given, or else the banner and AUTOEXEC.BAT; and then the prompt.
    pub(crate) fn boot(mut self) -> Result<u8, Stop> {
        let options = self.dos.options;
        self.is_permanent = true;
        let outcome = self.run_first_command();
        let mut outcome = self.finish(outcome);
        if !options.exits || options.command.is_none() && options.program.is_none() {
            outcome = outcome.and_then(|()| self.converse());
        }
        self.conclude(outcome)
    }

    fn run_first_command(&mut self) -> Outcome {
        let options = self.dos.options;
        let other_shell = self.configure()?;
        if let Some(directory) = &options.directory {
            (self.dos.change_directory(directory)).inspect_err(|_| self.status = 1)?;
        }
        let tail = options.command.as_deref().unwrap_or_default();
        match (&options.program, &options.command) {
            _ if options.basic.is_some() => {
                if self.dos.guest.machine().diskette().is_some() {
                    self.dos.select_drive(DISKETTE);
                }
                self.dos.next_basic = options.basic.clone();
                self.basic(tail)
            }
            (Some(file), _) => self.run_file(file, file, tail),
            // Its arguments are the host's, in which `>` and `|` are only text.
            (None, Some(command)) => self.command(command),
            (None, None) => match other_shell {
                Some(command) => self.command(&command),
                None => self.start_up(),
            },
        }
    }

    /// One line, as for INT 2Eh.
    pub(crate) fn run_line(mut self, line: &[u8]) -> Result<u8, Stop> {
        let outcome = self.line(line);
        let outcome = self.finish(outcome);
        self.conclude(outcome)
    }

    /// What COMMAND.COM does with a tail, in a copy of the environment.
    pub(crate) fn run_tail(mut self, tail: &[u8]) -> Result<u8, Stop> {
        let is_switch = |pair: &[u8]| pair.eq_ignore_ascii_case(b"/C");
        match tail.windows(2).position(is_switch) {
            Some(index) => self.run_line(&tail[index + 2..]),
            None => {
                let outcome = self.banner().and_then(|()| self.converse());
                self.conclude(outcome)
            }
        }
    }

    fn conclude(self, outcome: Outcome) -> Result<u8, Stop> {
        match outcome {
            Err(Failure::Stop(stop)) => Err(stop),
            _ => Ok(self.status),
        }
    }

    fn start_up(&mut self) -> Outcome {
        const AUTOEXEC: &[u8] = b"AUTOEXEC.BAT";
        self.banner()?;
        let drive = self.dos.files.drive;
        let is_ready = self
            .dos
            .try_drive(drive, |drive| drive.parameters())?
            .is_ok();
        if !is_ready || self.files(AUTOEXEC)?.is_empty() {
            return Ok(());
        }
        self.start_batch(AUTOEXEC, AUTOEXEC, b"")
    }

    fn banner(&mut self) -> Outcome {
        let commands = cartridges::commands(&*self.dos.guest);
        let mut words = vec![b"pcjr DOS".to_vec()];
        if !commands.is_empty() {
            words.push(b"- commands:".to_vec());
        }
        words.extend(commands.into_iter().map(|(name, _)| name));
        self.say(words.join(&b' '))
    }

    fn nested(&mut self, tail: &[u8]) -> Outcome {
        if self.depth >= DEEPEST {
            return self.ended(Err(Error::NOT_ENOUGH_MEMORY.into()));
        }
        let environment = self.dos.environment();
        let mut inner = Shell::new(self.dos);
        inner.depth = self.depth + 1;
        let status = inner.run_tail(tail)?;
        self.dos.set_environment(&environment)?;
        self.ended(Ok(status.into()))
    }

    fn basic(&mut self, tail: &[u8]) -> Outcome {
        let code = self.dos.exec_code(Code::Basic, tail);
        self.ended(code)
    }

    fn exit(&mut self) -> Outcome {
        self.is_leaving = !self.is_permanent;
        Ok(())
    }
}
