//! Cartridge files, and the programs that cartridges are built from.

use pcjr_cart::build::{Code, Command, Linked, Plan, Start};
use pcjr_cart::{Cartridge, Image, check, plug_in, to_intel_hex};
use pcjr_disk::fat::{Metadata, Name};
use pcjr_loader::{Drive, Host, Program};

use crate::target::{Choices, Target, accepted, file, seed_file};

const SIZES: [Option<usize>; 4] = [None, Some(0x800), Some(0x8000), Some(0x10000)];
const SEGMENTS: [u16; 8] = [0, 0xC000, 0xCF80, 0xD000, 0xE000, 0xE780, 0xF000, 0xF800];

/// Two bytes of options, and a JRC, PCJRCART, Intel HEX or raw file.
pub const CART: Target = Target {
    dictionary: None,
    seeds: cart_seeds,
    run: |input| {
        let mut choices = Choices(input);
        let (segment, size) = (segment(&mut choices), choices.one_of(&SIZES));
        let is_cartridge = examine(choices.0, segment, size);
        choices.0.starts_with(b":") && examine(&with_hex_sums(choices.0), segment, size)
            || is_cartridge
    },
};

/// Seven bytes of options, and an ELF, `.exe`, `.com`, headed or flat file.
pub const CART_BUILD: Target = Target {
    dictionary: None,
    seeds: || {
        let headed = b"\x55\xAA\x04\xEB\x01\x00\xCB".to_vec();
        let programs = ["console_com", "relocated_exe", "windows"];
        (programs
            .map(|name| file(&format!("tests/guests/{name}.bin")))
            .into_iter())
        .chain([headed, seed_file("linked.elf")])
        .map(|program| [&[0, 0, 0, 0, 1, 0, 1], &program[..]].concat())
        .collect()
    },
    run: build,
};

fn segment(choices: &mut Choices) -> Option<u16> {
    Some(choices.one_of(&SEGMENTS)).filter(|&segment| segment != 0)
}

fn starts(entry: u16) -> [Start; 3] {
    let command = Command::new("GO", entry).unwrap();
    [
        Start::Ipl(entry),
        Start::Init(entry),
        Start::Commands(vec![command]),
    ]
}

fn cart_seeds() -> Vec<Vec<u8>> {
    let plan = Plan {
        segment: None,
        size: Some(0x800),
    };
    let code = Code::InPlace {
        org: 0x100,
        bytes: &[0xCB],
    };
    let built = (starts(0x100)
        .map(|start| plan.program(code, &start))
        .into_iter())
    .chain([plan.basic(b"\xFF\x25\x08\x0A\0\x91\x12\0\0\0")]);
    let mut files = Vec::new();
    for cartridge in built.map(|built| built.unwrap().cartridge) {
        let mut pcjrcart = format!("{:97}{:04X}{:27}", "Filename: A", cartridge.segment, "");
        pcjrcart.replace_range(56..64, "PCJRCART");
        files.extend([
            cartridge.to_jrc(),
            [pcjrcart.as_bytes(), &cartridge.rom].concat(),
            to_intel_hex(&cartridge.rom[..64]),
            cartridge.rom,
        ]);
    }
    let system = Plan {
        segment: Some(0xF800),
        size: None,
    };
    files.push(system.system_rom(0, &[0xF4], 0).unwrap().cartridge.rom);
    (files.iter().map(|file| [&[0, 0], &file[..]].concat())).collect()
}

/// Intel HEX with every record's length and sum put right.
fn with_hex_sums(file: &[u8]) -> Vec<u8> {
    let record = |line: &[u8]| {
        let digits = line
            .iter()
            .filter_map(|&byte| char::from(byte).to_digit(16));
        let digits: Vec<u8> = digits.map(|digit| digit as u8).collect();
        let pairs = digits.as_chunks().0.iter();
        let mut bytes: Vec<u8> = pairs.map(|[high, low]| high << 4 | low).collect();
        bytes.pop()?;
        let length = bytes.len().checked_sub(4)?;
        bytes[0] = length as u8;
        bytes.push(bytes.iter().copied().fold(0, u8::wrapping_sub));
        let text: String = bytes.iter().map(|byte| format!("{byte:02X}")).collect();
        Some(format!(":{text}\n"))
    };
    let lines = file.split(|&byte| byte == b'\n');
    lines.filter_map(record).collect::<String>().into_bytes()
}

fn examine(file: &[u8], segment: Option<u16>, size: Option<usize>) -> bool {
    Image::is_plausible(file);
    let Some(image) = accepted(Image::parse_at(file, segment)) else {
        return false;
    };
    let cartridge = image.to_cartridge();
    cartridge.cut_short_of();
    cartridge.to_chips(0x2000);
    assert_eq!(Image::parse(&image.to_jrc()).unwrap().rom(), image.rom());
    let fixed = accepted(image.fixed(size));
    let images: Vec<_> = [image].into_iter().chain(fixed).collect();
    plug_in(&images);
    for report in [check(&images[..1]), check(&images)].concat() {
        report
            .findings
            .iter()
            .map(ToString::to_string)
            .for_each(drop);
    }
    true
}

fn build(input: &[u8]) -> bool {
    let mut choices = Choices(input);
    let plan = Plan {
        segment: segment(&mut choices),
        size: choices.one_of(&SIZES),
    };
    let (way, mut org, mut entry) = (choices.byte(), choices.word(), choices.word());
    let mut bytes = choices.0.to_vec();
    let mut program = accepted(Program::parse(&bytes));
    if Linked::is_plausible(&bytes) {
        let Some(elf) = accepted(Linked::parse(&bytes)) else {
            return false;
        };
        program = accepted(Program::from_segment(&elf.bytes, elf.end));
        (org, entry, bytes) = (elf.org, elf.entry, elf.bytes);
    }
    let start = &starts(entry)[usize::from(way) % 3];
    let host = [Host::Standalone, Host::Diskette, Host::Dos][usize::from(way) % 3];
    let loader = program.and_then(|program| {
        program.contains(entry);
        program.fits(host, 64);
        program.warnings(host);
        let mut drive = Drive::default();
        let path = ["A", "B.COM"].map(Name::for_host);
        drive.add(&path[..1], None, Metadata::default());
        drive.add(&path, Some(bytes.clone()), Metadata::default());
        let package = match host {
            Host::Standalone => program.as_cartridge(Some(&drive), plan.loader_room(start)),
            Host::Dos => program.as_command(plan.loader_room(start)),
            _ => program.as_boot_file(true),
        };
        if let Some(package) = accepted(package) {
            package.review(&drive);
        }
        let loader = accepted(program.with_loader(host))?;
        program.boot_sector(12, loader.len());
        Some(loader)
    });
    let built = [
        plan.program(Code::InPlace { org, bytes: &bytes }, start),
        plan.program(Code::Loader(&loader.unwrap_or_default()), start),
        plan.system_rom(org, &bytes, entry),
        plan.image(&bytes),
        plan.adapter_image(&bytes),
        plan.basic(&bytes),
    ];
    let cartridges: Vec<Cartridge> = (built.into_iter().filter_map(accepted))
        .map(|built| built.cartridge)
        .collect();
    for cartridge in &cartridges {
        Image::parse(&cartridge.to_jrc()).expect("what was built can be read");
    }
    !cartridges.is_empty()
}
