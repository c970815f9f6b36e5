//! Temporary files and folders, which go even when a signal ends the process.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::Builder;

const PREFIX: &str = ".pcjr-";

static ALL: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());
static BUSY: Mutex<()> = Mutex::new(());

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn remove(path: &Path) {
    let _ = fs::remove_file(path).or_else(|_| fs::remove_dir_all(path));
}

/// Is removed when it is dropped.
pub struct Temporary(PathBuf);

impl Temporary {
    pub(super) fn file_in(folder: &Path) -> io::Result<(Temporary, File)> {
        // The library's own files are private, and an output is not.
        let create = |path: &Path| File::create_new(path);
        let mut all = lock(&ALL);
        let made = Builder::new().prefix(PREFIX).make_in(folder, create)?;
        let (file, path) = made.keep()?;
        all.insert(path.clone());
        Ok((Temporary(path), file))
    }

    pub fn folder_in(parent: &Path) -> io::Result<Temporary> {
        let mut all = lock(&ALL);
        let path = Builder::new().prefix(PREFIX).tempdir_in(parent)?.keep();
        all.insert(path.clone());
        Ok(Temporary(path))
    }

    pub fn path(&self) -> &Path {
        &self.0
    }

    pub fn is_named_as_one(path: &Path) -> bool {
        let name = path.file_name().unwrap_or_default();
        name.as_encoded_bytes().starts_with(PREFIX.as_bytes())
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        remove(&self.0);
        lock(&ALL).remove(&self.0);
    }
}

/// Has Ctrl-C wait for short work that must not stop halfway. Calls do not nest.
pub fn uninterrupted<T>(work: impl FnOnce() -> T) -> T {
    let _busy = lock(&BUSY);
    work()
}

/// Removes every one, and has `end` end the process before another is made.
#[cfg(unix)]
pub fn abandon(end: impl FnOnce()) {
    let (_busy, all) = (lock(&BUSY), lock(&ALL));
    all.iter().for_each(|path| remove(path));
    end();
}
