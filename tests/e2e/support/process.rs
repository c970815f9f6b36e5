//! Programs that run beside a test.

use std::process::Child;
use std::thread::sleep;
use std::time::{Duration, Instant};

use super::TIME_LIMIT;

/// Ends with the test, however that ends.
pub struct Process(pub Child);

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

#[track_caller]
pub fn eventually(what: &str, mut is_so: impl FnMut() -> bool) {
    let start = Instant::now();
    while !is_so() {
        assert!(start.elapsed() < TIME_LIMIT, "waited in vain for {what}");
        sleep(Duration::from_millis(20));
    }
}
