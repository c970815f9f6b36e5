//! Standard input and output, pointed elsewhere for a while or for good.

use super::line::{Stage, first_word};
use super::storage::{CREATION_ERROR, or_say};
use super::{FILE_NOT_FOUND, Outcome, Shell, names};
use crate::console::CTRL_Z;
use crate::error::granted;
use crate::files::standard::{ERRORS, INPUT, OUTPUT};
use crate::files::{Access, Origin, Pipe};

impl Shell<'_, '_> {
    /// Runs one command of a pipeline.
    pub(super) fn redirected(&mut self, stage: &Stage, pipes: [Option<&Pipe>; 2]) -> Outcome {
        let mut saved = Vec::new();
        let outcome = self.redirect(stage, pipes, &mut saved);
        let outcome = outcome.and_then(|()| self.command(&stage.command));
        for (standard, stream) in saved {
            self.dos.put_back(standard, stream)?;
        }
        outcome
    }

    fn redirect(
        &mut self,
        stage: &Stage,
        [from, to]: [Option<&Pipe>; 2],
        saved: &mut Vec<(u16, u8)>,
    ) -> Outcome {
        if stage.input.is_some() || from.is_some() {
            saved.push((INPUT, self.dos.set_aside(INPUT)?));
        }
        if let Some(path) = &stage.input {
            let handle = or_say(self.open(path, Access::Read), FILE_NOT_FOUND)?;
            self.replace_handle(INPUT, handle)?;
        } else if let Some(pipe) = from {
            let handle = self.dos.open_pipe(pipe, Access::Read)?;
            self.replace_handle(INPUT, handle)?;
        }
        if stage.output.is_some() || to.is_some() {
            saved.push((OUTPUT, self.dos.set_aside(OUTPUT)?));
        }
        if let Some(path) = &stage.output {
            let handle = self.open_output(path, stage.appends)?;
            self.replace_handle(OUTPUT, handle)?;
        } else if let Some(pipe) = to {
            let handle = self.dos.open_pipe(pipe, Access::Write)?;
            self.replace_handle(OUTPUT, handle)?;
        }
        Ok(())
    }

    fn open_output(&mut self, path: &[u8], appends: bool) -> Outcome<u16> {
        if !appends || names::is_device(path) || self.files(path)?.is_empty() {
            let created = self.dos.create(names::without_colon(path), 0);
            return or_say(created, CREATION_ERROR);
        }
        let handle = or_say(self.open(path, Access::Both), CREATION_ERROR)?;
        // Text after a closing Ctrl-Z would never be seen.
        self.dos.seek(handle, Origin::End, -1)?;
        let is_closed = granted(self.dos.read(handle, 1))? == Some(vec![CTRL_Z]);
        self.dos.seek(handle, Origin::End, -i32::from(is_closed))?;
        Ok(handle)
    }

    /// Moves `handle` to the place of `standard`.
    fn replace_handle(&mut self, standard: u16, handle: u16) -> Outcome {
        self.dos.duplicate_onto(handle, standard)?;
        Ok(self.dos.close(handle)?)
    }

    pub(super) fn change_console(&mut self, tail: &[u8]) -> Outcome {
        const REFUSAL: &str = "Invalid device";
        let name = first_word(tail).0;
        if !names::is_device(name) {
            return Err(REFUSAL.into());
        }
        let handle = or_say(self.open(name, Access::Both), REFUSAL)?;
        self.dos.duplicate_onto(handle, INPUT)?;
        self.dos.duplicate_onto(handle, OUTPUT)?;
        self.replace_handle(ERRORS, handle)
    }
}
