//! A capture that is written as its lines come, to a file or to standard output.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

use crate::console;
use crate::files::{self, Output};

pub enum TextFile {
    Stdout,
    File(Output),
}

impl TextFile {
    pub fn is_stdout(path: &Path) -> bool {
        path == Path::new("-")
    }

    /// Whether `flag`'s output can be written.
    pub fn check(flag: &str, path: Option<&Path>, inputs: &[PathBuf], json: bool) -> Result<()> {
        let file = path.filter(|path| !TextFile::is_stdout(path));
        ensure!(
            !json || file == path,
            "--json and {flag} - both need standard output; give {flag} a file"
        );
        file.map_or(Ok(()), |path| files::check_output(path, inputs))
    }

    pub fn create(path: &Path) -> Result<TextFile> {
        Ok(if TextFile::is_stdout(path) {
            TextFile::Stdout
        } else {
            TextFile::File(Output::create(path)?)
        })
    }

    pub fn write(&mut self, text: &str) -> Result<()> {
        match self {
            _ if text.is_empty() => Ok(()),
            TextFile::Stdout => console::write(text),
            TextFile::File(output) => output.write(text),
        }
    }

    pub fn finish(mut self, rest: &str) -> Result<()> {
        self.write(rest)?;
        match self {
            TextFile::Stdout => Ok(()),
            TextFile::File(output) => output.commit(),
        }
    }
}
