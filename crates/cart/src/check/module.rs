//! Finding every module of a cartridge, and judging its header.

use super::scan::RomSpace;
use super::{Findings, commands};
use crate::command::{Table, read_table};
use crate::module::{
    BASIC_PROGRAM, BASIC_SEGMENT, INIT, LENGTH, LENGTH_UNIT, SCAN, SCAN_STEP, byte_sum, is_basic,
    jump_target,
};
use crate::opcode::RETF;
use crate::{Cartridge, Checksum, Kind, Module, seal};

/// A header in its surroundings.
pub(super) struct Site<'a> {
    space: &'a RomSpace<'a>,
    address: usize,
    /// From the header to the end of its cartridge.
    code: &'a [u8],
}

pub(super) fn check_all(
    cartridge: &Cartridge,
    space: &RomSpace,
    findings: &mut Findings,
) -> Vec<Module> {
    let reached = space.scan();
    let own = cartridge.addresses();
    let mut modules: Vec<Module> = Vec::new();
    let places = (own.start..own.end.min(SCAN.end)).step_by(LENGTH_UNIT);
    for address in places.filter(|&address| space.has_header(address)) {
        let site = Site {
            space,
            address,
            code: &cartridge.rom[address - own.start..],
        };
        let is_reached = reached.contains(&address);
        let is_aligned = address.is_multiple_of(SCAN_STEP);
        let earlier = reached.iter().copied().rfind(|&other| other < address);
        findings.segment = Some(segment_of(address));
        if let Some(outer) = earlier.filter(|&outer| address < outer + space.module(outer).len()) {
            if is_aligned {
                findings.warn("inner-header", format!("55 AA inside the module at {:04X}: the BIOS skips it, but DOS may take it for a cartridge", segment_of(outer)));
            }
            continue;
        }
        if !(is_reached || is_aligned || address == own.start || space.is_sound(address)) {
            continue;
        }
        let table = read_table(site.code);
        let mut module = site.describe(&table, is_reached);
        module.mirror_of = (modules.iter().map(|module| module.segment))
            .find(|&segment| site.repeats(usize::from(segment) * 16));
        if module.mirror_of.is_none() {
            if !is_reached {
                site.explain_miss(earlier, findings);
            }
            site.check(&module, &table, findings);
        }
        modules.push(module);
    }
    for module in &modules {
        check_mirrors(module, &modules, findings);
    }
    modules
}

fn segment_of(address: usize) -> u16 {
    (address / 16) as u16
}

fn check_mirrors(module: &Module, modules: &[Module], findings: &mut Findings) {
    let mirrors: Vec<_> = modules
        .iter()
        .filter(|other| other.mirror_of == Some(module.segment))
        .collect();
    if mirrors.is_empty() {
        return;
    }
    let segments: Vec<_> = mirrors
        .iter()
        .map(|mirror| format!("{:04X}", mirror.segment))
        .collect();
    let copies = mirrors.into_iter().chain([module]);
    let effect = match copies
        .filter(|copy| copy.is_reached && copy.is_sound)
        .count()
    {
        0 | 1 => String::new(),
        calls => format!(", so init is called {calls} times"),
    };
    findings.segment = Some(module.segment);
    findings.warn(
        "mirrored",
        format!("it is mirrored at {}{effect}", segments.join(", ")),
    );
}

