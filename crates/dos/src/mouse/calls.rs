//! The functions of INT 33h.

use pcjr_machine::Address;
use pcjr_machine::guest::Registers;

use super::IRQ;
use super::cursor::Screen;
use super::state::{Handler, KEY_BITS, MOST_SENSITIVE, State, signed};
use crate::kernel::{Dos, layout};
use crate::registers::{Parts, pair};

// The functions that are named more than once.
const RESET: u16 = 0x00;
const SET_SHAPE: u16 = 0x09;
const HIDE_IN_AREA: u16 = 0x10;
const ENABLE: u16 = 0x20;
const RESET_STATE: u16 = 0x21;

const INSTALLED: u16 = 0xFFFF;
const FAILED: u16 = 0xFFFF;
const BUTTON_COUNT: u16 = 2;
/// The last of Microsoft's drivers whose functions end at 24h.
const VERSION: u16 = 0x0624;
const SERIAL_MOUSE: u8 = 2;
const ENGLISH: u16 = 0;

impl Dos<'_> {
    /// A function that Microsoft's driver lacks does nothing, as it does there.
    pub(super) fn mouse_call(&mut self, registers: &mut Registers) {
        let Registers { ax, bx, cx, dx, .. } = *registers;
        let is_first_call = self.mouse.replaced.is_none() && !self.mouse.is_disabled;
        if is_first_call || matches!(ax, RESET | ENABLE) {
            self.connect_mouse();
        }
        let grain = Screen::of(self.guest).grain();
        let buffer = Address::new(registers.es, dx);
        let state = &mut self.mouse.state;
        match ax {
            0x03 => {
                registers.bx = state.buttons;
                [registers.cx, registers.dx] = state.place(grain);
            }
            0x05 | 0x06 => {
                let tally = &mut state.tallies[usize::from(2 * (bx & 1) + ax - 0x05)];
                (registers.ax, registers.bx) = (state.buttons, std::mem::take(&mut tally.count));
                [registers.cx, registers.dx] = tally.place;
            }
            0x0B => [registers.cx, registers.dx] = std::mem::take(&mut state.counts),
            0x0C | 0x14 | 0x18 | 0x19 => handler_call(state, registers),
            0x0D | 0x0E => state.is_pen = (ax == 0x0D).into(),
            0x0F => state.ratios = [cx, dx],
            0x15 => registers.bx = 2 * state.words().len() as u16,
            0x16 => {
                let bytes = state
                    .words()
                    .into_iter()
                    .flat_map(|word| word.to_le_bytes());
                self.guest.write(buffer, &Vec::from_iter(bytes));
            }
            0x1A => state.sensitivities = [bx, cx, dx].map(|it| it.min(MOST_SENSITIVE)),
            0x1B => [registers.bx, registers.cx, registers.dx] = state.sensitivities,
            0x1E => registers.bx = state.page,
            0x1F => {
                state.hidden = state.hidden.max(1);
                self.redraw_mouse_cursor();
                if !self.disconnect_mouse() {
                    registers.ax = FAILED;
                }
                (registers.es, registers.bx) = (layout::IRET.segment, layout::IRET.offset);
            }
            0x23 => registers.bx = ENGLISH,
            0x24 => (registers.bx, registers.cx) = (VERSION, pair(SERIAL_MOUSE, IRQ)),
            _ => self.mouse_cursor_call(registers, buffer),
        }
    }

    /// The functions that may move or change the cursor.
    fn mouse_cursor_call(&mut self, registers: &mut Registers, buffer: Address) {
        let Registers { ax, bx, cx, dx, .. } = *registers;
        let word = |index: usize| self.guest.word(buffer.plus(2 * index as i16));
        let state = &mut self.mouse.state;
        match ax {
            RESET | RESET_STATE => {
                state.reset();
                (self.mouse.events, self.mouse.is_in_handler) = (0, false);
                (registers.ax, registers.bx) = (INSTALLED, BUTTON_COUNT);
            }
            0x01 => (state.hidden, state.has_area) = (state.hidden.saturating_sub(1), 0),
            0x02 => state.hidden = state.hidden.saturating_add(1),
            0x04 => {
                state.go_to(0, signed(cx));
                state.go_to(1, signed(dx));
            }
            0x07 | 0x08 => {
                let axis = usize::from(ax - 0x07);
                state.ranges[axis] = [cx, dx];
                state.ranges[axis].sort_by_key(|&end| signed(end));
                state.go_to(axis, signed(state.position[axis]));
            }
            SET_SHAPE => {
                (state.has_shape, state.hot_spot) = (1, [bx, cx]);
                state.shape = std::array::from_fn(word);
            }
            0x0A => (state.is_hardware_cursor, state.text_cursor) = (bx, [cx, dx]),
            HIDE_IN_AREA => {
                (state.has_area, state.area) = (1, [cx, dx, registers.si, registers.di]);
            }
            0x17 => {
                for (index, kept) in state.words().into_iter().enumerate() {
                    *kept = word(index);
                }
            }
            0x1D => state.page = bx,
            _ => return,
        }
        self.redraw_mouse_cursor();
    }

    /// `CALL MOUSE(M1%, M2%, M3%, M4%)`: the four integers stand for AX, BX, CX and DX.
    pub(super) fn mouse_call_from_basic(&mut self, at_gate: Registers) -> Registers {
        let [ip, cs, fourth, third, second, first] =
            [0, 2, 4, 6, 8, 10].map(|offset| self.guest.word(at_gate.stack().plus(offset)));
        let variables = [first, second, third, fourth].map(|it| Address::new(at_gate.ds, it));
        let [ax, bx, cx, dx] = variables.map(|it| self.guest.word(it));
        let mut call = Registers {
            ax,
            bx,
            cx,
            dx,
            es: at_gate.ds,
            ..at_gate
        };
        // For these two, the last is the start of an array.
        if ax == SET_SHAPE {
            call.dx = fourth;
        } else if ax == HIDE_IN_AREA {
            [call.cx, call.dx, call.si, call.di] =
                [0, 2, 4, 6].map(|offset| self.guest.word(variables[3].plus(offset)));
        }
        self.mouse_call(&mut call);
        if !matches!(ax, SET_SHAPE | HIDE_IN_AREA) {
            let results = [call.ax, call.bx, call.cx, call.dx];
            for (variable, value) in variables.into_iter().zip(results) {
                self.guest.set_word(variable, value);
            }
        }
        Registers {
            cs,
            ip,
            sp: at_gate.sp.wrapping_add(12),
            ..at_gate
        }
    }
}

/// Sets, swaps or finds a handler.
fn handler_call(state: &mut State, registers: &mut Registers) {
    let given = Handler {
        mask: registers.cx,
        segment: registers.es,
        offset: registers.dx,
    };
    let [usual, for_keys @ ..] = &mut state.handlers;
    let keys = given.mask & KEY_BITS;
    let with_keys = |keys| for_keys.iter().position(|it| it.mask & KEY_BITS == keys);
    let (same, free) = (with_keys(keys).filter(|_| keys != 0), with_keys(0));
    match registers.ax {
        0x0C => *usual = given,
        0x14 => {
            let old = std::mem::replace(usual, given);
            (registers.cx, registers.es, registers.dx) = (old.mask, old.segment, old.offset);
        }
        0x18 => match same.or(free).filter(|_| keys != 0) {
            Some(index) => for_keys[index] = given,
            None => registers.ax = FAILED,
        },
        _ => {
            let found = same.map(|index| for_keys[index]);
            if found.is_none() {
                registers.ax = FAILED;
            }
            let found = found.unwrap_or_default();
            (registers.bx, registers.cx, registers.dx) = (found.segment, found.mask, found.offset);
        }
    }
}
