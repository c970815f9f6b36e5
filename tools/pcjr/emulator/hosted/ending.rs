//! The end of a run: its report, and the files that are kept of it.

use std::mem;
use std::rc::Rc;

use anyhow::Result;
use pcjr_runner::Ending;

use super::HostedRun;
use crate::console;
use crate::emulator::report::{Report, text_of_output};
use crate::emulator::{diskette, dump, folder, tape};

impl HostedRun {
    /// Fills in the report, and writes each capture even if another fails.
    pub(in crate::emulator) fn finish(mut self, report: &mut Report) -> Result<()> {
        let obeyed = self.debugger.take().map(|debugger| debugger.finish());
        let reported = self.report(report);
        let inspected = self.inspection.take().map(|it| it.finish(report));
        let saved = self.save_media();
        let (arguments, session) = (&*self.arguments, &mut self.session);
        let captures = &arguments.captures;
        let recorded = self.recordings.finish(session);
        let scripted = self.recorder.map(|recorder| recorder.finish(session));
        let machine = session.machine_mut();
        let results = [
            Some(saved),
            scripted,
            (captures.record_tape.as_deref()).map(|path| tape::save(machine, path)),
            (captures.screenshot.as_deref())
                .map(|path| arguments.picture.write(&machine.screenshot(), path)),
            (captures.dump_screen.as_deref()).map(|path| dump::save(machine, path, arguments)),
            self.audio.map(|audio| audio.finish(machine)),
            Some(self.ports.finish(machine)),
            Some(recorded),
            Some(reported),
            inspected,
            (captures.print_screen && !arguments.json)
                .then(|| console::write(machine.screen_text().to_string())),
            self.failure.map(Err),
            obeyed,
        ];
        results.into_iter().flatten().collect()
    }

    fn report(&mut self, report: &mut Report) -> Result<()> {
        let (arguments, session) = (&self.arguments, &mut self.session);
        let has_exited = matches!(session.ending(), Some(Ending::GuestExit(_)));
        // The monitor has stopped at each crash, and its user may have changed the machine.
        report.run = if arguments.is_debugged && !arguments.inspect.lint && !has_exited {
            session.conclude_steps()
        } else {
            session.conclude()
        };
        if session.ending().is_none() && console::is_closed() {
            report.run.message = report.run.crash();
        }
        report.run.warnings.iter().for_each(console::warn);
        if let Some(program) = session.program().filter(|_| session.runs_as_command())
            && session.ending() == Some(Ending::Limit)
            && report.run.steps.is_empty()
            && !arguments.classify
        {
            console::warn(format_args!(
                "{} had not ended when the limit came; --seconds gives it longer",
                program.name.display()
            ));
        }
        report.debug_output = text_of_output(&self.kept.debug_port);
        report.output = text_of_output(&self.kept.program);
        report.monitor = mem::take(&mut self.kept.monitor);
        report.lacks_room = self.files.has_lacked_room;
        let class = report.class_line().filter(|_| !arguments.json);
        class.map_or(Ok(()), console::write)
    }

    /// Puts the guest's changes where they were asked for, and else keeps or mentions them.
    fn save_media(&mut self) -> Result<()> {
        let (saving, session) = (self.arguments.saving(), &mut self.session);
        let (is_attended, has_started_dos) = (session.is_attended(), session.has_started_dos());
        let last_program = session.program();
        let diskettes = session.diskettes().held();
        let mut results = Vec::new();
        for program in &self.programs {
            let is_last = last_program
                .as_ref()
                .is_some_and(|it| Rc::ptr_eq(it, program));
            let image = saving.copy.filter(|_| is_last && diskettes.is_empty());
            let folder = &mut program.folder.borrow_mut();
            results.push(folder::save(folder, image, saving.write_back, is_attended));
        }
        let (saved, unsaved) = saving.save(diskettes);
        results.push(saved);
        if is_attended || saving.shares_files {
            results.push(diskette::keep_copies(&unsaved));
        } else if has_started_dos {
            diskette::mention_discarded(&unsaved);
        }
        results.into_iter().collect()
    }
}
