//! A WAV file that is written as the sound comes.

use std::fs::File;
use std::io::BufWriter;
use std::path::Path;

use anyhow::{Result, ensure};
use hound::{SampleFormat, WavSpec, WavWriter};

use crate::files::{InFile, Output};

/// A WAV file's length is a 32-bit count of bytes.
const MOST_SAMPLES: u64 = (u32::MAX as u64 - 64) / 2;

pub struct WavFile {
    writer: WavWriter<BufWriter<File>>,
    output: Output,
}

impl WavFile {
    pub fn check_length(path: &Path, samples: u64) -> Result<()> {
        ensure!(
            samples <= MOST_SAMPLES,
            "{}: it would be larger than the limit of 4 GB that a WAV file has",
            path.display()
        );
        Ok(())
    }

    pub fn create(path: &Path, sample_rate: u32) -> Result<WavFile> {
        let output = Output::create(path)?;
        let spec = WavSpec {
            channels: 1,
            sample_rate,
            bits_per_sample: 16,
            sample_format: SampleFormat::Int,
        };
        let file = BufWriter::new(output.file().try_clone().in_file(path)?);
        Ok(WavFile {
            writer: WavWriter::new(file, spec).in_file(path)?,
            output,
        })
    }

    pub fn write(&mut self, samples: &[i16]) -> Result<()> {
        let length = u64::from(self.writer.len()) + samples.len() as u64;
        WavFile::check_length(self.output.path(), length)?;
        let mut writer = self.writer.get_i16_writer(samples.len() as u32);
        samples
            .iter()
            .for_each(|&sample| writer.write_sample(sample));
        writer.flush().in_file(self.output.path())
    }

    pub fn finish(self) -> Result<()> {
        self.writer.finalize().in_file(self.output.path())?;
        self.output.commit()
    }
}
