//! The date, which the system keeps, and the time of day, which is the BIOS's count of ticks.

use chrono::{Datelike, Days, NaiveDate};
use pcjr_disk::fat::Stamp;
use pcjr_machine::guest::{Registers, Stop};

use crate::error::Result;
use crate::kernel::Dos;
use crate::registers::{Halves, pair};

const FIRST_DAY: NaiveDate = NaiveDate::from_ymd_opt(1980, 1, 1).unwrap();
const TICKS_A_DAY: u64 = 0x18_00B0;
const HUNDREDTHS_A_DAY: u64 = 8_640_000;

#[derive(Default)]
pub(crate) struct Calendar {
    today: NaiveDate,
}

/// Hours, minutes, seconds and hundredths.
type Time = [u8; 4];

impl Dos<'_> {
    pub fn start_clock(&mut self) -> std::result::Result<(), Stop> {
        let [year, month, day, hour, minute, second] = self.options.start.parts();
        if !self.set_date(year as u16, month as u8, day as u8) {
            self.calendar.today = FIRST_DAY;
        }
        self.set_time([hour as u8, minute as u8, second as u8, 0])
            .map(drop)
    }

    fn now(&mut self) -> Result<(NaiveDate, Time)> {
        let clock = self.bios(0x1A, 0, |_| {})?;
        if clock.ax.low() != 0 {
            self.calendar.today = self.calendar.today.succ_opt().unwrap_or(FIRST_DAY);
        }
        let ticks = (u64::from(clock.cx) << 16 | u64::from(clock.dx)) % TICKS_A_DAY;
        let all = ticks * HUNDREDTHS_A_DAY / TICKS_A_DAY;
        let time = [all / 360_000, all / 6000 % 60, all / 100 % 60, all % 100];
        Ok((self.calendar.today, time.map(|part| part as u8)))
    }

    /// Now, as a directory holds it.
    pub fn stamp(&mut self) -> Result<Stamp> {
        let (date, [hour, minute, second, _]) = self.now()?;
        let (year, month, day) = (date.year_ce().1, date.month(), date.day());
        Ok(Stamp::new([
            year,
            month,
            day,
            hour.into(),
            minute.into(),
            second.into(),
        ]))
    }

    /// Says whether there is such a date.
    fn set_date(&mut self, year: u16, month: u8, day: u8) -> bool {
        let date = NaiveDate::from_ymd_opt(year.into(), month.into(), day.into());
        let date = date.filter(|_| (1980..2100).contains(&year));
        date.inspect(|&date| self.calendar.today = date).is_some()
    }

    /// Says whether there is such a time.
    fn set_time(&mut self, time: Time) -> std::result::Result<bool, Stop> {
        let [hour, minute, second, hundredth] = time.map(u64::from);
        if hour > 23 || minute > 59 || second > 59 || hundredth > 99 {
            return Ok(false);
        }
        let all = ((hour * 60 + minute) * 60 + second) * 100 + hundredth;
        // Rounded up, so that the time does not read back as the second before.
        let ticks = (all * TICKS_A_DAY)
            .div_ceil(HUNDREDTHS_A_DAY)
            .min(TICKS_A_DAY - 1);
        self.bios(0x1A, 0x0100, |registers| {
            (registers.cx, registers.dx) = ((ticks >> 16) as u16, ticks as u16);
        })?;
        Ok(true)
    }

    /// What CLOCK$ holds: the days since 1980, then minutes, hours, hundredths and seconds.
    pub fn clock_record(&mut self) -> Result<[u8; 6]> {
        let (date, [hour, minute, second, hundredth]) = self.now()?;
        let days = (date - FIRST_DAY).num_days() as u16;
        Ok([days.low(), days.high(), minute, hour, hundredth, second])
    }

    pub fn set_clock_record(&mut self, record: [u8; 6]) -> Result<()> {
        let [low, high, minute, hour, hundredth, second] = record;
        self.calendar.today = FIRST_DAY + Days::new(pair(high, low).into());
        self.set_time([hour, minute, second, hundredth])?;
        Ok(())
    }

    pub fn clock_call(&mut self, registers: &mut Registers) -> Result<()> {
        let Registers { ax, cx, dx, .. } = *registers;
        let (date, [hour, minute, second, hundredth]) = self.now()?;
        let status = |is_valid| if is_valid { 0 } else { 0xFF };
        let al = match ax.high() {
            0x2A => {
                registers.cx = date.year() as u16;
                registers.dx = pair(date.month() as u8, date.day() as u8);
                date.weekday().num_days_from_sunday() as u8
            }
            0x2B => status(self.set_date(cx, dx.high(), dx.low())),
            0x2C => {
                (registers.cx, registers.dx) = (pair(hour, minute), pair(second, hundredth));
                0
            }
            _ => status(self.set_time([cx.high(), cx.low(), dx.high(), dx.low()])?),
        };
        registers.ax.set_low(al);
        Ok(())
    }
}
