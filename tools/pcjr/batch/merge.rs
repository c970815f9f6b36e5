//! Gathers the results of shards into one folder.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use super::journal::{self, Journal};
use super::result::JobResult;
use super::schedule::progress_bar;
use super::shard::Shard;
use super::store::{self, Part};
use crate::files::{self, InFile, Temporary};
use crate::report::count;

const SHARDS_NAMED: usize = 20;

/// The merged part, and what it lacks if it lacks anything.
pub fn run(folders: &[PathBuf], out: &Path) -> Result<(Part, Option<String>)> {
    let mut sources = Vec::new();
    for folder in folders {
        sources.extend(parts_under(folder)?);
    }
    // A shard is at least as new as an earlier merge of it.
    sources.sort_by_key(|(_, part)| part.shard == Shard::WHOLE);
    let (first_folder, first) = &sources[0];
    for (folder, part) in &sources {
        ensure!(
            part.batch == first.batch,
            "{} and {} hold different batches; give every shard the same manifest, or the same \
             paths and flags",
            first_folder.display(),
            folder.display()
        );
    }
    let whole = Part {
        shard: Shard::WHOLE,
        ..first.clone()
    };
    whole.make_room(out)?;
    let mut merged = Journal::draft(whole.results(out))?;
    let bar = progress_bar(whole.jobs)?;
    for (folder, part) in &sources {
        let is_in_place = folder.canonicalize()? == out.canonicalize()?;
        for result in journal::read(&part.results(folder)) {
            let mut paths = result.files.iter().chain([&result.folder]);
            ensure!(
                paths.all(|path| store::is_inside(path)) && result.index < whole.jobs,
                "{}: the result of {:?} is damaged",
                part.results(folder).display(),
                result.name
            );
            if merged.has(result.index) {
                continue;
            }
            if !is_in_place {
                copy(&result, folder, out)?;
            }
            merged.add(&result)?;
            bar.inc(1);
        }
    }
    let lack = (merged.count() < whole.jobs).then(|| lack(&sources, merged.count()));
    whole.write_label(out)?;
    merged.finish()?;
    Ok((whole, lack))
}

fn copy(result: &JobResult, from: &Path, out: &Path) -> Result<()> {
    let bench = Temporary::folder_in(out).in_file(out)?;
    for file in &result.files {
        let (source, copy) = (
            from.join(&result.folder).join(file),
            bench.path().join(file),
        );
        files::refuse_link(&source)?;
        ensure!(
            source.is_file(),
            "{}: there is no such file",
            source.display()
        );
        files::make_folder(copy.parent().unwrap_or(out))?;
        (fs::copy(&source, copy).context("cannot copy it")).in_file(&source)?;
    }
    store::keep(out, result, bench.path())
}

/// The parts in a folder, or else in the folders in it, which is how CI systems unpack them.
fn parts_under(folder: &Path) -> Result<Vec<(PathBuf, Part)>> {
    let mut folders = vec![folder.to_owned()];
    if !store::is_output(folder) {
        let entries = fs::read_dir(folder).in_file(folder)?.flatten();
        folders = entries.map(|entry| entry.path()).collect();
        folders.sort();
    }
    let parts = Vec::from_iter(folders.into_iter().flat_map(|folder| {
        (Part::all_in(&folder).into_iter()).map(move |part| (folder.clone(), part))
    }));
    ensure!(
        !parts.is_empty(),
        "{}: it holds no results of pcjr batch",
        folder.display()
    );
    Ok(parts)
}

fn lack(sources: &[(PathBuf, Part)], found: usize) -> String {
    let Part { jobs, shard, .. } = sources[0].1;
    let absent = (1..=shard.count)
        .map(|number| Shard { number, ..shard })
        .filter(|shard| sources.iter().all(|(_, part)| part.shard != *shard));
    let absent = Vec::from_iter(absent.take(SHARDS_NAMED).map(|shard| shard.to_string()));
    let cause = match absent.len() {
        0 => "finish them with --resume".to_owned(),
        1 => format!("shard {} is missing", absent[0]),
        _ => format!("the missing shards include {}", absent.join(", ")),
    };
    format!(
        "no result for {} of {}; {cause}",
        jobs - found,
        count(jobs, "job")
    )
}
