//! Where the guest's changes to the diskette go.

use std::path::Path;

use anyhow::{Result, ensure};
use pcjr_disk::Image;
use pcjr_machine::Machine;

use crate::disk::image;
use crate::files::Output;

pub struct DisketteOutputs<'a> {
    original: Option<&'a Image>,
    copy: Option<&'a Path>,
    write_back: Option<&'a Path>,
}

impl<'a> DisketteOutputs<'a> {
    /// Fails before the run if the changes could not be kept after it.
    pub fn new(
        diskette: Option<(&'a Image, &'a Path)>,
        copy: Option<&'a Path>,
        write_back: bool,
    ) -> Result<Self> {
        ensure!(
            diskette.is_some() || copy.is_none() && !write_back,
            "there is no diskette to save: give its image as one of the media"
        );
        if let Some((original, path)) = diskette {
            if let Some(copy) = copy {
                image::check_writable(original, image::container_for(copy), copy)?;
            }
            if write_back {
                image::check_writable(original, original.container(), path)?;
                Output::create(path)?;
            }
        }
        let (original, path) = diskette.unzip();
        Ok(DisketteOutputs {
            original,
            copy,
            write_back: path.filter(|_| write_back),
        })
    }

    pub fn save(&self, machine: &Machine) -> Result<()> {
        let write_back = self.write_back.filter(|_| machine.diskette_is_modified());
        let (Some(original), Some(diskette), Some(_)) =
            (self.original, machine.diskette(), write_back.or(self.copy))
        else {
            return Ok(());
        };
        let mut changed = original.clone();
        changed.replace_diskette(diskette.clone());
        let written = write_back.map_or(Ok(()), |path| {
            image::save(&changed, original.container(), path)
        });
        written.and(self.copy.map_or(Ok(()), |path| {
            image::save(&changed, image::container_for(path), path)
        }))
    }
}
