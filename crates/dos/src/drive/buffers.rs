//! The sectors that have come through a hooked INT 13h, and file calls that work on them alone.
//!
//! A piece of work is first tried with the diskette standing in for the sectors that are lacking, which
//! shows which it needs. They are read a track at a time, and it is tried again.

use std::cell::RefCell;
use std::collections::BTreeMap;

use pcjr_disk::Diskette;
use pcjr_disk::fat::{Changes, Live, LiveError, Location, SectorSource};
use pcjr_machine::{Address, SECOND, Ticks};

use super::transfers::{VECTOR, runs};
use super::{Drive, DriveError, DriveResult, SECTOR, diskette};
use crate::critical::Fault;
use crate::error::Result;
use crate::kernel::{Dos, layout};

/// After this long without a transfer, PC DOS reads the diskette afresh.
const LIFE: Ticks = 2 * SECOND;
/// How many sectors stay beside those of cylinder 0, which has the FAT and the root directory.
const KEPT: usize = 8;

#[derive(Default)]
pub(crate) struct Buffers {
    held: BTreeMap<Location, Buffer>,
    /// Those beyond cylinder 0, with the one that was used last at the end.
    recent: Vec<Location>,
    /// The handler of INT 13h that gave them.
    handler: Option<Address>,
    last_transfer: Ticks,
}

struct Buffer {
    data: DriveResult<Vec<u8>>,
    /// What the diskette had there, by which a change of diskette or a program's own write is noticed.
    recorded: Option<Vec<u8>>,
}

fn recorded(diskette: Option<&Diskette>, location: Location) -> Option<&[u8]> {
    diskette?.read(location).ok()
}

impl Buffers {
    pub fn clear(&mut self) {
        self.held.clear();
    }

    pub(super) fn forget(&mut self, locations: &[Location]) {
        self.held
            .retain(|location, _| !locations.contains(location));
    }

    fn keep_recent(&mut self, used: impl IntoIterator<Item = Location>) {
        for location in used.into_iter().filter(|location| location.0 != 0) {
            self.recent.retain(|&other| other != location);
            self.recent.push(location);
            self.recent.drain(..self.recent.len().saturating_sub(KEPT));
        }
        self.held.retain(|location, buffer| {
            buffer.data.is_ok() && (location.0 == 0 || self.recent.contains(location))
        });
    }
}

/// The buffers, with the diskette behind them. It notes what is asked of it.
struct Source<'a> {
    buffers: &'a Buffers,
    diskette: Option<&'a Diskette>,
    used: RefCell<Vec<Location>>,
}

impl SectorSource for Source<'_> {
    fn read(&self, location: Location) -> std::result::Result<&[u8], LiveError> {
        self.used.borrow_mut().push(location);
        match self.buffers.held.get(&location) {
            Some(buffer) => buffer.data.as_deref().ok(),
            None => recorded(self.diskette, location),
        }
        .ok_or(LiveError::NoSector)
    }

    fn has(&self, _: Location) -> bool {
        true
    }
}

