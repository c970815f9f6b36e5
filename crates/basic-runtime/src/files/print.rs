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
pub struct Target {
    sink: Sink,
    /// A printer or SCRN: file with endless lines counts zones and tabs from the statement's first column.
    has_fixed_column: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Sink {
    Screen,
    Printer,
    /// A file on the screen or the printer, which has their column and a width of its own.
    Device(u8),
    File(u8),
}

impl Target {
    const SCREEN: Target = Target {
        sink: Sink::Screen,
        has_fixed_column: false,
    };

    fn new(basic: &mut Basic, sink: Sink) -> Result<Target> {
        let Carriage { column, width } = sink.carriage(basic)?;
        basic.files.first_column = column;
        Ok(Target {
            sink,
            has_fixed_column: width == ENDLESS && !matches!(sink, Sink::File(_)),
        })
    }

    pub fn printer(basic: &mut Basic) -> Result<Target> {
        Target::new(basic, Sink::Printer)
    }

    fn of_file(basic: &mut Basic, number: u8) -> Result<Target> {
        let sink = basic.with_file(number, |file, _| {
            Ok(match file.device {
                Device::Screen | Device::Printer => Sink::Device(number),
                _ => Sink::File(number),
            })
        })?;
        Target::new(basic, sink)
    }

    /// The column from 0, and the width if lines have one.
    fn place(self, basic: &mut Basic) -> Result<(usize, Option<usize>)> {
        let Carriage { column, width } = self.sink.carriage(basic)?;
        let width = (width != ENDLESS).then_some(width.max(1).into());
        let column = if self.has_fixed_column {
            basic.files.first_column
        } else {
            column
        };
        Ok((column.into(), width))
    }

    fn write(self, basic: &mut Basic, text: &[u8]) -> Result<()> {
        if text.contains(&b'\r') {
            basic.files.first_column = 0;
        }
        match self.sink {
            Sink::Screen => basic.write_screen(text),
            Sink::Printer => basic.write_printer(text, basic.files.printer.width, true),
            Sink::Device(number) => basic.with_file(number, |file, basic| file.write(basic, text)),
            Sink::File(number) => {
                basic.with_file(number, |file, basic| file.write_text(basic, text))
            }
        }
    }

    fn end_line(self, basic: &mut Basic) -> Result<()> {
        let end: &[u8] = match self.sink {
            Sink::File(number) => basic.with_file(number, |file, _| Ok(file.line_end()))?,
            _ => b"\r",
        };
        self.write(basic, end)
    }

    /// An item that does not fit on the line starts the next.
    fn write_item(self, basic: &mut Basic, text: &[u8]) -> Result<()> {
        let (column, width) = self.place(basic)?;
        let overflows = width.is_some_and(|width| column + text.len() > width);
        let is_nothing = text.is_empty() && matches!(self.sink, Sink::File(_));
        if overflows && column > 0 && !is_nothing {
            self.end_line(basic)?;
        }
        self.write(basic, text)
    }

    fn pad(self, basic: &mut Basic, count: usize) -> Result<()> {
        self.write(basic, &vec![b' '; count])
    }

    /// WRITE# ends its line at the end of a random file's record, so nothing of the last one is left.
    fn fill_record(self, basic: &mut Basic) -> Result<()> {
        let Sink::File(number) = self.sink else {
            return Ok(());
        };
        let count = basic.with_file(number, |file, _| {
            Ok(match (&file.device, file.record) {
                (Device::Disk(_), Some(record)) => {
                    record.room().saturating_sub(file.line_end().len())
                }
                _ => 0,
            })
        })?;
        self.pad(basic, count)
    }

    fn next_zone(self, basic: &mut Basic) -> Result<()> {
        let (column, width) = self.place(basic)?;
        let next = (column / ZONE + 1) * ZONE;
        // On a device, a zone runs on into the next line.
        let ends_lines = matches!(self.sink, Sink::Screen | Sink::File(_));
        if ends_lines && width.is_some_and(|width| (ZONE..next + ZONE).contains(&width)) {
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
        let count = usize::try_from(basic.integer()?).unwrap_or(0);
        basic.expect(")")?;
        let (_, width) = self.place(basic)?;
        let endless = if self.has_fixed_column {
            256
        } else {
            usize::MAX
        };
        Ok(count.saturating_sub(first) % width.unwrap_or(endless))
    }
}

impl Sink {
    fn carriage(self, basic: &mut Basic) -> Result<Carriage> {
        let screen = Carriage {
            column: basic.column().saturating_sub(1),
            width: basic.width(),
        };
        match self {
            Sink::Screen => Ok(screen),
            Sink::Printer => Ok(basic.files.printer),
            Sink::Device(number) | Sink::File(number) => basic.with_file(number, |file, basic| {
                let column = match file.device {
                    Device::Screen => screen.column,
                    Device::Printer => basic.files.printer.column,
                    _ => file.carriage.column,
                };
                Ok(Carriage {
                    column,
                    ..file.carriage
                })
            }),
        }
    }
}

/// The file that is named at the cursor, or else the screen.
pub fn target(basic: &mut Basic) -> Result<Target> {
    if !basic.next_is("#") {
        return Ok(Target::SCREEN);
    }
    let number = basic.file_number()?;
    basic.expect(",")?;
    basic.with_file(number, |file, _| file.check_writable())?;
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
    let mut is_first = true;
    loop {
        target.write(basic, &using.literal())?;
        if !std::mem::take(&mut is_first) && using.rewind() {
            target.write(basic, &using.literal())?;
        }
        let (field, value) = (using.field()?, basic.expression()?);
        if let Value::Number(number) = value {
            basic.charge(cost::printing(number.kind()));
        }
        target.write(basic, &field.show(value)?)?;
        let has_separator = basic.take(";") || basic.take(",");
        if basic.at_end() || !has_separator {
            basic.expect_end()?;
            target.write(basic, &using.literal())?;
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
    target.fill_record(basic)?;
    target.end_line(basic)
}

pub fn width(basic: &mut Basic) -> Result<()> {
    if basic.take("LPRINT") {
        return basic.byte().map(|width| basic.files.printer.width = width);
    }
    if basic.next_is("#") {
        let number = basic.file_number()?;
        basic.check_file_number(number.max(1))?;
        basic.expect(",")?;
        let width = basic.byte()?;
        let file = basic.files.channels.get_mut(&number);
        file.ok_or(Error::ILLEGAL_FUNCTION_CALL)?.carriage.width = width;
        return Ok(());
    }
    let name = match basic.expression()? {
        Value::Text(name) => name,
        Value::Number(columns) => return screen_width(basic, columns),
    };
    let place = basic.place_of(&name)?;
    basic.expect(",")?;
    let width = basic.byte()?;
    match place {
        Place::Screen => return basic.set_screen_width(width),
        Place::Printer => basic.files.printer.width = width,
        Place::Serial(index, _) => basic.files.serial_widths[index] = width,
        Place::Keyboard | Place::Tape(_) => return legal(false),
        Place::Disk(_) => return Err(Error::BAD_FILE_NAME.into()),
    }
    Ok(())
}

fn screen_width(basic: &mut Basic, columns: Number) -> Result<()> {
    let columns = basic.byte_of(columns)?;
    legal(basic.further(Basic::byte)?.is_none_or(|rows| rows <= 25))?;
    basic.expect_end()?;
    basic.set_screen_width(columns)
}
