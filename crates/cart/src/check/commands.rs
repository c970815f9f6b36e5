//! Whether PC DOS 2.1 can run a module's commands.

use super::Findings;
use super::module::Site;
use crate::command::{LONGEST_NAME, Link, Table, is_internal};

/// DOS ends a typed name at any of these.
const SEPARATORS: &[u8] = b" \"+,./:;<=>[\\]|";

pub(super) fn check(site: &Site, table: &Table, findings: &mut Findings) {
    for (index, command) in table.commands.iter().enumerate() {
        let what = format!("command \"{}\"", command.name.escape_ascii());
        if let Some((code, cause)) = name_fault(&command.name) {
            findings.fault(code, format!("{what} can never run: {cause}"));
        }
        if table.commands[..index]
            .iter()
            .any(|earlier| earlier.name == command.name)
        {
            findings.warn(
                "duplicate-name",
                format!("{what} is listed twice, and only the first runs"),
            );
        }
        match command.link {
            Link::Jump => site.check_entry(&what, command.entry, findings),
            Link::UnpaddedJump => findings.fault("short-jump", format!("{what} has a 2-byte short jump where DOS steps over 3 bytes, which hides the later commands; use `jmp near`")),
            Link::Offset => findings.fault("two-byte-entry", format!("{what} has the Technical Reference's 2-byte offset, but DOS needs a 3-byte jump: it runs the offset as code, and misses later commands")),
            Link::Other => {
                findings.warn("entry-not-jump", format!("{what} is not followed by a jump, and DOS runs the three bytes that are there"));
                site.check_entry(&what, command.entry, findings);
            }
        }
    }
    if let Some(offset) = table.broken_at {
        findings.warn("open-table", format!("the command table has no closing 00 at offset {offset:04X}, so DOS searches whatever follows"));
    }
}

fn name_fault(name: &[u8]) -> Option<(&'static str, &'static str)> {
    if name.iter().any(u8::is_ascii_lowercase) {
        Some((
            "lower-case-name",
            "its name has lower-case letters, and DOS looks for upper case",
        ))
    } else if name.len() > LONGEST_NAME {
        Some(("long-name", "its name is longer than 8 characters"))
    } else if name.iter().any(|byte| SEPARATORS.contains(byte)) {
        Some((
            "untypable-name",
            "its name has a space or separator, at which DOS ends a name",
        ))
    } else if is_internal(name) {
        Some((
            "internal-name",
            "DOS's internal command of that name comes first",
        ))
    } else {
        None
    }
}
