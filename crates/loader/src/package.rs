//! Joining a program to a loader. `asm/start.inc` describes the result.

use crate::calls::listed;
use crate::drive::LaidOut;
use crate::{Drive, Error, PARAGRAPH, PSP_SIZE, Program, Review};

const VIDEO_MEMORY: usize = 16 * 1024;
const DESCRIPTION_SIZE: usize = 28;
/// The first address that neither the BIOS nor a loader with no drive uses.
pub(crate) const FIRST_FREE: usize = 0x800;
/// Where `asm/drive/drive.inc` has its medium's buffers.
const DRIVE_BUFFERS: usize = 0xA00;
/// A diskette's are for the FAT and a track.
const DISKETTE_BUFFERS: usize = (2 + 9) * 512;
/// A loader with a drive puts the headers of two blocks of memory, and an environment, below the PSP.
const BELOW_PSP: usize = 3 * PARAGRAPH;
/// About the lowest that any DOS puts a program. Some count on that, so one that has a drive goes
/// no lower unless it needs the room.
const PSP_UNDER_DOS: usize = 12 << 10;
/// `PACKED_PIECE` in `asm/start.inc`.
const PACKED_PIECE: usize = 0xF000;
/// Larger blocks pack better, but take more RAM and make a seek slower.
const BLOCK_SIZES: [usize; 5] = [2 << 10, 4 << 10, 8 << 10, 16 << 10, 32 << 10];
/// Past this, files are not worth the time to pack for 64K of ROM.
const MOST_FILE_BYTES: usize = 2 << 20;

/// What is in the machine when the program starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Host {
    /// Only the BIOS: the loader stands in for DOS.
    Standalone,
    /// DOS, which has made a PSP for a cartridge command.
    Dos,
    /// Only the BIOS, and the loader comes from a diskette, so stays in RAM.
    Diskette,
}

impl Host {
    /// The bytes that a program can have in a machine with so many kilobytes, up to 128.
    pub fn memory_available(self, kilobytes: usize) -> usize {
        let below_psp = match self {
            Host::Standalone | Host::Diskette => FIRST_FREE,
            // PC DOS 2.10 with no drivers.
            Host::Dos => 24 * 1024,
        };
        (kilobytes.min(128) * 1024).saturating_sub(VIDEO_MEMORY + below_psp)
    }
}

/// A program with the loader that suits it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Package {
    /// What [`Program::with_loader`] describes.
    pub bytes: Vec<u8>,
    /// What there would be, if it has had to be compressed.
    pub unpacked_bytes: Option<usize>,
    /// How much of a compressed file is unpacked at a time, to a buffer in RAM.
    pub block_bytes: Option<usize>,
    pub(crate) program: Program,
    pub(crate) loader: Loader,
}

/// A front end, and the RAM that it keeps.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Loader {
    host: Host,
    /// The size of its drive's buffers, if it has a drive.
    buffers: Option<usize>,
}

impl Loader {
    fn plain(host: Host) -> Loader {
        let buffers = None;
        Loader { host, buffers }
    }

