//! Joins the monitor to a session and to the user's lines.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use pcjr_debug::{Monitor, Request};
use pcjr_runner::{Ending, Keystrokes};

use super::lines::{Lines, Next};
use crate::run::Session;
use crate::signals::{self, Signal};
use crate::{console, values};

static MUST_STOP: AtomicBool = AtomicBool::new(false);
static MUST_QUIT: AtomicBool = AtomicBool::new(false);

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Prompting,
    Running,
    Quit,
}

pub struct Debugger {
    monitor: Monitor,
    lines: Lines,
    state: State,
    /// The lines of a script that could not be obeyed.
    mistakes: usize,
    failure: Option<anyhow::Error>,
}

impl Debugger {
    pub fn new(session: &mut Session, goes_to_entry: bool) -> Result<Debugger> {
        let inspector = session
            .inspector()
            .context("the machine is not being followed")?;
        let mut debugger = Debugger {
            monitor: Monitor::new(inspector),
            lines: Lines::open()?,
            state: State::Prompting,
            mistakes: 0,
            failure: None,
        };
        signals::listen(if debugger.is_typed_at() {
            |signal| match signal {
                Signal::Interrupt => Debugger::interrupt(),
                Signal::Terminate => MUST_QUIT.store(true, Ordering::Relaxed),
            }
        } else {
            |_| MUST_QUIT.store(true, Ordering::Relaxed)
        })?;
        if goes_to_entry {
            debugger.obey("ENTRY", session)?;
        } else {
            debugger.monitor.show(session.machine());
        }
        Ok(debugger)
    }

    /// A person can stop the machine, so needs no limit on time.
    pub fn is_typed_at(&self) -> bool {
        self.lines.is_typed()
    }

    pub fn is_running(&self) -> bool {
        self.state == State::Running
    }

    pub fn has_quit(&self) -> bool {
        self.state == State::Quit || MUST_QUIT.load(Ordering::Relaxed) || console::is_closed()
    }

    /// As Ctrl+C does.
    pub fn interrupt() {
        MUST_STOP.store(true, Ordering::Relaxed);
    }

    /// Notices that the machine has stopped, and obeys lines until it runs again or none comes in
    /// time. Says whether it has stopped or been given a line.
    pub fn attend(&mut self, session: &mut Session, patience: Duration) -> bool {
        self.try_to_attend(session, patience)
            .unwrap_or_else(|error| {
                (self.failure, self.state) = (Some(error), State::Quit);
                false
            })
    }

    fn try_to_attend(&mut self, session: &mut Session, patience: Duration) -> Result<bool> {
        let mut has_news = false;
        session.tell(&self.monitor.take_output())?;
        if self.is_running()
            && let Some(cause) = self.cause_of_stop(session)
        {
            session.tell(&cause)?;
            if !matches!(session.ending(), Some(Ending::GuestExit(_))) {
                self.monitor.show(session.machine());
            }
            (self.state, has_news) = (State::Prompting, true);
        }
        while self.state == State::Prompting && !self.has_quit() {
            session.tell(&self.monitor.take_output())?;
            let prompt = self.monitor.prompt();
            match self.lines.next(prompt, patience)? {
                Next::NotYet => break,
                Next::End => self.state = State::Quit,
                Next::Typed(line) => self.obey(&line, session).unwrap_or_else(console::error),
                Next::Read(number, line) => {
                    session.tell(&format!("{prompt}{line}\n"))?;
                    if let Err(error) = self.obey(&line, session) {
                        console::error(format_args!("standard input, line {number}: {error}"));
                        self.mistakes += 1;
                    }
                }
            }
            has_news = true;
        }
        Ok(has_news)
    }

    fn cause_of_stop(&self, session: &mut Session) -> Option<String> {
        if session.machine().is_paused() {
            return Some(String::new());
        }
        if !session.is_over() {
            return MUST_STOP
                .swap(false, Ordering::Relaxed)
                .then(|| "\nInterrupted\n".into());
        }
        let cause = match session.ending() {
            Some(Ending::StepsDone) => "The steps are done".into(),
            Some(Ending::Limit) => "The time limit has come".into(),
            Some(Ending::GuestExit(code)) => {
                format!("The guest has exited with code {code}; RESET starts it again")
            }
            Some(Ending::StepFailed) => "A step has failed".into(),
            _ => "The run cannot go on".into(),
        };
        session.go_on_if_it_may();
        Some(cause + "\n")
    }

    fn obey(&mut self, line: &str, session: &mut Session) -> Result<()> {
        match self.monitor.obey(line, session.run().machine())? {
            Some(Request::Run) => {
                MUST_STOP.store(false, Ordering::Relaxed);
                self.state = State::Running;
            }
            Some(Request::Type(text)) => {
                let keystrokes = Keystrokes::for_text(&values::unescape(&text))?;
                session.run().paste(&keystrokes);
            }
            Some(Request::Reset) => {
                session.restart();
                self.monitor.show(session.machine());
            }
            Some(_) => self.state = State::Quit,
            None => {}
        }
        Ok(())
    }

    pub fn finish(self) -> Result<()> {
        self.failure.map_or(Ok(()), Err)?;
        ensure!(
            self.mistakes == 0,
            "{} of the commands could not be obeyed",
            self.mistakes
        );
        Ok(())
    }
}
