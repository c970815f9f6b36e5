//! A monitor in the style of DEBUG. It has no terminal and runs nothing: its owner does both.

mod breakpoint;
mod command;
mod crash;
mod goal;
mod memory;
mod registers;
mod time;
mod watch;

use pcjr_machine::inspect::Registers;
use pcjr_machine::{Address, Machine};

use crate::inspector::Tools;
use crate::words::{Range, Words};
use crate::{Inspector, Result, Symbols, invalid, listing};
use command::Command;
use goal::Goal;
use registers::Register;
use time::Moment;
pub(crate) use watch::Watch;

const BYTES_TO_EDIT: u32 = 8;
const MOST_BREAKPOINTS: u16 = 0x100;

/// What a command needs from the monitor's owner.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Request {
    /// Run the machine until it [pauses](Machine::is_paused) or must stop, then call [`Monitor::show`].
    Run,
    /// Have this typed once the machine runs.
    Type(String),
    /// Reset the machine, then call [`Monitor::show`].
    Reset,
    /// End.
    Quit,
}

/// A question that the next line answers.
#[derive(Debug)]
enum Question {
    Byte(Address),
    Register(Register),
}

/// Takes a line at a time, and has text to show for it.
#[derive(Debug)]
pub struct Monitor {
    inspector: Inspector,
    desk: Desk,
}

/// What one command leaves for the next.
#[derive(Debug, Default)]
struct Desk {
    question: Option<Question>,
    next_dump: Option<Address>,
    next_listing: Option<Address>,
}

fn parts(tools: &mut Tools) -> (&mut Watch, &Symbols) {
    (tools.watch.get_or_insert_default(), &tools.symbols)
}

impl Monitor {
    /// A monitor of the machine that `inspector` follows.
    pub fn new(inspector: Inspector) -> Monitor {
        parts(&mut inspector.tools());
        Monitor {
            inspector,
            desk: Desk::default(),
        }
    }

    /// What goes before the next line.
    pub fn prompt(&self) -> &'static str {
        if self.desk.question.is_some() {
            ":"
        } else {
            "-"
        }
    }

    /// The text since the last call. There can be some while the machine runs.
    pub fn take_output(&mut self) -> String {
        std::mem::take(&mut parts(&mut self.inspector.tools()).0.output)
    }

    /// Shows where the machine has stopped.
    pub fn show(&mut self, machine: &Machine) {
        let tools = &mut self.inspector.tools();
        let (watch, symbols) = parts(tools);
        watch.output += &listing::state(machine, symbols);
        self.desk.next_listing = None;
    }

    /// Does what a line says. One that cannot be read does nothing.
    pub fn obey(&mut self, line: &str, machine: &mut Machine) -> Result<Option<Request>> {
        let tools = &mut self.inspector.tools();
        let (watch, symbols) = parts(tools);
        let mut words = Words::new(line, machine.registers(), symbols);
        match self.desk.question.take() {
            Some(Question::Byte(place)) => memory::edit(machine, place, line)?,
            Some(Question::Register(register)) => register.set(machine, &mut words)?,
            None if words.is_done() => {}
            None => match Command::parse(words)? {
                Command::Ask(request) => return Ok(Some(request)),
                Command::Run(start, goal) => return Ok(run(start, goal, machine, watch)),
                Command::Wait(time) => {
                    return Ok(run(None, Goal::Time(machine.now() + time), machine, watch));
                }
                command => {
                    let text = self.desk.answer(command, machine, watch, symbols)?;
                    watch.output += &text;
                }
            },
        }
        Ok(None)
    }
}

fn run(
    start: Option<Address>,
    mut goal: Goal,
    machine: &mut Machine,
    watch: &mut Watch,
) -> Option<Request> {
    if let Some(Address {
        segment: cs,
        offset: ip,
    }) = start
    {
        machine.set_registers(Registers {
            cs,
            ip,
            ..machine.registers()
        });
    }
    if let Goal::Lap { from, start, .. } = &mut goal {
        let is_there = from.linear() == machine.next_instruction().linear() && !machine.is_halted();
        *start = is_there.then(|| watch.now(machine));
    }
    watch.set_going(goal, machine);
    Some(Request::Run)
}

