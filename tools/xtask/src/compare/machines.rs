//! The two machines, and the steps that a title is taken through on both.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use sha2::{Digest, Sha256};

use super::Arguments;
use super::command::Pcjr;
use super::screen::{self, Screen};
use super::titles::Title;

/// Ours starts in 80 columns too.
const AUTOEXEC: &str = "MODE CO80\r\nECHO Started\r\n";
const AUTOEXEC_IS_OVER: &str = r"wait regex '^Started\s+A>$' timeout 200";
/// For two seconds after its last use of the drive, PC DOS takes the diskette to be the same.
const CHANGE_SECONDS: f64 = 3.0;
/// Shifts the clock from which a program seeds its random numbers, and the phase of what moves.
const LATER_SECONDS: f64 = 1.37;
/// Enough for IBM's self-test of 640K.
const SELF_TEST_SECONDS: u16 = 60;
const SECONDS_AFTER_KEY: u32 = 10;
const PATIENCE: u32 = 6;
/// Pressed and released, whether or not the guest asks.
const ENTER: &str = "scancode 1C 9C";

/// How a title is taken through its steps.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pace {
    Quick,
    /// With time for PC DOS to catch up: it is much slower at files and batch files.
    Patient,
    /// The same, but all of it a little later.
    Later,
}

pub struct Machines<'a> {
    arguments: &'a Arguments,
    ours: Pcjr,
    reference: Pcjr,
    /// A diskette that starts PC DOS.
    system: PathBuf,
    /// Has been fed all that the reference's runs have in common.
    setting: Sha256,
    out: &'a Path,
}

impl<'a> Machines<'a> {
    pub fn new(
        arguments: &'a Arguments,
        [ours, reference]: [Pcjr; 2],
        out: &'a Path,
        scratch: &Path,
    ) -> Result<Machines<'a>> {
        let system = system_diskette(&reference, arguments, scratch)?;
        let mut setting = Sha256::new();
        let files = [&arguments.bios, &arguments.dos, &scratch.join("CONFIG.SYS")];
        for file in files.into_iter().chain(&arguments.jrconfig) {
            setting.update(read(file)?);
        }
        setting.update(arguments.ram.to_le_bytes());
        Ok(Machines {
            arguments,
            ours,
            reference,
            system,
            setting,
            out,
        })
    }

    pub fn run_ours(&self, title: &Title, pace: Pace) -> Result<Screen> {
        let folder = self.folder("ours", title, pace)?;
        let start = match title.program {
            Some(_) => ["--dos", "--wait=A>"].map(OsString::from).into(),
            None => vec![title.diskette.clone().into()],
        };
        self.run(&self.ours, start, title, pace, &folder)
    }

    /// A run that has been made before is not made again.
    pub fn run_reference(&self, title: &Title, pace: Pace) -> Result<Screen> {
        let folder = self.folder("reference", title, pace)?;
        if let Ok(screen) = Screen::load(&folder) {
            return Ok(screen);
        }
        let mut start = vec!["--bios".into(), self.arguments.bios.clone().into()];
        match title.program {
            Some(_) => start.extend([self.system.clone().into(), step(AUTOEXEC_IS_OVER)]),
            None => start.push(title.diskette.clone().into()),
        }
        self.run(&self.reference, start, title, pace, &folder)
    }

    /// Named for all that the run depends on, but the emulator.
    fn folder(&self, side: &str, title: &Title, pace: Pace) -> Result<PathBuf> {
        let mut digest = self.setting.clone();
        digest.update(read(&title.diskette)?);
        digest.update(self.steps(title, pace).join("\n"));
        let name = digest.finalize()[..8]
            .iter()
            .fold(0, |name, &byte| name << 8 | u64::from(byte));
        Ok(self.out.join(side).join(format!("{name:016x}")))
    }

    /// What follows once the title's diskette is in the drive.
    fn steps(&self, title: &Title, pace: Pace) -> Vec<String> {
        let delay = if pace == Pace::Later {
            LATER_SECONDS
        } else {
            0.0
        };
        let sleep = |seconds| {
            format!(
                "sleep {}",
                seconds * if pace == Pace::Quick { 1 } else { PATIENCE }
            )
        };
        let mut steps = vec![format!("sleep {}", CHANGE_SECONDS + delay)];
        steps.push(match &title.program {
            Some(program) => format!("type \"{}\"", keys_for(program)),
            None => format!("sleep {SELF_TEST_SECONDS}"),
        });
        steps.push(sleep(u32::from(self.arguments.seconds)));
        for _ in 0..self.arguments.enters {
            steps.extend([ENTER.into(), sleep(SECONDS_AFTER_KEY)]);
        }
        steps.push(format!("sleep {delay}"));
        steps
    }

    fn run(
        &self,
        pcjr: &Pcjr,
        mut words: Vec<OsString>,
        title: &Title,
        pace: Pace,
        folder: &Path,
    ) -> Result<Screen> {
        if folder.exists() {
            fs::remove_dir_all(folder)?;
        }
        fs::create_dir_all(folder)?;
        if title.program.is_some() {
            let path = title.diskette.display();
            words.push(step(&format!("insert diskette \"{path}\"")));
        }
        words.extend(self.steps(title, pace).iter().map(|line| step(line)));
        for (flag, file) in [
            ("--dump-screen", screen::DUMP),
            ("--screenshot", screen::PICTURE),
        ] {
            words.extend([flag.into(), folder.join(file).into()]);
        }
        words.push(format!("--ram={}K", self.arguments.ram).into());
        let output = pcjr.output("run --headless --json", &words)?;
        fs::write(folder.join(screen::REPORT), output.stdout)?;
        Screen::load(folder).context(String::from_utf8_lossy(&output.stderr).into_owned())
    }
}

