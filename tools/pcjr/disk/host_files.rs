//! Copying the host's files and folders onto a volume.

use std::collections::{HashMap, HashSet};
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use clap::Args;
use pcjr_disk::fat::{
    Attributes, Error, Format, Metadata, Name, Volume, matches_wildcard, path_text,
};

use super::{attributes, paths};
use crate::files::{self, InFile};
use crate::{console, dates};

/// Past these no diskette is large enough, so there is no point in reading on.
const MOST_ITEMS: usize = 20_000;
const MOST_BYTES: usize = 64 << 20;
/// DOS's paths have no room for more levels.
const DEEPEST: usize = 32;

#[derive(Args, Default)]
pub struct CopyOptions {
    /// Convert text to code page 437 with CRLF line ends
    #[arg(long)]
    text: bool,
    /// Set the files' attributes: any of R (read-only), H (hidden), S (system) and A (archive)
    #[arg(long, value_name = "LETTERS", value_parser = parse_attributes)]
    attributes: Option<Attributes>,
}

fn parse_attributes(letters: &str) -> Result<Attributes> {
    Attributes::from_letters(letters).context("attributes are R, H, S and A")
}

/// A file, or with no content a directory, to add.
pub struct Item {
    pub source: PathBuf,
    pub path: Vec<Name>,
    pub content: Option<Vec<u8>>,
    pub metadata: Metadata,
}

/// Reads and names `sources` as for an empty diskette of any size, but for the file `image`.
/// Also gives what to tell the user.
pub fn list(sources: &[PathBuf], image: &Path) -> Result<(Vec<Item>, Vec<String>)> {
    let mut volume = Volume::format(Format::DoubleSided9, pcjr_loader::NO_SYSTEM_BOOT_SECTOR);
    let options = CopyOptions::default();
    let mut plan = Plan::new(&mut volume, &options, image, false);
    plan.gather_all(sources, &[])?;
    Ok((plan.items, plan.notes))
}

/// Everything is named and read before anything is added, so that a shortage is known in full.
pub struct Plan<'a> {
    volume: &'a mut Volume,
    options: &'a CopyOptions,
    force: bool,
    /// The image itself, which is not copied into itself.
    image: Option<PathBuf>,
    items: Vec<Item>,
    taken: HashSet<Vec<Name>>,
    /// For each path that several files are cut to, how many of its forms have been tried.
    tried: HashMap<Vec<Name>, usize>,
    bytes: usize,
    notes: Vec<String>,
}

