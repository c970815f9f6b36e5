//! The way that a key takes through the BIOS: its interrupts, and its queue.

use pcjr_machine::Machine;

/// NMI, and the two interrupts that it passes a key through.
pub(crate) const KEYBOARD_VECTORS: [u8; 3] = [0x02, 0x48, 0x09];

/// The pointer to the next key. Its low byte moves whenever one is taken.
pub(crate) const QUEUE_HEAD: u32 = 0x41A;
const QUEUE_TAIL: u32 = 0x41C;
const QUEUE_START: u32 = 0x480;
const QUEUE_END: u32 = 0x482;

#[derive(Default)]
pub(crate) struct Queue {
    pub keys: u16,
    pub is_full: bool,
}

fn word(machine: &Machine, address: u32) -> u16 {
    u16::from_le_bytes([machine.peek(address), machine.peek(address + 1)])
}

/// The BIOS's key queue, unless the guest has put that memory to other use.
pub(crate) fn queue(machine: &Machine) -> Option<Queue> {
    let [head, tail, start, end] =
        [QUEUE_HEAD, QUEUE_TAIL, QUEUE_START, QUEUE_END].map(|at| word(machine, at));
    ((start..end).contains(&head) && (start..end).contains(&tail)).then(|| {
        let bytes = if tail >= head {
            tail - head
        } else {
            end - start - (head - tail)
        };
        Queue {
            keys: bytes / 2,
            is_full: bytes / 2 + 1 >= (end - start) / 2,
        }
    })
}
