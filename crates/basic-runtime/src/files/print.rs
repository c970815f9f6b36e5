//! PRINT, LPRINT, WRITE and WIDTH.

use super::channel::{Carriage, Device, ENDLESS};
use super::open::Place;
use crate::basic::Basic;
use crate::cost;
use crate::error::{Error, Result, legal};
use crate::numbers::{Number, Using};
use crate::value::Value;

const ZONE: usize = 14;

#[derive(Clone, Copy)]
pub enum Target {
    Screen,
    Printer,
    File(u8),
}

impl Target {
    fn of_file(basic: &mut Basic, number: u8) -> Result<Target> {
        basic.with_file(number, |file, _| {
            Ok(match file.device {
                Device::Screen => Target::Screen,
                Device::Printer => Target::Printer,
                _ => Target::File(number),
            })
        })
    }

    /// The column from 0, and the width if lines have one.
    fn place(self, basic: &mut Basic) -> Result<(usize, Option<usize>)> {
        let Carriage { column, width } = match self {
            Target::Screen => Carriage {
                column: basic.column().saturating_sub(1),
                width: basic.width(),
            },
            Target::Printer => basic.files.printer,
            Target::File(number) => basic.with_file(number, |file, _| Ok(file.carriage))?,
        };
        let width = (width != ENDLESS).then_some(width.max(1).into());
        Ok((column.into(), width))
    }

    fn write(self, basic: &mut Basic, text: &[u8]) -> Result<()> {
        match self {
            Target::Screen => basic.write_screen(text),
            Target::Printer => basic.write_printer(text),
            Target::File(number) => {
                basic.with_file(number, |file, basic| file.write_text(basic, text))
            }
        }
    }

    fn end_line(self, basic: &mut Basic) -> Result<()> {
        let end: &[u8] = match self {
            Target::Screen => b"\r",
            Target::Printer => b"\r\n",
            Target::File(number) => basic.with_file(number, |file, _| Ok(file.line_end()))?,
        };
        self.write(basic, end)
    }

    /// An item that does not fit on the line starts the next.
    fn write_item(self, basic: &mut Basic, text: &[u8]) -> Result<()> {
        let (column, width) = self.place(basic)?;
        let overflows = width.is_some_and(|width| column + text.len() > width);
        if overflows && column > 0 && !text.is_empty() {
            self.end_line(basic)?;
        }
        self.write(basic, text)
    }

    fn pad(self, basic: &mut Basic, count: usize) -> Result<()> {
        self.write(basic, &vec![b' '; count])
    }

    fn next_zone(self, basic: &mut Basic) -> Result<()> {
        let (column, width) = self.place(basic)?;
        let next = (column / ZONE + 1) * ZONE;
        if width.is_some_and(|width| next + ZONE > width) {
            return self.end_line(basic);
        }
        self.pad(basic, next - column)
    }

    fn tab(self, basic: &mut Basic) -> Result<()> {
        let wanted = self.distance(basic, 1)?;
        let (column, _) = self.place(basic)?;
        if column > wanted {
            self.end_line(basic)?;
        }
        self.pad(basic, wanted.checked_sub(column).unwrap_or(wanted))
    }

    /// The argument of TAB or SPC, which wraps at the width.
    fn distance(self, basic: &mut Basic, first: usize) -> Result<usize> {
        let count = usize::try_from(basic.unsigned()?.cast_signed()).unwrap_or(0);
        basic.expect(")")?;
        let (_, width) = self.place(basic)?;
        Ok(count.saturating_sub(first) % width.unwrap_or(usize::MAX))
    }
}

/// The file that is named at the cursor, or else the screen.
pub fn target(basic: &mut Basic) -> Result<Target> {
    if !basic.next_is("#") {
        return Ok(Target::Screen);
    }
    let number = basic.file_number()?;
    basic.with_file(number, |file, _| file.check_writable())?;
    if !basic.at_end() {
        basic.expect(",")?;
    }
    Target::of_file(basic, number)
}

pub fn print(basic: &mut Basic, target: Target) -> Result<()> {
    let mut ends_line = true;
    while !basic.at_end() {
        ends_line = false;
        if basic.take(",") {
            target.next_zone(basic)?;
        } else if basic.take("TAB(") {
            target.tab(basic)?;
        } else if basic.take("SPC(") {
            let count = target.distance(basic, 0)?;
            target.pad(basic, count)?;
        } else if basic.take("USING") {
            ends_line = print_using(basic, target)?;
            break;
        } else if !basic.take(";") {
            let text = match basic.expression()? {
                Value::Text(text) => text,
                Value::Number(number) => {
                    basic.charge(cost::printing(number.kind()));
                    [number.format(), vec![b' ']].concat()
                }
            };
            target.write_item(basic, &text)?;
            ends_line = true;
        }
    }
    if ends_line {
        target.end_line(basic)?;
    }
    Ok(())
}

/// Says whether the line is to end.
fn print_using(basic: &mut Basic, target: Target) -> Result<bool> {
    let format = basic.string()?;
    basic.expect(";")?;
    let mut using = Using::new(format)?;
    loop {
        let value = basic.expression()?;
        if let Value::Number(number) = value {
            basic.charge(cost::printing(number.kind()));
        }
        target.write(basic, &using.format(value)?)?;
        let has_separator = basic.take(";") || basic.take(",");
        if basic.at_end() || !has_separator {
            basic.expect_end()?;
            target.write(basic, &using.finish())?;
            return Ok(!has_separator);
        }
    }
}

pub fn write(basic: &mut Basic) -> Result<()> {
    let target = target(basic)?;
    let mut has_more = !basic.at_end();
    while has_more {
        let mut text = match basic.expression()? {
            Value::Text(text) => [b"\"", &text[..], b"\""].concat(),
            Value::Number(number) => {
                basic.charge(cost::printing(number.kind()));
                number.format().trim_ascii_start().to_vec()
            }
        };
        has_more = basic.take(",") || basic.take(";");
        text.extend(has_more.then_some(b','));
        target.write(basic, &text)?;
    }
    basic.expect_end()?;
    target.end_line(basic)
}

pub fn width(basic: &mut Basic) -> Result<()> {
    let target = if basic.take("LPRINT") {
        Target::Printer
    } else if basic.next_is("#") {
        let number = basic.file_number()?;
        basic.expect(",")?;
        Target::of_file(basic, number)?
    } else {
        let name = match basic.expression()? {
            Value::Text(name) => name,
            Value::Number(columns) => return screen_width(basic, columns),
        };
        basic.expect(",")?;
        match basic.place_of(&name)? {
            Place::Screen | Place::Keyboard => Target::Screen,
            Place::Printer => Target::Printer,
            Place::Serial(index, _) => {
                return basic
                    .byte()
                    .map(|width| basic.files.serial_widths[index] = width);
            }
            Place::Tape(_) => return basic.byte().map(drop),
            Place::Disk(_) => return Err(Error::BAD_FILE_NAME.into()),
        }
    };
    let width = basic.byte()?;
    match target {
        Target::Screen => return basic.set_screen_width(width),
        Target::Printer => basic.files.printer.width = width,
        Target::File(number) => basic.with_file(number, |file, _| {
            file.carriage.width = width;
            Ok(())
        })?,
    }
    Ok(())
}

fn screen_width(basic: &mut Basic, columns: Number) -> Result<()> {
    let columns = basic.byte_of(columns)?;
    legal(basic.further(Basic::byte)?.is_none_or(|rows| rows <= 25))?;
    basic.expect_end()?;
    basic.set_screen_width(columns)
}
