//! `manifest.json`: with the files beside it, all that is needed to write a tape again bit for bit.

use std::path::{Component, Path};

use anyhow::{Context, Result, ensure};
use pcjr_tape::{BLOCK, Health, Item, Record};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::content::{self, Kind};
use super::master::Master;
use crate::files::{self, InFile};
use crate::{console, values};

pub const NAME: &str = "manifest.json";
const FORMAT: &str = "pcjr-tape";
const VERSION: u64 = 1;

#[derive(Serialize, Deserialize)]
pub struct Manifest {
    format: String,
    version: u64,
    pub files: Vec<Entry>,
}

#[derive(Serialize, Deserialize)]
pub struct Entry {
    pub file: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub listing: Option<String>,
    pub name: Option<String>,
    #[serde(rename = "type")]
    pub kind: Kind,
    pub status: Status,
    pub faults: Vec<String>,
    pub size: usize,
    sha256: String,
    /// Whether the file has a line feed after each CR that the tape has.
    line_feeds: bool,
    /// The bytes of the file before the tape's content.
    prefix: usize,
    pub records: Vec<RecordEntry>,
}

/// A record is `before`, the next `length` bytes of the content, and `after`.
#[derive(Serialize, Deserialize)]
pub struct RecordEntry {
    gap: f64,
    before: String,
    length: usize,
    after: String,
    trailer: bool,
    pub blocks: Vec<BlockEntry>,
}

#[derive(Serialize, Deserialize)]
pub struct BlockEntry {
    pub status: Status,
    pub time: f64,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    Good,
    Repaired,
    Bad,
}

impl From<Health> for Status {
    fn from(health: Health) -> Status {
        match health {
            Health::Good => Status::Good,
            Health::Repaired => Status::Repaired,
            Health::Bad => Status::Bad,
        }
    }
}

fn to_hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

fn from_hex(text: &str) -> Result<Vec<u8>> {
    let byte = |pair: &[u8]| {
        str::from_utf8(pair)
            .ok()
            .filter(|pair| pair.len() == 2)
            .and_then(|pair| values::hex(pair).ok())
    };
    text.as_bytes()
        .chunks(2)
        .map(|pair| Some(byte(pair)? as u8))
        .collect::<Option<_>>()
        .context("`before` and `after` are pairs of hexadecimal digits")
}

fn milliseconds(seconds: f64) -> f64 {
    (seconds * 1000.0).round() / 1000.0
}

impl Entry {
    /// Describes an item, as yet with no file name, and gives its file.
    pub fn of(item: &Item) -> (Entry, Vec<u8>) {
        let kind = Kind::of_header(item.header);
        let content = item.content();
        let line_feeds = kind.has_lines(&content);
        let (prefix, suffix) = kind.wrapping(item.header);
        let file = [
            prefix.clone(),
            if line_feeds {
                content::with_line_feeds(&content)
            } else {
                content
            },
            suffix,
        ]
        .concat();
        let record = |(record, content): &(&Record, std::ops::Range<usize>)| {
            let bytes = record.bytes();
            RecordEntry {
                gap: milliseconds(record.gap),
                before: to_hex(&bytes[..content.start]),
                length: content.len(),
                after: to_hex(&bytes[content.end.max(content.start)..]),
                trailer: record.has_end || item.faults.is_empty(),
                blocks: record
                    .blocks
                    .iter()
                    .map(|block| BlockEntry {
                        status: block.health.into(),
                        time: milliseconds(block.time),
                    })
                    .collect(),
            }
        };
        let records: Vec<RecordEntry> = item.records.iter().map(record).collect();
        let is_repaired = records
            .iter()
            .flat_map(|record| &record.blocks)
            .any(|block| block.status == Status::Repaired);
        let entry = Entry {
            file: String::new(),
            listing: None,
            name: item
                .header
                .map(|header| console::harmless(&header.name).trim_end().to_owned()),
            kind,
            status: match (item.faults.is_empty(), is_repaired) {
                (false, _) => Status::Bad,
                (true, true) => Status::Repaired,
                (true, false) => Status::Good,
            },
            faults: item.faults.clone(),
            size: file.len(),
            sha256: to_hex(&Sha256::digest(&file)),
            line_feeds,
            prefix: prefix.len(),
            records,
        };
        (entry, file)
    }

