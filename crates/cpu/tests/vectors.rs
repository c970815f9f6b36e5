//! Runs instruction vectors captured from real chips: every `*.json.gz` under `PCJR_CPU_VECTORS`.

use std::collections::BTreeMap;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::{env, fs};

use flate2::read::MultiGzDecoder;
use pcjr_cpu::{Bus, Clock, Cpu, Registers, Signals, Transfer};
use serde::Deserialize;
use serde_json::Value;

const MEMORY_SIZE: usize = 1 << 20;
const NOP: u8 = 0x90;
/// More than the longest repeat, so that a runaway fails instead of hanging.
const CLOCK_LIMIT: Clock = 10_000_000;
const FAILURES_SHOWN_PER_FILE: usize = 3;

/// The clock of T1, the kind of transfer and its address.
type BusCycle = (i64, String, u32);

#[derive(Deserialize)]
struct Vector {
    name: String,
    initial: State,
    #[serde(rename = "final")]
    end: State,
    cycle_count: Option<i64>,
    bus: Option<Vec<BusCycle>>,
    /// The upstream form of the two fields above: the pins at every clock.
    cycles: Option<Vec<Pins>>,
}

/// The bus cycle that starts at a clock, if any. Keeping every pin would take gigabytes.
#[derive(Deserialize)]
#[serde(from = "Vec<Value>")]
struct Pins(Option<(String, u32)>);

impl From<Vec<Value>> for Pins {
    fn from(pins: Vec<Value>) -> Self {
        let start = pins.windows(2).find(|pair| pair[1] == "T1");
        Self(start.and_then(|pair| Some((pair[0].as_str()?.into(), pins[1].as_u64()? as u32))))
    }
}

#[derive(Deserialize)]
struct State {
    regs: BTreeMap<String, u16>,
    ram: Vec<(u32, u8)>,
    queue: Option<Vec<u8>>,
}

impl State {
    fn apply_to(&self, mut registers: Registers) -> Registers {
        for (name, &value) in &self.regs {
            *match name.as_str() {
                "ax" => &mut registers.ax,
                "bx" => &mut registers.bx,
                "cx" => &mut registers.cx,
                "dx" => &mut registers.dx,
                "sp" => &mut registers.sp,
                "bp" => &mut registers.bp,
                "si" => &mut registers.si,
                "di" => &mut registers.di,
                "cs" => &mut registers.cs,
                "ds" => &mut registers.ds,
                "es" => &mut registers.es,
                "ss" => &mut registers.ss,
                "ip" => &mut registers.ip,
                "flags" => &mut registers.flags,
                _ => panic!("unknown register {name}"),
            } = value;
        }
        registers
    }

    fn memory(&self) -> impl Iterator<Item = (usize, u8)> {
        let wrap = |&(address, value)| (address as usize % MEMORY_SIZE, value);
        self.ram.iter().map(wrap)
    }
}

impl Vector {
    fn captured_clocks(&self) -> Option<i64> {
        let counted = self.cycles.as_ref().map(|cycles| cycles.len() as i64);
        self.cycle_count.or(counted.filter(|&clocks| clocks > 0))
    }

    fn captured_bus(&self) -> Option<Vec<BusCycle>> {
        let start = |(clock, pins): (usize, &Pins)| {
            let (kind, address) = pins.0.clone()?;
            Some((clock as i64, kind, address))
        };
        self.bus.clone().or_else(|| {
            let cycles = self.cycles.as_ref().filter(|cycles| !cycles.is_empty())?;
            Some(cycles.iter().enumerate().filter_map(start).collect())
        })
    }
}

/// The rig that the vectors were captured on: a megabyte of NOPs, no waits, and ports that read FF.
struct Rig {
    memory: Vec<u8>,
    transfers: Vec<(Clock, Transfer, u32)>,
}

impl Bus for Rig {
    fn memory_waits(&self, _: u32, _: Clock) -> Clock {
        0
    }

    fn read(&self, address: u32) -> u8 {
        self.memory[address as usize]
    }

    fn write(&mut self, address: u32, value: u8, _: Clock) {
        self.memory[address as usize] = value;
    }

    fn input(&mut self, _: u16, _: Clock) -> (u8, Clock) {
        (0xFF, 0)
    }

    fn output(&mut self, _: u16, _: u8, _: Clock) -> Clock {
        0
    }

    fn acknowledge_interrupt(&mut self, _: Clock) -> u8 {
        unreachable!("INTR is never raised")
    }

    fn observe_transfer(&mut self, kind: Transfer, address: u32, t1: Clock) {
        self.transfers.push((t1, kind, address));
    }

    fn next_poll(&self) -> Clock {
        CLOCK_LIMIT
    }

    fn poll(&mut self, _: Clock) -> Signals {
        Signals {
            stop: true,
            ..Signals::default()
        }
    }
}

/// What the CPU did with one vector.
struct Outcome {
    registers: Registers,
    /// Every byte that the vector lists or that the CPU wrote.
    memory: BTreeMap<usize, u8>,
    clocks: i64,
    bus: Vec<BusCycle>,
    queue: Vec<u8>,
}

fn status_name(kind: Transfer) -> &'static str {
    match kind {
        Transfer::Code => "CODE",
        Transfer::Read => "MEMR",
        Transfer::Write => "MEMW",
        Transfer::Input => "IOR",
        Transfer::Output => "IOW",
        Transfer::Acknowledge => "INTA",
    }
}

