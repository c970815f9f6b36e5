//! Paths on a diskette as users type them: either slash, any letter case, and wildcards.

use pcjr_disk::fat::{Entry, Error, Name, Volume, matches_wildcard};

use crate::console;

pub fn components(path: &str) -> Vec<&str> {
    let path = ["A:", "a:", "::"]
        .iter()
        .find_map(|drive| path.strip_prefix(drive))
        .unwrap_or(path);
    let mut parts = Vec::new();
    for part in path.split(['/', '\\']) {
        match part {
            "" | "." => {}
            ".." => drop(parts.pop()),
            _ => parts.push(part),
        }
    }
    parts
}

/// The entries that a pattern names. The root stands for all that is in it.
pub fn select<'a>(entries: &'a [Entry], pattern: &str) -> Result<Vec<&'a Entry>, Error> {
    let parts = components(pattern);
    if parts.is_empty() {
        return Ok(entries
            .iter()
            .filter(|entry| entry.path.len() == 1)
            .collect());
    }
    let fits = |entry: &&Entry| {
        entry.path.len() == parts.len()
            && parts
                .iter()
                .zip(&entry.path)
                .all(|(part, name)| matches_wildcard(part, &name.to_string()))
    };
    let selected: Vec<_> = entries.iter().filter(fits).collect();
    if selected.is_empty() {
        return Err(Error::NotFound(format!("file or directory {pattern}")));
    }
    Ok(selected)
}

/// An entry and all that is in it.
pub fn within<'a>(entries: &'a [Entry], top: &'a Entry) -> impl Iterator<Item = &'a Entry> {
    let is_inside = |entry: &&Entry| {
        top.is_directory && entry.path.len() > top.path.len() && entry.path.starts_with(&top.path)
    };
    std::iter::once(top).chain(entries.iter().filter(is_inside))
}

/// The names of a directory that may have yet to be made.
pub fn directory(volume: &Volume, path: &str) -> Vec<Name> {
    let entries = volume.entries();
    let mut names = Vec::new();
    for part in components(path) {
        let is_it = |entry: &&Entry| {
            entry.path[..entry.path.len() - 1] == names && is_spelt(entry.name(), part)
        };
        let name = entries
            .iter()
            .find(is_it)
            .map_or_else(|| Name::for_host(part), Entry::name);
        if !is_spelt(name, part) {
            console::note(format_args!("{part} becomes {name}"));
        }
        names.push(name);
    }
    names
}

/// Whether the two differ at most in letter case.
pub fn is_spelt(name: Name, text: &str) -> bool {
    name.to_string() == text.to_uppercase()
}