impl Site<'_> {
    fn describe(&self, table: &Table, is_reached: bool) -> Module {
        let bytes = self.space.module(self.address);
        let header = self.space.at(self.address);
        let checksum = Checksum::at(self.address);
        let start = jump_target(header, INIT).unwrap_or(INIT as u16);
        let init = (header[usize::from(start)] != RETF).then_some(start);
        let kind = if is_basic(header) {
            Kind::Basic
        } else if !table.commands.is_empty() {
            Kind::Dos
        } else if checksum == Checksum::Sum {
            Kind::Adapter
        } else if init.is_some() {
            Kind::Ipl
        } else {
            Kind::Data
        };
        let program = self
            .code
            .get(BASIC_PROGRAM..)
            .filter(|_| kind == Kind::Basic);
        Module {
            segment: segment_of(self.address),
            length: bytes.len(),
            kind,
            checksum,
            is_sound: self.space.is_sound(self.address),
            is_reached,
            mirror_of: None,
            init,
            commands: table.commands.clone(),
            basic_program: program.map(<[u8]>::to_vec),
        }
    }

    fn repeats(&self, original: usize) -> bool {
        let length = self.space.module(self.address).len().max(LENGTH_UNIT);
        self.space.at(original)[..length] == self.space.at(self.address)[..length]
    }

    fn explain_miss(&self, earlier: Option<usize>, findings: &mut Findings) {
        let cause = match earlier
            .map(|address| (segment_of(address), self.space.module(address).len()))
        {
            Some((segment, 0)) => format!("the scan never gets past the module at {segment:04X}"),
            Some((segment, _)) if self.address.is_multiple_of(SCAN_STEP) => {
                format!("the scan has lost its 2K alignment after the module at {segment:04X}")
            }
            _ => "it is not on a 2K boundary".to_owned(),
        };
        findings.fault("missed", format!("the BIOS misses this module: {cause}"));
    }

    fn check(&self, module: &Module, table: &Table, findings: &mut Findings) {
        if self.code.len() <= LENGTH {
            return findings.fault("truncated", "the file is truncated inside the header");
        }
        self.check_length(module, findings);
        let is_whole = module.length == 0 || self.space.has_rom(self.address + module.length - 1);
        if !is_whole && !module.is_sound {
            let (stated, present) = (module.length, self.code.len());
            return findings.fault("truncated", format!("the file is truncated: the header states {stated} bytes, but only {present} are there; {}", refusal(module.checksum)));
        }
        if module.length > 0 && !module.is_sound {
            self.explain_checksum(module.checksum, findings);
        }
        if let Some(init) = module.init {
            self.check_entry("init", init, findings);
        }
        if module.kind == Kind::Basic {
            self.check_basic(module, findings);
        }
        commands::check(self, table, findings);
    }

    fn check_length(&self, module: &Module, findings: &mut Findings) {
        let (units, length) = (self.code[LENGTH], module.length);
        if length == 0 {
            let advice = match units {
                0 => "`pcjr cart fix` sets the length",
                _ => "bit 7 is dropped, so 64K must be two 32K modules, or state less",
            };
            return findings.fault(
                "zero-length",
                format!("the length byte is {units:02X}h, so the scan never moves on: init is called for ever, or ERROR G repeats if the next 64K fail the CRC; {advice}"),
            );
        }
        if units >= 0x80 {
            findings.warn("length-bit-7", format!("the length byte is {units:02X}h, but bit 7 is dropped, so it means {length} bytes"));
        }
        if !length.is_multiple_of(SCAN_STEP) {
            findings.warn("unaligned-length", format!("its length of {length} bytes is not a multiple of 2K, so the scan loses alignment and misses any later cartridge"));
        }
    }

    fn explain_checksum(&self, checksum: Checksum, findings: &mut Findings) {
        let bytes = self.space.module(self.address);
        let (sum, refusal) = (byte_sum(bytes), refusal(checksum));
        if checksum == Checksum::Sum {
            return findings.fault(
                "bad-sum",
                format!("bad checksum: the bytes sum to {sum:02X}h, not 0; {refusal}"),
            );
        }
        let mut sealed = bytes.to_vec();
        seal(&mut sealed);
        let crc_of = |module: &[u8]| {
            module
                .last_chunk()
                .map_or(0, |&crc| u16::from_be_bytes(crc))
        };
        let (stored, computed) = (crc_of(bytes), crc_of(&sealed));
        let hint = if stored == computed.swap_bytes() {
            ". Its two bytes are swapped: the high one goes first"
        } else if sum == 0 {
            ". Its bytes sum to 0: if it is an adapter ROM, it belongs below segment D000"
        } else {
            ""
        };
        findings.fault("bad-crc", format!("bad CRC: {stored:04X} is stored, but the bytes give {computed:04X}; {refusal}{hint}"));
    }

    /// Checks that there is code at `offset`, where `what` starts.
    pub fn check_entry(&self, what: &str, offset: u16, findings: &mut Findings) {
        let address = self.address + usize::from(offset);
        if !self.space.has_rom(address) {
            findings.fault(
                "jump-outside",
                format!(
                    "{what} jumps to offset {offset:04X}, outside the ROM, so the machine crashes"
                ),
            );
        } else if self.space.is_blank(address) {
            findings.fault("not-code", format!("{what} is not code: at offset {offset:04X} there is only padding, so the machine may crash"));
        }
    }

    fn check_basic(&self, module: &Module, findings: &mut Findings) {
        if self.code[INIT + 1] != 0xAA {
            findings.warn(
                "basic-marker",
                "the BASIC marker is CB 55 AA, but IBM's manuals give CB AA 55",
            );
        }
        if module.segment != BASIC_SEGMENT {
            findings.warn(
                "basic-segment",
                "IBM's manuals put a BASIC program at segment D000, so BASIC may not find this one",
            );
        }
        if !matches!(self.code.get(BASIC_PROGRAM), Some(0xFE | 0xFF)) {
            findings.fault("basic-program", "the byte at offset 7 is neither FF (plain) nor FE (protected), so there is no BASIC program");
        }
    }
}

fn refusal(checksum: Checksum) -> &'static str {
    match checksum {
        Checksum::Crc => "a PCjr shows ERROR G and does not call init",
        Checksum::Sum => "a PCjr shows ERROR F and does not call init",
    }
}
