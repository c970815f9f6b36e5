use pcjr_cpu::Transfer;

use crate::rig::{CODE, DATA, HANDLERS, IF, INTR_VECTOR, NOP, Rig, STACK, TF, address};

const TRAP: u8 = 1;
const NMI: u8 = 2;
const STI: u8 = 0xFB;
const CLI: u8 = 0xFA;
const HLT: u8 = 0xF4;
const POPF: u8 = 0x9D;
const IRET: u8 = 0xCF;
/// The first opcode is taken at clock 7, so a pin that rises here misses the first boundary.
const DURING_FIRST: u64 = 5;

fn with_flags(code: &[u8], flags: u16) -> Rig {
    Rig::new(code, |registers| registers.flags = flags)
}

#[test]
fn intr_is_acknowledged_twice_and_pushes_a_frame() {
    let mut rig = with_flags(&[], IF);
    rig.board.intr_at = DURING_FIRST;
    assert_eq!(rig.next_interrupt(), (INTR_VECTOR, 1));
    assert_eq!([rig.stacked(1), rig.stacked(2)], [CODE, 0xF002 | IF]);
    assert_eq!(rig.cpu.registers().flags, 0xF002);
    assert_eq!(rig.starts(Transfer::Acknowledge), [15, 19]);
    assert_eq!(rig.starts(Transfer::Read)[0], 30);
}

#[test]
fn nmi_ignores_if_and_comes_once_an_edge() {
    let mut rig = with_flags(&[], 0);
    rig.board.intr_at = 0;
    rig.board.nmi_at = 100;
    assert_eq!(rig.next_interrupt().0, NMI);
    let sp = rig.cpu.registers().sp;
    assert_eq!(rig.step(50).sp, sp);
    assert_eq!(rig.starts(Transfer::Acknowledge), []);
}

#[test]
fn nmi_comes_before_intr() {
    let mut rig = with_flags(&[], IF);
    rig.load(HANDLERS, 16 * u16::from(NMI), &[IRET]);
    (rig.board.intr_at, rig.board.nmi_at) = (DURING_FIRST, DURING_FIRST);
    assert_eq!(rig.next_interrupt(), (NMI, 1));
    assert_eq!(rig.next_interrupt(), (INTR_VECTOR, 1));
}

#[test]
fn sti_holds_off_intr_for_one_instruction_but_not_nmi() {
    let mut rig = with_flags(&[STI, CLI, STI, NOP], 0);
    rig.board.intr_at = 0;
    assert_eq!(rig.next_interrupt(), (INTR_VECTOR, 4));

    let mut rig = with_flags(&[STI], 0);
    rig.board.nmi_at = DURING_FIRST;
    assert_eq!(rig.next_interrupt(), (NMI, 1));
}

#[test]
fn popf_that_sets_if_holds_off_intr_for_one_instruction() {
    let mut rig = with_flags(&[POPF], 0);
    rig.load(STACK, rig.cpu.registers().sp, &IF.to_le_bytes());
    rig.board.intr_at = 0;
    assert_eq!(rig.next_interrupt(), (INTR_VECTOR, 2));
}

#[test]
fn every_segment_load_holds_off_everything() {
    let moves = [0xC0, 0xD0, 0xD8].map(|modrm| vec![0x8E, modrm]);
    let pops = [0x07, 0x17, 0x1F].map(|opcode| vec![opcode]);
    for code in moves.iter().chain(&pops) {
        let after_next = code.len() as u16 + 1;
        let start = |flags| Rig::new(code, |r| (r.ax, r.flags) = (STACK, flags));
        let (mut intr, mut nmi) = (start(IF), start(0));
        (intr.board.intr_at, nmi.board.nmi_at) = (DURING_FIRST, DURING_FIRST);
        assert_eq!(intr.next_interrupt(), (INTR_VECTOR, after_next));
        assert_eq!(nmi.next_interrupt(), (NMI, after_next));
        assert_eq!(start(TF).next_interrupt(), (TRAP, after_next));
    }
}

#[test]
fn nothing_comes_between_a_prefix_and_its_instruction() {
    let mut rig = with_flags(&[0x26, 0xF0, 0xF1, 0x2E, NOP], 0);
    rig.board.nmi_at = DURING_FIRST;
    assert_eq!(rig.next_interrupt(), (NMI, 5));
}

