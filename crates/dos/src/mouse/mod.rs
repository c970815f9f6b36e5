//! A driver for the serial mouse, with the interface of Microsoft's.
//!
//! It leaves the port and INT 10h alone until a program first calls it, so that one which reads
//! the mouse itself finds them as the BIOS left them.

mod calls;
mod cursor;
mod state;

use pcjr_machine::Address;
use pcjr_machine::guest::Registers;

use crate::gates::JUMP_BYTES;
use crate::kernel::{Dos, layout};
use crate::registers::{Halves, INTERRUPTS, Parts, pair};
use cursor::Screen;
use state::State;

// The gates. The first three are those of vectors.
const SERIAL_INTERRUPT: u8 = 0x0B;
const VIDEO: u8 = 0x10;
const CALL: u8 = 0x33;
const CALL_FROM_BASIC: u8 = 0xB3;
const AFTER_HANDLER: u8 = 0xB4;
pub(crate) const GATES: [u8; 5] = [
    SERIAL_INTERRUPT,
    VIDEO,
    CALL,
    CALL_FROM_BASIC,
    AFTER_HANDLER,
];

/// Where INT 33h points: twelve bytes of the data area that a PCjr's BIOS does not use.
const ENTRY: Address = Address::new(0x40, 0xE4);
/// BASIC programs call two bytes past the vector, so the first two jump over a far jump.
const SKIP_FAR_JUMP: [u8; 2] = [0xEB, JUMP_BYTES as u8];
const IRET: u8 = 0xCF;
const BIOS_VIDEO_ENTRY: Address = Address::new(0xF000, 0xF065);
const SHIFT_FLAGS: Address = Address::new(0x40, 0x17);

const DATA: u16 = 0x2F8;
const INTERRUPT_ENABLE: u16 = DATA + 1;
const LINE_CONTROL: u16 = DATA + 3;
const MODEM_CONTROL: u16 = DATA + 4;
const LINE_STATUS: u16 = DATA + 5;
const DATA_READY: u8 = 0x01;
/// 1200 baud and seven bits; then DTR and RTS, which are the mouse's power.
const PORT_SETTINGS: [(u16, u8); 6] = [
    (LINE_CONTROL, 0x80),
    (DATA, 93),
    (DATA + 1, 0),
    (LINE_CONTROL, 0x02),
    (INTERRUPT_ENABLE, 0),
    (MODEM_CONTROL, 0x0B),
];
const PIC_COMMAND: u16 = 0x20;
const PIC_MASK: u16 = 0x21;
const END_OF_INTERRUPT: u8 = 0x20;
const IRQ: u8 = 3;
const STARTS_REPORT: u8 = 0x40;

const SET_MODE: u8 = 0x00;
const READ_LIGHT_PEN: u8 = 0x04;

#[derive(Clone, Debug, Default)]
pub(crate) struct Mouse {
    state: State,
    /// The vectors that have been taken, IRQ3's and INT 10h's, while the driver has the port.
    replaced: Option<[Address; 2]>,
    is_disabled: bool,
    /// The characters so far of the report that is coming in.
    report: Vec<u8>,
    /// The events that no handler has been told of.
    events: u16,
    is_in_handler: bool,
    /// The bytes that the cursor covers.
    covered: Vec<(Address, u8)>,
}

