//! The built-in BASIC and DOS. Drive C: is a temporary folder.

use std::cell::RefCell;
use std::io::Cursor;
use std::path::Component;
use std::rc::Rc;

use pcjr_basic::Program;
use pcjr_dos::{Change, Folder};
use pcjr_machine::guest::{Guest, Resident};
use pcjr_machine::{SECOND, Ticks};

use crate::basic_file::programs;
use crate::machine::{booted, load_registers};
use crate::target::{Choices, Target, accepted, file, folder_with, paragraphs};

const TIME: Ticks = 2 * SECOND;
/// What pointers point at, 128 bytes apart from [`DATA`] on: paths, FCBs and parameter blocks.
const BUFFERS: [&[u8]; 16] = [
    b"A.TXT",
    b"NEW",
    b"SUB",
    b"SUB\\B.TXT",
    b"*.*",
    b"A:\\SUB\\A.TXT",
    b"A:NEW",
    b"A:SUB",
    b"CON",
    b"..",
    b"E.EXE",
    b"\0A       TXT",
    b"\x01????????????",
    b"\xFF\0\0\0\0\0\x10\x01NEW        ",
    b"\x08$",
    b"",
];
const DATA: usize = 0x2000;

/// A byte for the machine, and what is typed at BASIC; or else a tokenised program to run.
pub const BASIC_RUN: Target = Target {
    dictionary: Some("basic"),
    seeds: || {
        let mut seeds = paragraphs("basic.txt");
        for text in programs().iter().step_by(7) {
            seeds.push(Program::from_file(text).unwrap().to_file(false));
        }
        seeds
            .iter()
            .map(|seed| [&[0], &seed[..]].concat())
            .collect()
    },
    run: |input| {
        let mut choices = Choices(input);
        let choice = choices.byte();
        let mut basic = pcjr_basic_runtime::Options::default();
        let mut options = typing(&[choices.0, b"\nSYSTEM\n"].concat());
        if choices.0.starts_with(&[0xFF]) {
            basic.program = accepted(Program::from_file(choices.0));
            options = typing(b"LIST\nRENUM\nRUN\nSYSTEM\n");
        }
        if choice < 0x80 {
            options.basic = Some(basic);
            return run_dos(choice, options, b"");
        }
        (basic.input, basic.output) = (options.input, options.output);
        run(choice, move |mut guest| {
            let _ = pcjr_basic_runtime::run(&mut guest, &basic);
        })
    },
};

/// What is typed at the prompt, which is also the files T.BAT and CONFIG.SYS.
pub const DOS_SHELL: Target = Target {
    dictionary: Some("dos"),
    seeds: || paragraphs("dos.txt"),
    run: |input| run_dos(0, typing(input), input),
};

/// Calls to DOS with any registers, and writes to any memory between them.
pub const DOS_CALLS: Target = Target {
    dictionary: None,
    seeds: || {
        let call = |function: u8, buffer: u8| [0, 2, function, 5, 0, 16, 0, buffer];
        let seed = |function| {
            let buffer = if (0x0F..0x2A).contains(&function) {
                11
            } else {
                function % 8
            };
            let opening = [call(0x3D, 0), call(0x0F, 11), call(0x4E, 4)];
            [
                opening.as_flattened(),
                &call(function, buffer),
                &call(0x3E, 0),
            ]
            .concat()
        };
        (0..0x58).map(seed).collect()
    },
    run: |input| {
        let mut options = typing(b"typed\nA\nI\nR\n");
        (options.command, options.exits) = (Some(b"P.COM ONE A:TWO".into()), true);
        run_dos(0, options, &caller(Choices(input)))
    },
};

fn caller(mut choices: Choices) -> Vec<u8> {
    /// PUSH CS; POP DS; PUSH CS; POP ES.
    const OWN_SEGMENTS: [u8; 4] = [0x0E, 0x1F, 0x0E, 0x07];
    let pointer = |choice: u8| (0x100 + DATA + usize::from(choice % 16) * 128) as u16;
    let mut code = Vec::new();
    while !choices.0.is_empty() && code.len() < DATA - 0x400 {
        code.extend(OWN_SEGMENTS);
        let kind = choices.byte();
        if kind >= 0xC0 {
            let offset = match kind % 4 {
                0 | 1 => pointer(choices.byte()) + u16::from(choices.byte() % 64),
                // The PSP.
                2 => choices.byte().into(),
                _ => {
                    // MOV AX, segment; MOV DS, AX.
                    code.extend([0xB8, choices.byte(), choices.byte() % 8, 0x8E, 0xD8]);
                    (choices.byte() % 16).into()
                }
            };
            // MOV WORD [offset], value.
            code.extend([[0xC7, 0x06], offset.to_le_bytes(), choices.array()].concat());
            continue;
        }
        let ax = choices.word() % 0x6000;
        let (bx, cx, buffers) = (choices.word(), choices.word(), choices.byte());
        let other = pointer(buffers >> 4);
        let bx = if kind & 1 == 0 { bx } else { other };
        let dx = if kind & 2 == 0 {
            pointer(buffers)
        } else {
            choices.word()
        };
        code.extend(load_registers([ax, bx, cx, dx]));
        let service = match kind >> 2 {
            0x2D => 0x25,
            0x2E => 0x26,
            0x2F => 0x2E,
            _ => 0x21,
        };
        // MOV SI, DX; MOV DI, other; INT service.
        code.extend([
            0x89,
            0xD6,
            0xBF,
            other as u8,
            (other >> 8) as u8,
            0xCD,
            service,
        ]);
    }
    code.extend([0xB8, 0, 0x4C, 0xCD, 0x21]);
    for (index, buffer) in BUFFERS.iter().enumerate() {
        code.resize(DATA + index * 128, 0);
        code.extend(*buffer);
    }
    code
}

fn typing(text: &[u8]) -> pcjr_dos::Options {
    let mut options = pcjr_dos::Options::default();
    options.input = Some(Rc::new(RefCell::new(Cursor::new(text.to_vec()))));
    options.output = Some(Rc::new(RefCell::new(Vec::new())));
    options
}

fn run(choice: u8, code: impl FnOnce(&mut dyn Guest) + 'static) -> bool {
    let mut machine = booted(choice);
    let end = machine.now() + TIME;
    let mut resident = Resident::new(|guest| {
        code(guest);
        guest.exit(0);
    });
    resident.run_until(&mut machine, end);
    machine.exit_code().is_some() || machine.now() >= end
}

fn run_dos(choice: u8, mut options: pcjr_dos::Options, program: &[u8]) -> bool {
    let place = folder_with(&[
        ("A.TXT", b"one, 2\r\nthree\r\n"),
        ("SUB/B.TXT", b"10 PRINT 1\r\n"),
        ("E.EXE", &file("tests/guests/relocated_exe.bin")),
        ("P.COM", program),
        ("T.BAT", program),
        ("CONFIG.SYS", program),
    ]);
    let folder = Rc::new(RefCell::new(Folder::open(place.path()).unwrap()));
    options.folder = Some(folder.clone());
    let has_run = run(choice, move |guest| {
        pcjr_dos::run(guest, &options);
    });
    let root = place.path().canonicalize().unwrap();
    for change in accepted(folder.borrow().changes()).unwrap_or_default() {
        let (Change::Directory(path) | Change::File(path, _) | Change::Removed(path)) = change
        else {
            continue;
        };
        let mut parts = path.strip_prefix(&root).unwrap_or(&path).components();
        let is_inside = parts.all(|part| matches!(part, Component::Normal(_)));
        assert!(is_inside, "{path:?} is outside the folder");
    }
    has_run
}
