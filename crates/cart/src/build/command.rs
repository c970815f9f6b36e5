//! The names by which DOS finds a cartridge.

use super::Error;
use crate::command::{LONGEST_NAME, is_internal};

const PUNCTUATION: &str = "$#&@!%'()-_{}~^`";

/// A DOS command in a cartridge.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Command {
    name: String,
    entry: u16,
}

impl Command {
    /// A command that starts at offset `entry`. The name may be in any letter case.
    pub fn new(name: &str, entry: u16) -> Result<Command, Error> {
        let is_allowed = |c: char| c.is_ascii_alphanumeric() || PUNCTUATION.contains(c);
        if !(1..=LONGEST_NAME).contains(&name.len()) || !name.chars().all(is_allowed) {
            return Err(Error::CommandName(name.to_owned()));
        }
        let name = name.to_ascii_uppercase();
        Ok(Command { name, entry })
    }

    /// The name, as it is stored.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The offset at which it starts.
    pub fn entry(&self) -> u16 {
        self.entry
    }
}

/// Refuses repeated names, and gives warnings of those that DOS keeps for itself.
pub(super) fn review(commands: &[Command]) -> Result<Vec<String>, Error> {
    let mut warnings = Vec::new();
    for (index, Command { name, .. }) in commands.iter().enumerate() {
        if commands[..index].iter().any(|other| other.name == *name) {
            return Err(Error::RepeatedCommand(name.clone()));
        }
        if is_internal(name.as_bytes()) {
            warnings.push(format!(
                "{name} is built into DOS, which will never look for it in the cartridge"
            ));
        }
    }
    Ok(warnings)
}