    fn front_end(self) -> &'static [u8] {
        match (self.host, self.buffers) {
            (Host::Standalone, None) => include_bytes!("../asm/standalone.bin"),
            (Host::Standalone, Some(_)) => include_bytes!("../asm/rom_drive.bin"),
            (Host::Diskette, None) => include_bytes!("../asm/from_diskette.bin"),
            (Host::Diskette, Some(_)) => include_bytes!("../asm/diskette_drive.bin"),
            (Host::Dos, _) => include_bytes!("../asm/under_dos.bin"),
        }
    }

    /// The address after its variables and buffers.
    pub fn first_free(self) -> usize {
        self.buffers.map_or(FIRST_FREE, |it| DRIVE_BUFFERS + it)
    }

    fn size(self, program: &Program) -> usize {
        (self.front_end().len() + DESCRIPTION_SIZE + 4 * program.relocations.len())
            .next_multiple_of(PARAGRAPH)
    }

    /// The address of the PSP, where it is the loader's to choose.
    fn psp(self, program: &Program) -> usize {
        let lowest = self.lowest_psp(program);
        let loses = |kilobytes| {
            let most = self.host.memory_available(kilobytes) + FIRST_FREE;
            self.fits(program, kilobytes) && PSP_UNDER_DOS + program.least_memory > most
        };
        if self.buffers.is_none() || loses(64) || loses(128) {
            lowest
        } else {
            lowest.max(PSP_UNDER_DOS)
        }
    }

    fn lowest_psp(self, program: &Program) -> usize {
        let is_in_ram = self.host == Host::Diskette;
        let code = if is_in_ram { self.size(program) } else { 0 };
        self.first_free() + code + self.buffers.map_or(0, |_| BELOW_PSP)
    }

    fn memory(self, program: &Program) -> usize {
        program.least_memory + self.lowest_psp(program) - FIRST_FREE
    }

    fn fits(self, program: &Program, kilobytes: usize) -> bool {
        self.memory(program) <= self.host.memory_available(kilobytes)
    }

    fn check_memory(self, program: &Program) -> Result<(), Error> {
        let (needed, available) = (self.memory(program), self.host.memory_available(128));
        match self.buffers {
            _ if needed <= available => Ok(()),
            None => Err(Error::NoRoom { needed, available }),
            Some(_) => Err(Error::NoRoomWithDrive {
                program: program.least_memory,
                drive: needed - program.least_memory,
                available,
            }),
        }
    }

    /// Warnings that have nothing to do with the program's calls.
    fn warnings(self, program: &Program) -> Vec<String> {
        let mut warnings = Vec::new();
        if program.shortfall > 0 {
            warnings.push(format!("its header states {} bytes more than the file has; DOS runs such a file, but it may have been cut short", program.shortfall));
        }
        if !self.fits(program, 64) {
            warnings.push(format!(
                "it needs a 128K machine: it takes {} bytes of RAM, and a 64K one has {} for it",
                self.memory(program),
                self.host.memory_available(64)
            ));
        }
        warnings
    }

    /// `packed` is the image in pieces, if it is not to be stored as it is.
    fn join(self, program: &Program, packed: Option<&[Vec<u8>]>, drive: &LaidOut) -> Vec<u8> {
        let paragraphs = |bytes: usize| bytes.div_ceil(PARAGRAPH).try_into().unwrap_or(u16::MAX);
        // The loader supplies the zeros at the end, which are often most of a program.
        let last = program.image.iter().rposition(|&byte| byte != 0);
        let stored = &program.image[..last.map_or(0, |last| last + 1)];
        let stored = packed.map_or_else(|| stored.to_vec(), <[_]>::concat);
        let image_at = match self.host {
            // From a diskette the image is read straight to its place behind the PSP.
            Host::Diskette => self.psp(program) + PSP_SIZE - self.first_free(),
            _ => (self.size(program) + drive.bytes.len()).next_multiple_of(PARAGRAPH),
        };
        let mut words = vec![
            paragraphs(image_at),
            paragraphs(stored.len()),
            paragraphs(program.image.len()),
            paragraphs(program.least_memory),
            paragraphs(program.most_memory),
            program.cs,
            program.ss,
            program.sp,
            program.return_words,
            program.relocations.len() as u16,
            packed.map_or(0, <[_]>::len) as u16,
            paragraphs(self.psp(program)),
            drive.root as u16,
            self.buffers.unwrap_or(0) as u16,
        ];
        for offset in &program.relocations {
            words.extend([offset % PARAGRAPH, offset / PARAGRAPH].map(|part| part as u16));
        }
        let mut rom = self.front_end().to_vec();
        rom.extend(words.iter().flat_map(|word| word.to_le_bytes()));
        rom.resize(self.size(program), 0);
        rom.extend(&drive.bytes);
        rom.resize(image_at, 0);
        rom.extend(stored);
        rom.resize(rom.len().next_multiple_of(PARAGRAPH), 0);
        rom
    }

    fn package(self, program: &Program, bytes: Vec<u8>) -> Result<Package, Error> {
        self.check_memory(program)?;
        Ok(Package {
            bytes,
            unpacked_bytes: None,
            block_bytes: None,
            program: program.clone(),
            loader: self,
        })
    }
}

impl Package {
    /// A [boot file](Program::as_boot_file) with its program compressed, if that makes it smaller.
    pub fn compressed(&self) -> Option<Package> {
        let (program, loader) = (&self.program, self.loader);
        let bytes = loader.join(program, Some(&program.packed_pieces()), &LaidOut::default());
        (loader.host == Host::Diskette && bytes.len() < self.bytes.len()).then(|| Package {
            bytes,
            unpacked_bytes: Some(self.bytes.len()),
            ..self.clone()
        })
    }

    /// Why it might not run, with these files.
    pub fn review(&self, drive: &Drive) -> Review {
        let (program, loader) = (&self.program, self.loader);
        let has_files = drive.files().next().is_some();
        let mut review = Review::default();
        if loader.buffers.is_none() {
            review.warnings = program.warnings(loader.host);
            let warning = "it leaves no room in RAM for a drive, so cannot read the files";
            review.warnings.extend(has_files.then(|| warning.into()));
            return review;
        }
        review = program.review_with(drive);
        review.warnings.splice(..0, loader.warnings(program));
        if !has_files {
            // Such a program is built as it is where there is no drive: with warnings alone.
            review.warnings.append(&mut review.faults);
        }
        review
    }
}

