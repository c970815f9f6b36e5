//! Image files of every container, and the sectors that DOS sees in them.

mod image_disk;
mod reader;
mod teledisk;
mod zipped;

use std::collections::BTreeSet;
use std::fmt;

use crate::fat::Stamp;
use crate::geometry::{Bpb, CYLINDERS, Geometry, MAX_CYLINDERS, SECTOR_BYTES, SECTORS_PER_TRACK};
use crate::raw::{best_match, numbered_sectors, standard_id};
use crate::{Diskette, Encoded, Error, SectorId};

/// Over twice the largest diskette.
pub(crate) use zipped::MOST_MEMBERS;

pub(crate) const UNPACKED_LIMIT: usize = 8 << 20;
const OTHER_DRIVES_CYLINDERS: usize = 80;

/// A kind of image file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Container {
    /// Sectors and nothing else.
    Raw,
    /// A ZIP archive with an image in it.
    Zip,
    /// ImageDisk, `.imd`.
    ImageDisk,
    /// Teledisk, `.td0`.
    Teledisk,
}

impl Container {
    /// The container that a file name's extension, in any case, stands for.
    pub fn for_extension(extension: &str) -> Option<Container> {
        Some(match extension.to_ascii_lowercase().as_str() {
            "img" | "ima" | "dsk" | "vfd" | "flp" | "160" | "180" | "320" | "360" => Container::Raw,
            "imz" | "zip" => Container::Zip,
            "imd" => Container::ImageDisk,
            "td0" => Container::Teledisk,
            _ => return None,
        })
    }

    fn of(file: &[u8]) -> Container {
        match file {
            [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => Container::Zip,
            [b'I', b'M', b'D', b' ', ..] => Container::ImageDisk,
            [b'T', b'D', 0, ..] | [b't', b'd', 0, ..] => Container::Teledisk,
            _ => Container::Raw,
        }
    }

    fn damaged(self, cause: impl ToString) -> Error {
        Error::Damaged {
            container: self,
            cause: cause.to_string(),
        }
    }
}

impl fmt::Display for Container {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(match self {
            Container::Raw => "raw",
            Container::Zip => "ZIP",
            Container::ImageDisk => "ImageDisk",
            Container::Teledisk => "Teledisk",
        })
    }
}

/// The format of a diskette, in sectors of 512 bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shape {
    /// Cylinders.
    pub cylinders: usize,
    /// Sides.
    pub sides: u8,
    /// Sectors on a track.
    pub sectors: u8,
}

impl Shape {
    /// The capacity in bytes.
    pub fn bytes(self) -> usize {
        self.cylinders * self.geometry().cylinder_bytes()
    }

    fn geometry(self) -> Geometry {
        Geometry {
            heads: self.sides,
            sectors: self.sectors,
        }
    }

    fn ids(self) -> impl Iterator<Item = SectorId> {
        let tracks = (0..self.cylinders)
            .flat_map(move |cylinder| (0..self.sides).map(move |side| (cylinder as u8, side)));
        tracks.flat_map(move |(cylinder, side)| {
            (1..=self.sectors).map(move |record| standard_id(cylinder, side, record))
        })
    }
}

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

/// What a container with tracks of its own holds.
#[derive(Default)]
struct Tracks {
    diskette: Diskette,
    comment: Vec<u8>,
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
        for (id, (_, new)) in self
            .shape()
            .ids()
            .zip(pairs)
            .filter(|(_, (old, new))| old != new)
        {
            let track = self.diskette.track_mut(id.cylinder, id.head);
            let index = best_match(track.sectors().iter(), id)
                .filter(|&index| track.sectors()[index].id.size() == SECTOR_BYTES);
            let missing = || {
                format!(
                    "cylinder {}, side {} has no sector {} to write to",
                    id.cylinder, id.head, id.record
                )
            };
            track.write(
                index.ok_or_else(|| self.container.damaged(missing()))?,
                new.to_vec(),
                false,
            );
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

fn read_raw(file: &[u8]) -> Result<(Tracks, Option<Shape>), Error> {
    let (diskette, foreign) = match Diskette::from_image(file) {
        Err(Error::WrongDrive { kilobytes }) => {
            let by_size = Shape {
                cylinders: OTHER_DRIVES_CYLINDERS,
                sides: 2,
                sectors: (kilobytes / OTHER_DRIVES_CYLINDERS) as u8,
            };
            let shape = Bpb::parse(file)
                .filter(|bpb| bpb.kilobytes() == kilobytes)
                .map_or(by_size, |bpb| bpb.shape());
            if shape.cylinders > u8::MAX.into() {
                return Err(Error::UnknownSize(file.len()));
            }
            (
                Diskette::from_sectors(file, shape.geometry(), shape.cylinders),
                Some(shape),
            )
        }
        result => (result?, None),
    };
    Ok((
        Tracks {
            diskette,
            ..Tracks::default()
        },
        foreign,
    ))
}

/// Finds out whether the tracks are for another drive.
fn with_shape(mut tracks: Tracks) -> (Tracks, Option<Shape>) {
    let cylinders = &mut tracks.diskette.cylinders;
    // A 40-cylinder diskette read in an 80-cylinder drive has cylinder n at 2n.
    let is_at_double = |place: usize| {
        cylinders[place][0]
            .sectors()
            .iter()
            .any(|sector| usize::from(sector.id.cylinder) == place / 2)
    };
    if cylinders.len() > MAX_CYLINDERS
        && (2..cylinders.len())
            .step_by(2)
            .filter(|&place| is_at_double(place))
            .count()
            > CYLINDERS / 2
    {
        *cylinders = cylinders.iter().step_by(2).cloned().collect();
    }
    let formatted = cylinders
        .iter()
        .rposition(|[front, _]| numbered_sectors(front) > 1)
        .map_or(0, |last| last + 1);
    let first = tracks.diskette.track(0, 0);
    let is_dense = numbered_sectors(first) > *SECTORS_PER_TRACK.end()
        && first
            .sectors()
            .iter()
            .all(|sector| sector.id.size() == SECTOR_BYTES);
    let shape = Shape {
        cylinders: formatted.min(u8::MAX.into()),
        sides: 1 + u8::from(!tracks.diskette.track(0, 1).sectors().is_empty()),
        sectors: numbered_sectors(first).clamp(1, 36),
    };
    let is_foreign = formatted > MAX_CYLINDERS || is_dense && shape.sectors >= 15;
    (tracks, is_foreign.then_some(shape))
}
