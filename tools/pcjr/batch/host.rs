//! What a batch asks about its jobs, answered by the code of `pcjr run`.

use std::path::{Path, PathBuf};

use clap::error::ErrorKind;
use pcjr_batch::{Flag, Host, HostError, Needs};

use super::flags;
use crate::disk::flux;
use crate::emulator::InBatch;
use crate::emulator::ports::Endpoint;
use crate::tape::recording;
use crate::{console, kinds, nasm};

pub struct CommandHost;

/// Clap's message, without its label and its hints on usage.
fn cause_of(error: clap::Error) -> HostError {
    let text = error.to_string();
    let cause = text.split("\n\n").next().unwrap_or_default();
    cause.trim_start_matches("error: ").trim_end().into()
}

impl Host for CommandHost {
    fn flags(&self) -> &[Flag] {
        &flags::FLAGS
    }

    fn check_flag(&self, flag: &Flag) -> Result<(), HostError> {
        let (name, value) = (flag.name(), flag.value().to_string_lossy());
        if let Some(InBatch::Refused(reason)) = InBatch::of(name) {
            return Err(reason.into());
        }
        if Endpoint::of_flag(name, &value) == Some(Endpoint::Stdio) {
            return Err(format!(
                "--{name}: a job has no standard input or output; in place of stdio, file:NAME \
                 keeps what the guest sends"
            )
            .into());
        }
        Ok(())
    }

    fn check_value(&self, flag: &Flag) -> Result<(), HostError> {
        match flags::parse(std::slice::from_ref(flag)) {
            // The flag that this one requires may be among the job's others.
            Err(error) if error.kind() != ErrorKind::MissingRequiredArgument => {
                Err(cause_of(error))
            }
            _ => Ok(()),
        }
    }

    fn needs(&self, flags: &[Flag]) -> Result<Needs, HostError> {
        Ok(flags::parse(flags).map_err(cause_of)?.needs()?)
    }

    fn included_files(&self, flags: &[Flag], inputs: &[PathBuf]) -> Vec<PathBuf> {
        let has_drive = flags.iter().any(|flag| flag.name() == "files");
        if (has_drive || inputs.iter().any(|path| nasm::is_source(path)))
            && let Ok(arguments) = flags::parse(flags)
        {
            let included = |path: &PathBuf| arguments.nasm().dependencies(path);
            let included = inputs.iter().flat_map(included);
            return included.chain(arguments.drive_inputs()).collect();
        }
        Vec::new()
    }

    fn reads_whole(&self, path: &Path) -> bool {
        kinds::is_recording(path) && recording::open(path).is_ok()
    }

    fn read_image(&self, path: &Path) -> Result<Vec<u8>, HostError> {
        flux::read(path).map_err(|error| format!("{error:#}").into())
    }

    fn warn(&self, path: &Path, doubt: &str) {
        console::warn_of(path, doubt);
    }
}
