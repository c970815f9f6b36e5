//! Finds what there is to run, and puts each program on a diskette, which is all that PC DOS has.

use std::collections::BTreeSet;
use std::fs;
use std::num::NonZero;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use serde::Deserialize;
use walkdir::WalkDir;

use super::command::Pcjr;

/// BASIC's programs are not among them, since PC DOS on a PCjr needs a cartridge to run those.
const EXTENSIONS: [&str; 3] = [".COM", ".EXE", ".BAT"];
/// A diskette that has one of these is booted.
const SYSTEM_FILES: [&str; 4] = ["IBMBIO.COM", "IBMDOS.COM", "IO.SYS", "MSDOS.SYS"];
const LARGEST_DISKETTE: usize = 360 << 10;

pub struct Title {
    pub name: String,
    pub diskette: PathBuf,
    /// Its path on the diskette, with `/` between the names. With none, the diskette is booted.
    pub program: Option<String>,
}

#[derive(Default)]
pub struct Found {
    pub titles: Vec<Title>,
    /// A line for each medium that cannot be used, with the cause.
    pub left_out: Vec<String>,
}

/// What `pcjr info --json` says of a file, or of an archive's member.
#[derive(Default, Deserialize)]
#[serde(default)]
struct Medium {
    #[serde(rename = "type")]
    kind: String,
    name: String,
    error: Option<String>,
    members: Vec<Medium>,
}

/// What `pcjr disk ls --json` says.
#[derive(Default, Deserialize)]
#[serde(default)]
struct Listing {
    capacity: usize,
    entries: Vec<Entry>,
}

#[derive(Deserialize)]
struct Entry {
    path: String,
    directory: bool,
    size: u32,
}

struct Search<'a> {
    pcjr: &'a Pcjr,
    most: usize,
    scratch: &'a Path,
    found: Found,
    /// The names and sizes of the programs on the diskettes so far. Collections repeat some often.
    seen: BTreeSet<(String, u32)>,
}

pub fn find(
    pcjr: &Pcjr,
    paths: &[PathBuf],
    most: Option<NonZero<usize>>,
    scratch: &Path,
) -> Result<Found> {
    let mut search = Search {
        pcjr,
        most: most.map_or(usize::MAX, NonZero::get),
        scratch,
        found: Found::default(),
        seen: BTreeSet::new(),
    };
    for path in paths {
        search.walk(path)?;
    }
    Ok(search.found)
}

fn is_program(path: &str) -> bool {
    let path = path.to_uppercase();
    EXTENSIONS.iter().any(|it| path.ends_with(it)) && !SYSTEM_FILES.contains(&path.as_str())
}

/// At most `most`, evenly spread.
fn sample<T>(all: Vec<T>, most: usize) -> impl Iterator<Item = T> {
    let step = all.len().div_ceil(most).max(1);
    all.into_iter().step_by(step)
}

impl Search<'_> {
    fn walk(&mut self, top: &Path) -> Result<()> {
        let mut programs = Vec::new();
        for entry in WalkDir::new(top).follow_links(true).sort_by_file_name() {
            let path = entry?.into_path();
            if path.is_file() && is_program(&path.to_string_lossy()) {
                programs.push(path);
            } else if path.is_file() {
                let outcome = self.add_medium(&path);
                self.note(&path, outcome);
            }
        }
        for folder in programs.chunk_by(|one, other| one.parent() == other.parent()) {
            for path in sample(Vec::from_iter(folder), self.most) {
                let outcome = self.add_program(path);
                self.note(path, outcome);
            }
        }
        Ok(())
    }

    fn add_medium(&mut self, path: &Path) -> Result<()> {
        let json = self.pcjr.output("info --json", &[path])?.stdout;
        let [medium]: [Medium; 1] = serde_json::from_slice(&json)?;
        match (&medium.kind[..], medium.error) {
            (_, Some(error)) => bail!(error),
            ("diskette", _) => self.add_diskette(path, path),
            ("archive", _) => self.add_archive(path, &medium.members),
            _ => Ok(()),
        }
    }

    fn note(&mut self, name: &Path, outcome: Result<()>) {
        if let Err(error) = outcome {
            (self.found.left_out).push(format!("{}: {error:#}", name.display()));
        }
    }

    fn add(&mut self, name: &Path, diskette: &Path, program: Option<String>) {
        self.found.titles.push(Title {
            name: name.display().to_string(),
            diskette: diskette.into(),
            program,
        });
    }

    fn new_image(&self, name: &str) -> Result<PathBuf> {
        Ok(tempfile::tempdir_in(self.scratch)?.keep().join(name))
    }

    fn add_diskette(&mut self, image: &Path, name: &Path) -> Result<()> {
        let json = self.pcjr.output("disk ls --json", &[image])?.stdout;
        let Listing {
            capacity,
            mut entries,
        } = serde_json::from_slice(&json).unwrap_or_default();
        ensure!(capacity <= LARGEST_DISKETTE, "a PCjr cannot read it");
        let is_system = |entry: &Entry| SYSTEM_FILES.contains(&entry.path.as_str());
        if entries.is_empty() || entries.iter().any(is_system) {
            self.add(name, image, None);
        }
        entries.retain(|entry| !entry.directory && entry.size > 0 && is_program(&entry.path));
        entries.retain(|entry| self.seen.insert((entry.path.clone(), entry.size)));
        for entry in sample(entries, self.most) {
            self.add(&name.join(&entry.path), image, Some(entry.path));
        }
        Ok(())
    }

    /// Its diskettes, or else its files as one diskette.
    fn add_archive(&mut self, path: &Path, members: &[Medium]) -> Result<()> {
        let diskettes = Vec::from_iter(members.iter().filter(|it| it.kind == "diskette"));
        if diskettes.is_empty() && members.iter().any(|it| is_program(&it.name)) {
            let image = self.new_image("files.img")?;
            let saving = "run --headless --sleep 0 --save-disk";
            self.pcjr.succeed(saving, &[&image, path])?;
            return self.add_diskette(&image, path);
        }
        for diskette in diskettes {
            // This container keeps odd and damaged sectors.
            let (member, image) = (path.join(&diskette.name), self.new_image("member.imd")?);
            let copied = self.pcjr.succeed("disk convert -o", &[&image, &member]);
            let outcome = copied.and_then(|()| self.add_diskette(&image, &member));
            self.note(&member, outcome);
        }
        Ok(())
    }

    /// The diskette has the files beside the program too, if they fit.
    fn add_program(&mut self, path: &Path) -> Result<()> {
        let file_name = path.file_name().context("it has no name")?;
        let image = self.new_image("program.img")?;
        let beside = fs::read_dir(std::path::absolute(path)?.with_file_name(""))?;
        let mut files = Vec::from_iter(beside.flatten().map(|entry| entry.path()));
        files.sort();
        files.insert(0, image.clone());
        (self.pcjr.succeed("disk create", &files))
            .or_else(|_| self.pcjr.succeed("disk create", &[&image, path]))?;
        self.add(path, &image, Some(file_name.to_string_lossy().into()));
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn programs_are_known_by_name_and_sampled_evenly() {
        let names = ["a.com", "DIR/B.EXE", "C.BAT", "D.BAS", "IBMBIO.COM"];
        assert_eq!(names.map(is_program), [true, true, true, false, false]);
        let sampled = |most| Vec::from_iter(sample(Vec::from_iter(0..7), most));
        assert_eq!((sampled(3), sampled(usize::MAX).len()), (vec![0, 3, 6], 7));
    }
}
