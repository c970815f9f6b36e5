//! A WAV file that is written as the sound comes.

use std::fs::File;
use std::io::BufWriter;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use hound::{SampleFormat, WavSpec, WavWriter};

use crate::files::{InFile, Output};

/// A WAV file's length is a 32-bit count of bytes.
const MOST_SAMPLES: usize = (u32::MAX as usize - 64) / 2;

pub struct WavFile {
    path: PathBuf,
    writer: WavWriter<BufWriter<File>>,
    output: Output,
}

impl WavFile {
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
            path: path.to_owned(),
            writer: WavWriter::new(file, spec).in_file(path)?,
            output,
        })
    }

    pub fn write(&mut self, samples: &[i16]) -> Result<()> {
        let fits = self.writer.len() as usize + samples.len() <= MOST_SAMPLES;
        ensure!(
            fits,
            "{}: a WAV file cannot hold more than 4 GB",
            self.path.display()
        );
        let mut writer = self.writer.get_i16_writer(samples.len() as u32);
        samples
            .iter()
            .for_each(|&sample| writer.write_sample(sample));
        writer.flush().in_file(&self.path)
    }

    pub fn finish(self) -> Result<()> {
        self.writer.finalize().in_file(&self.path)?;
        self.output.commit()
    }
}
