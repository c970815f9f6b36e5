//! The notation of numbers, addresses, ranges and lists, as DEBUG has it.

use pcjr_machine::Address;
use pcjr_machine::inspect::Registers;

use crate::symbols::Meaning;
use crate::{Error, Result, Symbols, invalid, listing};

const SEGMENT_BYTES: u32 = 0x10000;
const LAST_ADDRESS: u32 = 0xF_FFFF;
const QUOTES: [(char, char); 4] = [('"', '"'), ('\'', '\''), ('“', '”'), ('‘', '’')];

/// Bytes within one segment; there is at least one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Range {
    pub start: Address,
    pub length: u32,
}

impl Range {
    /// So many bytes, or as many as the segment has left.
    pub fn up_to(start: Address, length: u32) -> Range {
        let length = length.min(SEGMENT_BYTES - u32::from(start.offset));
        Range { start, length }
    }

    pub fn places(self) -> impl Iterator<Item = Address> {
        (0..self.length).map(move |index| self.start.plus(index as i16))
    }
}

/// A number, with the segment of any label in it.
#[derive(Clone, Copy)]
struct Value {
    segment: Option<u16>,
    number: u32,
}

pub fn register<'a>(registers: &'a mut Registers, name: &str) -> Option<&'a mut u16> {
    Some(match name.to_ascii_uppercase().as_str() {
        "AX" => &mut registers.ax,
        "BX" => &mut registers.bx,
        "CX" => &mut registers.cx,
        "DX" => &mut registers.dx,
        "SP" => &mut registers.sp,
        "BP" => &mut registers.bp,
        "SI" => &mut registers.si,
        "DI" => &mut registers.di,
        "CS" => &mut registers.cs,
        "DS" => &mut registers.ds,
        "ES" => &mut registers.es,
        "SS" => &mut registers.ss,
        "IP" | "PC" => &mut registers.ip,
        _ => return None,
    })
}

/// Hexadecimal as in `E000`, `0xE000` or `E000h`, or decimal after `#`.
fn number(word: &str) -> Option<u32> {
    let word = word.to_ascii_lowercase();
    match word.strip_prefix('#') {
        Some(digits) => digits.parse().ok(),
        None => u32::from_str_radix(
            word.strip_prefix("0x")
                .or(word.strip_suffix('h'))
                .unwrap_or(&word),
            16,
        )
        .ok(),
    }
}

fn is_in_word(character: char) -> bool {
    character.is_alphanumeric() || "_.$@?#~".contains(character)
}

/// What is left of a line.
#[derive(Clone)]
pub struct Words<'a> {
    rest: &'a str,
    pub registers: Registers,
    symbols: &'a Symbols,
}

