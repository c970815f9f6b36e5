//! The table through which DOS finds commands in a module.

use crate::module::{COMMAND_TABLE, jump_target};
use crate::opcode::JMP_SHORT;

/// Text or code taken for a table begins with a byte like a letter's, which no length is.
const LONGEST_PLAUSIBLE_NAME: usize = 31;
pub(crate) const LONGEST_NAME: usize = 8;
const INTERNAL: &str = "BREAK CD CHDIR CLS COPY CTTY DATE DEL DIR ECHO ERASE EXIT FOR GOTO IF MD \
    MKDIR PATH PAUSE PROMPT RD REM REN RENAME RMDIR SET SHIFT TIME TYPE VER VERIFY VOL";

/// Whether PC DOS 2.10 has this command, which it tries before it looks at cartridges.
pub(crate) fn is_internal(name: &[u8]) -> bool {
    INTERNAL
        .split(' ')
        .any(|internal| internal.as_bytes() == name)
}

/// One entry of a command table.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Command {
    /// As stored, in code page 437.
    pub name: Vec<u8>,
    /// The offset of its code.
    pub entry: u16,
    pub(crate) link: Link,
}

/// What follows a command's name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Link {
    Jump,
    /// A two-byte jump with the next entry straight after it.
    UnpaddedJump,
    /// The Technical Reference's two-byte offset.
    Offset,
    Other,
}

#[derive(Default)]
pub(crate) struct Table {
    pub commands: Vec<Command>,
    /// Where it turns into something else, if it lacks its closing 00.
    pub broken_at: Option<usize>,
}

/// Reads the table as its author meant it. `code` runs from the header to the ROM's end.
pub(crate) fn read_table(code: &[u8]) -> Table {
    let mut table = Table::default();
    let mut offset = COMMAND_TABLE;
    while code.get(offset) != Some(&0) {
        let Some(name) = name_at(code, offset) else {
            table.broken_at = Some(offset);
            break;
        };
        offset += 1 + name.len();
        let (link, entry) = read_link(code, offset);
        table.commands.push(Command {
            name: name.to_vec(),
            entry,
            link,
        });
        offset += match link {
            Link::Jump | Link::Other => 3,
            Link::UnpaddedJump | Link::Offset => 2,
        };
    }
    table
}

fn name_at(code: &[u8], offset: usize) -> Option<&[u8]> {
    let (&length, rest) = code.get(offset..)?.split_first()?;
    let name = rest.get(..usize::from(length))?;
    let is_text = name.first()?.is_ascii_graphic() && !name.iter().any(u8::is_ascii_control);
    (is_text && name.len() <= LONGEST_PLAUSIBLE_NAME && rest.len() >= name.len() + 2)
        .then_some(name)
}

/// An offset's low byte can look like a jump, so what comes next decides between them.
fn read_link(code: &[u8], at: usize) -> (Link, u16) {
    let has_entry = |offset: usize| name_at(code, offset).is_some();
    let goes_on = |offset: usize| code.get(offset) == Some(&0) || has_entry(offset);
    let is_past_entry = |target: u16| (at + 3..code.len()).contains(&usize::from(target));
    let word = u16::from_le_bytes([code[at], code[at + 1]]);
    let could_be_offset = goes_on(at + 2) && is_past_entry(word);
    match jump_target(code, at) {
        Some(target) if goes_on(at + 3) && usize::from(target) != at + 3 => (Link::Jump, target),
        Some(target) if code[at] == JMP_SHORT && has_entry(at + 2) => (Link::UnpaddedJump, target),
        Some(target) if code[at] == JMP_SHORT || !could_be_offset => (Link::Jump, target),
        _ if could_be_offset || goes_on(at + 2) && !goes_on(at + 3) => (Link::Offset, word),
        _ => (Link::Other, at as u16),
    }
}