impl<'a> Plan<'a> {
    pub fn new(
        volume: &'a mut Volume,
        options: &'a CopyOptions,
        image: &Path,
        force: bool,
    ) -> Plan<'a> {
        let image = image.canonicalize().ok();
        Plan {
            volume,
            options,
            force,
            image,
            items: Vec::new(),
            taken: HashSet::new(),
            tried: HashMap::new(),
            bytes: 0,
            notes: Vec::new(),
        }
    }

    /// Copies `sources` into a directory, and gives what to tell the user once that is saved.
    pub fn copy(mut self, sources: &[PathBuf], into: &[Name], image: &Path) -> Result<Vec<String>> {
        self.gather_all(sources, into)?;
        let sizes = self
            .items
            .iter()
            .map(|item| (&item.path[..], item.content.as_ref().map(Vec::len)));
        self.volume.ensure_room(sizes).in_file(image)?;
        for Item {
            path,
            content,
            metadata,
            ..
        } in &self.items
        {
            match content {
                Some(content) => self.volume.add_file(path, content, *metadata),
                None => self.volume.add_directory(path, *metadata),
            }
            .in_file(image)?;
        }
        Ok(self.notes)
    }

    fn gather_all(&mut self, sources: &[PathBuf], into: &[Name]) -> Result<()> {
        let mut expanded = Vec::new();
        for source in sources {
            expanded.extend(expand(source).in_file(source)?);
        }
        self.gather(expanded, into, &mut Vec::new())
    }

    fn gather(
        &mut self,
        mut sources: Vec<PathBuf>,
        into: &[Name],
        ancestors: &mut Vec<PathBuf>,
    ) -> Result<()> {
        // A name that needs no change has first claim on itself.
        let mut claimed = HashSet::new();
        let mut seen = HashSet::new();
        sources.retain(|source| seen.insert(source.clone()));
        for source in &sources {
            let name = Name::for_host(&host_name(source));
            if paths::is_spelt(name, &host_name(source)) {
                claimed.insert(name);
            }
        }
        for source in &sources {
            let host = fs::metadata(source).in_file(source)?;
            let real = source.canonicalize().unwrap_or_default();
            if self.image.as_ref() == Some(&real) {
                self.notes.push(format!(
                    "{} is the image itself, and is left out",
                    source.display()
                ));
                continue;
            }
            ensure!(
                !ancestors.contains(&real),
                "{}: it is a link to a folder that contains it",
                source.display()
            );
            self.check_limits(into).in_file(source)?;
            ensure!(
                host.is_dir() || host.is_file(),
                "{}: it is neither a file nor a folder",
                source.display()
            );
            let path = self.place(source, host.is_dir(), into, &claimed)?;
            let mut metadata = Metadata {
                attributes: attributes::read(source, &host),
                modified: dates::stamp(host.modified()?)?,
            };
            if host.is_file() {
                let content = self.read(source)?;
                self.bytes += content.len();
                metadata.attributes = self.options.attributes.unwrap_or(metadata.attributes);
                self.items.push(Item {
                    source: source.clone(),
                    path,
                    content: Some(content),
                    metadata,
                });
                continue;
            }
            if self.volume.find(&path).is_none() {
                self.items.push(Item {
                    source: source.clone(),
                    path: path.clone(),
                    content: None,
                    metadata,
                });
            }
            ancestors.push(real);
            self.gather(folder_content(source).in_file(source)?, &path, ancestors)?;
            ancestors.pop();
        }
        Ok(())
    }

    /// Whether one more item may go into a directory.
    fn check_limits(&self, into: &[Name]) -> Result<()> {
        check_count(self.items.len() + 1)?;
        ensure!(
            self.bytes <= MOST_BYTES,
            "the files come to more than the limit of {} MB",
            MOST_BYTES >> 20
        );
        ensure!(into.len() < DEEPEST, Error::TooDeep);
        Ok(())
    }

    /// Chooses the path on the disk. Only a file of the very same name is replaced.
    fn place(
        &mut self,
        source: &Path,
        is_folder: bool,
        into: &[Name],
        claimed: &HashSet<Name>,
    ) -> Result<Vec<Name>> {
        let host_name = host_name(source);
        let nearest = Name::for_host(&host_name);
        let plain = [into, &[nearest]].concat();
        let first = self.tried.get(&plain).map_or(1, |&tried| tried + 1);
        let numbered = (first..=u16::MAX.into()).map(|it| (it, nearest.numbered(it as u16)));
        for (number, name) in std::iter::once((first - 1, nearest)).chain(numbered) {
            let path = [into, &[name]].concat();
            let is_own = paths::is_spelt(name, &host_name);
            if self.taken.contains(&path) || !is_own && claimed.contains(&name) {
                continue;
            }
            match self.volume.find(&path) {
                Some(_) if !is_own && !self.force => continue,
                Some(old) if old.is_directory != is_folder => {
                    return Err(Error::Exists(old.path_text())).in_file(source);
                }
                Some(old) if !is_folder => {
                    let is_protected =
                        old.metadata.attributes.has(Attributes::READ_ONLY) && !self.force;
                    ensure!(
                        !is_protected,
                        "{} is read-only; --force replaces it",
                        old.path_text()
                    );
                    self.volume.remove(&path)?;
                    self.notes.push(format!(
                        "{} replaces the existing {}",
                        source.display(),
                        old.path_text()
                    ));
                }
                _ => {}
            }
            if !is_own {
                let reason = if name == nearest {
                    String::new()
                } else {
                    format!(", as {nearest} is taken")
                };
                self.notes.push(format!(
                    "{} becomes {}{reason}",
                    source.display(),
                    path_text(&path)
                ));
            }
            self.taken.insert(path.clone());
            self.tried.insert(plain, number);
            return Ok(path);
        }
        Err(Error::Exists(nearest.to_string())).in_file(source)
    }

    fn read(&self, source: &Path) -> Result<Vec<u8>> {
        let content = files::read(source)?;
        if !self.options.text {
            return Ok(content);
        }
        let Ok(text) = pcjr_text::decode(&content) else {
            console::warn_of(source, "it is not text, so is copied as it is");
            return Ok(content);
        };
        files::mention_encoding(source, &content);
        files::for_the_pc(source, &content, &text, "\r\n").in_file(source)
    }
}

fn host_name(path: &Path) -> String {
    path.file_name()
        .unwrap_or_default()
        .to_string_lossy()
        .into_owned()
}

fn check_count(count: usize) -> Result<()> {
    ensure!(
        count <= MOST_ITEMS,
        "there are more files and folders than the limit of {MOST_ITEMS}"
    );
    Ok(())
}

fn folder_content(folder: &Path) -> Result<Vec<PathBuf>> {
    matching(folder, |_| true)
}

fn matching(folder: &Path, is_wanted: impl Fn(&Path) -> bool) -> Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for entry in fs::read_dir(folder)? {
        paths.extend(Some(entry?.path()).filter(|path| is_wanted(path)));
        check_count(paths.len())?;
    }
    paths.sort();
    Ok(paths)
}

/// `folder/.` stands for what is in it. Wildcards that no shell has expanded are expanded here.
fn expand(source: &Path) -> Result<Vec<PathBuf>> {
    let name = host_name(source);
    if name.is_empty()
        || source
            .to_string_lossy()
            .trim_end_matches(['/', '\\'])
            .rsplit(['/', '\\'])
            .next()
            == Some(".")
    {
        return folder_content(source);
    }
    if source.exists() || !name.contains(['*', '?']) {
        return Ok(vec![source.to_owned()]);
    }
    let is_match = |path: &Path| matches_wildcard(&name, &host_name(path));
    let matches = matching(&source.with_file_name("."), is_match)?;
    ensure!(!matches.is_empty(), "no file has such a name");
    Ok(matches)
}
