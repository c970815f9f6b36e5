//! An image file of any container, and the sectors that DOS sees in it.

use std::collections::BTreeSet;

use super::foreign::{read_raw, with_shape};
use super::{Container, image_disk, teledisk, zipped};
use crate::fat::Stamp;
use crate::geometry::{MAX_CYLINDERS, SECTOR_BYTES};
use crate::raw::best_match;
use crate::{Diskette, Encoded, Error, SectorId, Shape};

/// A diskette's sectors in the order in which DOS numbers them.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Sectors {
    /// Their content.
    pub bytes: Vec<u8>,
    /// The numbers of those that are missing or have a bad CRC.
    pub unreadable: BTreeSet<usize>,
}

/// An image file, of a diskette for any drive.
#[derive(Clone, Debug)]
pub struct Image {
    diskette: Diskette,
    /// The format, if it is not one for the PCjr's drive.
    foreign: Option<Shape>,
    /// The image's own container, inside the archive if there is one.
    container: Container,
    archive: Option<zipped::Archive>,
    comment: Vec<u8>,
    /// The length of a raw image, past which its sectors were made up.
    raw_length: Option<usize>,
    warnings: Vec<String>,
}

impl Image {
    /// Whether a file's content marks it as an image.
    pub fn is_plausible(file: &[u8]) -> bool {
        Container::of(file) != Container::Raw || Diskette::is_plausible_image(file)
    }

    /// Reads any container.
    pub fn open(file: &[u8]) -> Result<Image, Error> {
        if Container::of(file) != Container::Zip {
            return Image::open_bare(file);
        }
        let (archive, member) = zipped::Archive::open(file)?;
        Ok(Image {
            archive: Some(archive),
            ..Image::open_bare(&member)?
        })
    }

    fn open_bare(file: &[u8]) -> Result<Image, Error> {
        let container = Container::of(file);
        let (tracks, foreign) = match container {
            Container::ImageDisk => with_shape(image_disk::read(file)?),
            Container::Teledisk => with_shape(teledisk::read(file)?),
            _ => read_raw(file)?,
        };
        Ok(Image {
            diskette: tracks.diskette,
            foreign,
            container,
            archive: None,
            comment: tracks.comment,
            raw_length: (container == Container::Raw).then_some(file.len()),
            warnings: tracks.warnings,
        })
    }

    /// The file's container.
    pub fn container(&self) -> Container {
        if self.archive.is_some() {
            Container::Zip
        } else {
            self.container
        }
    }

    /// What was odd about the file.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The diskette, if the PCjr's drive can take it.
    pub fn diskette(&self) -> Result<&Diskette, Error> {
        match self.foreign {
            Some(shape) => Err(Error::WrongDrive {
                kilobytes: shape.bytes() >> 10,
            }),
            None => Ok(&self.diskette),
        }
    }

    /// Puts a changed diskette in the place of the image's own.
    pub fn replace_diskette(&mut self, diskette: Diskette) {
        (self.diskette, self.foreign, self.raw_length) = (diskette, None, None);
    }

    /// The format.
    pub fn shape(&self) -> Shape {
        self.foreign.unwrap_or_else(|| {
            let geometry = self.diskette.present_geometry();
            let cylinders = self.diskette.to_image().bytes.len() / geometry.cylinder_bytes();
            Shape {
                cylinders: cylinders.min(MAX_CYLINDERS),
                sides: geometry.heads,
                sectors: geometry.sectors,
            }
        })
    }

    /// The sectors as DOS sees them.
    pub fn sectors(&self) -> Sectors {
        let shape = self.shape();
        let is_unreadable = |&(number, id): &(usize, SectorId)| {
            let sectors = self.diskette.track(id.cylinder, id.head).sectors();
            let sector = best_match(sectors.iter(), id).map(|index| &sectors[index]);
            self.raw_length
                .is_some_and(|length| length < (number + 1) * SECTOR_BYTES)
                || sector
                    .is_none_or(|sector| sector.data_crc_error || sector.id.size() < SECTOR_BYTES)
        };
        Sectors {
            bytes: self
                .diskette
                .flatten(shape.geometry(), shape.cylinders, |_| false)
                .bytes,
            unreadable: shape
                .ids()
                .enumerate()
                .filter(is_unreadable)
                .map(|(number, _)| number)
                .collect(),
        }
    }

    /// Writes those sectors that differ, and leaves all else as it is.
    pub fn write_sectors(&mut self, bytes: &[u8]) -> Result<(), Error> {
        let old = self.sectors().bytes;
        let pairs = old
            .chunks(SECTOR_BYTES)
            .zip(bytes.chunks_exact(SECTOR_BYTES));
        for (id, (old, new)) in self.shape().ids().zip(pairs) {
            if old == new {
                continue;
            }
            let track = self.diskette.track_mut(id.cylinder, id.head);
            let index = best_match(track.sectors().iter(), id)
                .filter(|&index| track.sectors()[index].id.size() == SECTOR_BYTES);
            let missing = || {
                format!(
                    "cylinder {}, side {} has no sector {} to write to",
                    id.cylinder, id.head, id.record
                )
            };
            let index = index.ok_or_else(|| self.container.damaged(missing()))?;
            track.write(index, new.to_vec(), false);
        }
        Ok(())
    }

    /// The image as a file. In its own container, it keeps its comment and an archive's other members.
    pub fn encode(&self, container: Container, now: Stamp) -> Result<Encoded, Error> {
        match container {
            Container::Raw => {
                let mut raw = match self.foreign {
                    Some(shape) => {
                        self.diskette
                            .flatten(shape.geometry(), shape.cylinders, |track| {
                                !track.sectors().is_empty()
                            })
                    }
                    None => self.diskette.to_image(),
                };
                if self.comment.iter().any(|byte| byte.is_ascii_graphic()) {
                    raw.dropped.push("the comment was left out".into());
                }
                Ok(raw)
            }
            Container::ImageDisk => Ok(image_disk::write(&self.diskette, &self.comment, now)),
            Container::Teledisk => Err(Error::ReadOnly(container)),
            Container::Zip => {
                let inner = if self.archive.is_some() {
                    self.container
                } else {
                    Container::Raw
                };
                let member = self.encode(inner, now)?;
                Ok(Encoded {
                    bytes: zipped::write(self.archive.as_ref(), &member.bytes)?,
                    ..member
                })
            }
        }
    }
}
