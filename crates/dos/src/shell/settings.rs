//! The commands that show or change a setting, and the prompt.

use super::line::{self, first_word, skip_delimiters, split_where};
use super::{Outcome, SYNTAX_ERROR, Shell};
use crate::registers::{self, Halves};

pub(super) const VERSION: &str = "pcjr DOS Version  2.10";
const WEEKDAYS: [&str; 7] = ["Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat"];

const GET_DATE: u16 = 0x2A00;
const SET_DATE: u16 = 0x2B00;
const GET_TIME: u16 = 0x2C00;
const SET_TIME: u16 = 0x2D00;
const SET_VERIFY: u16 = 0x2E00;
const GET_BREAK: u16 = 0x3300;
const SET_BREAK: u16 = 0x3301;
const GET_VERIFY: u16 = 0x5400;

pub(super) fn on_or_off(word: &[u8]) -> Option<bool> {
    match &word.to_ascii_uppercase()[..] {
        b"ON" => Some(true),
        b"OFF" => Some(false),
        _ => None,
    }
}

fn fields(text: &[u8], separators: &[u8]) -> Option<Vec<u16>> {
    let fields = text.split(|byte| separators.contains(byte));
    fields.map(line::number).collect()
}

fn pair(high: u16, low: u16) -> Option<u16> {
    Some(registers::pair(high.try_into().ok()?, low.try_into().ok()?))
}

/// CX and DX for setting the date.
fn parse_date(text: &[u8]) -> Option<[u16; 2]> {
    let [month, day, year] = fields(text, b"-/")?.try_into().ok()?;
    let century = if year < 100 { 1900 } else { 0 };
    Some([century + year, pair(month, day)?])
}

/// The same for the time.
fn parse_time(text: &[u8]) -> Option<[u16; 2]> {
    let mut fields = fields(text, b":.").filter(|fields| fields.len() <= 4)?;
    fields.resize(4, 0);
    Some([pair(fields[0], fields[1])?, pair(fields[2], fields[3])?])
}

impl Shell<'_, '_> {
    /// The state that a tail asks for. With no tail, shows the present one.
    fn switch(&mut self, name: &str, is_on: bool, tail: &[u8]) -> Outcome<u16> {
        let wanted = match first_word(tail).0 {
            [] => {
                self.say(format!("{name} is {}", if is_on { "on" } else { "off" }))?;
                is_on
            }
            word => on_or_off(word).ok_or("Must specify ON or OFF")?,
        };
        Ok(wanted.into())
    }

    pub(super) fn break_checks(&mut self, tail: &[u8]) -> Outcome {
        let is_on = self.call(GET_BREAK, [0, 0])?.dx.low() != 0;
        let wanted = self.switch("BREAK", is_on, tail)?;
        self.call(SET_BREAK, [0, wanted]).map(drop)
    }

    pub(super) fn verify(&mut self, tail: &[u8]) -> Outcome {
        let is_on = self.call(GET_VERIFY, [0, 0])?.ax.low() != 0;
        let wanted = self.switch("VERIFY", is_on, tail)?;
        self.call(SET_VERIFY | wanted, [0, 0]).map(drop)
    }

    pub(super) fn echo(&mut self, tail: &[u8]) -> Outcome {
        let word = first_word(tail).0;
        // One space only parts the command from its text; more make an empty line.
        let is_bare = tail.len() <= 1 && word.is_empty();
        if is_bare || on_or_off(word).is_some() {
            self.echoes = self.switch("ECHO", self.echoes, word)? != 0;
            return Ok(());
        }
        self.say(&tail[1..])
    }

    pub(super) fn set(&mut self, tail: &[u8]) -> Outcome {
        match split_where(tail.trim_ascii_start(), |byte| byte == b'=') {
            ([], []) => self
                .dos
                .environment()
                .iter()
                .try_for_each(|line| self.say(line)),
            (name @ [_, ..], [_, value @ ..]) => {
                self.set_variable(&name.to_ascii_uppercase(), value)
            }
            _ => Err(SYNTAX_ERROR.into()),
        }
    }