impl<'a> Words<'a> {
    pub fn new(text: &'a str, registers: Registers, symbols: &'a Symbols) -> Words<'a> {
        Words {
            rest: text,
            registers,
            symbols,
        }
    }

    /// Passes over spaces and commas first. A semicolon begins a comment.
    pub fn is_done(&mut self) -> bool {
        self.rest = self
            .rest
            .trim_start_matches(|it: char| it.is_whitespace() || it == ',');
        self.rest.is_empty() || self.rest.starts_with(';')
    }

    pub fn finish(&mut self) -> Result<()> {
        if self.is_done() {
            return Ok(());
        }
        invalid(format!("{:?} is left over", self.rest))
    }

    /// What `take` reads, unless the line is at its end.
    pub fn optional<T>(&mut self, take: impl FnOnce(&mut Self) -> Result<T>) -> Result<Option<T>> {
        (!self.is_done()).then(|| take(self)).transpose()
    }

    pub fn take(&mut self, mark: char) -> bool {
        self.is_done();
        self.take_adjacent(mark)
    }

    fn take_adjacent(&mut self, mark: char) -> bool {
        self.rest
            .strip_prefix(mark)
            .map(|rest| self.rest = rest)
            .is_some()
    }

    pub fn peek(&mut self) -> &'a str {
        self.is_done();
        self.rest
            .split(|it| !is_in_word(it))
            .next()
            .unwrap_or_default()
    }

    pub fn word(&mut self) -> &'a str {
        let word = self.peek();
        self.skip(word.len());
        word
    }

    pub fn skip(&mut self, bytes: usize) {
        self.rest = &self.rest[bytes..];
    }

    /// The whole of the rest, comment marks and all.
    pub fn remainder(&mut self) -> &'a str {
        std::mem::take(&mut self.rest).trim()
    }

    fn missing<T>(&self, what: &str) -> Result<T> {
        match self.rest {
            "" => invalid(format!("{what} is missing")),
            rest => invalid(format!("expected {what} at {rest:?}")),
        }
    }

    fn term(&mut self, what: &str) -> Result<Value> {
        let mut word = self.peek();
        let plain = |number: u32| Value {
            segment: None,
            number,
        };
        let value = if let Some(&mut value) = register(&mut self.registers, word) {
            plain(value.into())
        } else if let Some(meaning) = self.symbol(word) {
            match meaning? {
                Meaning::Label(at, _) => Value {
                    segment: Some(at.segment),
                    number: at.offset.into(),
                },
                Meaning::Constant(value) => plain(value.into()),
            }
        } else if word.is_empty() {
            return self.missing(what);
        } else {
            // A length may follow with no space, as in 100L20.
            let before_length = word
                .split_once(['l', 'L'])
                .filter(|(_, length)| length.is_empty() || number(length).is_some());
            let digits = before_length.map_or(word, |(digits, _)| digits);
            let unknown = || {
                Error::Invalid(format!(
                    "{word} is not a hexadecimal number, a register or a symbol"
                ))
            };
            let value = plain(number(digits).ok_or_else(unknown)?);
            word = digits;
            value
        };
        self.skip(word.len());
        Ok(value)
    }

    fn sum(&mut self, what: &str) -> Result<Value> {
        let mut sum = self.term(what)?;
        while let Some(sign) = ['+', '-']
            .into_iter()
            .find(|&sign| self.take_adjacent(sign))
        {
            let term = self.term("a number")?;
            let mask = if sum.number.max(term.number) < SEGMENT_BYTES {
                0xFFFF
            } else {
                u32::MAX
            };
            let addend = if sign == '+' {
                term.number
            } else {
                term.number.wrapping_neg()
            };
            sum = Value {
                segment: sum.segment.or(term.segment),
                number: sum.number.wrapping_add(addend) & mask,
            };
        }
        Ok(sum)
    }

    pub fn number_up_to(&mut self, largest: u32, what: &str) -> Result<u32> {
        match self.sum(what)?.number {
            number if number <= largest => Ok(number),
            number => invalid(format!(
                "{number:X} is too large for {what}: the most is {largest:X}"
            )),
        }
    }

    pub fn value(&mut self, what: &str) -> Result<u16> {
        Ok(self.number_up_to(0xFFFF, what)? as u16)
    }

    pub fn byte(&mut self) -> Result<u8> {
        Ok(self.number_up_to(0xFF, "a byte")? as u8)
    }

    pub fn decimal<T: std::str::FromStr>(&mut self, what: &str) -> Result<T> {
        let parsed = self.peek().trim_start_matches('#').parse();
        let number = parsed.or_else(|_| self.missing(what))?;
        self.word();
        Ok(number)
    }

    /// `segment:offset`, a label, an offset in the `usual` segment, or a linear address above FFFF.
    pub fn address(&mut self, usual: u16) -> Result<Address> {
        let Value { segment, number } = self.sum("an address")?;
        let has_segment = self.take_adjacent(':');
        match u16::try_from(number) {
            Ok(segment) if has_segment => Ok(Address::new(segment, self.value("an offset")?)),
            Ok(offset) => Ok(Address::new(segment.unwrap_or(usual), offset)),
            Err(_) if has_segment || number > LAST_ADDRESS => {
                invalid(format!("{number:X} is beyond the 8088's reach"))
            }
            Err(_) => Ok(Address::new((number >> 4) as u16 & 0xF000, number as u16)),
        }
    }

    /// `L` and a length, if that is next.
    pub fn length(&mut self) -> Result<Option<u32>> {
        let word = self.peek();
        let rest = word
            .strip_prefix(['l', 'L'])
            .filter(|_| self.symbol(word).is_none());
        if !rest.is_some_and(|rest| rest.is_empty() || number(rest).is_some()) {
            return Ok(None);
        }
        self.skip(1);
        self.number_up_to(SEGMENT_BYTES, "a length").map(Some)
    }

    /// A local label may go by its own part, within the routine that is running.
    fn symbol(&self, word: &str) -> Option<Result<Meaning>> {
        self.symbols.find(word).or_else(|| {
            let (routine, _) = self.symbols.routine_at(listing::place(&self.registers))?;
            word.starts_with('.')
                .then(|| self.symbols.find(&format!("{routine}{word}")))?
        })
    }

    /// An address, then the last offset or `L` and a length. Those may be left out if there is a `usual_length`.
    pub fn range(&mut self, usual_segment: u16, usual_length: Option<u32>) -> Result<Range> {
        let start = self.address(usual_segment)?;
        let length = if let Some(length) = self.length()? {
            length
        } else if let Some(length) = usual_length.filter(|_| self.is_done()) {
            return Ok(Range::up_to(start, length));
        } else if self.is_done() {
            return self.missing("the end of the range");
        } else {
            (self.address(start.segment)?.linear() + 1).saturating_sub(start.linear())
        };
        match Range::up_to(start, length) {
            _ if length == 0 => invalid(format!("the range from {start} ends before it starts")),
            range if range.length == length => Ok(range),
            _ => invalid(format!(
                "the range from {start} runs past the end of its segment"
            )),
        }
    }

    /// Bytes and quoted text, to the end of the line.
    pub fn list(&mut self) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        while !self.is_done() {
            let Some((_, close)) = QUOTES
                .into_iter()
                .find(|&(open, _)| self.take_adjacent(open))
            else {
                bytes.push(self.byte()?);
                continue;
            };
            let Some((text, rest)) = self.rest.split_once(close) else {
                return invalid(format!("the closing {close} is missing"));
            };
            for character in text.chars() {
                let lacking = || Error::Invalid(format!("code page 437 has no {character:?}"));
                bytes.push(pcjr_text::code_of(character).ok_or_else(lacking)?);
            }
            // A doubled quote stands for one.
            if rest.starts_with(close) {
                bytes.extend(pcjr_text::code_of(close));
            }
            self.rest = rest;
        }
        if bytes.is_empty() {
            return self.missing("the list of bytes or quoted text");
        }
        Ok(bytes)
    }
}
