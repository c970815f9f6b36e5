//! The two BASICs whose answers count as right.

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

use super::keyboard::{Started, join_rows};

/// Debian's PC-BASIC is a module of this Python alone.
const PYTHON: &str = "/usr/bin/python3";

pub fn ibm(rom: &Path, cases: &[String]) -> Result<Vec<Option<String>>> {
    let bytes = std::fs::read(rom).with_context(|| format!("cannot read {}", rom.display()))?;
    let rom = bytes.as_slice().try_into();
    let started = Started::rom_basic(rom.context("a system ROM has 65536 bytes")?)?;
    let answer = |case: &String| Some(started.copy().answer(case));
    Ok(cases.iter().map(answer).collect())
}

/// There is no answer where PC-BASIC crashes or hangs.
pub fn pc_basic(cases: &[String]) -> Result<Vec<Option<String>>> {
    let mut python = Command::new(PYTHON)
        .args(["-X", "utf8", "-c", include_str!("pc_basic.py")])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .with_context(|| format!("cannot run {PYTHON}"))?;
    let sent = (python.stdin.take()).map(|mut input| input.write_all(cases.join("\n").as_bytes()));
    let output = python.wait_with_output()?;
    ensure!(output.status.success(), "is PC-BASIC installed?");
    sent.transpose()?;
    let screens = String::from_utf8(output.stdout)?;
    let answer = |screen: &str| (!screen.is_empty()).then(|| join_rows(screen.split('¶')));
    let answers = Vec::from_iter(screens.lines().map(answer));
    ensure!(answers.len() == cases.len(), "PC-BASIC left cases out");
    Ok(answers)
}
