//! What a machine's ROMs mean for a built-in BASIC.

use pcjr_cart::Module;
use pcjr_machine::Machine;

use super::cartridges;

const SYSTEM_ROM: u32 = 0xF0000;
/// The only place where BASIC looks for a program.
const PROGRAM_SEGMENT: u16 = 0xD000;

/// The system ROM and the cartridges, as they bear on which BASIC starts and what it runs.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Roms {
    /// The system ROM is the built-in one, which has no BASIC of its own.
    pub has_built_in_bios: bool,
    /// A cartridge has the DOS command BASIC, as IBM's Cartridge BASIC does.
    pub has_basic_command: bool,
    /// The program file in a BASIC cartridge, with the padding after it.
    pub program: Option<Vec<u8>>,
    /// The segments of the cartridges that start-up skips for a bad CRC.
    pub bad_cartridges: Vec<u16>,
}

impl Roms {
    /// Looks at what is in the machine now.
    pub fn in_machine(machine: &Machine) -> Roms {
        let mut bios = (SYSTEM_ROM..).zip(pcjr_firmware::BIOS);
        let modules = cartridges::accepted(machine);
        let mut commands = modules.iter().flat_map(|module| &module.commands);
        let is_in_place = |module: &&Module| module.segment == PROGRAM_SEGMENT;
        Roms {
            has_built_in_bios: bios.all(|(address, &byte)| machine.peek(address) == byte),
            has_basic_command: commands.any(|command| command.name == b"BASIC"),
            program: (modules.iter().find(is_in_place)).and_then(|it| it.basic_program.clone()),
            bad_cartridges: cartridges::rejected(machine).collect(),
        }
    }
}
