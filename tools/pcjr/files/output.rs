//! Writing outputs whole or not at all.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};

use super::{InFile, Temporary, open_with, uninterrupted};

/// As many as Linux follows.
const MOST_LINKS: usize = 40;

pub fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    write_together([(path, bytes)])
}

/// Replaces no file until all of them have been written.
pub fn write_together(
    files: impl IntoIterator<Item = (impl AsRef<Path>, impl AsRef<[u8]>)>,
) -> Result<()> {
    let mut drafts = Vec::new();
    for (path, bytes) in files {
        drafts.push(Draft::new(path.as_ref(), bytes.as_ref())?);
    }
    Draft::commit_all(drafts)
}

/// Has `write` fill a file under the first numbered name that is free, in `folder` or, if that
/// fails, in the current, the home or the temporary folder.
pub fn write_new(
    folder: &Path,
    name: impl Fn(u32) -> OsString,
    write: impl Fn(&Path) -> Result<()>,
) -> Result<PathBuf> {
    let write_in = |folder: &Path| {
        let mut number = 1;
        let path = loop {
            let path = folder.join(name(number));
            match File::create_new(&path) {
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists => number += 1,
                result => break result.in_file(&path).map(|_| path)?,
            }
        };
        write(&path).inspect_err(|_| drop(fs::remove_file(&path)))?;
        Ok(path)
    };
    let others = [
        Some(PathBuf::new()),
        std::env::home_dir(),
        Some(std::env::temp_dir()),
    ];
    write_in(folder).or_else(|error| {
        let mut others = others.iter().flatten();
        others.find_map(|folder| write_in(folder).ok()).ok_or(error)
    })
}

/// Finds out before long work whether its result can be kept, and that it would not replace an input.
pub fn check_output(path: &Path, inputs: &[impl AsRef<Path>]) -> Result<()> {
    if let Ok(target) = path.canonicalize()
        && inputs.iter().any(|input| {
            input
                .as_ref()
                .canonicalize()
                .is_ok_and(|input| input == target)
        })
    {
        bail!(
            "{}: it is also an input; choose another name for the output",
            path.display()
        );
    }
    Output::create(path).map(drop)
}

fn cannot_write<T>(result: Result<T, impl Into<anyhow::Error>>, path: &Path) -> Result<T> {
    (result.map_err(|error| error.into().context("cannot write it"))).in_file(path)
}

/// A file that takes its name only once it is complete.
pub struct Output {
    file: File,
    draft: Draft,
}

/// An output that is complete and closed.
struct Draft {
    path: PathBuf,
    temporary: Temporary,
    /// The file to replace, or `None` for a device or pipe, which gets a copy.
    target: Option<PathBuf>,
}

impl Output {
    pub fn create(path: &Path) -> Result<Output> {
        cannot_write(Output::open(path), path)
    }

    fn open(path: &Path) -> Result<Output> {
        let existing = fs::metadata(path).ok();
        let target = match &existing {
            Some(existing) if existing.is_dir() => bail!("it is a folder"),
            Some(existing) if !existing.is_file() => None,
            Some(existing) => {
                // A rename would get round the file's own permissions.
                ensure!(!existing.permissions().readonly(), "it is read-only");
                File::options().write(true).open(path)?;
                Some(path.canonicalize()?)
            }
            None => Some(end_of_links(path)?),
        };
        let folder = target
            .as_deref()
            .and_then(Path::parent)
            .map_or_else(std::env::temp_dir, Path::to_owned);
        let shown = folder.display();
        ensure!(folder.is_dir(), "the folder {shown} does not exist");
        let (temporary, file) = Temporary::file_in(&folder)
            .with_context(|| format!("no file can be made in the folder {shown}"))?;
        if let Some((existing, target)) = existing.zip(target.as_ref()) {
            inherit(&file, target, &existing)?;
        }
        let path = path.to_owned();
        let draft = Draft {
            path,
            temporary,
            target,
        };
        Ok(Output { file, draft })
    }

    pub fn file(&self) -> &File {
        &self.file
    }

    pub fn path(&self) -> &Path {
        &self.draft.path
    }

    pub fn write(&self, bytes: impl AsRef<[u8]>) -> Result<()> {
        cannot_write(self.file().write_all(bytes.as_ref()), self.path())
    }

    pub fn commit(self) -> Result<()> {
        Draft::commit_all(vec![self.close()?])
    }

    /// Syncing also brings out the errors that a network file system keeps until a file is closed.
    fn close(self) -> Result<Draft> {
        let Output { file, draft } = self;
        // What goes into a temporary folder is synced when it comes out.
        let folder = draft.target.as_deref().and_then(Path::parent);
        if folder.is_some_and(|folder| !Temporary::is_named_as_one(folder)) {
            cannot_write(sync(&file), &draft.path)?;
        }
        Ok(draft)
    }
}

impl Draft {
    fn new(path: &Path, bytes: &[u8]) -> Result<Draft> {
        let output = Output::create(path)?;
        output.write(bytes)?;
        output.close()
    }

    fn commit_all(drafts: Vec<Draft>) -> Result<()> {
        // A pipe may take for ever, so Ctrl-C does not wait for those.
        for draft in drafts.iter().filter(|draft| draft.target.is_none()) {
            cannot_write(draft.copy_to_device(), &draft.path)?;
        }
        let rename = |draft: &Draft| match &draft.target {
            Some(target) => cannot_write(fs::rename(draft.temporary.path(), target), &draft.path),
            None => Ok(()),
        };
        uninterrupted(|| drafts.iter().try_for_each(rename))
    }

    fn copy_to_device(&self) -> Result<()> {
        let mut device = open_with(File::options().write(true), &self.path)?;
        match io::copy(&mut File::open(self.temporary.path())?, &mut device) {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error.into()),
            _ => Ok(()),
        }
    }
}

/// A file system that has no way to sync is no reason to fail.
pub fn sync(file: &File) -> io::Result<()> {
    use io::ErrorKind::{InvalidInput, Unsupported};
    match file.sync_all() {
        Err(error) if matches!(error.kind(), InvalidInput | Unsupported) => Ok(()),
        result => result,
    }
}

/// Where a file that is not there yet belongs: a link to it stays a link.
fn end_of_links(path: &Path) -> Result<PathBuf> {
    let mut path = std::path::absolute(path)?;
    for _ in 0..MOST_LINKS {
        match fs::read_link(&path) {
            Ok(next) => path = path.with_file_name("").join(next),
            Err(_) => return Ok(path),
        }
    }
    bail!("it is a link that leads back to itself")
}

/// Gives a file the permissions of the one that it replaces and, as far as this user may, its
/// owner, access list and other extended attributes.
fn inherit(file: &File, old: &Path, metadata: &fs::Metadata) -> io::Result<()> {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        use xattr::FileExt;

        let _ = fchown(file, None, Some(metadata.gid()));
        for name in xattr::list(old).into_iter().flatten() {
            if let Ok(Some(value)) = xattr::get(old, &name) {
                let _ = file.set_xattr(name, &value);
            }
        }
        let _ = fchown(file, Some(metadata.uid()), None);
    }
    #[cfg(not(unix))]
    let _ = old;
    file.set_permissions(metadata.permissions())
}
