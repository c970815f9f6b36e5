//! VGM files where other commands meet them.

use std::ffi::OsString;
use std::path::Path;

use anyhow::Result;
use pcjr_asset::Vgm;
use serde_json::{Value, json};

use crate::console;
use crate::files::{self, InFile};
use crate::report::without_controls;

pub fn is_vgm(path: &Path) -> bool {
    Vgm::is_plausible(&files::head(path))
}

fn advice(path: &Path) -> String {
    format!(
        "`pcjr asset music {} -o {}` converts it for a game",
        files::quoted(path),
        files::quoted(&path.with_extension("inc"))
    )
}

/// A line about the file, and the same as JSON.
pub fn describe(path: &Path) -> Result<(String, Value)> {
    let vgm = Vgm::parse(&files::read(path)?).in_file(path)?;
    let own = vgm.clock().map(|clock| format!("SN76489 at {clock} Hz"));
    let chips = Vec::from_iter(own.into_iter().chain(vgm.other_chips()));
    let mut text = format!("VGM music, {:.1} seconds", vgm.seconds());
    if let Some(second) = vgm.loop_second() {
        text += &format!(", loops to {second:.1}");
    }
    if !chips.is_empty() {
        text += &format!(", for the {}", chips.join(" and the "));
    }
    if vgm.clock().is_some() {
        text += &format!("; {}", advice(path));
    }
    let facts = json!({
        "seconds": vgm.seconds(), "loop_second": vgm.loop_second(),
        "clock": vgm.clock(), "other_chips": vgm.other_chips(),
    });
    Ok((text, facts))
}

/// Tells what to do with a file that a command has refused, if it is a tune for the PCjr's chip.
pub fn mention(path: &Path) {
    let has_music = |file: Vec<u8>| Vgm::parse(&file).is_ok_and(|vgm| vgm.clock().is_some());
    if is_vgm(path) && files::read(path).is_ok_and(has_music) {
        let hint = format!("it is VGM music; {}", advice(path));
        console::note(without_controls(&hint));
    }
}

/// The same for the argument with which an error begins.
pub fn mention_subject(error: &str, arguments: impl Iterator<Item = OsString>) {
    let mut paths = arguments.map(|argument| files::unplaced(argument.as_ref()));
    if let Some(path) = paths.find(|path| error.starts_with(&format!("{}: ", path.display()))) {
        mention(&path);
    }
}
