//! How far one command runs the machine.

use pcjr_machine::inspect::{Action, Step};
use pcjr_machine::{Address, Machine, Ticks};

use super::time::Moment;
use crate::{Symbols, listing};

#[derive(Clone, Debug)]
pub enum Goal {
    /// Any of these, of which there may be none.
    Places(Vec<Address>),
    Entry,
    Time(Ticks),
    /// From the next arrival at one place to the next at another.
    Lap {
        from: Address,
        to: Address,
        start: Option<Moment>,
    },
    Steps(Steps),
}

#[derive(Clone, Debug)]
pub struct Steps {
    left: u16,
    goes_over: bool,
    /// How the step under way ends, once its instruction has run.
    end: Option<End>,
}

#[derive(Clone, Copy, Debug)]
enum End {
    NextInstruction,
    /// At this place, but not from deeper in the same stack.
    Return(Address, Address),
}

impl Goal {
    pub fn steps(count: u16, goes_over: bool) -> Goal {
        Goal::Steps(Steps {
            left: count,
            goes_over,
            end: None,
        })
    }

    pub fn note(&mut self, step: &Step, machine: &Machine, output: &mut String) {
        let Goal::Steps(steps) = self else {
            return;
        };
        match (step.action, step.vector) {
            (Action::Interrupt, Some(vector)) if !steps.goes_over => {
                *output += &format!("Interrupt {vector:02X}\n")
            }
            (Action::Instruction, _) if steps.end.is_none() => {
                steps.end = Some(steps.end_of(step, machine))
            }
            _ => {}
        }
    }

    /// What there is to say, if the instruction that is next ends the run.
    pub fn reached(
        &mut self,
        machine: &Machine,
        now: Moment,
        is_at_entry: impl Fn() -> bool,
        symbols: &Symbols,
        output: &mut String,
    ) -> Option<String> {
        let next = machine.next_instruction();
        let is_next = |place: &Address| place.linear() == next.linear();
        match self {
            Goal::Places(places) => places.iter().any(is_next).then(String::new),
            Goal::Entry => is_at_entry().then(|| format!("Entry at {}\n", symbols.describe(next))),
            Goal::Time(_) => None,
            Goal::Lap {
                from,
                start: start @ None,
                ..
            } => {
                *start = is_next(from).then_some(now);
                None
            }
            Goal::Lap {
                from,
                to,
                start: Some(start),
            } => is_next(to).then(|| {
                format!(
                    "From {} to {}: {}\n",
                    symbols.describe(*from),
                    symbols.describe(*to),
                    now.since(*start)
                )
            }),
            Goal::Steps(steps) => {
                steps.end.take_if(|end| end.has_come(machine))?;
                steps.left -= 1;
                if steps.left > 0 {
                    *output += &listing::state(machine, symbols);
                }
                (steps.left == 0).then(String::new)
            }
        }
    }
}

impl Steps {
    fn end_of(&self, step: &Step, machine: &Machine) -> End {
        let (instruction, before, after) =
            (listing::executed(step), step.registers, machine.registers());
        if !self.goes_over {
            End::NextInstruction
        } else if instruction.is_stepped_over() {
            // DOS's INT 25h and 26h leave the flags on the stack.
            let slack = if instruction.is_interrupt() { -2 } else { 0 };
            End::Return(
                instruction.end(),
                Address::new(before.ss, before.sp).plus(slack),
            )
        } else {
            End::Return(machine.next_instruction(), Address::new(after.ss, after.sp))
        }
    }
}

impl End {
    fn has_come(self, machine: &Machine) -> bool {
        let End::Return(place, stack) = self else {
            return true;
        };
        let registers = machine.registers();
        let is_deeper =
            registers.ss == stack.segment && (registers.sp.wrapping_sub(stack.offset) as i16) < 0;
        machine.next_instruction().linear() == place.linear() && !is_deeper
    }
}
