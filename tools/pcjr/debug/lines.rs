//! The monitor's input. It is read on a thread of its own, so that a window stays alive meanwhile.

use std::io::{self, BufRead, IsTerminal, Read};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread;
use std::time::Duration;

use anyhow::{Context, Result, ensure};

use super::line_editor::{LineEditor, TerminalSettings};

const LONGEST_READ: u64 = 16 << 20;

pub enum Next {
    NotYet,
    End,
    Typed(String),
    /// From a file or a pipe, with its number.
    Read(usize, String),
}

pub struct Lines {
    prompts: Sender<&'static str>,
    answers: Receiver<Result<Next>>,
    has_asked: bool,
    terminal: Option<TerminalSettings>,
}

impl Lines {
    pub fn open() -> Result<Lines> {
        let terminal = io::stdin().is_terminal().then(TerminalSettings::keep);
        let mut editor = terminal.is_some().then(LineEditor::new).transpose()?;
        let ((prompts, asked), (answer, answers)) = (mpsc::channel(), mpsc::channel());
        thread::spawn(move || {
            let mut script = Script::default();
            asked.into_iter().try_for_each(|prompt| {
                answer.send(match &mut editor {
                    Some(editor) => Ok(editor.read(prompt).map_or(Next::End, Next::Typed)),
                    None => script.next().context("standard input"),
                })
            })
        });
        Ok(Lines {
            prompts,
            answers,
            has_asked: false,
            terminal,
        })
    }

    pub fn is_typed(&self) -> bool {
        self.terminal.is_some()
    }

    pub fn next(&mut self, prompt: &'static str, patience: Duration) -> Result<Next> {
        if !std::mem::replace(&mut self.has_asked, true) {
            self.prompts.send(prompt)?;
        }
        match self.answers.recv_timeout(patience) {
            Err(RecvTimeoutError::Timeout) => Ok(Next::NotYet),
            answer => {
                self.has_asked = false;
                answer?
            }
        }
    }
}

/// Lines as they come, so that another program can hold a conversation.
#[derive(Default)]
struct Script {
    waiting: std::collections::VecDeque<String>,
    number: usize,
}

impl Script {
    fn next(&mut self) -> Result<Next> {
        if self.waiting.is_empty() {
            let (mut bytes, mut input) = (Vec::new(), io::stdin().lock().take(LONGEST_READ));
            input.read_until(b'\n', &mut bytes)?;
            // UTF-16 cannot be split at its line feeds.
            if bytes.contains(&0) || bytes.starts_with(&[0xFF, 0xFE]) {
                input.read_to_end(&mut bytes)?;
            }
            ensure!(
                input.limit() > 0,
                "a line is longer than the limit of {} MB",
                LONGEST_READ >> 20
            );
            self.waiting
                .extend(pcjr_text::decode(&bytes)?.lines().map(str::to_owned));
        }
        self.number += 1;
        Ok(self
            .waiting
            .pop_front()
            .map_or(Next::End, |line| Next::Read(self.number, line)))
    }
}
