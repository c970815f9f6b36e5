//! Ctrl+C, and the other signals that ask the process to end.
//!
//! They end it, after its temporary files are removed, until a command asks to be told in place of that.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicI32, Ordering};

use anyhow::Result;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Signal {
    /// Ctrl+C.
    Interrupt,
    /// SIGTERM, or the loss of the terminal.
    #[cfg_attr(not(unix), expect(dead_code))]
    Terminate,
}

static LISTENER: OnceLock<fn(Signal)> = OnceLock::new();
static IS_PUT_OFF: AtomicBool = AtomicBool::new(false);
/// The number of the signal that has been put off, or 0.
static PENDING: AtomicI32 = AtomicI32::new(0);

/// Lets `work` finish before a signal ends the process. A second signal does not wait. Unix only.
pub fn put_off<T>(work: impl FnOnce() -> T) -> T {
    IS_PUT_OFF.store(true, Ordering::SeqCst);
    let result = work();
    IS_PUT_OFF.store(false, Ordering::SeqCst);
    #[cfg(unix)]
    if let signal @ 1.. = PENDING.load(Ordering::SeqCst) {
        unix::die(signal);
    }
    result
}

/// Whether the work of [`put_off`] is being waited for.
pub fn is_pending() -> bool {
    PENDING.load(Ordering::SeqCst) != 0
}

/// From now on these signals only call `listener`, on another thread. There can be only one.
pub fn listen(listener: fn(Signal)) -> Result<()> {
    if LISTENER.set(listener).is_ok() {
        #[cfg(unix)]
        unix::heed_all()?;
        #[cfg(not(unix))]
        ctrlc::set_handler(move || listener(Signal::Interrupt))?;
    }
    Ok(())
}

#[cfg(unix)]
pub use unix::handle;

#[cfg(not(unix))]
pub fn handle() -> Result<()> {
    Ok(())
}

#[cfg(unix)]
mod unix {
    use std::sync::OnceLock;
    use std::sync::atomic::Ordering;
    use std::{fs, thread};

    use anyhow::Result;
    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM, SIGXFSZ};
    use signal_hook::iterator::{Handle, Signals};

    use super::{IS_PUT_OFF, LISTENER, PENDING, Signal};
    use crate::files;

    static HANDLE: OnceLock<Handle> = OnceLock::new();

    /// Whether `nohup` or a shell has set it to be ignored. Only Linux tells.
    fn is_ignored(signal: i32) -> Option<bool> {
        let status = fs::read_to_string("/proc/self/status").ok()?;
        let mask = status
            .lines()
            .find_map(|line| line.strip_prefix("SigIgn:"))?;
        Some(u64::from_str_radix(mask.trim(), 16).ok()? >> (signal - 1) & 1 == 1)
    }

    /// Also has a write beyond `ulimit -f` fail like any other.
    pub fn handle() -> Result<()> {
        signal_hook::flag::register(SIGXFSZ, Default::default())?;
        let mut signals = Signals::new([0; 0])?;
        let handle = signals.handle();
        thread::Builder::new().spawn(move || signals.forever().for_each(answer))?;
        // Not before the thread is there to act on them.
        let handle = HANDLE.get_or_init(|| handle);
        for signal in [SIGHUP, SIGINT, SIGTERM] {
            if !is_ignored(signal).unwrap_or(signal == SIGHUP) {
                handle.add_signal(signal)?;
            }
        }
        Ok(())
    }

    /// A command that ends tidily does so in the background too, though not against `nohup`.
    pub fn heed_all() -> Result<()> {
        let hang_up = (is_ignored(SIGHUP) != Some(true)).then_some(SIGHUP);
        for signal in [SIGINT, SIGTERM].into_iter().chain(hang_up) {
            HANDLE
                .get()
                .map_or(Ok(()), |handle| handle.add_signal(signal))?;
        }
        Ok(())
    }

    fn answer(signal: i32) {
        match LISTENER.get() {
            Some(listener) if signal == SIGINT => listener(Signal::Interrupt),
            Some(listener) => listener(Signal::Terminate),
            None if IS_PUT_OFF.load(Ordering::SeqCst)
                && PENDING.swap(signal, Ordering::SeqCst) == 0 => {}
            None => die(signal),
        }
    }

    pub fn die(signal: i32) {
        files::abandon(|| drop(signal_hook::low_level::emulate_default_handler(signal)));
    }
}
