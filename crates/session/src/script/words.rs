//! The words of a script's line.

use std::collections::VecDeque;
use std::path::PathBuf;

use pcjr_machine::{FRAME, SECOND, Ticks, ticks_in};

use pcjr_text::{notation, suggestion};

use super::Result;
use super::memory::{ADDRESS_SPACE, COMPARISONS};

const LONGEST_LINE: usize = 1 << 20;

#[derive(Clone, Copy, PartialEq)]
enum Quotes {
    None,
    /// Backslashes are literal.
    Single,
    Double,
}

struct Word<'a> {
    text: String,
    quotes: Quotes,
    /// The line from this word on.
    rest: &'a str,
}

pub struct Words<'a> {
    words: VecDeque<Word<'a>>,
    /// The length of what follows the last word.
    tail: usize,
}

/// The length of a time such as `30 frames`, `30frames` or `1frame`, if that is what it is.
pub fn frames(time: &str) -> Option<Ticks> {
    let time = time.trim().to_ascii_lowercase();
    let count = time.strip_suffix("frames").or(time.strip_suffix("frame"))?;
    Some((notation::seconds(count).ok()? * FRAME as f64).round() as Ticks)
}

/// The text up to the closing quote, and what follows that.
fn quoted(text: &str, quotes: Quotes, close: char) -> Result<(String, &str)> {
    let mut inside = String::new();
    let mut characters = text.chars();
    while let Some(character) = characters.next() {
        let rest = characters.as_str();
        if character == close {
            return Ok((inside, rest));
        } else if character == '\\' && quotes == Quotes::Double && rest.starts_with(['"', '\\']) {
            // A doubled backslash stays so, as text, paths and patterns each read it their own way.
            inside += if rest.starts_with('"') { "\"" } else { r"\\" };
            characters.next();
        } else {
            inside.push(character);
        }
    }
    let hint = if text.contains("\\\"") {
        r#"; \" is a quote within the text, and \\ a backslash"#
    } else {
        ""
    };
    refuse!("the closing {close} is missing{hint}")
}

/// Whether `rest`, which begins with `#`, is the value of a `memory` condition and no comment.
fn is_decimal_value(words: &VecDeque<Word>, rest: &str) -> bool {
    let is_sign = |word: &&Word| COMPARISONS.iter().any(|(sign, _)| word.text == *sign);
    let mut before = words.iter().rev().skip_while(is_sign);
    let keyword = before.nth(2).map(|word| word.text.as_str());
    rest[1..].starts_with(|it: char| it.is_ascii_digit())
        && keyword.is_some_and(|word| word.eq_ignore_ascii_case("memory"))
        && words.front().is_some_and(|word| {
            (["wait", "expect", "at"].iter()).any(|it| word.text.eq_ignore_ascii_case(it))
        })
}

impl<'a> Words<'a> {
    pub fn split(line: &'a str) -> Result<Words<'a>> {
        require!(
            !line.trim().contains('\n'),
            r"a step is one line; write a line break as \n"
        );
        require!(
            line.len() <= LONGEST_LINE,
            "the line is longer than the limit of {} MB",
            LONGEST_LINE >> 20
        );
        let mut words = VecDeque::new();
        let mut tail = line;
        loop {
            let rest = tail.trim_start_matches(|c: char| c.is_whitespace() || c == '\u{FEFF}');
            let (quotes, close) = match rest.chars().next() {
                Some('#') if is_decimal_value(&words, rest) => (Quotes::None, ' '),
                None | Some('#') => break,
                Some('"') => (Quotes::Double, '"'),
                Some('“') => (Quotes::Double, '”'),
                Some('\'') => (Quotes::Single, '\''),
                Some('‘') => (Quotes::Single, '’'),
                Some(_) => (Quotes::None, ' '),
            };
            let text;
            (text, tail) = if quotes == Quotes::None {
                let end = rest.find(char::is_whitespace).unwrap_or(rest.len());
                (rest[..end].to_owned(), &rest[end..])
            } else {
                quoted(&rest[close.len_utf8()..], quotes, close)?
            };
            words.push_back(Word { text, quotes, rest });
        }
        let tail = tail.len();
        Ok(Words { words, tail })
    }

    pub fn is_empty(&self) -> bool {
        self.words.is_empty()
    }

    /// What is left of the line, without its comment.
    pub fn source(&self) -> &'a str {
        (self.words.front()).map_or("", |word| &word.rest[..word.rest.len() - self.tail])
    }

