//! The `pcjr` command, as a child process.

use std::ffi::OsStr;
use std::path::PathBuf;
use std::process::{Command, Output, Stdio};

use anyhow::{Context, Result, ensure};

#[derive(Clone)]
pub struct Pcjr(pub PathBuf);

impl Pcjr {
    /// Runs it with `words`, which are parted by spaces, and then `more`.
    pub fn output(&self, words: &str, more: &[impl AsRef<OsStr>]) -> Result<Output> {
        Command::new(&self.0)
            .args(words.split(' '))
            .args(more)
            // PC DOS starts in 1980, and so must ours.
            .env_remove("SOURCE_DATE_EPOCH")
            .stdin(Stdio::null())
            .output()
            .with_context(|| format!("cannot run {}", self.0.display()))
    }

    /// The same, and fails with its message unless it succeeds.
    pub fn succeed(&self, words: &str, more: &[impl AsRef<OsStr>]) -> Result<()> {
        let output = self.output(words, more)?;
        let message = String::from_utf8_lossy(&output.stderr);
        ensure!(output.status.success(), "{}", message.trim());
        Ok(())
    }
}