    /// The records as they were on the tape or, if the file has been edited, new ones for it.
    fn records(&self, folder: &Path) -> Result<(Vec<Record>, bool)> {
        let path = folder.join(&self.file);
        let is_plain = Path::new(&self.file)
            .components()
            .all(|part| matches!(part, Component::Normal(_)));
        let is_inside = is_plain
            && path
                .canonicalize()
                .in_file(&path)?
                .starts_with(folder.canonicalize()?);
        ensure!(is_inside, "{:?} is outside the folder", self.file);
        let file = files::read(&path)?;
        if !to_hex(&Sha256::digest(&file)).eq_ignore_ascii_case(&self.sha256) {
            console::warn_of(
                &path,
                "it has changed since it was decoded, so is encoded anew",
            );
            let name = content::tape_name(Some(self.name.as_deref().unwrap_or_default()), "")?;
            let records = self.kind.records(&path, &file, name, None);
            return Ok((records.in_file(&path)?, true));
        }
        let content = file.get(self.prefix..).unwrap_or_default();
        let content = if self.line_feeds {
            &content::without_line_feeds(content)
        } else {
            content
        };
        let mut rest = content;
        let record = |entry: &RecordEntry| {
            let piece = rest
                .split_off(..entry.length)
                .context("its records are longer than its file")?;
            let bytes = [&from_hex(&entry.before)?, piece, &from_hex(&entry.after)?].concat();
            ensure!(
                bytes.len() == entry.blocks.len() * BLOCK,
                "a record does not fill its blocks"
            );
            let mut record = Record::new(&bytes);
            (record.gap, record.has_end) = (entry.gap, entry.trailer);
            for (block, _) in record
                .blocks
                .iter_mut()
                .zip(&entry.blocks)
                .filter(|(_, entry)| entry.status == Status::Bad)
            {
                block.health = Health::Bad;
            }
            Ok(record)
        };
        let records = self
            .records
            .iter()
            .map(record)
            .collect::<Result<_>>()
            .with_context(|| self.file.clone())?;
        if self.status == Status::Bad {
            console::error(format_args!(
                "{}: it is damaged, and so is its copy: bad blocks get a wrong CRC",
                path.display()
            ));
        }
        Ok((records, self.status != Status::Bad))
    }
}

impl Manifest {
    pub fn new(files: Vec<Entry>) -> Manifest {
        Manifest {
            format: FORMAT.into(),
            version: VERSION,
            files,
        }
    }

    /// Adds the records of a folder that `decode` wrote, and says whether they are all whole.
    pub fn add_folder(folder: &Path, master: &mut Master) -> Result<bool> {
        let path = folder.join(NAME);
        let bytes = files::read(&path)
            .context("a folder to encode must be one that `tape decode` wrote")?;
        let text = files::text_of(&path, &bytes)?;
        let mut read = || {
            let json: serde_json::Value = serde_json::from_str(&text)?;
            ensure!(json["format"] == FORMAT, "it is not a tape manifest");
            ensure!(
                json["version"].is_u64(),
                "its version must be a whole number with no quotes or point, as in \"version\": {VERSION}"
            );
            ensure!(
                json["version"] == VERSION,
                "its version is {}, but this pcjr reads version {VERSION}; try a later one",
                json["version"]
            );
            let mut is_whole = true;
            for entry in serde_json::from_str::<Manifest>(&text)?.files {
                let (more, is_entry_whole) = entry.records(folder)?;
                master.add(more)?;
                is_whole &= is_entry_whole;
            }
            Ok(is_whole)
        };
        read().in_file(&path)
    }
}
