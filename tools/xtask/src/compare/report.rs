//! The score, and a page with both screens of each title that differs.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::fs;
use std::path::Path;

use anyhow::Result;

use super::screen::{PICTURE, Screen};
use super::titles::Title;
use super::verdict::Verdict;

pub struct Comparison<'a> {
    pub title: &'a Title,
    pub verdict: Verdict,
    /// `None` if there was no point in running it.
    pub ours: Option<Screen>,
    pub reference: Screen,
}

/// Prints the score and the titles that differ, and writes `report.md` in `out`.
pub fn write(out: &Path, comparisons: &[Comparison], left_out: &[String]) -> Result<()> {
    let score = score(comparisons, left_out.len())?;
    let mut page = format!("# Comparison with IBM's ROM and PC DOS\n\n{score}");
    for verdict in [Verdict::Different, Verdict::Alike] {
        for it in comparisons.iter().filter(|it| it.verdict == verdict) {
            if verdict == Verdict::Different {
                println!("{verdict}: {}", it.title.name);
            }
            writeln!(page, "\n## {}: {verdict}", it.title.name)?;
            show(&mut page, out, "IBM's", &it.reference)?;
            (it.ours.iter()).try_for_each(|ours| show(&mut page, out, "Ours", ours))?;
        }
    }
    writeln!(page, "\n## Every title\n")?;
    for it in comparisons {
        writeln!(page, "- {}: {}", it.title.name, it.verdict)?;
    }
    (left_out.iter()).try_for_each(|line| writeln!(page, "- left out: {line}"))?;
    let file = out.join("report.md");
    fs::write(&file, page)?;
    println!("\n{score}\nBoth screens of each are in {}", file.display());
    Ok(())
}

fn score(comparisons: &[Comparison], left_out: usize) -> Result<String> {
    let mut counts = BTreeMap::<Verdict, usize>::new();
    for comparison in comparisons {
        *counts.entry(comparison.verdict).or_default() += 1;
    }
    let count = |verdict| counts.get(&verdict).copied().unwrap_or(0);
    let good = count(Verdict::Same) + count(Verdict::Alike);
    let counted = good + count(Verdict::Different);
    let mut text = format!("{good} of {counted} titles that run on IBM's software match.\n\n");
    for (verdict, count) in &counts {
        writeln!(text, "- {count} {verdict}")?;
    }
    if left_out > 0 {
        writeln!(text, "- {left_out} media left out")?;
    }
    Ok(text)
}

fn show(page: &mut String, out: &Path, side: &str, screen: &Screen) -> Result<()> {
    let picture = screen.folder.strip_prefix(out)?.join(PICTURE);
    let mode = screen.video_mode.as_deref().unwrap_or("unknown");
    write!(page, "\n[{side}]({}), in mode {mode}", picture.display())?;
    (screen.message.iter()).try_for_each(|message| write!(page, ", failed: {message}"))?;
    writeln!(page, ":\n")?;
    for row in screen.rows.join("\n").trim_end().lines() {
        writeln!(page, "    {row}")?;
    }
    Ok(())
}