    pub fn is_quoted(&self) -> bool {
        (self.words.front()).is_some_and(|word| word.quotes != Quotes::None)
    }

    pub fn starts_with_number(&self) -> bool {
        let is_number = |text: &str| text.parse::<f64>().is_ok();
        self.words.front().is_some_and(|word| {
            is_number(&word.text) || word.quotes == Quotes::None && frames(&word.text).is_some()
        })
    }

    /// Takes the next word if it is this one.
    pub fn take(&mut self, keyword: &str) -> bool {
        let is_next = |word: &Word| word.text.eq_ignore_ascii_case(keyword);
        !self.is_quoted() && self.words.front().is_some_and(is_next) && self.any("").is_ok()
    }

    pub fn any(&mut self, what: &str) -> Result<String> {
        let word = self.words.pop_front();
        Ok(word.ok_or_else(|| format!("{what} is missing"))?.text)
    }

    /// Takes one of the keywords. `what` names them in an error.
    pub fn choose(&mut self, what: &str, keywords: &[&'static str]) -> Result<&'static str> {
        if let Some(keyword) = keywords.iter().find(|keyword| self.take(keyword)) {
            return Ok(keyword);
        }
        let choices = format!("; the choices are {}", keywords.join(", "));
        let word = self
            .any(what)
            .map_err(|error| format!("{error}{choices}"))?;
        let hint = suggestion(&word, keywords.iter().copied()).unwrap_or(choices);
        refuse!("`{}` is not {what}{hint}", word.escape_debug())
    }

    /// Takes one of the keywords, unless the line is over.
    pub fn option(&mut self, keywords: &[&'static str]) -> Result<Option<&'static str>> {
        let is_given = !self.is_empty();
        (is_given.then(|| self.choose("an option of this step", keywords))).transpose()
    }

    pub fn finish(&self) -> Result<()> {
        let extra = self.source();
        require!(self.is_empty(), "`{extra}` is more than this step takes");
        Ok(())
    }

    pub fn text(&mut self) -> Result<String> {
        let source = self.source();
        let word = self.words.pop_front().ok_or("the text is missing")?;
        require!(!word.text.is_empty(), "the text is empty");
        let text = pcjr_text::plain(&word.text).text;
        match word.quotes {
            Quotes::None => refuse!("text goes in quotes: \"{source}\""),
            Quotes::Single => Ok(text),
            Quotes::Double => Ok(notation::unescape(&text)),
        }
    }

    /// A path has no escapes, and either slash parts its folders on every host.
    pub fn path(&mut self) -> Result<PathBuf> {
        let path = self.any("the file's name")?;
        require!(!path.is_empty(), "the file's name is empty");
        Ok(if cfg!(windows) {
            path.into()
        } else {
            path.replace('\\', "/").into()
        })
    }

    pub fn time(&mut self) -> Result<Ticks> {
        let mut word = self.any("the time")?.to_ascii_lowercase();
        if self.take("frames") || self.take("frame") {
            word += " frames";
        }
        let ticks = if let Some(ticks) = frames(&word) {
            Some(ticks)
        } else if let Some(ticks) = word.strip_suffix('t') {
            (ticks.parse().ok()).filter(|&ticks| ticks <= 1_000_000_000 * SECOND)
        } else if let Some(milliseconds) = word.strip_suffix("ms") {
            notation::seconds(milliseconds)
                .ok()
                .map(|it| ticks_in(it) / 1000)
        } else {
            notation::seconds(word.strip_suffix('s').unwrap_or(&word))
                .ok()
                .map(ticks_in)
        };
        ticks.ok_or_else(|| {
            format!("`{word}` is not a time, such as 2.5, 500ms, 30 frames or 238944t")
        })
    }

    pub fn hex(&mut self, what: &str, most: u16) -> Result<u16> {
        let word = self.any(what)?;
        (notation::hex(&word).ok().filter(|&value| value <= most))
            .ok_or_else(|| format!("{what} is hexadecimal, from 0 to {most:X}, not `{word}`"))
    }

    /// A number of bytes that fit from `address` on.
    pub fn length(&mut self, address: u32) -> Result<u32> {
        let length = notation::size(&self.any("the length")?).map_err(|error| error.to_string())?;
        let most = ADDRESS_SPACE - address;
        let fits = |length: &u32| (1..=most).contains(length);
        (u32::try_from(length).ok().filter(fits))
            .ok_or_else(|| format!("the length from that address is 1 to {most} bytes"))
    }
}