impl Program {
    /// Whether a machine with so many kilobytes can run it, with no drive.
    pub fn fits(&self, host: Host, kilobytes: usize) -> bool {
        Loader::plain(host).fits(self, kilobytes)
    }

    /// Why it might not run, with no drive.
    pub fn warnings(&self, host: Host) -> Vec<String> {
        let mut warnings = Loader::plain(host).warnings(self);
        if let Some(missing) = listed(self.missing_calls()).filter(|_| host != Host::Dos) {
            warnings.push(format!(
                "it appears to need more of DOS than the loader supplies ({missing}); such calls \
                 will fail unless it runs under DOS or is given files"
            ));
        }
        warnings
    }

    /// A loader with no drive and the program, to be put at any paragraph of ROM.
    ///
    /// Enter it at offset 0 of that paragraph, with the program's [entry](Program::entry) in BX.
    pub fn with_loader(&self, host: Host) -> Result<Vec<u8>, Error> {
        let loader = Loader::plain(host);
        loader.check_memory(self)?;
        Ok(loader.join(self, None, &LaidOut::default()))
    }

    /// The same in at most `room` bytes, for a cartridge command. It is compressed if it must be.
    pub fn as_command(&self, room: usize) -> Result<Package, Error> {
        self.in_rom(Host::Dos, None, room)
    }

    /// The same for a cartridge that starts by itself, and may have a drive. The program is
    /// compressed first, since that costs no RAM, and then the files.
    pub fn as_cartridge(&self, drive: Option<&Drive>, room: usize) -> Result<Package, Error> {
        self.in_rom(Host::Standalone, drive, room)
    }

    fn packed_pieces(&self) -> Vec<Vec<u8>> {
        let mut image = self.image.clone();
        image.resize(image.len().next_multiple_of(PARAGRAPH), 0);
        image.chunks(PACKED_PIECE).map(pcjr_pack::pack).collect()
    }

    fn in_rom(&self, host: Host, drive: Option<&Drive>, room: usize) -> Result<Package, Error> {
        let buffers = drive.map(|_| 0);
        let mut loader = Loader { host, buffers };
        loader.check_memory(self)?;
        let files = drive.into_iter().flat_map(Drive::files);
        let bytes = files.map(|(_, content)| content.len()).sum();
        if bytes > MOST_FILE_BYTES {
            let limit = MOST_FILE_BYTES;
            return Err(Error::FilesTooLarge { bytes, limit });
        }
        let base = loader.size(self);
        let lay_out = |block| drive.map_or_else(LaidOut::default, |it| it.lay_out(base, block));
        let plain = loader.join(self, None, &lay_out(None));
        let unpacked = plain.len();
        if unpacked <= room {
            return loader.package(self, plain);
        }
        let pieces = self.packed_pieces();
        let mut needed = unpacked;
        for block in [None].into_iter().chain(BLOCK_SIZES.map(Some)) {
            let laid = lay_out(block);
            let block_bytes = block.filter(|_| laid.has_packed_file);
            loader.buffers = drive.map(|_| block_bytes.unwrap_or(0));
            let [packed, stored] = [Some(&pieces[..]), None].map(|it| loader.join(self, it, &laid));
            let bytes = std::cmp::min_by_key(packed, stored, Vec::len);
            needed = needed.min(bytes.len());
            if needed <= room {
                return Ok(Package {
                    unpacked_bytes: Some(unpacked),
                    block_bytes,
                    ..loader.package(self, bytes)?
                });
            }
        }
        Err(Error::NoRoomInRom {
            needed,
            unpacked,
            room,
        })
    }

    /// The program with a loader for its [boot sector](Package::boot_sector) to read.
    ///
    /// The loader has the diskette as a drive, unless the program has no use for one that is worth the RAM.
    pub fn as_boot_file(&self, has_files: bool) -> Result<Package, Error> {
        let plain = Loader::plain(Host::Diskette);
        let buffers = Some(DISKETTE_BUFFERS);
        let with_drive = Loader { buffers, ..plain };
        let costs = |kilobytes| plain.fits(self, kilobytes) && !with_drive.fits(self, kilobytes);
        let goes_without = match (has_files, self.missing_calls().is_empty()) {
            (true, false) => false,
            (false, true) => costs(64) || !with_drive.fits(self, 128),
            _ => !with_drive.fits(self, 128),
        };
        let loader = if goes_without { plain } else { with_drive };
        loader.package(self, loader.join(self, None, &LaidOut::default()))
    }
}