    pub(super) fn path(&mut self, tail: &[u8]) -> Outcome {
        let tail = tail.trim_ascii();
        match (tail, self.variable(b"PATH")) {
            ([], Some(path)) if !path.is_empty() => self.say([b"PATH=", &path[..]].concat()),
            ([], _) => self.say("No Path"),
            _ => self.set_variable(b"PATH", &skip_delimiters(tail).to_ascii_uppercase()),
        }
    }

    pub(super) fn set_prompt(&mut self, tail: &[u8]) -> Outcome {
        self.set_variable(b"PROMPT", skip_delimiters(tail))
    }

    pub(super) fn prompt(&mut self) -> Outcome {
        let pattern = self.variable(b"PROMPT");
        let mut codes = pattern.unwrap_or_else(|| b"$n$g".to_vec()).into_iter();
        let mut text = b"\r\n".to_vec();
        while let Some(code) = codes.next() {
            if code != b'$' {
                text.push(code);
                continue;
            }
            match codes.next().unwrap_or_default().to_ascii_uppercase() {
                b'$' => text.push(b'$'),
                b'_' => text.extend(b"\r\n"),
                b'B' => text.push(b'|'),
                b'D' => text.extend(self.today()?.bytes()),
                b'E' => text.push(0x1B),
                b'G' => text.push(b'>'),
                b'H' => text.extend(b"\x08 \x08"),
                b'L' => text.push(b'<'),
                b'N' => text.push(b'A' + self.dos.files.drive),
                b'P' => text.extend(self.current_folder(self.dos.files.drive)),
                b'Q' => text.push(b'='),
                b'T' => text.extend(self.now()?.bytes()),
                b'V' => text.extend(VERSION.bytes()),
                _ => {}
            }
        }
        self.print(&text)
    }

    fn today(&mut self) -> Outcome<String> {
        let date = self.call(GET_DATE, [0, 0])?;
        let weekday = WEEKDAYS[usize::from(date.ax.low()) % WEEKDAYS.len()];
        let [month, day] = date.dx.to_be_bytes();
        Ok(format!("{weekday} {month:2}-{day:02}-{}", date.cx))
    }

    fn now(&mut self) -> Outcome<String> {
        let time = self.call(GET_TIME, [0, 0])?;
        let ([hour, minute], [second, part]) = (time.cx.to_be_bytes(), time.dx.to_be_bytes());
        Ok(format!("{hour:2}:{minute:02}:{second:02}.{part:02}"))
    }

    pub(super) fn date(&mut self, tail: &[u8]) -> Outcome {
        let today = self.today()?;
        self.adjust("date", &today, tail, SET_DATE, parse_date)
    }

    pub(super) fn time(&mut self, tail: &[u8]) -> Outcome {
        let now = self.now()?;
        self.adjust("time", &now, tail, SET_TIME, parse_time)
    }

    /// Asks for the date or the time until the answer is good or empty.
    fn adjust(
        &mut self,
        what: &str,
        present: &str,
        tail: &[u8],
        function: u16,
        parse: fn(&[u8]) -> Option<[u16; 2]>,
    ) -> Outcome {
        let mut answer = first_word(tail).0.to_vec();
        if answer.is_empty() {
            self.say(format!("Current {what} is {present}"))?;
        }
        loop {
            if !answer.is_empty() {
                if let Some(registers) = parse(&answer)
                    && self.call(function, registers)?.ax.low() == 0
                {
                    return Ok(());
                }
                self.say(format!("\r\nInvalid {what}"))?;
            }
            self.print(format!("Enter new {what}: ").as_bytes())?;
            answer = first_word(&self.read_line()?.unwrap_or_default()).0.into();
            self.say("")?;
            if answer.is_empty() {
                return Ok(());
            }
        }
    }
}
