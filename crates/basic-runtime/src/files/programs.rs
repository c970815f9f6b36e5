//! LOAD, SAVE, MERGE, and RUN with a file.

use pcjr_basic::{LineError, Program, line};
use pcjr_tape::FileType;

use super::channel::{Channel, Device, Mode, check_mode};
use super::disk::DiskFile;
use super::open::Place;
use crate::basic::Basic;
use crate::error::{Error, Failure, Result, legal};
use crate::program::{Lines, enter_line};

/// More than the text of any program that fits, in any encoding.
const LONGEST_FILE: usize = 1 << 20;

pub enum Content {
    Tokens(Program),
    Text(Vec<Vec<u8>>),
}

impl Content {
    fn of_file(bytes: &[u8]) -> Result<Content> {
        Ok(match line::of_text_file(bytes) {
            Some(lines) => Content::Text(lines),
            None => Content::Tokens(Program::from_file(bytes).or(Err(Error::BAD_FILE_MODE))?),
        })
    }
}

impl Basic<'_> {
    pub(super) fn read_program(&mut self, name: &[u8]) -> Result<Content> {
        let read_all = |file: &mut Channel, basic: &mut Basic| file.read_all(basic, LONGEST_FILE);
        let name = match self.place_of_program(name)? {
            Place::Tape(name) => name,
            place => return Content::of_file(&self.with_own_file(place, Mode::Input, read_all)?),
        };
        let types = [FileType::Tokenised, FileType::Protected, FileType::Ascii];
        let header = self.find_on_tape(name, &types)?;
        if header.file_type == FileType::Ascii {
            let mut file = Channel::new(Device::Tape { has_more: true }, Mode::Input);
            return Content::of_file(&read_all(&mut file, self)?);
        }
        let body = self.with_room(header.length, |basic, start| {
            basic.read_record(basic.at(start), header.length)?;
            Ok(basic.read(start, header.length.into()))
        })?;
        let is_protected = header.file_type == FileType::Protected;
        Ok(Content::Tokens(Program::from_body(&body, is_protected)))
    }

    pub(super) fn replace_program(&mut self, content: Content) -> Result<()> {
        match content {
            Content::Tokens(program) => self.load_program(&program),
            text => {
                self.program.is_protected = false;
                self.merge_program(Vec::new(), text)
            }
        }
    }

    /// The lines before a bad one are kept.
    pub(super) fn merge_program(&mut self, mut lines: Lines, content: Content) -> Result<()> {
        legal(!self.program.is_protected)?;
        let Content::Text(text) = content else {
            return check_mode(false);
        };
        let entered = text.iter().try_for_each(|text| {
            let (number, statements) = line::split_number(text).map_err(|error| match error {
                LineError::Unnumbered => Error::DIRECT_STATEMENT_IN_FILE.into(),
                error => Failure::from(error),
            })?;
            enter_line(&mut lines, number, self.tokenize(statements)?);
            self.program.last_line = number;
            Ok(())
        });
        self.set_program(lines).and(entered)
    }

    /// After RUN, when a file's name follows.
    pub fn run_file(&mut self) -> Result<()> {
        load(self, true)
    }

    /// For LIST to a file or device, and LLIST (`LPT1:`): writes each line with its line end.
    pub fn write_listing(&mut self, name: &[u8], lines: &[Vec<u8>]) -> Result<()> {
        let place = self.place_of_program(name)?;
        self.with_own_file(place, Mode::Output, |file, basic| {
            lines.iter().try_for_each(|line| {
                let line = Vec::from_iter(line.split(|&byte| byte == b'\n')).join(&b"\n\r"[..]);
                file.write_text(basic, &[&line, file.line_end()].concat())?;
                basic.check_break()
            })
        })
    }
}

/// With `,R` the program runs, and files stay open.
pub fn load(basic: &mut Basic, always_runs: bool) -> Result<()> {
    let name = basic.string()?;
    let keeps_files = basic.take(",");
    if keeps_files {
        basic.expect("R")?;
    }
    basic.expect_end()?;
    if !keeps_files && !basic.files.channels.is_empty() {
        // A program that traps the error still has its files.
        if let Place::Disk(path) = basic.place_of_program(&name)? {
            DiskFile::open(basic, path, Mode::Input)?.close(basic)?;
        }
        basic.close_files()?;
    }
    let content = basic.read_program(&name)?;
    basic.replace_program(content)?;
    if always_runs || keeps_files {
        return basic.start_program(None);
    }
    basic.flow.traces = false;
    basic.clear().and(Err(Failure::Ready))
}

pub fn merge(basic: &mut Basic) -> Result<()> {
    let name = basic.string()?;
    basic.expect_end()?;
    let content = basic.read_program(&name)?;
    basic.merge_program(basic.program.to_lines(), content)?;
    basic.close_files()?;
    basic.clear().and(Err(Failure::Ready))
}

pub fn save(basic: &mut Basic) -> Result<()> {
    let name = basic.string()?;
    let file_type = if !basic.take(",") {
        FileType::Tokenised
    } else if basic.take("P") {
        FileType::Protected
    } else {
        basic.expect("A").map(|()| FileType::Ascii)?
    };
    basic.expect_end()?;
    let protects = file_type == FileType::Protected;
    legal(protects || !basic.program.is_protected)?;
    let program = Program::from_lines(basic.program.to_lines());
    if file_type == FileType::Ascii {
        let lines = program
            .lines()
            .map(|(number, code)| line::show(number, code));
        // As after LIST, the program does not go on.
        basic.write_listing(&name, &Vec::from_iter(lines))?;
        return Err(Failure::Ready);
    }
    match basic.place_of_program(&name)? {
        Place::Tape(name) => {
            let body = program.to_body(protects);
            let length = body.len() as u16;
            basic.write_header(name, file_type, basic.at(basic.program.start), length)?;
            basic.with_room(length, |basic, start| {
                basic.write(start, &body);
                basic.write_record(basic.at(start), length)
            })
        }
        place => {
            let mut bytes = program.to_file(protects);
            // Closing the file writes its Ctrl-Z.
            bytes.pop();
            basic.with_own_file(place, Mode::Output, |file, basic| file.write(basic, &bytes))
        }
    }
}
