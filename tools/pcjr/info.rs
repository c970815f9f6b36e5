//! `pcjr info`: what a file is, going by its content and then its name.

use std::fmt;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use clap::Args;
use pcjr_basic::Program;
use pcjr_cart::Image;
use pcjr_media::Kind;
use serde::Serialize;
use serde_json::{Value, json};

use crate::asset::vgm;
use crate::cart::info as cart_info;
use crate::files::{self, InFile};
use crate::report::{self, count};
use crate::screen::description as screen;
use crate::screen::drawing::Drawing;
use crate::tape::recording;
use crate::{Verdict, archives, disk};

/// Say what files are: cartridges, diskettes, tapes, programs, screen dumps, tunes and system ROMs
#[derive(Args)]
#[command(after_help = "Example:\n  pcjr info game.jrc dos.img donkey.bas")]
pub struct Arguments {
    /// The files to describe
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// Report as JSON
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Description {
    #[serde(rename = "type")]
    sort: &'static str,
    #[serde(skip)]
    text: String,
    #[serde(flatten)]
    facts: Value,
}

impl fmt::Display for Description {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.text)
    }
}

pub fn run(arguments: &Arguments) -> Result<Verdict> {
    let descriptions = arguments.files.iter().map(|path| {
        let description = if let (file, Some(segment)) = files::placed(path) {
            let image = |bytes: Vec<u8>| Image::parse_at(&bytes, Some(segment)).in_file(&file);
            files::read(&file)
                .and_then(image)
                .and_then(|it| cartridge(&it))
        } else if vgm::is_vgm(path) {
            music(path)
        } else if archives::is_archive(path) {
            archive(path)
        } else if crate::kinds::is_recording(path) {
            tape(path)
        } else {
            disk::flux::read(path).and_then(|file| describe(path, &file).in_file(path))
        };
        (path.as_path(), description)
    });
    report::print_each(descriptions, arguments.json)?;
    Ok(Verdict::Good)
}

fn describe(path: &Path, file: &[u8]) -> Result<Description> {
    ensure!(!file.is_empty(), "the file is empty");
    if let Some(drawing) = Drawing::of_file(file)? {
        return picture(&drawing);
    }
    match Kind::of(path, file) {
        Some(Kind::Cartridge) => cartridge(&Image::parse(file)?),
        Some(Kind::Diskette) => diskette(file),
        Some(Kind::DosProgram) if pcjr_loader::Program::is_exe(file) => exe(file),
        Some(Kind::DosProgram) => com(file),
        Some(Kind::BatchFile) => text("dos-batch-file", "DOS batch file", file),
        Some(Kind::BasicProgram) => basic(file),
        Some(Kind::Source) => text("nasm-source", "NASM source", file),
        Some(Kind::Elf) => Ok(elf(file)),
        Some(Kind::Dump) => dump(file),
        _ => match pcjr_media::other_than_code(file) {
            Some(other) => bail!("it is {other}, not a kind of file that pcjr knows"),
            None => bail!("it is not a kind of file that pcjr knows"),
        },
    }
}

/// A ZIP of one diskette and no other medium is described as that diskette.
fn archive(path: &Path) -> Result<Description> {
    let archive = pcjr_files::open_archive(path)?;
    let contents = archive.contents();
    if contents.media.len() < 2
        && contents.programs.is_empty()
        && files::head(path).starts_with(b"PK")
        && let Ok(description) = files::read(path).and_then(|file| diskette(&file))
    {
        return Ok(description);
    }
    let mut text = format!("archive, {}", count(archive.members().len(), "file"));
    let mut members = Vec::new();
    for member in contents.media.iter().chain(&contents.programs) {
        let name = Path::new(&member.path);
        let described = match member.kind {
            Some(Kind::Tape) => tape(&path.join(name)),
            _ => (member.bytes().map_err(Into::into)).and_then(|file| describe(name, file)),
        };
        let (line, mut facts) = match described {
            Ok(description) => (description.to_string(), serde_json::to_value(description)?),
            Err(error) => (
                format!("{error:#}"),
                json!({ "error": format!("{error:#}") }),
            ),
        };
        text += &format!(
            "\n  {}: {}",
            member.path,
            line.lines().next().unwrap_or_default()
        );
        facts["name"] = member.path.clone().into();
        members.push(facts);
    }
    contents
        .left_out
        .iter()
        .for_each(|line| text += &format!("\n  {line}"));
    Ok(Description {
        sort: "archive",
        text,
        facts: json!({ "files": archive.members().len(), "members": members, "left_out": contents.left_out }),
    })
}

