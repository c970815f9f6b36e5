//! A capture that is written as its lines come, to a file or to standard output.

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

use crate::console;
use crate::files::{self, InFile, Output};

pub enum TextFile {
    Stdout,
    File(PathBuf, Output),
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
            TextFile::File(path.to_owned(), Output::create(path)?)
        })
    }

    pub fn write(&mut self, text: &str) -> Result<()> {
        match self {
            _ if text.is_empty() => Ok(()),
            TextFile::Stdout => console::write(text),
            TextFile::File(path, output) => output.file().write_all(text.as_bytes()).in_file(path),
        }
    }

    pub fn finish(mut self, rest: &str) -> Result<()> {
        self.write(rest)?;
        match self {
            TextFile::Stdout => Ok(()),
            TextFile::File(_, output) => output.commit(),
        }
    }
}
