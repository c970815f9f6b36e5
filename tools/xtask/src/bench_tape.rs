//! Times the decoding of a clean 45-minute side beside PC-BASIC, and of ten such sides in one recording.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};

/// With their headers and gaps, these memory files fill 45 minutes.
const FILES: usize = 14;
const FILE_BYTES: usize = 31_000;
const BYTES_A_SECOND: f64 = 88_200.0;
const WAV_HEADER: usize = 44;

const PC_BASIC: &str = r#"
import pcbasic
with pcbasic.Session(devices={'CAS1:': 'WAV:side.wav'}) as session:
    session.execute('BLOAD "CAS1:LAST"')
"#;

pub fn run(root: &Path) -> Result<()> {
    let build = Command::new(env!("CARGO"))
        .args(["build", "--release", "--quiet"])
        .current_dir(root)
        .status()?;
    ensure!(build.success(), "the release build failed");
    let folder = root.join("target/bench-tape");
    fs::create_dir_all(&folder)?;
    let mut state = 1u32;
    let mut random = || {
        state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        (state >> 24) as u8
    };
    for name in (1..FILES)
        .map(|number| format!("f{number}"))
        .chain(["last".into()])
    {
        fs::write(
            folder.join(name),
            (0..FILE_BYTES).map(|_| random()).collect::<Vec<_>>(),
        )?;
    }
    fs::write(folder.join("load.py"), PC_BASIC)?;
    let shell = |script: &str| -> Result<String> {
        let output = Command::new("bash")
            .args(["-ec", script])
            .env("PCJR", root.join("target/release/pcjr"))
            .current_dir(&folder)
            .output()?;
        ensure!(
            output.status.success(),
            "{script}: {}",
            String::from_utf8_lossy(&output.stderr)
        );
        Ok(String::from_utf8_lossy(&output.stdout).into())
    };
    shell("$PCJR tape encode f* last --address 2000:0 -o side.wav")?;
    let side = fs::metadata(folder.join("side.wav"))?.len() as f64 / BYTES_A_SECOND;
    let time = "/usr/bin/time -f '%e %M' -o timing";
    let ten_sides = format!(
        "(cat side.wav; for side in {{2..10}}; do tail -c +{} side.wav; done)",
        WAV_HEADER + 1
    );
    for (name, seconds, script) in [
        (
            "pcjr",
            side,
            format!("{time} $PCJR tape decode side.wav -o out"),
        ),
        (
            "pcjr, ten sides",
            10.0 * side,
            format!("{ten_sides} | {time} $PCJR tape decode - -o out"),
        ),
        (
            "PC-BASIC",
            side,
            format!("{time} /usr/bin/python3 load.py </dev/null"),
        ),
    ] {
        ensure!(
            shell(&script)?.contains("LAST"),
            "{name} did not reach the last file"
        );
        let timing = fs::read_to_string(folder.join("timing"))?;
        let (elapsed, kilobytes) = timing
            .trim()
            .split_once(' ')
            .context("unexpected output of time")?;
        let (elapsed, megabytes) = (elapsed.parse::<f64>()?, kilobytes.parse::<f64>()? / 1024.0);
        println!(
            "{name:16} {:5.1} minutes in {elapsed:6.2} s, {:5.0} times real time, {megabytes:4.0} MB",
            seconds / 60.0,
            seconds / elapsed
        );
    }
    Ok(fs::remove_dir_all(folder)?)
}
