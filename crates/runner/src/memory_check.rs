//! Comparing a number in the guest's memory, whose place may be known only once its program runs.

use std::cmp::Ordering;
use std::fmt;
use std::sync::Arc;

use pcjr_machine::Machine;

type Finder = dyn Fn() -> Result<u32, String> + Send + Sync;

/// A place in memory, which is looked up each time that it is used.
#[derive(Clone)]
pub struct Location(Arc<Finder>);

impl Location {
    /// `find` gives the linear address, or says why there is none yet.
    pub fn found_by(find: impl Fn() -> Result<u32, String> + Send + Sync + 'static) -> Location {
        Location(Arc::new(find))
    }

    /// The linear address now, or why there is none.
    pub fn address(&self) -> Result<u32, String> {
        self.0()
    }
}

impl From<u32> for Location {
    fn from(address: u32) -> Location {
        Location::found_by(move || Ok(address))
    }
}

impl fmt::Debug for Location {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("Location").finish_non_exhaustive()
    }
}

/// A location is equal only to its own copies.
impl PartialEq for Location {
    fn eq(&self, other: &Location) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Location {}

/// A comparison of an unsigned byte or word in memory with a value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MemoryCheck {
    /// Where the number is.
    pub location: Location,
    /// Whether it has two bytes.
    pub is_word: bool,
    /// How it may stand to the value.
    pub accepted: &'static [Ordering],
    /// The value.
    pub value: u16,
}

impl MemoryCheck {
    fn read(&self, machine: &Machine) -> Result<u16, String> {
        let address = self.location.address()?;
        let high = self.is_word.then(|| machine.peek(address.wrapping_add(1)));
        Ok(u16::from_le_bytes([
            machine.peek(address),
            high.unwrap_or(0),
        ]))
    }

    /// `None` while the number has no place.
    pub(crate) fn holds(&self, machine: &Machine) -> Option<bool> {
        let number = self.read(machine).ok()?;
        Some(self.accepted.contains(&number.cmp(&self.value)))
    }

    /// What is there, for the message of a failure.
    pub(crate) fn describe(&self, machine: &Machine) -> String {
        let digits = if self.is_word { 4 } else { 2 };
        match self.read(machine) {
            Ok(number @ ..10) => format!("the value is {number:0digits$X}"),
            Ok(number) => format!("the value is {number:0digits$X}, or #{number} in decimal"),
            Err(reason) => reason,
        }
    }
}
