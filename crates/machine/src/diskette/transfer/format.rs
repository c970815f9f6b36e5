//! Format Track.

use pcjr_disk::{Sector, SectorId, Track};

use super::{MFM, Stage, Transfer};
use crate::diskette::drive::{Drive, byte_times};
use crate::diskette::field::Field;
use crate::diskette::status::st1;
use crate::time::Ticks;

// Places in the command.
const SIZE_CODE: usize = 2;
const SECTOR_COUNT: usize = 3;
const GAP: usize = 4;
const FILL: usize = 5;

impl Transfer {
    pub(super) fn format_next_sector(&mut self, now: Ticks) {
        let start = self.format_position;
        if self.formatted.len() < usize::from(self.command[SECTOR_COUNT])
            && start < self.format_index
        {
            let end = start + byte_times(Track::extent(self.format_size()));
            self.stage = Stage::NewId(Field::writing(4, start + byte_times(Track::ID_START), end));
            self.format_position = end + byte_times(self.command[GAP].into());
        } else {
            self.stage = Stage::LastGap;
            self.stage_due = self.format_index.max(now);
        }
    }

    fn format_size(&self) -> usize {
        SectorId {
            size_code: self.command[SIZE_CODE],
            ..self.id
        }
        .size()
    }

    pub(super) fn end_new_id(&mut self, field: Field, drive: &mut Drive, now: Ticks) {
        if let Ok(id) = <[u8; 4]>::try_from(field.into_bytes()) {
            self.id = id.into();
            self.formatted.push(Sector::new(
                self.id,
                vec![self.command[FILL]; self.format_size()],
            ));
            self.format_next_sector(now);
        } else {
            self.st1 |= st1::OVERRUN;
            self.record_format(drive);
        }
    }

    pub(super) fn record_format(&mut self, drive: &mut Drive) {
        let sectors = if self.has_flag(MFM) {
            std::mem::take(&mut self.formatted)
        } else {
            Vec::new()
        };
        if !self.disturbed {
            drive.record(self.head, |track| {
                *track = Track::formatted(sectors, self.command[GAP])
            });
        }
    }
}
