//! The endpoints that only keep what they are sent.

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::Result;

use super::link::Peer;
use crate::files::{InFile, Output};
use crate::run::printout::Printout;

pub struct RawFile(PathBuf, Output);

impl RawFile {
    pub fn create(path: &Path) -> Result<RawFile> {
        Ok(RawFile(path.to_owned(), Output::create(path)?))
    }
}

impl Peer for RawFile {
    fn write(&mut self, bytes: &[u8]) -> Result<Option<usize>> {
        self.1.file().write_all(bytes).in_file(&self.0)?;
        Ok(Some(bytes.len()))
    }

    fn finish(self: Box<Self>) -> Result<()> {
        self.1.commit()
    }
}

impl Peer for Printout {
    fn write(&mut self, bytes: &[u8]) -> Result<Option<usize>> {
        Printout::write(self, bytes).map(|()| Some(bytes.len()))
    }

    fn finish(self: Box<Self>) -> Result<()> {
        Printout::finish(*self)
    }
}
