//! Runs the command in a folder of its own, and reads what it leaves there.

pub mod mame;
pub mod picture;
pub mod process;
pub mod script;
pub mod tmux;
pub mod vgm;
pub mod wav;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use assert_cmd::assert::Assert;
use tempfile::TempDir;

pub const DEMO: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/samples/demo.jrc");
pub const STARTERS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/samples/starters");
pub const SECTOR: usize = 512;
pub const TRACK: usize = 9 * SECTOR;
pub const DISKETTE: usize = 80 * TRACK;
pub const BOOT_MESSAGE: &str = "read from the last sector";
const JRC_HEADER: usize = 512;
/// Only turns a hang into a failure.
pub const TIME_LIMIT: Duration = Duration::from_secs(300);

/// The path of a file in `tests/guests`.
pub fn guest(name: &str) -> String {
    format!("{}/tests/guests/{name}", env!("CARGO_MANIFEST_DIR"))
}

/// A guest cartridge without its container.
pub fn guest_rom(name: &str) -> Vec<u8> {
    fs::read(guest(name)).unwrap().split_off(JRC_HEADER)
}

pub fn jrc(segment: u16, rom: Vec<u8>) -> Vec<u8> {
    pcjr_cart::Cartridge { segment, rom }.to_jrc()
}

/// A 360K image that boots, prints [`BOOT_MESSAGE`] on the debug port and exits.
pub fn bootable_diskette() -> Vec<u8> {
    let mut image = fs::read(guest("boot_sector.bin")).unwrap();
    image.resize(DISKETTE - SECTOR, 0);
    image.extend(BOOT_MESSAGE.bytes());
    image.resize(DISKETTE, 0);
    image
}

/// Compares the probe's output with IBM's, but for the oddities that need not be copied.
#[track_caller]
pub fn assert_probe_answers(output: &str) {
    let expected = fs::read_to_string(guest("probe.expected")).unwrap();
    let binding = |line: &&str| !line.starts_with("q.");
    for (ours, ibms) in output.lines().zip(expected.lines()) {
        assert!(ours == ibms || !binding(&ibms), "{ours}, not {ibms}");
    }
    assert_eq!(output.lines().count(), expected.lines().count());
}

/// A temporary working folder.
pub struct Desk(TempDir);

impl Desk {
    pub fn new() -> Desk {
        Desk(tempfile::tempdir().unwrap())
    }

    /// With a 360K image of zeros, `disk.img`.
    pub fn with_blank_diskette() -> Desk {
        let desk = Desk::new();
        desk.write("disk.img", vec![0; DISKETTE]);
        desk
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::write(self.path(name), bytes).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_pcjr"));
        command.current_dir(&self.0).args(arguments);
        // No test may open a window on the desktop of whoever runs it.
        command.env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY");
        command.envs(self.private_sound());
        command
    }

    /// Hides the host's sound devices. A test may put its own at these paths.
    pub fn private_sound(&self) -> [(&'static str, PathBuf); 3] {
        [
            ("PULSE_SERVER", self.path("pulse.socket")),
            ("PULSE_COOKIE", self.path("pulse.cookie")),
            ("ALSA_CONFIG_PATH", self.path("alsa.conf")),
        ]
    }

    pub fn pcjr(&self, arguments: &[&str]) -> Assert {
        self.pcjr_with_input(arguments, "")
    }

    /// The same, with arguments that have no spaces in them.
    pub fn line(&self, arguments: &str) -> Assert {
        self.pcjr(&Vec::from_iter(arguments.split_whitespace()))
    }

    pub fn pcjr_with_input(&self, arguments: &[&str], input: impl Into<Vec<u8>>) -> Assert {
        assert_cmd::Command::from_std(self.command(arguments))
            .write_stdin(input)
            .timeout(TIME_LIMIT)
            .assert()
    }

    /// Runs a line of the shell, in which `pcjr` is the command.
    #[cfg(unix)]
    pub fn shell(&self, line: &str) -> Assert {
        let folder = Path::new(env!("CARGO_BIN_EXE_pcjr")).with_file_name("");
        let mut shell = assert_cmd::Command::new("sh");
        shell.args(["-c", &format!("PATH=$0:$PATH; {line}")]);
        shell.arg(folder).current_dir(&self.0);
        shell.env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY");
        shell.timeout(TIME_LIMIT).assert()
    }

    /// `pcjr run --headless --debug-port` with more arguments.
    pub fn run(&self, arguments: &[&str]) -> Assert {
        self.pcjr(&[&["run", "--headless", "--debug-port"], arguments].concat())
    }

    /// Runs the cartridge `tests/guests/NAME.jrc`.
    pub fn run_guest(&self, name: &str, arguments: &[&str]) -> Assert {
        self.run(&[&[guest(&format!("{name}.jrc")).as_str()], arguments].concat())
    }

    /// Runs a guest that checks its own results.
    #[track_caller]
    pub fn assert_passes(&self, name: &str, arguments: &[&str]) {
        self.run_guest(name, arguments).success().stdout("ok\n");
    }
}

/// A finished command's output as text.
pub trait Printed: Sized {
    fn stdout_text(&self) -> String;
    fn stderr_has(self, parts: &[&str]) -> Self;
}

impl Printed for Assert {
    fn stdout_text(&self) -> String {
        String::from_utf8_lossy(&self.get_output().stdout).into_owned()
    }

    #[track_caller]
    fn stderr_has(self, parts: &[&str]) -> Self {
        let stderr = String::from_utf8_lossy(&self.get_output().stderr);
        for part in parts {
            assert!(stderr.contains(part), "{part:?} is not in {stderr:?}");
        }
        self
    }
}
