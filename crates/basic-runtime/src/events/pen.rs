//! The light pen, through the BIOS.

use pcjr_machine::Ticks;

use crate::basic::{Basic, TIMER_TICK};
use crate::error::{Result, legal};
use crate::value::Value;

#[derive(Clone, Copy, Default)]
struct Place {
    x: u16,
    y: u8,
    /// From 0.
    row: u8,
    column: u8,
}

#[derive(Default)]
pub(super) struct Pen {
    pub is_watched: bool,
    /// The pen has something new to tell only after the beam has passed it again.
    next_look: Ticks,
    is_down: bool,
    was_pressed: bool,
    pressed_at: Place,
    last_at: Place,
}

pub(super) fn function(basic: &mut Basic) -> Result<Value> {
    let number = basic.sole_argument()?;
    legal(basic.events.pen.is_watched)?;
    let number = basic.byte_of(number.number()?)?;
    legal(number <= 9)?;
    basic.watch_pen()?;
    let pen = &mut basic.events.pen;
    let place = match number {
        1 | 2 | 6 | 7 => pen.pressed_at,
        _ => pen.last_at,
    };
    Ok(match number {
        0 => Value::truth(std::mem::take(&mut pen.was_pressed)),
        3 => Value::truth(pen.is_down),
        1 | 4 => (place.x as i16).into(),
        2 | 5 => place.y.into(),
        6 | 8 => place.row.saturating_add(1).into(),
        _ => place.column.saturating_add(1).into(),
    })
}

impl Basic<'_> {
    pub(super) fn watch_pen(&mut self) -> Result<()> {
        if !self.events.pen.is_watched || self.now() < self.events.pen.next_look {
            return Ok(());
        }
        let found = self.bios(0x10, 0x0400, |_| {})?;
        self.events.pen.next_look = self.now() + TIMER_TICK;
        let pen = &mut self.events.pen;
        let was_down = std::mem::replace(&mut pen.is_down, found.ax >> 8 != 0);
        if pen.is_down {
            let ([row, column], x, y) = (found.dx.to_be_bytes(), found.bx, (found.cx >> 8) as u8);
            pen.last_at = Place { x, y, row, column };
            if !was_down {
                (pen.was_pressed, pen.pressed_at) = (true, pen.last_at);
                self.events.traps[super::PEN].happen();
            }
        }
        Ok(())
    }
}
