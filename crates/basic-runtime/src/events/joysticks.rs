//! STICK and STRIG, from the games port.

use pcjr_machine::Ticks;

use crate::basic::{Basic, TIMER_TICK};
use crate::error::{Result, legal};
use crate::value::Value;

const PORT: u16 = 0x201;
const INTERRUPT_MASKS: u16 = 0x21;
/// The port's bits for the buttons, in STRIG's order: A1, B1, A2, B2.
const BUTTONS: [u8; 4] = [0x10, 0x40, 0x20, 0x80];
/// One turn of the loop with which IBM's BASIC times an axis: 3 to 116 turns, 60 at the centre.
const TURN: Ticks = 139;

#[derive(Default)]
pub(super) struct Joysticks {
    /// The buttons are looked at after STRIG ON.
    pub is_watched: bool,
    is_down: [bool; 4],
    was_pressed: [bool; 4],
    axes: [u8; 4],
    axes_good_until: Ticks,
}

/// STICK(0) reads all four axes, and the others give what it found if that is recent.
pub(super) fn stick(basic: &mut Basic) -> Result<Value> {
    let axis = usize::from(basic.sole_byte_below(4)?);
    if axis == 0 || basic.now() >= basic.events.joysticks.axes_good_until {
        basic.spend(0)?;
        let masks = basic.guest().input(INTERRUPT_MASKS);
        basic.guest().output(INTERRUPT_MASKS, 0xFF);
        basic.events.joysticks.axes = time_axes(basic)?;
        basic.guest().output(INTERRUPT_MASKS, masks);
        basic.events.joysticks.axes_good_until = basic.now() + TIMER_TICK;
    }
    Ok(basic.events.joysticks.axes[axis].into())
}

fn time_axes(basic: &mut Basic) -> Result<[u8; 4]> {
    let (mut axes, start) = ([0; 4], basic.now());
    basic.guest().output(PORT, 0);
    for turn in 1..=u8::MAX {
        let pins = basic.guest().input(PORT);
        if pins & 0x0F == 0 {
            break;
        }
        for axis in (0..4).filter(|axis| pins >> axis & 1 != 0) {
            axes[axis] = turn;
        }
        basic.spend((start + Ticks::from(turn) * TURN).saturating_sub(basic.now()))?;
    }
    Ok(axes)
}

pub(super) fn trigger(basic: &mut Basic) -> Result<Value> {
    let number = basic.sole_argument()?;
    legal(basic.events.joysticks.is_watched)?;
    let number = usize::from(basic.byte_of(number.number()?)?);
    legal(number < 2 * BUTTONS.len())?;
    basic.watch_buttons();
    let joysticks = &mut basic.events.joysticks;
    Ok(Value::truth(match number % 2 {
        0 => std::mem::take(&mut joysticks.was_pressed[number / 2]),
        _ => joysticks.is_down[number / 2],
    }))
}

impl Basic<'_> {
    pub(super) fn watch_buttons(&mut self) {
        if !self.events.joysticks.is_watched {
            return;
        }
        let pins = self.guest().input(PORT);
        let joysticks = &mut self.events.joysticks;
        for (button, bit) in BUTTONS.into_iter().enumerate() {
            let is_down = pins & bit == 0;
            if !std::mem::replace(&mut joysticks.is_down[button], is_down) && is_down {
                joysticks.was_pressed[button] = true;
                self.events.traps[super::STRIG + button].happen();
            }
        }
    }
}
