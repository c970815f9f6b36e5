//! The execution phase of the uPD765 commands that read or write the diskette.
//!
//! With no terminal count, a read or write that succeeds runs to sector EOT and ends "abnormally"
//! with End of Cylinder, the result naming the last sector moved. In DMA mode nothing answers the
//! requests, so the first byte overruns.
//!
//! Not modelled: FM, which the adapter cannot decode (it finds no marks, and formatting in it
//! blanks the track); and the half-written field left by a reset or by stopping the drive, where
//! here the old sector or track survives.

use pcjr_disk::{Sector, SectorId, Track};

use super::drive::{Drive, Mark, REVOLUTION, byte_times};
use super::field::Field;
use super::status::{msr, st0, st1, st2};
use crate::time::{NEVER, Ticks};

const MULTI_TRACK: u8 = 0x80;
const MFM: u8 = 0x40;
const SKIP: u8 = 0x20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Operation {
    Read {
        deleted: bool,
    },
    Write {
        deleted: bool,
    },
    ReadTrack,
    ReadId,
    Format,
    /// Besides equal bytes, the diskette's may be lower or higher than the processor's.
    Scan {
        low: bool,
        high: bool,
    },
}

/// What has passed the head in the search for one sector.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Search {
    index_pulses: u8,
    saw_id: bool,
    /// ST2's bits for IDs of other cylinders.
    cylinder_faults: u8,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Stage {
    LoadingHead,
    AwaitingIndex,
    Searching(Search, Mark),
    /// Moving the data of the sector at this place in the track's order.
    Data(Field, usize),
    /// Taking the ID of the next sector to be formatted.
    NewId(Field),
    /// Writing the gap that ends a formatted track.
    LastGap,
    /// Finished, with this interrupt code.
    Ending(u8),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Transfer {
    operation: Operation,
    command: [u8; 9],
    dma: bool,
    head: u8,
    id: SectorId,
    st1: u8,
    st2: u8,
    stage: Stage,
    /// When a stage without a field ends.
    stage_due: Ticks,
    /// The drive stopped or moved during this field or format.
    disturbed: bool,
    /// The data field under the head will fail its CRC.
    bad_crc: bool,
    /// The data that a scan compares with the processor's.
    scanned: Vec<u8>,
    sectors_read: u8,
    formatted: Vec<Sector>,
    /// When the next sector to be formatted starts, and when the index hole comes round.
    format_position: Ticks,
    format_index: Ticks,
}

impl Transfer {
    pub fn new(operation: Operation, command: [u8; 9], dma: bool, head_loaded: Ticks) -> Self {
        let id = match operation {
            Operation::Format => SectorId {
                size_code: command[2],
                ..SectorId::default()
            },
            _ => [command[2], command[3], command[4], command[5]].into(),
        };
        Self {
            operation,
            command,
            dma,
            head: command[1] >> 2 & 1,
            id,
            st1: 0,
            st2: 0,
            stage: Stage::LoadingHead,
            stage_due: head_loaded,
            disturbed: false,
            bad_crc: false,
            scanned: Vec::new(),
            sectors_read: 0,
            formatted: Vec::new(),
            format_position: 0,
            format_index: 0,
        }
    }

    pub fn due(&self) -> Ticks {
        self.field().map_or(self.stage_due, Field::due)
    }

    pub fn main_status(&self) -> u8 {
        if self.dma {
            return msr::BUSY;
        }
        let reads = matches!(
            self.operation,
            Operation::Read { .. } | Operation::ReadTrack | Operation::ReadId
        );
        let direction = if reads { msr::TO_PROCESSOR } else { 0 };
        let request = if self.field().is_some_and(Field::is_requesting) {
            msr::REQUEST
        } else {
            0
        };
        msr::BUSY | msr::EXECUTION | direction | request
    }

    pub fn take_byte(&mut self) -> Option<u8> {
        self.served_field()?.take_byte()
    }

    pub fn give_byte(&mut self, value: u8) {
        if let Some(field) = self.served_field() {
            field.give_byte(value);
        }
    }

    pub fn drive_changed(&mut self, drive: &Drive, now: Ticks) {
        match self.stage {
            Stage::AwaitingIndex => self.await_index(drive, now),
            Stage::Searching(search, _) => self.search(search, drive, now),
            Stage::Data(..) | Stage::NewId(_) | Stage::LastGap => self.disturbed = true,
            Stage::LoadingHead | Stage::Ending(_) => {}
        }
    }

    /// Runs the event that is due, and gives the result bytes if it was the last.
    pub fn run_event(&mut self, drive: &mut Drive) -> Option<[u8; 7]> {
        if let Stage::Data(field, _) | Stage::NewId(field) = &mut self.stage
            && !field.has_stopped()
        {
            field.run_event();
            return None;
        }
        let now = self.due();
        self.stage_due = now;
        // Unless the stage goes on to another, the command has failed.
        match std::mem::replace(&mut self.stage, Stage::Ending(st0::ABNORMAL)) {
            Stage::LoadingHead => self.begin(drive, now),
            Stage::AwaitingIndex if self.operation == Operation::Format => {
                self.format_position = now + byte_times(Track::FIRST_SECTOR);
                self.format_index = now + REVOLUTION;
                self.format_next_sector(now);
            }
            Stage::AwaitingIndex => self.search(
                Search {
                    index_pulses: 1,
                    ..Search::default()
                },
                drive,
                now,
            ),
            Stage::Searching(search, Mark::Index) => self.pass_index(search, drive, now),
            Stage::Searching(search, Mark::Id(place)) => self.pass_id(search, place, drive, now),
            Stage::Data(field, place) => self.end_data(field, place, drive, now),
            Stage::NewId(field) => self.end_new_id(field, drive, now),
            Stage::LastGap => {
                self.record_format(drive);
                self.stage = Stage::Ending(st0::NORMAL);
            }
            Stage::Ending(code) => {
                let [c, h, r, n] = self.id.into();
                return Some([
                    code | self.head << 2 | self.command[1] & 3,
                    self.st1,
                    self.st2,
                    c,
                    h,
                    r,
                    n,
                ]);
            }
        }
        None
    }

    fn field(&self) -> Option<&Field> {
        match &self.stage {
            Stage::Data(field, _) | Stage::NewId(field) => Some(field),
            _ => None,
        }
    }

    fn served_field(&mut self) -> Option<&mut Field> {
        match &mut self.stage {
            Stage::Data(field, _) | Stage::NewId(field) if !self.dma => Some(field),
            _ => None,
        }
    }

    fn has_flag(&self, flag: u8) -> bool {
        self.command[0] & flag != 0
    }

    fn begin(&mut self, drive: &Drive, now: Ticks) {
        match self.operation {
            Operation::Write { .. } | Operation::Format if drive.signals_write_protect() => {
                self.st1 |= st1::NOT_WRITABLE
            }
            Operation::Format | Operation::ReadTrack => self.await_index(drive, now),
            _ => self.search(Search::default(), drive, now),
        }
    }

    fn await_index(&mut self, drive: &Drive, now: Ticks) {
        self.stage = Stage::AwaitingIndex;
        self.stage_due = drive
            .next_mark(self.head, false, now)
            .map_or(NEVER, |(time, _)| time);
    }

    fn search(&mut self, search: Search, drive: &Drive, now: Ticks) {
        let (time, mark) = drive
            .next_mark(self.head, self.has_flag(MFM), now)
            .unwrap_or((NEVER, Mark::Index));
        self.stage = Stage::Searching(search, mark);
        self.stage_due = time;
    }

    fn pass_index(&mut self, mut search: Search, drive: &Drive, now: Ticks) {
        search.index_pulses += 1;
        if search.index_pulses < 2 {
            self.search(search, drive, now);
        } else {
            self.st1 |= if search.saw_id {
                st1::NO_DATA
            } else {
                st1::MISSING_ADDRESS_MARK
            };
            self.st2 |= search.cylinder_faults;
        }
    }

    fn pass_id(&mut self, mut search: Search, place: usize, drive: &Drive, now: Ticks) {
        let Some(track) = drive.track(self.head) else {
            return;
        };
        let Some(sector) = track.sectors().get(place) else {
            return;
        };
        search.saw_id = true;
        match self.operation {
            Operation::ReadId if sector.id_crc_error => self.search(search, drive, now),
            Operation::ReadId => {
                self.id = sector.id;
                self.stage = Stage::Ending(st0::NORMAL);
            }
            Operation::ReadTrack => {
                self.st1 |= if sector.id == self.id {
                    0
                } else {
                    st1::NO_DATA
                };
                self.st1 |= if sector.id_crc_error {
                    st1::DATA_ERROR
                } else {
                    0
                };
                self.begin_data(track, place, now);
            }
            _ if sector.id != self.id => {
                if sector.id.cylinder != self.id.cylinder && !sector.id_crc_error {
                    let bad = if sector.id.cylinder == 0xFF {
                        st2::BAD_CYLINDER
                    } else {
                        0
                    };
                    search.cylinder_faults |= st2::WRONG_CYLINDER | bad;
                }
                self.search(search, drive, now);
            }
            _ if sector.id_crc_error => self.st1 |= st1::DATA_ERROR,
            _ => self.begin_data(track, place, now),
        }
    }

    /// Whether the sector's data mark is not the kind that the command reads.
    fn is_other_kind(&self, sector: &Sector) -> bool {
        match self.operation {
            Operation::Read { deleted } => sector.deleted != deleted,
            Operation::Scan { .. } => sector.deleted,
            _ => false,
        }
    }

    fn begin_data(&mut self, track: &Track, place: usize, id_end: Ticks) {
        let sector = &track.sectors()[place];
        let size = self.id.size();
        let start = id_end + byte_times(Track::DATA_START - Track::ID_END);
        let end = id_end + byte_times(Track::extent(size) - Track::ID_END);
        let scans = matches!(self.operation, Operation::Scan { .. });
        // With N = 0 the last command byte, DTL, limits the bytes moved.
        let count = if self.id.size_code == 0 && !scans {
            size.min(self.command[8].into())
        } else {
            size
        };
        self.disturbed = false;
        self.bad_crc = false;

        let field = if let Operation::Write { .. } = self.operation {
            Field::writing(count, start, end)
        } else if let Some(data) = track.read(place, count) {
            let other_kind = self.is_other_kind(sector);
            self.st2 |= if other_kind { st2::CONTROL_MARK } else { 0 };
            if other_kind && self.has_flag(SKIP) {
                self.scanned.clear();
                Field::reading(Vec::new(), start, end)
            } else {
                self.bad_crc = sector.data_crc_error
                    || sector.data.as_ref().is_some_and(|data| data.len() != size);
                if scans {
                    self.scanned = data;
                    Field::writing(count, start, end)
                } else {
                    Field::reading(data, start, end)
                }
            }
        } else {
            self.st1 |= st1::MISSING_ADDRESS_MARK;
            self.st2 |= st2::MISSING_DATA_MARK;
            self.stage_due = start;
            return;
        };
        self.stage = Stage::Data(field, place);
    }

    fn end_data(&mut self, field: Field, place: usize, drive: &mut Drive, now: Ticks) {
        let overrun = field.is_overrun();
        let mut bytes = field.into_bytes();
        let mut scan_hit = None;
        match self.operation {
            Operation::Write { .. } if self.disturbed => {}
            Operation::Write { deleted } => {
                // Once begun the field is completed, with zeros if the bytes stop coming.
                bytes.resize(self.id.size(), 0);
                drive.record(self.head, |track| track.write(place, bytes, deleted));
            }
            _ if self.bad_crc || self.disturbed => {
                self.st1 |= st1::DATA_ERROR;
                self.st2 |= st2::DATA_FIELD_ERROR;
            }
            Operation::Scan { low, high } => scan_hit = scan(&self.scanned, &bytes, low, high),
            _ => {}
        }

        if overrun {
            self.st1 |= st1::OVERRUN;
        } else if self.operation == Operation::ReadTrack {
            self.next_in_track(drive, now);
        } else if self.st1 & st1::DATA_ERROR != 0 {
            self.stage = Stage::Ending(st0::ABNORMAL);
        } else if let Some(status) = scan_hit {
            self.st2 |= status;
            self.stage = Stage::Ending(st0::NORMAL);
        } else if self.st2 & st2::CONTROL_MARK != 0 && !self.has_flag(SKIP) {
            self.run_out(st0::NORMAL, 0);
        } else {
            self.next_by_number(drive, now);
        }
    }

    /// Ends a command that has no more sectors to try. For a scan that is never an error.
    fn run_out(&mut self, code: u8, reason: u8) {
        if let Operation::Scan { .. } = self.operation {
            self.st2 |= st2::SCAN_NOT_SATISFIED;
            self.stage = Stage::Ending(st0::NORMAL);
        } else {
            self.st1 |= reason;
            self.stage = Stage::Ending(code);
        }
    }

    /// Read Track takes EOT as a count of sectors.
    fn next_in_track(&mut self, drive: &Drive, now: Ticks) {
        self.sectors_read = self.sectors_read.wrapping_add(1);
        if self.sectors_read == self.command[6] {
            self.st1 |= st1::END_OF_CYLINDER;
        } else {
            self.id.record = self.id.record.wrapping_add(1);
            self.search(Search::default(), drive, now);
        }
    }

    fn next_by_number(&mut self, drive: &Drive, now: Ticks) {
        if self.id.record != self.command[6] {
            let step = if let Operation::Scan { .. } = self.operation {
                self.command[8]
            } else {
                1
            };
            self.id.record = self.id.record.wrapping_add(step);
        } else if self.has_flag(MULTI_TRACK) && self.head == 0 {
            self.head = 1;
            self.id.head ^= 1;
            self.id.record = 1;
        } else {
            return self.run_out(st0::ABNORMAL, st1::END_OF_CYLINDER);
        }
        self.search(Search::default(), drive, now);
    }

    fn format_next_sector(&mut self, now: Ticks) {
        let start = self.format_position;
        if self.formatted.len() < usize::from(self.command[3]) && start < self.format_index {
            let end = start + byte_times(Track::extent(self.format_size()));
            self.stage = Stage::NewId(Field::writing(4, start + byte_times(Track::ID_START), end));
            self.format_position = end + byte_times(self.command[4].into());
        } else {
            self.stage = Stage::LastGap;
            self.stage_due = self.format_index.max(now);
        }
    }

    fn format_size(&self) -> usize {
        SectorId {
            size_code: self.command[2],
            ..self.id
        }
        .size()
    }

    fn end_new_id(&mut self, field: Field, drive: &mut Drive, now: Ticks) {
        if let Ok(id) = <[u8; 4]>::try_from(field.into_bytes()) {
            self.id = id.into();
            self.formatted.push(Sector::new(
                self.id,
                vec![self.command[5]; self.format_size()],
            ));
            self.format_next_sector(now);
        } else {
            self.st1 |= st1::OVERRUN;
            self.record_format(drive);
        }
    }

    fn record_format(&mut self, drive: &mut Drive) {
        let sectors = if self.has_flag(MFM) {
            std::mem::take(&mut self.formatted)
        } else {
            Vec::new()
        };
        if !self.disturbed {
            drive.record(self.head, |track| {
                *track = Track::formatted(sectors, self.command[4])
            });
        }
    }
}

/// ST2's scan bits if a sector meets the condition. FF on either side matches anything.
fn scan(diskette: &[u8], processor: &[u8], low: bool, high: bool) -> Option<u8> {
    let pairs = || {
        diskette
            .iter()
            .zip(processor)
            .filter(|&(&a, &b)| a != 0xFF && b != 0xFF)
    };
    let (lower, higher) = (pairs().any(|(a, b)| a < b), pairs().any(|(a, b)| a > b));
    let met = !diskette.is_empty() && (low || !lower) && (high || !higher);
    met.then_some(if lower || higher {
        0
    } else {
        st2::SCAN_EQUAL_HIT
    })
}