impl Dos<'_> {
    /// Takes INT 33h, if a mouse is plugged in.
    pub fn install_mouse(&mut self) {
        if self.guest.machine().has_mouse() {
            self.guest.write(ENTRY, &SKIP_FAR_JUMP);
            self.put_jump(ENTRY.plus(2), CALL_FROM_BASIC);
            self.put_jump(ENTRY.plus(2 + JUMP_BYTES as i16), CALL);
            self.guest.set_vector(CALL, ENTRY);
        }
    }

    /// Gives back the vectors, which whatever boots next could not call.
    pub fn remove_mouse(&mut self) {
        self.disconnect_mouse();
        if self.vector(CALL) == ENTRY {
            self.guest.write(ENTRY, &[IRET]);
        }
    }

    /// Answers one of [`GATES`], and gives the registers with which the guest goes on.
    pub fn answer_mouse(&mut self, gate: u8, at_gate: Registers) -> Registers {
        let mut caller = self.after_iret(at_gate);
        match gate {
            SERIAL_INTERRUPT => {
                self.receive_from_mouse();
                self.tell_mouse_handler(caller)
            }
            AFTER_HANDLER => {
                self.mouse.is_in_handler = false;
                self.tell_mouse_handler(self.saved_at(at_gate.stack()))
            }
            VIDEO => self.watch_video_call(at_gate),
            CALL_FROM_BASIC => self.mouse_call_from_basic(at_gate),
            _ => {
                self.mouse_call(&mut caller);
                caller
            }
        }
    }

    fn connect_mouse(&mut self) {
        let vectors = [SERIAL_INTERRUPT, VIDEO];
        if self.mouse.replaced.is_none() {
            self.mouse.replaced = Some(vectors.map(|vector| self.vector(vector)));
            let gate = self.guest.gate(VIDEO);
            self.guest.set_vector(VIDEO, gate);
        }
        let gate = self.guest.gate(SERIAL_INTERRUPT);
        self.guest.set_vector(SERIAL_INTERRUPT, gate);
        self.mouse.is_disabled = false;
        for (port, value) in PORT_SETTINGS {
            self.guest.output(port, value);
        }
        // A character that is waiting would hold the interrupt line up, and the 8259 needs a rise.
        if self.guest.input(LINE_STATUS) & DATA_READY != 0 {
            self.guest.input(DATA);
            self.mouse.report.clear();
        }
        self.guest.output(INTERRUPT_ENABLE, DATA_READY);
        let mask = self.guest.input(PIC_MASK);
        self.guest.output(PIC_MASK, mask & !(1 << IRQ));
    }

    /// Fails, and does nothing, if a program has since taken either vector.
    fn disconnect_mouse(&mut self) -> bool {
        let vectors = [SERIAL_INTERRUPT, VIDEO];
        if let Some(replaced) = self.mouse.replaced {
            if vectors.map(|it| self.vector(it)) != vectors.map(|it| self.guest.gate(it)) {
                return false;
            }
            self.guest.output(INTERRUPT_ENABLE, 0);
            let mask = self.guest.input(PIC_MASK);
            self.guest.output(PIC_MASK, mask | 1 << IRQ);
            for (vector, handler) in vectors.into_iter().zip(replaced) {
                self.guest.set_vector(vector, handler);
            }
        }
        (self.mouse.replaced, self.mouse.is_disabled) = (None, true);
        true
    }

    fn receive_from_mouse(&mut self) {
        let has_character = self.guest.input(LINE_STATUS) & DATA_READY != 0;
        let character = has_character.then(|| self.guest.input(DATA));
        self.guest.output(PIC_COMMAND, END_OF_INTERRUPT);
        let report = &mut self.mouse.report;
        match character {
            Some(first) if first & STARTS_REPORT != 0 => *report = vec![first],
            Some(next) if !report.is_empty() => report.push(next),
            _ => {}
        }
        if let [first, x, y] = report[..] {
            report.clear();
            let counts = [first << 6 | x, first >> 2 << 6 | y].map(|it| it as i8);
            let buttons = u16::from(first >> 5 & 1 | first >> 3 & 2);
            let grain = Screen::of(self.guest).grain();
            self.mouse.events |= self.mouse.state.take_report(counts, buttons, grain);
            if counts != [0; 2] {
                self.redraw_mouse_cursor();
            }
        }
    }

    /// Goes to the program's handler, if it wants the events, and otherwise back to `interrupted`.
    fn tell_mouse_handler(&mut self, interrupted: Registers) -> Registers {
        if self.mouse.is_in_handler {
            return interrupted;
        }
        let events = std::mem::take(&mut self.mouse.events);
        let state = self.mouse.state;
        let Some(handler) = state.handler_for(events, self.guest.byte(SHIFT_FLAGS)) else {
            return interrupted;
        };
        self.mouse.is_in_handler = true;
        let [cx, dx] = state.place(Screen::of(self.guest).grain());
        let mut registers = Registers {
            ax: events & handler.mask,
            bx: state.buttons,
            cx,
            dx,
            si: state.counts[0],
            di: state.counts[1],
            ds: layout::SEGMENT,
            cs: handler.segment,
            ip: handler.offset,
            sp: self.save(interrupted).offset,
            flags: INTERRUPTS,
            ..interrupted
        };
        let back = self.guest.gate(AFTER_HANDLER);
        self.push(&mut registers, &[back.segment, back.offset]);
        registers
    }

    /// A new mode hides the cursor, and both buttons together are a light pen's switch.
    fn watch_video_call(&mut self, at_gate: Registers) -> Registers {
        let state = self.mouse.state;
        match at_gate.ax.high() {
            SET_MODE => {
                self.mouse.state.hidden = 1;
                self.redraw_mouse_cursor();
            }
            READ_LIGHT_PEN if state.is_pen != 0 && state.buttons == state::BOTH_BUTTONS => {
                let screen = Screen::of(self.guest);
                let [x, y] = state.place(screen.grain());
                let mut caller = self.after_iret(at_gate);
                caller.ax = pair(1, caller.ax.low());
                caller.bx = x / screen.dot_width();
                caller.cx = pair(y.low(), caller.cx.low());
                caller.dx = pair((y / 8).low(), (caller.bx / 8).low());
                return caller;
            }
            _ => {}
        }
        let next = (self.mouse.replaced).map_or(BIOS_VIDEO_ENTRY, |[_, video]| video);
        Registers {
            cs: next.segment,
            ip: next.offset,
            ..at_gate
        }
    }
}