impl Dos<'_> {
    fn source(&self) -> Source<'_> {
        Source {
            buffers: &self.buffers,
            diskette: self.guest.machine().diskette(),
            used: RefCell::default(),
        }
    }

    fn drop_stale_buffers(&mut self) {
        let (machine, buffers) = (self.guest.machine(), &mut self.buffers);
        let handler = Some(machine.vector(VECTOR));
        let has_changed = |(&location, buffer): (&Location, &Buffer)| {
            recorded(machine.diskette(), location) != buffer.recorded.as_deref()
        };
        if std::mem::replace(&mut buffers.handler, handler) != handler
            || machine.now() > buffers.last_transfer + LIFE
            || buffers.held.iter().any(has_changed)
        {
            buffers.clear();
        }
    }

    pub(super) fn work_in_buffers<T>(
        &mut self,
        mut work: impl FnMut(&mut dyn Drive) -> DriveResult<T>,
    ) -> Result<DriveResult<T>> {
        self.drop_stale_buffers();
        loop {
            let source = self.source();
            let (result, changes, _) = diskette::attempt(&source, &mut work);
            let mut used = source.used.into_inner();
            if self.fetch(&used)? {
                continue;
            }
            let result = match result {
                Ok(value) => self.write_changes(&changes)?.map(|()| value),
                Err(error) => Err(self.failure_among(&used).unwrap_or(error)),
            };
            used.extend(changes.sectors().map(|(location, _)| location));
            self.buffers.keep_recent(used);
            return Ok(result);
        }
    }

    /// Why the sector at which the work stopped could not be read, if that is what stopped it.
    fn failure_among(&self, used: &[Location]) -> Option<DriveError> {
        self.buffers
            .held
            .get(used.last()?)?
            .data
            .as_ref()
            .err()
            .copied()
    }

    /// Reads those that are not held, and says whether there were any.
    fn fetch(&mut self, used: &[Location]) -> Result<bool> {
        let mut lacking = used.to_vec();
        lacking.retain(|location| !self.buffers.held.contains_key(location));
        lacking.sort_unstable();
        lacking.dedup();
        for run in runs(&lacking) {
            if !self.fetch_run(run)? {
                // Not all of them need be bad.
                for sector in run.chunks(1) {
                    self.fetch_run(sector)?;
                }
            }
        }
        Ok(!lacking.is_empty())
    }

    /// Says whether that has settled what each sector has.
    fn fetch_run(&mut self, run: &[Location]) -> Result<bool> {
        let outcome = self.transfer_run(false, run, layout::TRACK)?;
        for (index, &location) in run.iter().enumerate() {
            let at = layout::TRACK.plus((index * SECTOR) as i16);
            self.hold(location, outcome.map(|()| self.guest.read(at, SECTOR)));
        }
        Ok(run.len() == 1 || matches!(outcome, Ok(()) | Err(DriveError::Fault(Fault::NOT_READY))))
    }

    fn hold(&mut self, location: Location, data: DriveResult<Vec<u8>>) {
        let machine = self.guest.machine();
        let recorded = recorded(machine.diskette(), location).map(<[u8]>::to_vec);
        self.buffers
            .held
            .insert(location, Buffer { data, recorded });
        self.buffers.last_transfer = machine.now();
    }

    /// A file's data goes first, so that no entry leads to what could not be written.
    fn write_changes(&mut self, changes: &Changes) -> Result<DriveResult<()>> {
        let sectors = BTreeMap::from_iter(changes.sectors());
        let locations = Vec::from_iter(sectors.keys().copied());
        for run in Vec::from_iter(runs(&locations)).into_iter().rev() {
            let bytes = Vec::from_iter(run.iter().map(|location| sectors[location]));
            self.guest.write(layout::TRACK, &bytes.concat());
            if let Err(error) = self.transfer_run(true, run, layout::TRACK)? {
                self.buffers.clear();
                return Ok(Err(error));
            }
            for (&location, bytes) in run.iter().zip(bytes) {
                self.hold(location, Ok(bytes.into()));
            }
        }
        Ok(Ok(()))
    }

    /// Where those of these sectors are that the volume has. INT 13h is asked for the volume's
    /// layout only if the diskette cannot tell.
    pub(super) fn locate_sectors(
        &mut self,
        numbers: impl Iterator<Item = usize>,
    ) -> Result<DriveResult<Vec<Location>>> {
        self.drop_stale_buffers();
        loop {
            let source = self.source();
            if let Ok(live) = Live::over(&source) {
                return Ok(Ok(numbers.map_while(|it| live.location(it).ok()).collect()));
            }
            let used = source.used.into_inner();
            if !self.fetch(&used)? {
                let error = self.failure_among(&used);
                self.buffers.clear();
                return Ok(Err(error.unwrap_or(DriveError::Fault(Fault::NO_SECTOR))));
            }
        }
    }
}
