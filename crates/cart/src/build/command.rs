//! The names by which DOS finds a cartridge.

use super::Error;

const LONGEST_NAME: usize = 8;
const PUNCTUATION: &str = "$#&@!%'()-_{}~^`";
/// PC DOS 2.10 tries these before it looks at cartridges.
const INTERNAL: &str = "BREAK CD CHDIR CLS COPY CTTY DATE DEL DIR ECHO ERASE EXIT FOR GOTO IF MD \
    MKDIR PATH PAUSE PROMPT RD REM REN RENAME RMDIR SET SHIFT TIME TYPE VER VERIFY VOL";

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
        if INTERNAL.split(' ').any(|internal| internal == name) {
            warnings.push(format!(
                "{name} is built into DOS, which will never look for it in the cartridge"
            ));
        }
    }
    Ok(warnings)
}
