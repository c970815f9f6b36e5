//! Typing a case into a BASIC that runs in the emulator, and reading what it answers.
//!
//! Keys go straight into the BIOS's queue, which is many times faster than the keyboard.

use std::cell::RefCell;
use std::rc::Rc;

use anyhow::{Result, ensure};
use pcjr_machine::guest::{Resident, Service};
use pcjr_machine::{Config, Jack, Machine, SECOND, Ticks};

const QUEUE_HEAD: u32 = 0x41A;
const QUEUE_TAIL: u32 = 0x41C;
const DATA_AREA: u32 = 0x400;
const QUEUE_START: u8 = 0x1E;
const QUEUE_END: u8 = 0x3E;
const SLICE: Ticks = SECOND / 100;
/// Far longer than any case that ends takes, the self-test included.
const PATIENCE: Ticks = 20 * SECOND;
/// Alt+1, which the editor ignores. BASIC has finished once it has taken more of these than a case reads.
const IDLE_KEY: u16 = 0x7800;
const IDLE_KEYS: usize = 8;
/// The function keys' labels go, and the screen is blank but for the prompt.
const PREPARATION: &str = "KEY OFF:CLS";

pub struct Typist {
    machine: Machine,
    resident: Option<Resident>,
}

/// A machine that has started, of which each case gets a copy.
pub struct Started(Machine);

fn machine(bios: &[u8; 0x10000]) -> Machine {
    let mut config = Config::new(bios, pcjr_firmware::FONT);
    config.parallel_printer = true;
    Machine::new(&config)
}

impl Started {
    /// At the prompt of the ROM's own BASIC.
    pub fn rom_basic(rom: &[u8; 0x10000]) -> Result<Started> {
        let mut machine = machine(rom);
        while !machine.screen_text().contains("Ok") {
            ensure!(machine.now() < 3 * PATIENCE, "the ROM has no BASIC");
            machine.run_until(machine.now() + SECOND);
        }
        let mut typist = Started(machine).copy();
        ensure!(typist.enter(PREPARATION), "the ROM's BASIC takes no keys");
        Ok(Started(typist.machine))
    }

    /// At the built-in BIOS's bootstrap.
    pub fn built_in_bios() -> Started {
        let mut machine = machine(pcjr_firmware::BIOS);
        let copy = Rc::new(RefCell::new(None));
        let place = copy.clone();
        let mut resident = Resident::new(move |mut guest| {
            guest.run();
            place.replace(Some(guest.machine().clone()));
            guest.exit(0);
        });
        resident.run_until(&mut machine, PATIENCE);
        Started(copy.take().expect("the BIOS reaches its bootstrap"))
    }

    pub fn copy(&self) -> Typist {
        Typist {
            machine: self.0.clone(),
            resident: None,
        }
    }

    /// With DOS, it has an empty drive C:.
    pub fn with_built_in_basic(&self, has_dos: bool) -> Typist {
        let mut basic = pcjr_basic_runtime::Options::default();
        basic.command = Some(format!("WIDTH 40:{PREPARATION}").into());
        let resident = Resident::new(move |mut guest| {
            if has_dos {
                let mut dos = pcjr_dos::Options::default();
                let folder = pcjr_dos::Folder::in_memory([]).map(|(folder, _)| folder);
                (dos.basic, dos.folder) = (Some(basic), folder.map(|it| Rc::new(it.into())));
                pcjr_dos::run(guest, &dos);
            } else {
                let _ = pcjr_basic_runtime::run(&mut guest, &basic);
            }
        });
        let mut typist = Typist {
            resident: Some(resident),
            ..self.copy()
        };
        typist.press(&[]);
        typist
    }
}

impl Typist {
    /// The screen without the typed lines that it starts with, and then what the printer got.
    pub fn answer(mut self, case: &str) -> String {
        if !self.enter(case) {
            return "(does not end)".into();
        }
        let screen = self.machine.screen_text();
        let typed = case.split('¶').flat_map(|line| {
            let (line, columns) = (line.trim_start_matches('␛'), screen.columns());
            let row = move |start: usize| line.get(start..line.len().min(start + columns));
            (0..=line.len())
                .step_by(columns)
                .filter_map(row)
                .map(str::trim_end)
        });
        let mut echo = ["Ok"].into_iter().chain(typed);
        let text = screen.to_string();
        let rows = text.lines().map(str::trim_end);
        let mut answer = join_rows(rows.skip_while(|&row| echo.next() == Some(row)));
        let printed = self.machine.take_sent(Jack::Parallel);
        if !printed.is_empty() {
            answer += &format!(" (printer: {})", printed.escape_ascii());
        }
        answer
    }

    /// Says whether BASIC then waits for more.
    fn enter(&mut self, lines: &str) -> bool {
        let text = lines.replace('¶', "\r").replace('␛', "\x1B") + "\r";
        self.press(&Vec::from_iter(text.bytes().map(u16::from)))
    }

    fn press(&mut self, keys: &[u16]) -> bool {
        let machine = &mut self.machine;
        let mut keys = keys.iter().chain(&[IDLE_KEY; IDLE_KEYS]).peekable();
        let end = machine.now() + PATIENCE;
        while machine.now() < end {
            let (head, tail) = (machine.peek(QUEUE_HEAD), machine.peek(QUEUE_TAIL));
            let next = Some(tail + 2).filter(|&next| next != QUEUE_END);
            let next = next.unwrap_or(QUEUE_START);
            if let Some(key) = keys.next_if(|_| next != head) {
                for (address, byte) in (DATA_AREA + u32::from(tail)..).zip(key.to_le_bytes()) {
                    machine.poke(address, byte);
                }
                machine.poke(QUEUE_TAIL, next);
                continue;
            }
            let until = machine.now() + SLICE;
            match &mut self.resident {
                Some(resident) => resident.run_until(machine, until),
                None => machine.run_until(until),
            }
            if machine.exit_code().is_some() {
                break;
            }
            if head == tail {
                return true;
            }
        }
        false
    }
}

/// With `¶` between them, and without the last prompt.
pub fn join_rows<'a>(rows: impl Iterator<Item = &'a str>) -> String {
    let text = Vec::from_iter(rows.map(str::trim_end)).join("¶");
    let text = text.trim_end_matches('¶');
    let text = text.strip_suffix("Ok").unwrap_or(text);
    text.trim_end_matches('¶').to_owned()
}
