//! Temporary files and folders, which go even when a signal ends the process.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::Builder;

const PREFIX: &str = ".pcjr-";

static ALL: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());
static BUSY: Mutex<()> = Mutex::new(());
static IS_RELIEVED: AtomicBool = AtomicBool::new(false);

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

/// For a command that ends in its own way at those signals, and learns of them through `signal_hook`.
pub fn leave_signals_to_caller() {
    IS_RELIEVED.store(true, Ordering::Relaxed);
}

/// Has the signals that end the process remove its temporary files first, and has a write beyond
/// `ulimit -f` fail like any other. A handler that is set with `ctrlc` replaces this one.
#[cfg(unix)]
pub fn handle_signals() -> io::Result<()> {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM, SIGXFSZ};

    signal_hook::flag::register(SIGXFSZ, Default::default())?;
    // What `nohup` or a shell has set to be ignored stays so. Only Linux tells which those are.
    let bit = |signal: i32| 1u64 << (signal - 1);
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let ignored = (status.lines().find_map(|line| line.strip_prefix("SigIgn:")))
        .and_then(|mask| u64::from_str_radix(mask.trim(), 16).ok())
        .unwrap_or(bit(SIGHUP));
    let heeded = [SIGHUP, SIGINT, SIGTERM].into_iter();
    let heeded = heeded.filter(move |&signal| ignored & bit(signal) == 0);
    let mut signals = signal_hook::iterator::Signals::new([0; 0])?;
    let handle = signals.handle();
    std::thread::Builder::new().spawn(move || {
        if let Some(signal) = (signals.forever()).find(|_| !IS_RELIEVED.load(Ordering::Relaxed)) {
            let (_busy, all) = (lock(&BUSY), lock(&ALL));
            all.iter().for_each(|path| remove(path));
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    })?;
    // Not before the thread is there to act on them.
    heeded.into_iter().try_for_each(|it| handle.add_signal(it))
}

#[cfg(not(unix))]
pub fn handle_signals() -> io::Result<()> {
    Ok(())
}
