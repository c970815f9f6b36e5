//! Where the clocks went.

mod frames;

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};

use pcjr_machine::inspect::{Action, Registers, Step};
use pcjr_machine::{Machine, Ticks};

use crate::symbols::Meaning;
use crate::{Instruction, Symbols, listing};
pub use frames::FrameLoad;
use frames::Frames;

/// The processor runs at a third of the crystal's rate.
const CLOCK_TICKS: Ticks = 3;

/// Where a profile begins, so that it can leave out start-up.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ProfileStart {
    /// This long after power-on.
    Time(Ticks),
    /// At the program's first instruction.
    Entry,
    /// When this label is first reached.
    Label(String),
}

#[derive(Clone, Copy, Debug, Default)]
struct Cost {
    clocks: u64,
    instructions: u64,
}

impl Cost {
    fn add(&mut self, other: Cost) {
        self.clocks += other.clocks;
        self.instructions += other.instructions;
    }
}

/// What was first run at an address, and the cost of all that was.
#[derive(Debug)]
struct Spot {
    instruction: Instruction,
    is_system_rom: bool,
    cost: Cost,
}

#[derive(Debug, Default)]
pub struct Profile {
    /// What has yet to come before anything is counted.
    pub start: Option<ProfileStart>,
    pub frames: Frames,
    spots: HashMap<u32, Spot>,
    /// The time that belongs to no instruction of the guest's.
    others: BTreeMap<&'static str, Cost>,
}

impl Profile {
    /// Begins to count if the next step is where it should.
    pub fn look_for_start(&mut self, machine: &Machine, is_at_entry: bool, symbols: &Symbols) {
        let next = machine.next_instruction();
        self.start.take_if(|start| match start {
            ProfileStart::Time(time) => machine.now() >= *time,
            ProfileStart::Entry => is_at_entry,
            ProfileStart::Label(name) => {
                symbols.label_at(next).is_some()
                    && matches!(symbols.find(name), Some(Ok(Meaning::Label(place, _))) if place.linear() == next.linear())
            }
        });
    }

    pub fn note(&mut self, step: &Step, machine: &Machine) {
        match self.start {
            None => self.count(step, machine),
            // One `HLT` can last for most of a frame, so is counted in part.
            Some(ProfileStart::Time(time)) if time < machine.now() => {
                let mut part = step.clone();
                part.clocks = step.clocks.min((machine.now() - time) / CLOCK_TICKS);
                part.start = machine.clock() - part.clocks;
                self.start = None;
                self.count(&part, machine);
            }
            Some(_) => {}
        }
    }

    fn count(&mut self, step: &Step, machine: &Machine) {
        self.frames.note(step, machine);
        let place = listing::place(&step.registers);
        let other = match step.action {
            Action::Resident => return,
            _ if place.is_in_gates() => "(built-in DOS or BASIC)",
            Action::Wait => "(halted)",
            Action::Interrupt => "(entering interrupts)",
            Action::Instruction => {
                let spot = self.spots.entry(place.linear()).or_insert_with(|| Spot {
                    instruction: listing::executed(step),
                    is_system_rom: machine.is_system_rom(place),
                    cost: Cost::default(),
                });
                return spot.cost.add(Cost {
                    clocks: step.clocks,
                    instructions: 1,
                });
            }
        };
        self.others.entry(other).or_default().clocks += step.clocks;
    }

    /// The frames' load and two tables, each with the costliest first.
    pub fn report(&self, symbols: &Symbols) -> String {
        let mut groups: BTreeMap<&str, Cost> = self.others.clone();
        for spot in self.spots.values() {
            let nameless = if spot.is_system_rom {
                "(system ROM)"
            } else {
                "(no symbol)"
            };
            let name = symbols
                .routine_at(spot.instruction.place)
                .map_or(nameless, |(name, _)| name);
            groups.entry(name).or_default().add(spot.cost);
        }
        let total: u64 = groups.values().map(|cost| cost.clocks).sum();
        let row = |cost: Cost, what: &str| {
            let share = 100.0 * cost.clocks as f64 / total.max(1) as f64;
            format!(
                "{:>12} {share:>6.2}% {:>12}  {what}\n",
                cost.clocks, cost.instructions
            )
        };
        let heading = |what: &str| {
            format!(
                "\n{:>12} {:>7} {:>12}  {what}\n",
                "clocks", "share", "instructions"
            )
        };

        let mut report = format!("{total} clocks in all\n\n{}", self.frames.load());
        report += &heading("symbol");
        let mut groups: Vec<_> = groups.into_iter().collect();
        groups.sort_by_key(|(_, cost)| Reverse(cost.clocks));
        report.extend(groups.into_iter().map(|(name, cost)| row(cost, name)));

        report += &heading("address");
        let mut spots: Vec<_> = self.spots.iter().collect();
        spots.sort_by_key(|&(address, spot)| (Reverse(spot.cost.clocks), address));
        for (
            _,
            Spot {
                instruction, cost, ..
            },
        ) in spots
        {
            let line =
                listing::instruction(instruction, &Registers::default(), &Symbols::default());
            let within = symbols
                .routine_at(instruction.place)
                .map(|(name, past)| format!("{line:58} {name}+{past:X}"));
            report += &row(*cost, &within.unwrap_or(line));
        }
        report
    }
}
