//! The one observer of a machine, which serves every tool that is switched on.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use pcjr_cart::Cartridge;
use pcjr_machine::inspect::{Observer, Step};
use pcjr_machine::{Address, Machine};

use crate::data_segments::DataSegments;
use crate::entries::Entries;
use crate::lint::Lint;
use crate::monitor::Watch;
use crate::profile::Profile;
use crate::symbols::Meaning;
use crate::trace::Trace;
use crate::{Finding, FrameLoad, ProfileStart, Result, Symbols, invalid};

/// Where the processor begins after a reset.
const RESET: u32 = 0xF_FFF0;

/// Follows a machine step by step. Copies share everything.
#[derive(Clone, Debug)]
pub struct Inspector(Arc<Mutex<Tools>>);

#[derive(Debug, Default)]
pub(crate) struct Tools {
    pub symbols: Symbols,
    entries: Entries,
    follows_variables: bool,
    /// While it does so, and the program has started.
    data_segments: Option<DataSegments>,
    trace: Option<Trace>,
    profile: Option<Profile>,
    lint: Option<Lint>,
    pub watch: Option<Watch>,
}

impl Inspector {
    /// Starts to follow a machine that has these cartridges in it.
    pub fn attach(
        machine: &mut Machine,
        cartridges: &[Cartridge],
        mut symbols: Symbols,
    ) -> Inspector {
        let entries = Entries::new(cartridges);
        if let Some(segment) = entries.segment() {
            symbols.place_program(segment);
            if let Some(variables) = entries.variables.filter(|&it| it != segment) {
                symbols.place_variables(variables);
            }
        }
        let tools = Arc::new(Mutex::new(Tools {
            symbols,
            entries,
            ..Tools::default()
        }));
        machine.observe(tools.clone());
        Inspector(tools)
    }

    pub(crate) fn tools(&self) -> MutexGuard<'_, Tools> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Starts to list the instructions within these ranges, or all if there are none.
    /// A range is `FIRST-LAST` or a label. Call [`Inspector::take_trace`] often.
    pub fn start_trace(&self, ranges: &[String]) -> Result<()> {
        let tools = &mut *self.tools();
        tools.trace = Some(Trace::new(ranges, &tools.symbols)?);
        Ok(())
    }

    /// The lines since the last call.
    pub fn take_trace(&self) -> String {
        let tools = &mut *self.tools();
        tools
            .trace
            .as_mut()
            .map(|trace| std::mem::take(&mut trace.lines))
            .unwrap_or_default()
    }

    /// Lists no more.
    pub fn stop_trace(&self) {
        self.tools().trace = None;
    }

    /// Starts to count clocks.
    pub fn start_profile(&self) {
        self.tools().profile.get_or_insert_default();
    }

    /// Starts to count clocks once `start` has come.
    pub fn start_profile_at(&self, start: ProfileStart) -> Result<()> {
        let tools = &mut *self.tools();
        if let ProfileStart::Label(name) = &start
            && matches!(
                tools.symbols.find(name),
                None | Some(Ok(Meaning::Constant(_)))
            )
        {
            let names = tools.symbols.values().map(|(name, _)| name);
            let hint = pcjr_text::suggestion(name, names).unwrap_or_default();
            return invalid(format!("there is no label {name}{hint}"));
        }
        tools.profile.insert(Profile::default()).start = Some(start);
        Ok(())
    }

    /// The work in each frame so far, if a profile has begun.
    pub fn frame_load(&self) -> Option<FrameLoad> {
        let tools = self.tools();
        let profile = tools.profile.as_ref().filter(|it| it.start.is_none())?;
        Some(profile.frames.load())
    }

    /// Starts to learn what [`Inspector::locate`] needs.
    pub fn follow_variables(&self) {
        self.tools().follows_variables = true;
    }

    /// Where a symbol is, once its program has started. A constant, such as a label in NASM's
    /// `absolute`, is taken for an offset in the segment through which the program reaches it.
    pub fn locate(&self, name: &str) -> Result<Address> {
        let tools = self.tools();
        match (tools.symbols.find(name), &tools.data_segments) {
            (None, _) => invalid(format!("there is no symbol {name}")),
            (Some(Ok(Meaning::Label(place, _))), Some(_)) => Ok(place),
            (Some(Ok(Meaning::Constant(offset))), Some(segments)) => {
                let Some(segment) = segments.segment_of(offset) else {
                    return invalid(format!("the program has yet to use the segment of {name}"));
                };
                Ok(Address::new(segment, offset))
            }
            _ => invalid(format!("the program that has {name} has not started")),
        }
    }

    /// The clocks so far, by symbol and by address.
    pub fn profile(&self) -> String {
        let tools = self.tools();
        tools
            .profile
            .as_ref()
            .map(|profile| profile.report(&tools.symbols))
            .unwrap_or_default()
    }

    /// Starts to look for what fails on a real PCjr.
    pub fn start_lint(&self) {
        self.tools().lint.get_or_insert_default();
    }

    /// What has been found, oldest first.
    pub fn findings(&self) -> Vec<Finding> {
        self.tools()
            .lint
            .as_ref()
            .map(|lint| lint.findings.clone())
            .unwrap_or_default()
    }
}

impl Tools {
    /// A label counts too, for code that no entry leads to, such as a boot sector.
    fn is_in_program(&self, machine: &Machine, is_at_entry: bool) -> bool {
        is_at_entry || self.symbols.label_at(machine.next_instruction()).is_some()
    }
}

impl Observer for Tools {
    fn pauses(&mut self, machine: &Machine, is_at_instruction: bool) -> bool {
        let starts_in_ram = is_at_instruction && self.entries.starts_in_ram(machine);
        if starts_in_ram && self.entries.segment().is_none() {
            self.symbols.place_program(machine.registers().cs);
            self.trace
                .iter_mut()
                .for_each(|trace| trace.follow(&self.symbols));
        }
        let is_at_entry = || starts_in_ram || self.entries.starts_in_rom(machine);
        if let Some(profile) = self.profile.as_mut().filter(|it| it.start.is_some()) {
            profile.look_for_start(machine, is_at_entry(), &self.symbols);
        }
        if self.follows_variables {
            let next = machine.next_instruction();
            if next.linear() == RESET {
                self.data_segments = None;
            } else if starts_in_ram
                || self.data_segments.is_none() && self.is_in_program(machine, is_at_entry())
            {
                self.data_segments = Some(DataSegments::default());
            }
        }
        (self.watch.as_mut()).is_some_and(|watch| {
            watch.pauses(machine, is_at_instruction, is_at_entry, &self.symbols)
        })
    }

    fn is_timing(&self) -> bool {
        self.watch.as_ref().is_some_and(Watch::is_timing)
    }

    fn note(&mut self, step: &Step, machine: &Machine) {
        self.entries.note(step, machine);
        if let Some(segments) = &mut self.data_segments {
            segments.note(step, &self.symbols);
        }
        if let Some(trace) = &mut self.trace {
            trace.note(step, &self.symbols);
        }
        if let Some(profile) = &mut self.profile {
            profile.note(step, machine);
        }
        // What runs after a crash is not the guest's code.
        if let Some(lint) = &mut self.lint
            && !machine.has_run_away()
        {
            lint.note(step, machine, &self.symbols);
        }
        if let Some(watch) = &mut self.watch {
            watch.note(step, machine, &self.symbols);
        }
    }
}
