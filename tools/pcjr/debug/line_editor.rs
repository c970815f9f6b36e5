//! Lines typed at a terminal, with editing and a history.

use anyhow::{Context, Result};
use rustyline::error::ReadlineError;
use rustyline::{Behavior, Config, DefaultEditor};

pub struct LineEditor(DefaultEditor);

impl LineEditor {
    pub fn new() -> Result<LineEditor> {
        let config = Config::builder()
            .auto_add_history(true)
            .bracketed_paste(false)
            .behavior(Behavior::PreferTerm);
        Ok(LineEditor(
            DefaultEditor::with_config(config.build()).context("cannot use the terminal")?,
        ))
    }

    /// Ctrl+C gives an empty line, and Ctrl+D or the loss of the terminal none.
    pub fn read(&mut self, prompt: &str) -> Option<String> {
        match self.0.readline(prompt) {
            Err(ReadlineError::Interrupted) => Some(String::new()),
            line => line.ok(),
        }
    }
}

/// Puts the terminal back as it was, since the command may end while a line is being edited.
pub struct TerminalSettings {
    #[cfg(unix)]
    kept: Option<rustix::termios::Termios>,
}

impl TerminalSettings {
    pub fn keep() -> TerminalSettings {
        TerminalSettings {
            #[cfg(unix)]
            kept: rustix::termios::tcgetattr(std::io::stdin()).ok(),
        }
    }
}

#[cfg(unix)]
impl Drop for TerminalSettings {
    fn drop(&mut self) {
        if let Some(kept) = &self.kept {
            let _ = rustix::termios::tcsetattr(
                std::io::stdin(),
                rustix::termios::OptionalActions::Now,
                kept,
            );
        }
    }
}
