//! Batch files, and the commands that steer them.

use std::collections::VecDeque;

use super::line::{self, after_keyword, first_word, skip_delimiters, split_where, words};
use super::{Failure, Outcome, SYNTAX_ERROR, Shell, names};
use crate::console::CTRL_Z;

const LABEL_LENGTH: usize = 8;
/// Each nested shell holds a whole one.
pub(super) const LARGEST_BATCH: usize = 1 << 20;
/// Room for several commands in a pipe, with their variables filled in.
const LONGEST_LINE: usize = 8 * line::LONGEST;

/// A batch file that is under way.
pub(super) struct Batch {
    /// From its drive's root.
    path: Vec<u8>,
    /// The system's count of writes to batch files when this one was last read.
    writes_seen: u32,
    file: Vec<u8>,
    lines: Vec<Vec<u8>>,
    /// The offset in the file after each line.
    ends: Vec<usize>,
    next: usize,
    /// From `%0` on.
    parameters: VecDeque<Vec<u8>>,
}

impl Batch {
    pub fn new(path: Vec<u8>, writes_seen: u32, file: &[u8], name: &[u8], tail: &[u8]) -> Batch {
        let parameters = [name].into_iter().chain(words(tail));
        let mut batch = Batch {
            path,
            writes_seen,
            file: file.to_vec(),
            lines: Vec::new(),
            ends: Vec::new(),
            next: 0,
            parameters: parameters.map(<[u8]>::to_vec).collect(),
        };
        batch.append(file, 0);
        batch
    }

    /// Adds the lines of a part of the file, which begins at `offset`.
    fn append(&mut self, part: &[u8], offset: usize) {
        self.lines.extend(lines(part));
        let text = split_where(part, |byte| byte == CTRL_Z).0;
        let ends = (offset + 1..).zip(text).filter(|&(_, &byte)| byte == b'\n');
        self.ends.extend(ends.map(|(end, _)| end));
        self.ends.resize(self.lines.len(), offset + text.len());
    }

    /// Goes on at the same offset in what the file now holds, as PC DOS does, which reads it line by line.
    fn reload(&mut self, file: &[u8]) {
        let offset = self.ends[..self.next]
            .last()
            .map_or(0, |&end| end.min(file.len()));
        (self.file, self.lines, self.ends) = (file.to_vec(), Vec::new(), Vec::new());
        self.append(&file[..offset], 0);
        self.next = self.lines.len();
        self.append(&file[offset..], offset);
    }

    /// The next line that is not a label, with its parameters and variables filled in.
    pub fn next_line(&mut self, variable: impl Fn(&[u8]) -> Option<Vec<u8>>) -> Option<Vec<u8>> {
        let mut ahead = self.lines.iter().skip(self.next);
        self.next += ahead.position(|line| label(line).is_none())? + 1;
        let (mut rest, mut line) = (&self.lines[self.next - 1][..], Vec::new());
        while line.len() < LONGEST_LINE
            && let [byte, after @ ..] = rest
        {
            rest = after;
            match (byte, after) {
                (b'%', [b'%', after @ ..]) => {
                    line.push(b'%');
                    rest = after;
                }
                (b'%', [digit @ b'0'..=b'9', after @ ..]) => {
                    let parameter = self.parameters.get(usize::from(digit - b'0'));
                    line.extend(parameter.into_iter().flatten());
                    rest = after;
                }
                (b'%', _) => {
                    if let (name, [_, after @ ..]) = split_where(after, |byte| byte == b'%') {
                        line.extend(variable(&name.to_ascii_uppercase()).unwrap_or_default());
                        rest = after;
                    }
                }
                _ => line.push(*byte),
            }
        }
        Some(line)
    }
}

/// The lines of a text file, in code page 437.
pub(super) fn lines(file: &[u8]) -> Vec<Vec<u8>> {
    let code = |character| pcjr_text::code_of(character).unwrap_or(b'?');
    let text: Vec<u8> = match pcjr_text::decode(file) {
        Ok(text) => pcjr_text::plain(&text).text.chars().map(code).collect(),
        // Text that is thick with control codes, such as bells, is still a batch file.
        Err(_) => file.iter().copied().filter(|&byte| byte != b'\r').collect(),
    };
    let text = split_where(&text, |byte| byte == CTRL_Z || byte == 0).0;
    text.split_inclusive(|&byte| byte == b'\n')
        .map(|line| line.strip_suffix(b"\n").unwrap_or(line).to_vec())
        .collect()
}

fn label(line: &[u8]) -> Option<Vec<u8>> {
    skip_delimiters(line).strip_prefix(b":").map(label_key)
}

fn label_key(text: &[u8]) -> Vec<u8> {
    let word = first_word(text).0;
    word[..word.len().min(LABEL_LENGTH)].to_ascii_uppercase()
}

