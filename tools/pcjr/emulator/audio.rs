//! `--audio`: the sound as it was heard, or a log of the sound chip.

use std::io::Seek;
use std::path::Path;

use anyhow::{Context, Result};
use pcjr_machine::{Machine, SAMPLE_RATE};
use pcjr_session::Vgm;

use crate::files::{self, InFile, Output};
use crate::wav::WavFile;

pub enum AudioFile {
    Wav(WavFile),
    Vgm(Vgm, Output),
}

fn write_header(vgm: &Vgm, output: &Output) -> Result<()> {
    let header = vgm.header();
    let header = header.context("it would be past the limit of 4 GB or 27 hours that VGM has");
    output.file().rewind().in_file(output.path())?;
    output.write(header.in_file(output.path())?)
}

impl AudioFile {
    pub fn create(path: &Path, machine: &mut Machine) -> Result<AudioFile> {
        if files::extension(path) != "vgm" {
            machine.listen();
            return Ok(AudioFile::Wav(WavFile::create(path, SAMPLE_RATE)?));
        }
        machine.log_sound_chip();
        let (vgm, output) = (Vgm::new(machine.now()), Output::create(path)?);
        write_header(&vgm, &output)?;
        Ok(AudioFile::Vgm(vgm, output))
    }

    pub fn record(&mut self, samples: &[i16], machine: &mut Machine) -> Result<()> {
        match self {
            AudioFile::Wav(wav) => wav.write(samples),
            AudioFile::Vgm(vgm, output) => {
                output.write(vgm.commands(&machine.take_sound_chip_log()))
            }
        }
    }

    pub fn finish(self, machine: &Machine) -> Result<()> {
        match self {
            AudioFile::Wav(wav) => wav.finish(),
            AudioFile::Vgm(mut vgm, output) => {
                output.write(vgm.end(machine.now()))?;
                write_header(&vgm, &output)?;
                output.commit()
            }
        }
    }
}
