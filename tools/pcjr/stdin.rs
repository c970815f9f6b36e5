//! Standard input for a guest, which looks for bytes without waiting long.

use std::io::{self, Read};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{LazyLock, Mutex, PoisonError};
use std::thread;
use std::time::Duration;

const CHUNK: usize = 4096;

/// It outlives a run, since `--watch` makes many.
static CHUNKS: LazyLock<Mutex<Receiver<Vec<u8>>>> = LazyLock::new(|| {
    let (sender, receiver) = mpsc::sync_channel(0);
    thread::spawn(move || {
        let mut buffer = [0; CHUNK];
        while let Ok(length @ 1..) = io::stdin().read(&mut buffer)
            && sender.send(buffer[..length].to_vec()).is_ok()
        {}
    });
    Mutex::new(receiver)
});

/// Up to 4K. Nothing is read before the first call; the end of the input is `Disconnected`.
pub fn next_chunk(patience: Duration) -> Result<Vec<u8>, RecvTimeoutError> {
    let chunks = CHUNKS.lock().unwrap_or_else(PoisonError::into_inner);
    chunks.recv_timeout(patience)
}