impl Desk {
    /// Does a command that takes no time.
    fn answer(
        &mut self,
        command: Command,
        machine: &mut Machine,
        watch: &mut Watch,
        symbols: &Symbols,
    ) -> Result<String> {
        match command {
            Command::Enter(place, Some(bytes)) => memory::write(machine, place, &bytes)?,
            Command::Enter(place, None) => {
                self.question = Some(Question::Byte(place));
                let ahead = memory::read(machine, Range::up_to(place, BYTES_TO_EDIT));
                let ahead: String = ahead.iter().map(|byte| format!(" {byte:02X}")).collect();
                return Ok(format!("{place} {ahead}\n"));
            }
            Command::Fill(range, pattern) => {
                let bytes: Vec<_> = pattern
                    .into_iter()
                    .cycle()
                    .take(range.length as usize)
                    .collect();
                memory::write(machine, range.start, &bytes)?;
            }
            Command::Move(range, target) => {
                memory::write(machine, target, &memory::read(machine, range))?
            }
            Command::Input(port) => return Ok(format!("{:02X}\n", machine.input(port))),
            Command::Output(port, value) => machine.output(port, value),
            Command::Register(name, mut value) => {
                let register = Register::named(name, machine)?;
                if value.is_done() {
                    let shown = register.show(machine);
                    self.question = Some(Question::Register(register));
                    return Ok(shown);
                }
                register.set(machine, &mut value)?;
            }
            Command::Break(breakpoint) => {
                let Some(number) =
                    (1..=MOST_BREAKPOINTS).find(|it| !watch.breakpoints.contains_key(it))
                else {
                    return invalid(format!(
                        "there are {MOST_BREAKPOINTS} breakpoints already; BC clears them"
                    ));
                };
                let line = format!("Breakpoint {number:X} {}\n", breakpoint.describe(symbols));
                watch.breakpoints.insert(number, breakpoint);
                return Ok(line);
            }
            Command::ClearAll => watch.breakpoints.clear(),
            Command::Clear(numbers) => {
                if let Some(number) = numbers
                    .iter()
                    .find(|it| !watch.breakpoints.contains_key(it))
                {
                    return invalid(format!("there is no breakpoint {number:X}; BL lists them"));
                }
                watch
                    .breakpoints
                    .retain(|number, _| !numbers.contains(number));
            }
            command => return self.look(command, machine, watch, symbols),
        }
        Ok(String::new())
    }

    /// Does a command that cannot change the machine.
    fn look(
        &mut self,
        command: Command,
        machine: &Machine,
        watch: &Watch,
        symbols: &Symbols,
    ) -> Result<String> {
        Ok(match command {
            Command::Dump(range, length) => {
                let start = self
                    .next_dump
                    .unwrap_or(Address::new(machine.registers().ds, 0));
                let range = range.unwrap_or(Range::up_to(start, length));
                self.next_dump = Some(range.start.plus(range.length as i16));
                memory::dump(machine, range)
            }
            Command::Unassemble(range, length) => {
                let start = self.next_listing.unwrap_or(machine.next_instruction());
                let (text, end) = memory::unassemble(
                    machine,
                    range.unwrap_or(Range::up_to(start, length)),
                    symbols,
                );
                self.next_listing = Some(end);
                text
            }
            Command::Search(range, bytes) => memory::search(machine, range, &bytes),
            Command::Hex(a, b) => format!(
                "Sum: {:04X}  Diff: {:04X}\n",
                a.wrapping_add(b),
                a.wrapping_sub(b)
            ),
            Command::Registers => listing::state(machine, symbols),
            Command::ListBreakpoints => (watch.breakpoints.iter())
                .map(|(number, breakpoint)| {
                    format!("Breakpoint {number:X} {}\n", breakpoint.describe(symbols))
                })
                .collect(),
            Command::Clocks => {
                let now = watch.now(machine);
                format!(
                    "Since the stop before: {}\nSince power-on: {}; the beam is on line {}\n",
                    now.since(watch.departure),
                    now.since(Moment::default()),
                    machine.scan_line()
                )
            }
            Command::History(count) => watch.history(count.into(), symbols),
            Command::Chip(name) => chips(machine, name)?,
            Command::Symbols(part) => symbols.list(part),
            Command::Screen => format!("{}\n", machine.screen_text().to_string().trim_end()),
            _ => include_str!("help.txt").replace('\r', ""),
        })
    }
}

/// All of them, or the one with this name or part number.
fn chips(machine: &Machine, name: &str) -> Result<String> {
    let (chips, mut text) = (machine.chips(), String::new());
    for chip in &chips {
        let part = chip.title.split(' ').next().unwrap_or_default();
        if ["", chip.name, part]
            .iter()
            .any(|known| name.eq_ignore_ascii_case(known))
        {
            text += &format!("{}: {}\n", chip.name, chip.title);
            text.extend(chip.state.lines().map(|line| format!("  {line}\n")));
        }
    }
    if text.is_empty() {
        let names: Vec<_> = chips.iter().map(|chip| chip.name).collect();
        return invalid(format!(
            "there is no chip {name}: they are {}",
            names.join(", ")
        ));
    }
    Ok(text)
}
