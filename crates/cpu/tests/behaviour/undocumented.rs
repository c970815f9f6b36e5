use pcjr_cpu::Transfer;

use crate::rig::{CODE, DATA, Rig, STACK, STACK_TOP, address};

const INC_BX: u8 = 0x43;
const INC_SI: u8 = 0x46;

#[test]
fn loading_cs_runs_the_queue_and_then_the_new_segment() {
    // mul cl fills the queue; then pop cs, or mov cs,bp
    for (load, old_bytes) in [(&[0x0F][..], 4), (&[0x8E, 0xCD], 2)] {
        let code = [&[0xF6, 0xE1], load, &[INC_BX; 16]].concat();
        let mut rig = Rig::new(&code, |r| r.bp = DATA);
        rig.load(STACK, STACK_TOP, &DATA.to_le_bytes());
        rig.load(DATA, 0, &[INC_SI; 32]);
        let after = rig.step(12);
        assert_eq!(after.cs, DATA);
        assert_eq!((after.bx, after.si), (old_bytes, 10 - old_bytes));
    }
}

#[test]
fn register_forms_use_the_last_address_and_data() {
    let start = |form: [u8; 2]| {
        // mov cx,[bx+2]
        let mut rig = Rig::new(&[0x8B, 0x4F, 0x02, form[0], form[1]], |r| r.bx = 0x10);
        rig.load(DATA, 0x12, &[0x34, 0x12, 0x78, 0x56]);
        rig.step(2)
    };
    let lea = start([0x8D, 0xC2]);
    assert_eq!(lea.ax, 0x12);
    let (les, lds) = (start([0xC4, 0xC2]), start([0xC5, 0xC2]));
    assert_eq!((les.es, les.ax), (0x5678, 0x1234));
    assert_eq!((lds.ds, lds.ax), (0x5678, 0x1234));
    let (call, jump) = (start([0xFF, 0xDA]), start([0xFF, 0xEA]));
    assert_eq!((call.cs, call.ip, call.sp), (0x5678, 0x1234, STACK_TOP - 4));
    assert_eq!((jump.cs, jump.ip, jump.sp), (0x5678, 0x1234, STACK_TOP));
}

#[test]
fn opcode_fe_calls_jumps_and_pushes_with_bytes() {
    // ModR/M for [bx], then CS, IP and the bytes pushed.
    for (modrm, cs, ip, pushed) in [
        (0x17, CODE, 0xFF34, &[2][..]),
        (0x1F, 0xFF78, 0xFF34, &[0, 2]),
        (0x27, CODE, 0xFF34, &[]),
        (0x2F, 0xFF78, 0xFF34, &[]),
        (0x37, CODE, 2, &[0x34]),
        (0x3F, CODE, 2, &[0x34]),
    ] {
        let mut rig = Rig::new(&[0xFE, modrm], |_| ());
        rig.load(DATA, 0, &[0x34, 0x12, 0x78, 0x56]);
        let after = rig.step(1);
        assert_eq!((after.cs, after.ip), (cs, ip));
        assert_eq!(rig.starts(Transfer::Write).len(), pushed.len());
        let stack = &rig.board.memory[address(STACK, after.sp)..address(STACK, STACK_TOP)];
        assert!(stack.iter().step_by(2).rev().eq(pushed));
    }
}

#[test]
fn wait_does_not_wait() {
    let mut rig = Rig::new(&[], |_| ());
    rig.cpu.set_queue(&[0x9B]);
    assert_eq!(rig.step(1).ip, 1);
    assert_eq!(rig.cpu.clock(), 3);
}

#[test]
fn words_wrap_in_their_segment_and_addresses_in_the_megabyte() {
    // mov [0xFFFF],ax
    let mut rig = Rig::new(&[0xA3, 0xFF, 0xFF], |r| (r.ds, r.ax) = (0xFFFF, 0x1234));
    rig.step(1);
    assert_eq!(
        [0x0FFEF, 0xFFFF0].map(|at| rig.board.memory[at]),
        [0x34, 0x12]
    );
}
