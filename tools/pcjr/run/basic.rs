//! When the built-in BASIC starts with no DOS, and the programs that it is given.

use std::ops::Range;
use std::path::Path;

use anyhow::Result;
use pcjr_basic::Program;
use pcjr_basic_runtime::Options;
use pcjr_machine::guest::Guest;
use pcjr_machine::{Address, Machine};
use pcjr_runner::Roms;
use pcjr_tape::FileType;

use crate::console;
use crate::files::{self, InFile};
use crate::tape::recording;

/// The BIOS's vectors, and those of the PCjr's keyboard.
const VECTORS: [Range<u16>; 2] = [0x00..0x20, 0x44..0x4A];

pub fn is_named_as_program(path: &Path) -> bool {
    files::extension(path) == "bas"
}

/// Whether a file that is nothing else is a BASIC program.
pub fn is_program(path: &Path) -> bool {
    is_named_as_program(path) || files::read(path).is_ok_and(|file| Program::is_plausible(&file))
}

pub fn open(path: &Path) -> Result<Program> {
    let program = crate::basic::parse(path, &files::read(path)?).in_file(path)?;
    for warning in program.warnings() {
        console::warn_of(path, warning);
    }
    Ok(program)
}

/// The program of a BASIC cartridge, unless IBM's BASIC is there to run it.
pub fn cartridge_program(roms: &Roms) -> Option<Program> {
    let is_ours = roms.has_built_in_bios && !roms.has_basic_command;
    match roms.program.as_deref().filter(|_| is_ours)? {
        [prefix, body @ ..] => Some(Program::from_body(body, *prefix == 0xFE)),
        [] => None,
    }
}

fn has_program(tape: &Path) -> bool {
    recording::recover(tape).is_ok_and(|take| {
        let items = pcjr_tape::items_of(&take.records);
        let mut headers = items.iter().filter_map(|item| item.header);
        headers.any(|header| !matches!(header.file_type, FileType::Data | FileType::Memory))
    })
}

/// What BASIC starts with when nothing has booted; `None` if the system ROM is not ours.
pub fn in_place_of_rom(machine: &Machine, tape: Option<&Path>) -> Option<Options> {
    let roms = Some(Roms::in_machine(machine)).filter(|roms| roms.has_built_in_bios)?;
    let mut options = Options::default();
    options.program = cartridge_program(&roms);
    if options.program.is_none() && machine.tape_has_more() && tape.is_some_and(has_program) {
        options.command = Some(b"RUN \"CAS1:\"".to_vec());
    }
    // The bootstrap has cleared what start-up said of these.
    let notice = |segment| format!("Bad CRC: cartridge at {segment:04X} skipped");
    options.notices = roms.bad_cartridges.iter().map(notice).collect();
    Some(options)
}

/// The interrupt vectors of a machine that is about to boot. What gives up later may leave its own.
#[derive(Default)]
pub struct Vectors(Vec<(Address, Vec<u8>)>);

impl Vectors {
    pub fn of(guest: &dyn Guest) -> Vectors {
        let read = |numbers: Range<u16>| {
            let start = Address::new(0, 4 * numbers.start);
            (start, guest.read(start, 4 * numbers.len()))
        };
        Vectors(VECTORS.map(read).into())
    }

    pub fn restore(&self, guest: &mut dyn Guest) {
        for (start, bytes) in &self.0 {
            guest.write(*start, bytes);
        }
    }
}
