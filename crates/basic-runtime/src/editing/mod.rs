//! The prompt, and the commands that show and change the program's lines.

mod listing;
mod range;
mod renumber;

use pcjr_basic::line::{self, HIGHEST_LINE};

use crate::basic::Basic;
use crate::dispatch::{Statement, Table};
use crate::error::{Error, Failure, Result, legal};

pub(crate) use range::LineRange;

/// Also the first number, where AUTO and RENUM are given none.
const USUAL_STEP: u16 = 10;

pub(crate) const STATEMENTS: Table<Statement> = &[
    ("AUTO", auto),
    ("DELETE", listing::delete),
    ("EDIT", edit),
    ("LIST", listing::list),
    ("LLIST", listing::list_on_printer),
    ("RENUM", renumber::renumber),
];

#[derive(Default)]
pub(crate) struct State {
    /// What has been asked for in place of the next `Ok`.
    request: Option<Request>,
    /// The number that AUTO offers next.
    automatic: Option<u16>,
    step: u16,
}

enum Request {
    Auto(u16),
    Edit(u16),
}

/// `AUTO [first] [,[step]]`. A comma alone keeps the last step, and with no `first` starts at 0.
fn auto(basic: &mut Basic) -> Result<()> {
    let first = basic.optional_line_number();
    let (first, step) = if basic.take(",") {
        let step = basic.optional_line_number();
        (first.unwrap_or(0), step.unwrap_or(basic.editing.step))
    } else {
        (first.unwrap_or(USUAL_STEP), USUAL_STEP)
    };
    basic.expect_end()?;
    legal(step != 0)?;
    (basic.editing.request, basic.editing.step) = (Some(Request::Auto(first)), step);
    Err(Failure::Ready)
}

fn edit(basic: &mut Basic) -> Result<()> {
    let number = basic.optional_line_number();
    legal(basic.at_end())?;
    let number = number.ok_or(Error::UNDEFINED_LINE)?;
    basic.program.last_line = number;
    basic.program.find(number)?;
    legal(!basic.program.is_protected)?;
    basic.editing.request = Some(Request::Edit(number));
    Err(Failure::Ready)
}

impl Basic<'_> {
    /// Says `Ok`, and offers for editing the line that had a syntax error.
    pub fn prompt(&mut self, to_edit: Option<u16>) -> Result<()> {
        self.start_fresh_line()?;
        self.editing.automatic = None;
        match self.editing.request.take() {
            Some(Request::Auto(first)) => self.editing.automatic = Some(first),
            Some(Request::Edit(number)) => self.offer_line(number)?,
            None => {
                self.write_message("Ok")?;
                // A stream of commands would be typed over the line.
                let may_edit = !self.program.is_protected && self.options.input.is_none();
                let exists = |&number: &u16| self.program.find(number).is_ok();
                if let Some(number) = to_edit.filter(|_| may_edit).filter(exists) {
                    self.offer_line(number)?;
                }
            }
        }
        Ok(())
    }

    fn offer_line(&mut self, number: u16) -> Result<()> {
        let code = self.program.find(number)?.code;
        self.offer_for_editing(&line::show(number, &code))
    }

    /// The next line typed at the prompt, with AUTO's number if that is on.
    pub fn next_command(&mut self) -> Result<Vec<u8>> {
        let line = match self.editing.automatic {
            Some(number) => self.next_automatic_line(number),
            None => self.read_command_line(b""),
        };
        match line {
            Err(Failure::Break) if self.editing.automatic.is_some() => Err(Failure::Ready),
            Err(Failure::Break) => Ok(Vec::new()),
            line => line,
        }
    }

    /// A star warns that the line exists. If nothing is typed, it stays.
    fn next_automatic_line(&mut self, number: u16) -> Result<Vec<u8>> {
        let digits = number.to_string().into_bytes();
        let exists = self.program.find(number).is_ok();
        let mark = if exists { b"*" } else { b" " };
        let line = self.read_command_line(&[&digits[..], mark].concat())?;
        let next = number.checked_add(self.editing.step);
        self.editing.automatic = next.filter(|&next| next <= HIGHEST_LINE);
        let text = match line.strip_prefix(&digits[..]) {
            Some([] | [b'*']) => return Ok(Vec::new()),
            Some([b' ' | b'*', text @ ..]) => text,
            _ if line.is_empty() || line::split_number(&line).is_ok() => return Ok(line),
            _ => &line,
        };
        Ok([&digits[..], b" ", text].concat())
    }
}
