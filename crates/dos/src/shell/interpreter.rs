//! Where lines come from, and what becomes of them.

use super::line::{self, Stage, after_keyword, first_word, skip_delimiters};
use super::{Failure, Outcome, SYNTAX_ERROR, Shell};
use crate::files::Pipe;

impl Shell<'_, '_> {
    /// Takes commands from the console, until EXIT or the end of its input.
    pub(super) fn converse(&mut self) -> Outcome {
        while !self.is_leaving {
            let outcome = self.ask();
            self.finish(outcome)?;
        }
        Ok(())
    }

    fn ask(&mut self) -> Outcome {
        if self.echoes {
            self.prompt()?;
        }
        let Some(line) = self.read_line()? else {
            self.is_leaving = true;
            return Ok(());
        };
        if !line.is_empty() || !self.echoes {
            self.say("")?;
        }
        self.line(&line)
    }

    /// Deals with the end of a command, and then runs the loop or batch file that it began.
    pub(super) fn finish(&mut self, mut outcome: Outcome) -> Outcome {
        if let Err(Failure::Message(_) | Failure::Break) = outcome {
            self.status = self.status.max(1);
        }
        loop {
            outcome = match self.report(outcome).and_then(|()| self.follow_batch_file()) {
                Err(Failure::Break) => self.interrupted(),
                Err(failure) => return Err(failure),
                Ok(()) => match self.next_line() {
                    Some(line) => self.stored_line(&line),
                    None => return Ok(()),
                },
            };
        }
    }

    /// Prints a command's complaint, and passes on anything graver.
    pub(super) fn report(&mut self, outcome: Outcome) -> Outcome {
        match outcome {
            Err(Failure::Message(text)) => self.complain(&[&text[..], b"\r\n"].concat()),
            other => other,
        }
    }

    fn next_line(&mut self) -> Option<Vec<u8>> {
        self.is_in_round = !self.rounds.is_empty();
        let line = self.rounds.pop_front().or_else(|| {
            let mut batch = self.batch.take()?;
            let line = batch.next_line(|name| self.variable(name));
            self.batch = Some(batch);
            line
        });
        if line.is_none() || self.is_leaving {
            self.end_batch();
            return None;
        }
        line
    }

    pub(super) fn end_batch(&mut self) {
        self.rounds.clear();
        self.is_in_round = false;
        if self.batch.take().is_some() {
            self.echoes = self.echoed_before_batch;
        }
    }

    fn stored_line(&mut self, line: &[u8]) -> Outcome {
        self.pace()?;
        if self.echoes && !skip_delimiters(line).starts_with(b"@") {
            self.prompt()?;
            if !line.is_empty() {
                self.say(line)?;
            }
        }
        self.line(line)
    }

    fn interrupted(&mut self) -> Outcome {
        self.rounds.clear();
        while self.batch.is_some() {
            self.complain(b"\r\nTerminate batch job (Y/N)? ")?;
            let key = match self.read_key() {
                Err(Failure::Break) => None,
                key => key?,
            };
            match key.map(|key| key.to_ascii_uppercase()) {
                Some(b'N') => break,
                Some(b'Y') | None => {
                    self.status = self.status.max(1);
                    self.end_batch();
                }
                Some(_) => {}
            }
        }
        Ok(())
    }

    /// Runs a whole line, with its pipes and redirections.
    pub(super) fn line(&mut self, line: &[u8]) -> Outcome {
        let line = skip_delimiters(line);
        let line = line.strip_prefix(b"@").unwrap_or(line);
        // PC DOS finds no name in such a line and passes over it, so batch files use them as remarks.
        if line.first().is_some_and(|first| b"./\"[".contains(first))
            && !first_word(line).0.contains(&b'\\')
        {
            return Ok(());
        }
        // A loop's redirections belong to each of its rounds.
        if after_keyword(line, "FOR").is_some() {
            return self.command(line);
        }
        let stages = line::stages(line);
        let is_empty = |stage: &Stage| skip_delimiters(&stage.command).is_empty();
        if stages.len() > 1 && stages.iter().any(is_empty) {
            return Err(SYNTAX_ERROR.into());
        }
        let mut from = None;
        for (index, stage) in stages.iter().enumerate() {
            let to = (index + 1 < stages.len()).then(Pipe::default);
            self.redirected(stage, [from.as_ref(), to.as_ref()])?;
            from = to;
        }
        Ok(())
    }
}
