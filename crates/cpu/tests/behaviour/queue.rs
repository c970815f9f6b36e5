use pcjr_cpu::{Clock, Transfer};

use crate::rig::{CODE, NOP, Rig};

const INC_BX: u8 = 0x43;
const MUL_CL: [u8; 2] = [0xF6, 0xE1];

/// Whether a write this far past the end of a `STOSB` is seen, once `MUL` has let the queue fill.
fn runs_patch(between: &[u8], distance: u16) -> bool {
    // mul cl; mov al,INC_BX; stosb
    let code = [&MUL_CL[..], &[0xB0, INC_BX, 0xAA], between].concat();
    let mut rig = Rig::new(&code, |r| (r.es, r.di) = (CODE, 5 + distance));
    rig.step(12).bx == 1
}

#[test]
fn bytes_in_the_queue_are_stale() {
    let seen = [0, 1, 2, 3, 4, 5].map(|distance| runs_patch(&[], distance));
    assert_eq!(seen, [false, false, false, true, true, true]);
}

#[test]
fn a_jump_refetches() {
    assert!(runs_patch(&[0xEB, 0x00], 2));
}

#[test]
fn the_queue_holds_four_bytes() {
    let mut rig = Rig::new(&MUL_CL, |_| ());
    rig.step(1);
    let (_, after_next_opcode) = rig.cpu.peek_queue(&mut rig.board);
    assert_eq!(after_next_opcode, [NOP; 3]);
}

fn gaps(starts: &[Clock]) -> Vec<Clock> {
    starts.windows(2).map(|pair| pair[1] - pair[0]).collect()
}

#[test]
fn waits_stretch_prefetches() {
    for waits in [0, 2, 9] {
        let mut rig = Rig::new(&[], |_| ());
        rig.board.waits = [waits; 4];
        rig.step(20);
        assert_eq!(gaps(&rig.starts(Transfer::Code)), [4 + waits; 19]);
    }
}

#[test]
fn repeats_take_their_documented_clocks_plus_waits() {
    // Opcode, Intel's clocks for a byte element, and its transfers.
    for (opcode, clocks, transfers) in [
        (0xA4, 17, 2),
        (0xA6, 22, 2),
        (0xAA, 10, 1),
        (0xAC, 13, 1),
        (0xAE, 15, 1),
    ] {
        for waits in [0, 2] {
            let time = |opcode: u8, count| {
                let mut rig = Rig::new(&[0xF3, opcode], |r| (r.ax, r.cx) = (0x9090, count));
                rig.board.waits = [waits; 4];
                rig.step(1);
                rig.cpu.clock()
            };
            let per_element = |opcode| time(opcode, 11) - time(opcode, 10);
            let byte = clocks + transfers * waits;
            assert_eq!(per_element(opcode), byte);
            assert_eq!(per_element(opcode + 1), byte + transfers * (4 + waits));
        }
    }
}

#[test]
fn loop_falls_through_in_five_clocks() {
    let mut rig = Rig::new(&[], |r| r.cx = 1);
    rig.cpu.set_queue(&[0xE2, 0xFE, NOP, NOP]);
    assert_eq!(rig.step(1).ip, 2);
    assert_eq!(rig.cpu.clock(), 5);
}

#[test]
fn a_request_after_t2_loses_two_clocks() {
    // POP asks for the bus at T3 of the second fetch.
    let mut rig = Rig::new(&[0x58], |_| ());
    rig.board.waits = [2; 4];
    rig.step(1);
    assert_eq!(rig.starts(Transfer::Code), [3, 9]);
    assert_eq!(rig.starts(Transfer::Read), [17, 23]);
}