fn read(path: &Path) -> Result<Vec<u8>> {
    fs::read(path).with_context(|| format!("cannot read {}", path.display()))
}

fn step(line: &str) -> OsString {
    format!("--step={line}").into()
}

/// PC DOS 2 runs a program only from the current directory.
fn keys_for(program: &str) -> String {
    let (directory, file) = program.rsplit_once('/').unwrap_or(("", program));
    let stem = file.rsplit_once('.').map_or(file, |(stem, _)| stem);
    let directory = directory.replace('/', r"\\");
    format!(r"CD \\{directory}\nCLS\n{stem}\n")
}

fn system_diskette(pcjr: &Pcjr, arguments: &Arguments, scratch: &Path) -> Result<PathBuf> {
    let dos = arguments.dos.as_path();
    let names = ["MODE.COM", "ANSI.SYS", "CONFIG.SYS", "AUTOEXEC.BAT"];
    let mut files = Vec::from(names.map(|name| scratch.join(name)));
    let [mode, ansi, ..] = names.map(Path::new);
    (pcjr.succeed("disk get -o", &[scratch, dos, mode, ansi]))
        .with_context(|| format!("{} is not PC DOS's first diskette", dos.display()))?;
    let mut config = String::new();
    if let Some(driver) = arguments.jrconfig.as_ref().filter(|_| arguments.ram > 128) {
        // Room for the 32K modes, and any memory above 640K.
        config += "DEVICE=JRCONFIG.SYS /V32 /L\r\n";
        let copy = scratch.join("JRCONFIG.SYS");
        fs::write(&copy, read(driver)?)?;
        files.push(copy);
    }
    fs::write(&files[2], config + "DEVICE=ANSI.SYS\r\n")?;
    fs::write(&files[3], AUTOEXEC)?;
    let image = scratch.join("system.img");
    files.splice(..0, [dos.into(), image.clone()]);
    pcjr.succeed("disk create --system-from", &files)?;
    Ok(image)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_program_is_typed_from_its_own_directory() {
        assert_eq!(keys_for("GAME.EXE"), r"CD \\\nCLS\nGAME\n");
        assert_eq!(keys_for("A/new/X.COM"), r"CD \\A\\new\nCLS\nX\n");
    }
}
