//! Plays sound on the host's default device as it is made.
//!
//! The device belongs to a thread of its own, so nothing that it does can hold up the caller.
//!
//! ```no_run
//! // A video frame's worth of samples. These are silent.
//! let samples = [0; 44_100 / 60];
//! match pcjr_speaker::Speaker::open(44_100) {
//!     Ok(mut speaker) => speaker.play(&samples),
//!     Err(reason) => eprintln!("no sound: {reason}"),
//! }
//! ```

mod buffer;
#[cfg(any(target_os = "macos", windows))]
#[path = "native.rs"]
mod host;
#[cfg(not(any(target_os = "macos", windows)))]
#[path = "unix/mod.rs"]
mod host;

use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

use buffer::Buffer;

const OPEN_LIMIT: Duration = Duration::from_secs(2);
const CLOSE_LIMIT: Duration = Duration::from_millis(150);
const REOPEN_INTERVAL: Duration = Duration::from_secs(1);

/// Why there will be no sound, in one line.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The sample rate is not from 8,000 to 192,000.
    #[error("cannot play {0} samples a second")]
    SampleRate(u32),
    /// No device could be opened, for this reason.
    #[error("{0}")]
    NoDevice(String),
    /// Opening the device took too long.
    #[error("the sound device does not answer")]
    NoAnswer,
}

/// The host's default sound device. One that goes away is opened again when it returns.
pub struct Speaker {
    link: Arc<Link>,
    /// Tells how the opening went, and hangs up when the device's thread ends.
    thread: Receiver<Result<(), Error>>,
}

impl Speaker {
    /// Opens the device for mono sound at `sample_rate` samples a second.
    pub fn open(sample_rate: u32) -> Result<Speaker, Error> {
        if !(8_000..=192_000).contains(&sample_rate) {
            return Err(Error::SampleRate(sample_rate));
        }
        let link = Arc::new(Link {
            state: Mutex::new(State {
                buffer: Buffer::new(sample_rate),
                closed: false,
            }),
            changed: Condvar::new(),
        });
        let (opened, thread) = mpsc::channel();
        let far_end = Arc::clone(&link);
        thread::Builder::new()
            .name("speaker".into())
            .spawn(move || serve(&far_end, sample_rate, &opened))
            .map_err(|error| Error::NoDevice(error.to_string()))?;
        let speaker = Speaker { link, thread };
        match speaker.thread.recv_timeout(OPEN_LIMIT) {
            Ok(outcome) => outcome.map(|()| speaker),
            Err(RecvTimeoutError::Timeout | RecvTimeoutError::Disconnected) => Err(Error::NoAnswer),
        }
    }

    /// Queues the next samples, a video frame's worth or so. Never waits for the device.
    pub fn play(&mut self, samples: &[i16]) {
        let mut state = self.link.lock();
        let was_idle = state.buffer.is_idle();
        state.buffer.push(samples);
        if was_idle && !state.buffer.is_idle() {
            self.link.changed.notify_all();
        }
    }

    /// Says that the coming gap is deliberate. What is queued plays out; `play` resumes.
    pub fn pause(&mut self) {
        self.link.lock().buffer.pause();
    }
}

impl Drop for Speaker {
    fn drop(&mut self) {
        let mut state = self.link.lock();
        state.buffer.pause();
        state.closed = true;
        drop(state);
        self.link.changed.notify_all();
        // Time to fade out. A thread that is stuck in the device is left behind.
        let _ = self.thread.recv_timeout(CLOSE_LIMIT);
    }
}

/// What the caller and the device's thread share. It is never locked during a call to the device.
struct Link {
    state: Mutex<State>,
    changed: Condvar,
}

struct State {
    buffer: Buffer,
    closed: bool,
}

impl Link {
    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Waits for `time`, or less if the speaker is dropped. Returns whether it is still open.
    fn stays_open_for(&self, time: Duration) -> bool {
        let waited = self
            .changed
            .wait_timeout_while(self.lock(), time, |state| !state.closed);
        !waited.unwrap_or_else(PoisonError::into_inner).0.closed
    }
}

fn serve(link: &Arc<Link>, sample_rate: u32, opened: &Sender<Result<(), Error>>) {
    match host::Output::open(link, sample_rate) {
        Ok(output) => {
            let _ = opened.send(Ok(()));
            output.run();
        }
        Err(reason) => {
            let _ = opened.send(Err(Error::NoDevice(reason.replace(['\r', '\n'], " "))));
            return;
        }
    }
    while link.stays_open_for(REOPEN_INTERVAL) {
        if let Ok(output) = host::Output::open(link, sample_rate) {
            output.run();
        }
    }
}
