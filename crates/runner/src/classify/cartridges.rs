//! The cartridges in a machine's memory, as start-up judges them.
//!
//! Unlike the scan of [`pcjr_cart::check`], which follows IBM's ROM into its faults, this one
//! always moves on by at least a step.

use pcjr_cart::{Image, Module};
use pcjr_machine::Machine;

const CARTRIDGE_SPACE: std::ops::Range<u32> = 0xD0000..0xF0000;
const SCAN_STEP: u32 = 2048;
const LENGTH_UNIT: u32 = 512;

/// The segment and bytes of each cartridge that start-up's scan finds.
fn modules(machine: &Machine) -> Vec<(u16, Vec<u8>)> {
    let (mut modules, mut start) = (Vec::new(), CARTRIDGE_SPACE.start);
    while CARTRIDGE_SPACE.contains(&start) {
        let mut length = 0;
        if let [0x55, 0xAA, units] = [0, 1, 2].map(|index| machine.peek(start + index)) {
            length = u32::from(units & 0x7F) * LENGTH_UNIT;
            let rom = (start..start + length).map(|at| machine.peek(at)).collect();
            modules.push(((start / 16) as u16, rom));
        }
        start += length.max(SCAN_STEP);
    }
    modules
}

/// Those that it accepts.
pub fn accepted(machine: &Machine) -> Vec<Module> {
    let parse = |(segment, rom): (u16, Vec<u8>)| Image::parse_at(&rom, Some(segment)).ok();
    let images = modules(machine).into_iter().filter_map(parse);
    let reports = images.flat_map(|image| pcjr_cart::check(&[image]));
    let modules = reports.flat_map(|report| report.modules);
    modules.filter(|module| module.is_sound).collect()
}

/// The segments of those that it rejects.
pub fn rejected(machine: &Machine) -> impl Iterator<Item = u16> {
    modules(machine).into_iter().filter_map(|(segment, rom)| {
        let mut sealed = rom.clone();
        pcjr_cart::seal(&mut sealed);
        (sealed != rom).then_some(segment)
    })
}