impl Rig {
    /// Runs a vector, and leaves memory as it was.
    fn run(&mut self, vector: &Vector) -> Outcome {
        for (address, value) in vector.initial.memory() {
            self.memory[address] = value;
        }
        let mut cpu = Cpu::new();
        cpu.set_registers(vector.initial.apply_to(Registers::default()));
        cpu.set_queue(vector.initial.queue.as_deref().unwrap_or_default());
        let origin = cpu.peek_queue(self).0 as i64 + 1;
        self.transfers.clear();
        cpu.step(self);
        let (last_clock, queue) = cpu.peek_queue(self);

        let listed = vector.initial.memory().chain(vector.end.memory());
        let written = self.transfers.iter().filter(|t| t.1 == Transfer::Write);
        let touched = listed.map(|b| b.0).chain(written.map(|t| t.2 as usize));
        let memory: BTreeMap<_, _> = touched.map(|at| (at, self.memory[at])).collect();
        for &address in memory.keys() {
            self.memory[address] = NOP;
        }
        let bus = (self.transfers.iter())
            .map(|&(t1, kind, address)| (t1 as i64 - origin, status_name(kind).into(), address))
            .filter(|cycle| cycle.0 >= 0)
            .collect();
        Outcome {
            registers: cpu.registers(),
            memory,
            clocks: last_clock as i64 + 1 - origin,
            bus,
            queue,
        }
    }
}

fn same<T: PartialEq + std::fmt::Debug>(what: &str, ours: &T, chip: &T) -> Result<(), String> {
    if ours == chip {
        return Ok(());
    }
    Err(format!("{what}\n    ours {ours:?}\n    chip {chip:?}"))
}

fn check_state(vector: &Vector, outcome: &Outcome) -> Result<(), String> {
    let initial = vector.initial.apply_to(Registers::default());
    let registers = vector.end.apply_to(initial);
    same("registers", &outcome.registers, &registers)?;
    let mut memory: BTreeMap<_, _> = outcome.memory.keys().map(|&at| (at, NOP)).collect();
    memory.extend(vector.initial.memory().chain(vector.end.memory()));
    same("memory", &outcome.memory, &memory)
}

/// Checks all that a vector has: one with no timing must still end in the right state.
fn check_timing(vector: &Vector, outcome: &Outcome) -> Result<(), String> {
    check_state(vector, outcome)?;
    if let Some(bus) = vector.captured_bus() {
        same("bus", &outcome.bus, &bus)?;
    }
    if let Some(clocks) = vector.captured_clocks() {
        same("clocks", &outcome.clocks, &clocks)?;
    }
    match &vector.end.queue {
        Some(queue) => same("queue", &outcome.queue, queue),
        None => Ok(()),
    }
}

fn find_files(folder: &Path, files: &mut Vec<PathBuf>) {
    let entries = fs::read_dir(folder).unwrap_or_else(|e| panic!("{}: {e}", folder.display()));
    for path in entries.map(|entry| entry.unwrap().path()) {
        if path.is_dir() {
            find_files(&path, files);
        } else if path.to_string_lossy().ends_with(".json.gz") {
            files.push(path);
        }
    }
}

fn load(path: &Path) -> Result<Vec<Vector>, Box<dyn std::error::Error>> {
    let mut json = Vec::new();
    MultiGzDecoder::new(fs::File::open(path)?).read_to_end(&mut json)?;
    Ok(serde_json::from_slice(&json)?)
}

fn check_all(check: fn(&Vector, &Outcome) -> Result<(), String>) {
    let given = env::var_os("PCJR_CPU_VECTORS").expect("PCJR_CPU_VECTORS must name a folder");
    // Cargo runs tests in the crate's folder, but people type paths from the workspace root.
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let folder = folder.join(given);
    let mut files = Vec::new();
    find_files(&folder, &mut files);
    files.sort();

    let mut rig = Rig {
        memory: vec![NOP; MEMORY_SIZE],
        transfers: Vec::new(),
    };
    let (mut total, mut failed) = (0, 0);
    for path in &files {
        let vectors = load(path).unwrap_or_else(|e| panic!("{}: {e}", path.display()));
        let failures: Vec<_> = (vectors.iter().enumerate())
            .filter_map(|(index, vector)| {
                let mismatch = check(vector, &rig.run(vector)).err()?;
                Some(format!("  #{index} {}: {mismatch}", vector.name))
            })
            .collect();
        if !failures.is_empty() {
            println!("{}: {} failed", path.display(), failures.len());
        }
        for failure in failures.iter().take(FAILURES_SHOWN_PER_FILE) {
            println!("{failure}");
        }
        total += vectors.len();
        failed += failures.len();
    }
    assert!(total > 0, "no vectors in {}", folder.display());
    assert!(failed == 0, "{failed} of {total} vectors failed");
    println!("{total} vectors in {} files passed", files.len());
}

#[test]
#[ignore = "needs PCJR_CPU_VECTORS"]
fn state() {
    check_all(check_state);
}

#[test]
#[ignore = "needs PCJR_CPU_VECTORS"]
fn timing() {
    check_all(check_timing);
}
