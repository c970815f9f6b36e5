//! A line, as the command that it spells.

use pcjr_machine::{Address, SECOND, Ticks};

use super::Request;
use super::breakpoint::Breakpoint;
use super::goal::Goal;
use crate::words::{Range, Words};
use crate::{Result, invalid};

const DUMP_BYTES: u32 = 0x80;
const CODE_BYTES: u32 = 0x20;
const HISTORY_LINES: u16 = 0x10;
const SCAN_LINES: u16 = 262;
/// Far from overflowing the clock.
const LONGEST_WAIT: f64 = 1e9;

pub enum Command<'a> {
    Help,
    /// A range, or else so many bytes after the last.
    Dump(Option<Range>, u32),
    Unassemble(Option<Range>, u32),
    Enter(Address, Option<Vec<u8>>),
    Fill(Range, Vec<u8>),
    Move(Range, Address),
    Search(Range, Vec<u8>),
    Hex(u16, u16),
    Input(u16),
    Output(u16, u8),
    Registers,
    /// With the words that give its new value.
    Register(&'a str, Words<'a>),
    /// With where to start from.
    Run(Option<Address>, Goal),
    Wait(Ticks),
    Break(Breakpoint),
    ListBreakpoints,
    Clear(Vec<u16>),
    ClearAll,
    Clocks,
    History(u16),
    Chip(&'a str),
    Symbols(&'a str),
    Screen,
    Ask(Request),
}

impl<'a> Command<'a> {
    pub fn parse(mut words: Words<'a>) -> Result<Command<'a>> {
        let mut after_name = words.clone();
        let name = after_name.word();
        let command = match Command::by_name(&name.to_ascii_uppercase(), &mut after_name)? {
            Some(command) => {
                words = after_name;
                command
            }
            // A letter needs no space after it.
            None => Command::by_letter(name, &mut words)?,
        };
        words.finish().map(|()| command)
    }

    fn by_name(name: &str, words: &mut Words<'a>) -> Result<Option<Command<'a>>> {
        let code = words.registers.cs;
        Ok(Some(match name {
            "HELP" => Command::Help,
            "QUIT" | "EXIT" => Command::Ask(Request::Quit),
            "ENTRY" => Command::Run(None, Goal::Entry),
            "WAIT" => match words.decimal::<f64>("a decimal number of seconds")? {
                seconds @ 0.0..=LONGEST_WAIT => Command::Wait((seconds * SECOND as f64) as Ticks),
                _ => return invalid(format!("a time is from 0 to {LONGEST_WAIT} seconds")),
            },
            "BP" => Command::Break(Breakpoint::Code(words.address(code)?)),
            "BM" => Command::Break(Breakpoint::memory(words)?),
            "BIO" => Command::Break(Breakpoint::ports(words)?),
            "BINT" => Command::Break(Breakpoint::Interrupt(
                words.byte()?,
                words.optional(Words::byte)?,
            )),
            "BLINE" => match words.decimal("a decimal scan line")? {
                line @ ..SCAN_LINES => Command::Break(Breakpoint::Line(line)),
                _ => {
                    return invalid(format!(
                        "a frame has {SCAN_LINES} scan lines, counted from 0"
                    ));
                }
            },
            "BL" => Command::ListBreakpoints,
            "BC" if words.take('*') => Command::ClearAll,
            "BC" => {
                let mut numbers = Vec::new();
                while numbers.is_empty() || !words.is_done() {
                    numbers.push(words.value("a breakpoint's number or *")?);
                }
                Command::Clear(numbers)
            }
            "CLOCKS" if words.is_done() => Command::Clocks,
            "CLOCKS" => {
                let from = words.address(code)?;
                Command::Run(
                    None,
                    Goal::Lap {
                        from,
                        to: words.address(from.segment)?,
                        start: None,
                    },
                )
            }
            "HISTORY" => Command::History(
                words
                    .optional(|it| it.value("a count"))?
                    .unwrap_or(HISTORY_LINES),
            ),
            "CHIP" | "CHIPS" => Command::Chip(words.word()),
            "SYM" => Command::Symbols(words.word()),
            "SCREEN" => Command::Screen,
            "TYPE" => Command::Ask(Request::Type(words.remainder().to_owned())),
            "RESET" => Command::Ask(Request::Reset),
            _ => return Ok(None),
        }))
    }

    fn by_letter(name: &str, words: &mut Words<'a>) -> Result<Command<'a>> {
        let letter = name
            .chars()
            .next()
            .filter(|it| "DEFGHIMOPQRSTU?".contains(it.to_ascii_uppercase()));
        let Some(letter) = letter.map(|letter| letter.to_ascii_uppercase()) else {
            let name = if name.is_empty() {
                words.remainder()
            } else {
                name
            };
            return invalid(format!("there is no command {name:?}; ? lists them"));
        };
        words.peek();
        words.skip(1);
        let (code, data) = (words.registers.cs, words.registers.ds);
        Ok(match letter {
            'D' => {
                let (range, length) = stretch(words, data, DUMP_BYTES)?;
                Command::Dump(range, length)
            }
            'E' => Command::Enter(words.address(data)?, words.optional(Words::list)?),
            'F' => Command::Fill(words.range(data, None)?, words.list()?),
            'G' => {
                let (start, mut places) = (start(words)?, Vec::new());
                while !words.is_done() {
                    places.push(words.address(start.map_or(code, |start| start.segment))?);
                }
                Command::Run(start, Goal::Places(places))
            }
            'H' => Command::Hex(words.value("a value")?, words.value("a second value")?),
            'I' => Command::Input(words.value("a port")?),
            'M' => Command::Move(words.range(data, None)?, words.address(data)?),
            'O' => Command::Output(words.value("a port")?, words.byte()?),
            'P' | 'T' => match (start(words)?, words.optional(|it| it.value("a count"))?) {
                (_, Some(0)) => return invalid("a count is at least 1"),
                (start, count) => {
                    Command::Run(start, Goal::steps(count.unwrap_or(1), letter == 'P'))
                }
            },
            'Q' => Command::Ask(Request::Quit),
            'R' if words.is_done() => Command::Registers,
            'R' => {
                let name = words.word();
                words.take('=');
                let command = Command::Register(name, words.clone());
                words.remainder();
                command
            }
            'S' => Command::Search(words.range(data, None)?, words.list()?),
            'U' => {
                let (range, length) = stretch(words, code, CODE_BYTES)?;
                Command::Unassemble(range, length)
            }
            _ => {
                words.remainder();
                Command::Help
            }
        })
    }
}

fn start(words: &mut Words) -> Result<Option<Address>> {
    words
        .take('=')
        .then(|| words.address(words.registers.cs))
        .transpose()
}

/// A range, a length alone, or neither.
fn stretch(words: &mut Words, segment: u16, usual: u32) -> Result<(Option<Range>, u32)> {
    match words.length()? {
        Some(length) => Ok((None, length.max(1))),
        None => Ok((words.optional(|it| it.range(segment, Some(usual)))?, usual)),
    }
}
