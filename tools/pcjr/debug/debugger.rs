//! Joins the monitor to a session and to the user's lines.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use pcjr_debug::{Monitor, Request};
use pcjr_runner::{Ending, Keystrokes};
use signal_hook::consts::{SIGINT, SIGTERM};

use super::lines::{Lines, Next};
use crate::run::Session;
use crate::{console, values};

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
    must_stop: Arc<AtomicBool>,
    must_quit: Arc<AtomicBool>,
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
            must_stop: Arc::default(),
            must_quit: Arc::default(),
            mistakes: 0,
            failure: None,
        };
        let on_ctrl_c = if debugger.lines.is_typed() {
            &debugger.must_stop
        } else {
            &debugger.must_quit
        };
        signal_hook::flag::register(SIGINT, on_ctrl_c.clone())?;
        signal_hook::flag::register(SIGTERM, debugger.must_quit.clone())?;
        #[cfg(unix)]
        signal_hook::flag::register(signal_hook::consts::SIGHUP, debugger.must_quit.clone())?;
        crate::files::leave_signals_to_caller();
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
        self.state == State::Quit || self.must_quit.load(Ordering::Relaxed) || console::is_closed()
    }

    /// As Ctrl+C does.
    pub fn interrupt(&self) {
        self.must_stop.store(true, Ordering::Relaxed);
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
            self.monitor.show(session.machine());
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
            return self
                .must_stop
                .swap(false, Ordering::Relaxed)
                .then(|| "\nInterrupted\n".into());
        }
        let cause = match session.ending() {
            Some(Ending::StepsDone) => "The steps are done".into(),
            Some(Ending::Limit) => "The time limit has come".into(),
            Some(Ending::GuestExit(code)) => format!("The guest has exited with code {code}"),
            Some(Ending::StepFailed) => "A step has failed".into(),
            _ => "The run cannot go on".into(),
        };
        session.go_on_if_it_may();
        Some(cause + "\n")
    }

    fn obey(&mut self, line: &str, session: &mut Session) -> Result<()> {
        match self.monitor.obey(line, session.run().machine())? {
            Some(Request::Run) => {
                self.must_stop.store(false, Ordering::Relaxed);
                self.state = State::Running;
            }
            Some(Request::Type(text)) => {
                let keystrokes = Keystrokes::for_text(&values::unescape(&text))?;
                session.run().paste(&keystrokes);
            }
            Some(Request::Reset) => {
                session.reset();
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