#[test]
fn the_trap_follows_each_instruction_that_began_with_tf_set() {
    let mut rig = with_flags(&[POPF, NOP, NOP, POPF], 0);
    let sp = rig.cpu.registers().sp;
    rig.load(STACK, sp, [TF, 0].map(u16::to_le_bytes).as_flattened());
    rig.load(HANDLERS, 16 * u16::from(TRAP), &[IRET]);
    for ip in 2..=4 {
        assert_eq!(rig.next_interrupt(), (TRAP, ip));
    }
    assert_eq!(rig.step(11).ip, 14);
}

#[test]
fn the_trap_stops_at_the_first_instruction_of_a_handler() {
    let mut software = Rig::new(&[0xCD, 0x21], |r| (r.ax, r.flags) = (0x4C00, TF));
    assert_eq!(software.next_interrupt(), (0x21, 2));
    assert_eq!(software.next_interrupt(), (TRAP, 0x21 * 16));
    assert_eq!(software.board.software_interrupts, [(0x21, 0x4C00)]);

    let mut hardware = with_flags(&[], TF | IF);
    hardware.board.intr_at = DURING_FIRST;
    assert_eq!(hardware.next_interrupt(), (INTR_VECTOR, 1));
    assert_eq!(hardware.next_interrupt().0, TRAP);
}

#[test]
fn hlt_leaves_the_bus_idle_until_an_interrupt() {
    let mut rig = with_flags(&[STI, HLT], 0);
    rig.board.intr_at = 1_000_000;
    rig.run_until(500_000);
    assert!(rig.cpu.is_halted());
    assert_eq!(rig.cpu.clock(), 500_000);
    assert_eq!(rig.board.transfers.len(), 3);
    assert_eq!(rig.next_interrupt(), (INTR_VECTOR, 2));
    assert_eq!(rig.starts(Transfer::Acknowledge)[0], 1_000_006);
    assert!(!rig.cpu.is_halted());
}

#[test]
fn only_nmi_ends_hlt_when_if_is_clear() {
    let mut rig = with_flags(&[HLT], 0);
    (rig.board.intr_at, rig.board.nmi_at) = (100, 5000);
    rig.run_until(4000);
    assert!(rig.cpu.is_halted());
    assert_eq!(rig.next_interrupt(), (NMI, 1));
}

#[test]
fn an_interrupted_repeat_finishes_after_the_handler() {
    let mut rig = Rig::new(&[0xF3, 0xAA, HLT], |r| (r.cx, r.flags) = (100, IF));
    rig.load(HANDLERS, 16 * u16::from(INTR_VECTOR), &[IRET]);
    rig.board.intr_at = 500;
    assert_eq!(rig.next_interrupt(), (INTR_VECTOR, 0));
    let midway = rig.cpu.registers();
    assert_eq!((midway.cx, midway.di), (51, 49));
    rig.run_until(5000);
    let stored = &rig.board.memory[address(DATA, 0)..][..101];
    assert_eq!(stored.iter().position(|&byte| byte != 0), Some(100));
}

#[test]
fn an_interrupted_repeat_resumes_at_its_last_prefix() {
    // rep cs: movsb
    let mut rig = Rig::new(&[0xF3, 0x2E, 0xA4], |r| r.cx = 100);
    rig.load(HANDLERS, 16 * u16::from(NMI), &[IRET]);
    rig.board.nmi_at = 500;
    assert_eq!(rig.next_interrupt(), (NMI, 1));
    let before = rig.cpu.registers();
    let after = rig.step(2);
    assert_eq!((after.ip, after.cx), (3, before.cx));
    assert_eq!(after.di, before.di + 1);
}

#[test]
fn the_boundary_after_out_is_four_clocks_after_its_t1() {
    let mut rig = with_flags(&[0xE6, 0x21], 0);
    rig.step(1);
    assert_eq!(rig.cpu.clock(), rig.starts(Transfer::Output)[0] + 4);
}

#[test]
fn reset_keeps_the_clock_and_ends_hlt() {
    let mut rig = with_flags(&[HLT], IF);
    rig.run_until(1000);
    rig.cpu.reset();
    let after = rig.cpu.registers();
    assert_eq!((after.cs, after.ip, after.flags), (0xFFFF, 0, 0xF002));
    assert_eq!((rig.cpu.clock(), rig.cpu.is_halted()), (1000, false));
    rig.step(1);
    let fetch = rig.board.transfers.last();
    assert_eq!(fetch, Some(&(1003, Transfer::Code, 0xFFFF0)));
}
