//! The statements and functions of the text screen.

use super::keyboard::Key;
use super::{LAST_ROW, Place, ROWS, layout, soft_keys};
use crate::basic::Basic;
use crate::dispatch::{Function, Statement, Table};
use crate::error::{Result, legal};
use crate::value::Value;

pub(crate) const STATEMENTS: Table<Statement> = &[
    ("CLS", |basic| {
        if !basic.is_text() && basic.clear_viewport()? {
            return Ok(());
        }
        basic.clear_screen()
    }),
    ("COLOR", colour),
    ("KEY", soft_keys::key),
    ("LOCATE", locate),
];

pub(crate) const FUNCTIONS: Table<Function> = &[
    ("CSRLIN", |basic| Ok((basic.console.place.row + 1).into())),
    ("INKEY$", |basic| {
        Ok(Value::Text(match basic.read_key(false)? {
            None => Vec::new(),
            Some(Key::Character(code)) => vec![code],
            Some(Key::Extended(scan_code)) => vec![0, scan_code],
        }))
    }),
    ("POS", |basic| {
        basic.sole_argument()?;
        Ok(basic.column().into())
    }),
    ("SCREEN", |basic| basic.bracketed(screen)),
];

fn below(limit: i16) -> impl FnOnce(&mut Basic) -> Result<u8> {
    move |basic| Ok(basic.integer_in(0..=limit - 1)? as u8)
}

fn colour(basic: &mut Basic) -> Result<()> {
    if !basic.is_text() {
        basic.write(layout::TEXT_COLOUR, &[0]);
        return basic.graphics_colour();
    }
    let foreground = basic.argument(below(32))?;
    let background = basic.next_argument(below(16))?;
    let border = basic.next_argument(below(16))?;
    let old = basic.console.attribute;
    // 16 more makes it blink.
    let foreground = foreground.map_or(old & 0x8F, |colour| colour & 0x0F | (colour & 0x10) << 3);
    let background = background.map_or(old & 0x70, |colour| (colour & 7) << 4);
    basic.console.attribute = foreground | background;
    if let Some(border) = border {
        basic.bios(0x10, 0x0B00, |registers| registers.bx = border.into())?;
    }
    Ok(())
}

fn locate(basic: &mut Basic) -> Result<()> {
    let row = basic.argument(Basic::byte)?;
    basic.checked_place(row, None)?;
    let column = basic.next_argument(Basic::byte)?;
    let place = basic.checked_place(row, column)?;
    let visibility = basic.next_argument(Basic::byte)?;
    let mut scan_line = || basic.take(",").then(|| below(32)(basic)).transpose();
    let (start, stop) = (scan_line()?, scan_line()?);
    if stop.is_none() {
        basic.expect_end()?;
    }
    basic.console.place = place;
    if let Some(visibility) = visibility {
        basic.console.shows_cursor = visibility != 0;
    }
    if let Some(start) = start {
        basic.console.shape = [start, stop.unwrap_or(start)];
    }
    if visibility.or(start).is_some() {
        basic.rest_cursor()?;
    }
    basic.place_cursor()
}

/// Inside the brackets. A row or a column of 0, but not both, is the cursor's.
fn screen(basic: &mut Basic) -> Result<Value> {
    let row = basic.byte()?;
    basic.expect(",")?;
    let column = basic.byte()?;
    legal(row != 0 || column != 0)?;
    let [row, column] = [row, column].map(|number| (number != 0).then_some(number));
    let place = basic.checked_place(row, column)?;
    let wants_attribute = basic.take(",") && basic.byte()? != 0;
    let [code, attribute] = basic.cell(place)?;
    basic.place_cursor()?;
    Ok(Value::from(match (wants_attribute, basic.is_text()) {
        (false, _) => code,
        (true, true) => attribute,
        (true, false) => 0,
    }))
}

impl Basic<'_> {
    /// The cursor's place, but for a row and a column that count from 1.
    fn checked_place(&self, row: Option<u8>, column: Option<u8>) -> Result<Place> {
        let (top, bottom) = self.window();
        let rows = if self.console.has_view {
            top + 1..=bottom + 1
        } else {
            1..=self.lowest_free_row()
        };
        legal(row.is_none_or(|row| rows.contains(&row)))?;
        legal(column.is_none_or(|column| (1..=self.width()).contains(&column)))?;
        let now = self.console.place;
        Ok(Place {
            row: row.map_or(now.row, |row| row - 1),
            column: column.map_or(now.column, |column| column - 1),
        })
    }

    /// From 1.
    fn lowest_free_row(&self) -> u8 {
        if self.console.soft_keys.are_shown {
            LAST_ROW
        } else {
            ROWS
        }
    }

    /// After `VIEW PRINT`.
    pub fn view_print(&mut self) -> Result<()> {
        if self.at_end() {
            self.set_window(None);
            return Ok(());
        }
        let top = self.byte()?;
        self.expect("TO")?;
        let bottom = self.byte()?;
        legal((1..=bottom).contains(&top) && bottom <= self.lowest_free_row())?;
        self.set_window(Some([top, bottom]));
        self.console.place = Place::start_of(top - 1);
        self.place_cursor()
    }
}
