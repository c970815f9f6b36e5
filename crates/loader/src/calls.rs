//! Looking through a program for DOS calls that a loader does not supply.

use std::fmt;

use crate::{PSP_SIZE, Program, Survey};

/// The sources that have rows of a loader's table of functions.
const COMMON: &str = include_str!("../asm/services.inc");
const WITHOUT_DRIVE: [&str; 2] = [COMMON, include_str!("../asm/no_drive.inc")];
const WITH_DRIVE: [&str; 8] = [
    COMMON,
    include_str!("../asm/drive/control_blocks.inc"),
    include_str!("../asm/drive/directories.inc"),
    include_str!("../asm/drive/drive.inc"),
    include_str!("../asm/drive/handles.inc"),
    include_str!("../asm/drive/memory.inc"),
    include_str!("../asm/drive/names.inc"),
    include_str!("../asm/drive/programs.inc"),
];
const LAST_OF_DOS_2: u8 = 0x57;
/// The absolute read and write of a disk.
const SECTOR_INTERRUPTS: [u8; 2] = [0x25, 0x26];

/// A call on DOS.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Call {
    /// INT 21h, with this in AH.
    Function(u8),
    /// Another interrupt, or INT 21h when the function is not known.
    Interrupt(u8),
}

/// What a loader that has a drive does with a call.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Answer {
    Supplied,
    ReadOnly,
    LaterDos,
    Missing,
}

/// The calls in words, if there are any.
pub(crate) fn listed(calls: impl IntoIterator<Item = Call>) -> Option<String> {
    let calls = Vec::from_iter(calls.into_iter().map(|call| call.to_string()));
    (!calls.is_empty()).then(|| calls.join(", "))
}

impl Call {
    /// The functions that a `.com` program calls, and its INT 25h and 26h, as a [`Survey`] finds them.
    pub fn find_all(code: &[u8]) -> Vec<Call> {
        let org = PSP_SIZE as u16;
        let calls = Survey::of(code, org, &[org]).calls.into_iter();
        calls.filter(|call| call.is_service()).collect()
    }

    fn has_row(self, kind: &str, sources: &[&str]) -> bool {
        let Call::Function(function) = self else {
            return false;
        };
        let row = format!(" {kind} 0x{function:02X},");
        sources.iter().any(|source| source.contains(&row))
    }

    pub(crate) fn answer_with_drive(self) -> Answer {
        match self {
            _ if !self.is_service() || self.has_row("service", &WITH_DRIVE) => Answer::Supplied,
            _ if self.has_row("refusal", &WITH_DRIVE) => Answer::ReadOnly,
            Call::Function(function) if function > LAST_OF_DOS_2 => Answer::LaterDos,
            _ => Answer::Missing,
        }
    }

    fn is_service(self) -> bool {
        match self {
            Call::Function(_) => true,
            Call::Interrupt(number) => SECTOR_INTERRUPTS.contains(&number),
        }
    }
}

impl fmt::Display for Call {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Call::Function(number) => write!(formatter, "INT 21h function {number:02X}h"),
            Call::Interrupt(number) => write!(formatter, "INT {number:02X}h"),
        }
    }
}

impl Program {
    /// The calls that it appears to make and that would fail with neither DOS nor a drive.
    pub fn missing_calls(&self) -> Vec<Call> {
        let calls = Survey::of_program(self).calls.into_iter();
        calls
            .filter(|call| call.is_service() && !call.has_row("service", &WITHOUT_DRIVE))
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_row_that_is_read_is_in_the_assembled_table() {
        let loaders: [(&[&str], &[u8]); 2] = [
            (&WITHOUT_DRIVE, include_bytes!("../asm/standalone.bin")),
            (&WITH_DRIVE, include_bytes!("../asm/rom_drive.bin")),
        ];
        for (sources, loader) in loaders {
            let has_row = |&function: &u8| {
                let call = Call::Function(function);
                call.has_row("service", sources) || call.has_row("refusal", sources)
            };
            let functions = Vec::from_iter((0..=u8::MAX).filter(has_row));
            let rows = loader.rchunks(3).take(functions.len());
            let mut table = Vec::from_iter(rows.map(|row| row[0]));
            table.sort();
            assert!(functions.len() > 30 && table == functions, "{table:02X?}");
        }
    }

    #[test]
    fn only_calls_beyond_the_loader_are_missing() {
        let code = [
            0xB4, 0x09, 0xCD, 0x21, 0xB8, 0x00, 0x3D, 0xBA, 0x00, 0x02, 0xCD, 0x21, 0xCD, 0x25,
        ];
        assert_eq!(
            Program::parse(&code).unwrap().missing_calls(),
            [Call::Function(0x3D), Call::Interrupt(0x25)]
        );
    }
}