impl Shell<'_, '_> {
    /// Menu programs put the user's choice in the batch file that has started them.
    pub(super) fn follow_batch_file(&mut self) -> Outcome {
        let writes = self.dos.files.batch_writes;
        let Some(batch) = self.batch.as_mut().filter(|it| it.writes_seen != writes) else {
            return Ok(());
        };
        batch.writes_seen = writes;
        let path = batch.path.clone();
        match (self.read_file(&path), &mut self.batch) {
            (Ok(file), Some(batch)) if file.len() <= LARGEST_BATCH && file != batch.file => {
                batch.reload(&file)
            }
            (Ok(_) | Err(Failure::Message(_)), _) => {}
            (Err(failure), _) => return Err(failure),
        }
        Ok(())
    }

    pub(super) fn goto(&mut self, tail: &[u8]) -> Outcome {
        let Some(batch) = &mut self.batch else {
            return Ok(());
        };
        let wanted = Some(label(tail).unwrap_or_else(|| label_key(tail)));
        self.rounds.clear();
        match batch.lines.iter().position(|line| label(line) == wanted) {
            Some(index) => batch.next = index,
            None => {
                self.end_batch();
                return Err("Label not found".into());
            }
        }
        Ok(())
    }

    pub(super) fn shift(&mut self) -> Outcome {
        if let Some(batch) = &mut self.batch {
            batch.parameters.pop_front();
        }
        Ok(())
    }

    pub(super) fn if_then(&mut self, tail: &[u8]) -> Outcome {
        let negated = after_keyword(tail, "NOT");
        let (holds, command) = self.condition(negated.unwrap_or(tail))?;
        match skip_delimiters(command) {
            [] => Err(SYNTAX_ERROR.into()),
            command if holds == negated.is_none() => self.command(command),
            _ => Ok(()),
        }
    }

    /// Whether the condition at the start of `text` holds, and what follows it.
    fn condition<'t>(&mut self, text: &'t [u8]) -> Outcome<(bool, &'t [u8])> {
        let (left, rest) = first_word(text);
        if let Some(rest) = rest.trim_ascii_start().strip_prefix(b"==") {
            let (right, command) = first_word(rest);
            return Ok((left == right, command));
        }
        let (operand, command) = first_word(rest);
        let holds = match &left.to_ascii_uppercase()[..] {
            b"EXIST" => !self.files(operand)?.is_empty(),
            b"ERRORLEVEL" => {
                let level = line::number(operand).ok_or(Failure::from(SYNTAX_ERROR))?;
                u16::from(self.error_level) >= level
            }
            _ => return Err(SYNTAX_ERROR.into()),
        };
        Ok((holds, command))
    }

    pub(super) fn for_each(&mut self, tail: &[u8]) -> Outcome {
        if self.is_in_round {
            self.rounds.clear();
            return Err("FOR cannot be nested".into());
        }
        let (variable, set, command) = for_parts(tail).ok_or(Failure::from(SYNTAX_ERROR))?;
        for item in words(set) {
            let mut values = vec![item.to_vec()];
            if names::is_wild(item) {
                let (files, folder) = (self.files(item)?, names::split(item).0);
                let paths = files.iter().map(|file| [folder, &file.name].concat());
                values = paths.collect();
            }
            let rounds = values.iter().map(|value| replace(command, variable, value));
            self.rounds.extend(rounds);
        }
        Ok(())
    }
}

/// The variable, set and command of `%V IN (set) DO command`.
fn for_parts(tail: &[u8]) -> Option<(&[u8], &[u8], &[u8])> {
    let (variable @ [b'%', _], rest) = first_word(tail) else {
        return None;
    };
    let (keyword, rest) = split_where(rest, |byte| byte == b'(');
    after_keyword(keyword, "IN")?;
    let (set, rest) = split_where(rest.get(1..)?, |byte| byte == b')');
    let command = after_keyword(rest.get(1..)?, "DO")?;
    Some((variable, set, skip_delimiters(command)))
}

fn replace(mut text: &[u8], variable: &[u8], value: &[u8]) -> Vec<u8> {
    let mut result = Vec::new();
    while let [byte, rest @ ..] = text {
        let after = text.strip_prefix(variable);
        result.extend(after.map_or(std::slice::from_ref(byte), |_| value));
        text = after.unwrap_or(rest);
    }
    result
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn variables_cannot_make_a_line_without_end() {
        let mut batch = Batch::new(Vec::new(), 0, &b"%A%".repeat(1000), b"T", b"");
        let line = batch.next_line(|_| Some(vec![b'x'; 30_000]));
        assert_eq!(line.map(|line| line.len()), Some(30_000));
    }
}