fn cartridge(image: &Image) -> Result<Description> {
    let description = cart_info::Description::new(image);
    let is_system =
        description.summary.kind == pcjr_cart::Kind::System.name() && !image.states_segment();
    let (sort, noun) = if is_system {
        ("system-rom", "system ROM")
    } else {
        ("cartridge", "cartridge")
    };
    Ok(Description {
        sort,
        text: format!("{noun}, {description}"),
        facts: serde_json::to_value(description)?,
    })
}

fn diskette(file: &[u8]) -> Result<Description> {
    let (description, _) = disk::description::Description::of(&pcjr_disk::Image::open(file)?);
    Ok(Description {
        sort: "diskette",
        text: description.to_string(),
        facts: serde_json::to_value(description)?,
    })
}

/// A recording may be larger than any other input, so is read as a stream.
fn tape(path: &Path) -> Result<Description> {
    let take = recording::recover(path)?;
    let (seconds, records) = (take.seconds, take.records.len());
    let tape = pcjr_tape::Tape::of(&[take], false);
    let items = tape.items();
    let damaged = items.iter().filter(|item| !item.faults.is_empty()).count();
    let files = items.len();
    let unread = (tape.unread.iter()).fold(0.0, |sum, unread| sum + unread.end - unread.start);
    let mut text = format!(
        "cassette tape recording, {seconds:.0} seconds, {} in {}, {damaged} damaged",
        count(files, "file"),
        count(records, "record")
    );
    if !tape.unread.is_empty() {
        text += &format!(", {unread:.1} seconds of signal not read");
    }
    Ok(Description {
        sort: "tape",
        text,
        facts: json!({
            "seconds": seconds, "records": records, "files": files, "damaged": damaged,
            "unread_seconds": unread,
        }),
    })
}

fn basic(file: &[u8]) -> Result<Description> {
    let program = Program::from_file(file)?;
    let form = match file {
        _ if program.is_protected() => "protected",
        // FF FE is UTF-16's byte-order mark.
        [0xFF, second, ..] if *second != 0xFE || pcjr_text::decode(file).is_err() => "tokenised",
        _ => "text",
    };
    let (lines, damaged) = (program.line_count(), program.is_damaged());
    Ok(Description {
        sort: "basic-program",
        text: format!(
            "BASIC program, {form}, {}{}",
            count(lines, "line"),
            if damaged { ", damaged" } else { "" }
        ),
        facts: json!({ "size": file.len(), "form": form, "lines": lines, "damaged": damaged }),
    })
}

fn dump(file: &[u8]) -> Result<Description> {
    let description = screen::Description::of(file)?;
    Ok(Description {
        sort: description.sort(),
        text: description.to_string(),
        facts: serde_json::to_value(description)?,
    })
}

fn music(path: &Path) -> Result<Description> {
    let (text, facts) = vgm::describe(path)?;
    let sort = "music";
    Ok(Description { sort, text, facts })
}

fn picture(drawing: &Drawing) -> Result<Description> {
    Ok(Description {
        sort: "picture",
        text: format!("picture, {drawing}"),
        facts: serde_json::to_value(drawing)?,
    })
}

fn exe(file: &[u8]) -> Result<Description> {
    let header = pcjr_loader::ExeHeader::parse(file).context("it ends inside its EXE header")?;
    let (size, relocations) = (file.len(), header.relocation_count);
    let entry = format!("{:04X}:{:04X}", header.cs, header.ip);
    Ok(Description {
        sort: "dos-program",
        text: format!(
            "DOS program, EXE, {size} bytes, {}, entry at {entry}",
            count(relocations, "relocation")
        ),
        facts: json!({ "size": size, "form": "EXE", "relocations": relocations, "entry": entry }),
    })
}

/// DOS runs any file of these names that lacks an EXE header as a memory image.
fn com(file: &[u8]) -> Result<Description> {
    const LARGEST: usize = 0xFF00;
    let size = file.len();
    ensure!(
        size <= LARGEST,
        "it has no EXE header, and {size} bytes is too much for a COM program"
    );
    Ok(Description {
        sort: "dos-program",
        text: format!("DOS program, COM, {size} bytes"),
        facts: json!({ "size": size, "form": "COM" }),
    })
}

fn elf(file: &[u8]) -> Description {
    Description {
        sort: "elf-program",
        text: format!("ELF file, {}", count(file.len(), "byte")),
        facts: json!({ "size": file.len() }),
    }
}

fn text(sort: &'static str, noun: &str, file: &[u8]) -> Result<Description> {
    let lines = pcjr_text::decode(file)?.lines().count();
    Ok(Description {
        sort,
        text: format!("{noun}, {}", count(lines, "line")),
        facts: json!({ "size": file.len(), "lines": lines }),
    })
}
