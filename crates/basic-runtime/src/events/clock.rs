//! TIMER, TIME$ and DATE$. The time is the BIOS's count of ticks, and the date is DOS's if there is one.

use chrono::{Datelike, NaiveDate};

use crate::basic::Basic;
use crate::bios;
use crate::error::{Error, Result, legal};
use crate::value::Value;

const TICKS_A_DAY: u64 = 0x18_00B0;
const SECONDS_A_DAY: u64 = 86_400;
const FIRST_DAY: NaiveDate = NaiveDate::from_ymd_opt(1980, 1, 1).unwrap();

/// The date, where no DOS keeps it.
pub(super) struct Today(NaiveDate);

impl Default for Today {
    fn default() -> Today {
        Today(FIRST_DAY)
    }
}

/// Not by INT 1Ah, which would keep midnight from DOS.
fn hundredths(basic: &Basic) -> u64 {
    let [low, high] =
        [0, 2].map(|offset| u64::from(basic.guest_ref().word(bios::TICKS.plus(offset))));
    (high << 16 | low) % TICKS_A_DAY * 100 * SECONDS_A_DAY / TICKS_A_DAY
}

pub(super) fn timer(basic: &mut Basic) -> Result<Value> {
    Ok(Value::single(hundredths(basic) as f64 / 100.0))
}

pub(super) fn time(basic: &mut Basic) -> Result<Value> {
    let all = hundredths(basic) / 100;
    basic.text_result(format!("{:02}:{:02}:{:02}", all / 3600, all / 60 % 60, all % 60).into())
}

pub(super) fn date(basic: &mut Basic) -> Result<Value> {
    let (year, [month, day]) = if basic.options.has_dos {
        let found = basic.bios(0x21, 0x2A00, |_| {})?;
        (found.cx.into(), found.dx.to_be_bytes().map(u32::from))
    } else {
        let today = own_date(basic)?;
        (today.year(), [today.month(), today.day()])
    };
    basic.text_result(format!("{month:02}-{day:02}-{year}").into())
}

fn own_date(basic: &mut Basic) -> Result<NaiveDate> {
    if basic.bios(0x1A, 0, |_| {})?.ax & 0xFF != 0 {
        basic.events.today.0 = basic.events.today.0.succ_opt().unwrap_or(FIRST_DAY);
    }
    Ok(basic.events.today.0)
}

/// The numbers in the string that is assigned.
fn fields(basic: &mut Basic, separators: &[u8]) -> Result<Vec<u16>> {
    basic.expect("=")?;
    let text = basic.string()?;
    let number = |field: &[u8]| str::from_utf8(field).ok()?.trim().parse().ok();
    let numbers = text.split(|byte| separators.contains(byte)).map(number);
    Ok(Option::from_iter(numbers).ok_or(Error::ILLEGAL_FUNCTION_CALL)?)
}

pub(super) fn set_time(basic: &mut Basic) -> Result<()> {
    let mut fields = fields(basic, b":.")?;
    // DOS's hundredths may follow, and count for nothing.
    legal(matches!(fields.get(3..), None | Some([] | [0..100])))?;
    fields.resize(3, 0);
    legal(fields[0] < 24 && fields[1] < 60 && fields[2] < 60)?;
    let seconds = fields
        .iter()
        .fold(0, |all, &field| all * 60 + u64::from(field));
    // Rounded up, so that the time does not read back as the second before.
    let ticks = (seconds * TICKS_A_DAY).div_ceil(SECONDS_A_DAY);
    // Setting the count forgets a midnight that the date has yet to hear of.
    date(basic)?;
    basic.bios(0x1A, 0x0100, |registers| {
        (registers.cx, registers.dx) = ((ticks >> 16) as u16, ticks as u16);
    })?;
    Ok(())
}

pub(super) fn set_date(basic: &mut Basic) -> Result<()> {
    let [month, day, year] = fields(basic, b"-/")?[..] else {
        return legal(false);
    };
    let year = match year {
        0..=77 => year + 2000,
        80..=99 => year + 1900,
        _ => year,
    };
    legal((1980..2100).contains(&year))?;
    let date = NaiveDate::from_ymd_opt(year.into(), month.into(), day.into());
    let date = date.ok_or(Error::ILLEGAL_FUNCTION_CALL)?;
    if basic.options.has_dos {
        basic.bios(0x21, 0x2B00, |registers| {
            (registers.cx, registers.dx) = (year, month << 8 | day);
        })?;
    } else {
        own_date(basic)?;
        basic.events.today.0 = date;
    }
    Ok(())
}
