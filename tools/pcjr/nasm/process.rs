//! Running NASM, which a few lines of source can keep busy for ever.

use std::io::{self, ErrorKind, Read};
use std::process::{Command, Output, Stdio};
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};

const LONGEST: Duration = Duration::from_secs(20);
const MOST_MEMORY: u64 = 1 << 30;
const MOST_MESSAGE_BYTES: u64 = 1 << 20;

/// The result has NASM's messages, and nothing of its standard output.
pub fn run(nasm: &mut Command) -> Result<Output> {
    nasm.stdin(Stdio::null()).stdout(Stdio::null());
    let mut child = match nasm.stderr(Stdio::piped()).spawn() {
        Err(error) if error.kind() == ErrorKind::NotFound => bail!(
            "assembling it needs NASM, and there is no `nasm` on the PATH; install it with \
             `apt install nasm`, `brew install nasm` or `winget install NASM.NASM`, or from https://www.nasm.us"
        ),
        result => result.context("cannot run nasm")?,
    };
    #[cfg(target_os = "linux")]
    limit_memory(&child);
    let mut pipe = child.stderr.take().context("cannot run nasm")?;
    let (sender, receiver) = mpsc::channel();
    thread::Builder::new().spawn(move || {
        let mut messages = Vec::new();
        let _ = (&mut pipe)
            .take(MOST_MESSAGE_BYTES)
            .read_to_end(&mut messages);
        let _ = io::copy(&mut pipe, &mut io::sink());
        sender.send(messages)
    })?;
    let Ok(stderr) = receiver.recv_timeout(LONGEST) else {
        let _ = child.kill().and_then(|()| child.wait());
        bail!(
            "NASM had not finished at the limit of {} seconds",
            LONGEST.as_secs()
        );
    };
    let status = child.wait()?;
    ensure!(
        status.success() || !String::from_utf8_lossy(&stderr).contains("out of memory"),
        "NASM needs more memory than the limit of {} MB",
        MOST_MEMORY >> 20
    );
    ensure!(status.code().is_some(), "NASM was stopped ({status})");
    Ok(Output {
        status,
        stdout: Vec::new(),
        stderr,
    })
}

#[cfg(target_os = "linux")]
fn limit_memory(child: &std::process::Child) {
    use rustix::process::{Pid, Resource, getrlimit, prlimit};

    let mut limit = getrlimit(Resource::As);
    limit.current = Some(limit.current.map_or(MOST_MEMORY, |it| it.min(MOST_MEMORY)));
    let _ = prlimit(Some(Pid::from_child(child)), Resource::As, limit);
}
