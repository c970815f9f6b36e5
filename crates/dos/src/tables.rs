//! What programs seek in the system's own memory: the diskette's parameters, the list of lists, the
//! devices' headers, the code around INT 28h, and their own names.

use pcjr_machine::Address;

use crate::drive::FOLDER;
use crate::gates::{FIRST_DRIVER, JUMP_BYTES};
use crate::kernel::{Dos, layout};

const DISKETTE_TABLE_VECTOR: u8 = 0x1E;
/// In RAM, since programs change it in place. The address and the values are PC DOS 2.10's.
const DISKETTE_TABLE: Address = Address::new(0, 0x522);
const DISKETTE_PARAMETERS: [u8; 11] = [0xDF, 2, 0x25, 2, 9, 0x2A, 0xFF, 0x50, 0xF6, 0x0F, 2];

const IRET: u8 = 0xCF;
/// `cmp byte [cs:flag], 0`, `jne` past `int 28h`, and `retf`. Pop-up programs take the place of the
/// critical-error flag from these very instructions.
const IDLE_CODE: [u8; 11] = {
    let [low, high] = layout::IN_CRITICAL_ERROR.offset.to_le_bytes();
    [0x2E, 0x80, 0x3E, low, high, 0, 0x75, 2, 0xCD, 0x28, 0xCB]
};
/// That `retf` is every device's strategy routine: the request is still at ES:BX for the other.
const STRATEGY: u16 = layout::IDLE.offset + IDLE_CODE.len() as u16 - 1;

const END_OF_LIST: Address = Address::new(0xFFFF, 0xFFFF);
const HEADER_BYTES: i16 = 18;
pub(crate) const HEADER_NAME: i16 = 10;
/// The header of A: and B: has their number for a name.
pub(crate) const DRIVES: &str = "\x02";
/// Each one's name and attributes, in the order of the chain.
const DEVICES: [(&str, u16); 11] = [
    ("NUL", 0x8004),
    ("CON", 0x8013),
    ("AUX", 0x8000),
    ("PRN", 0x8000),
    ("CLOCK$", 0x8008),
    (DRIVES, 0),
    ("COM1", 0x8000),
    ("LPT1", 0x8000),
    ("LPT2", 0x8000),
    ("LPT3", 0x8000),
    ("COM2", 0x8000),
];
const SECTOR_BYTES: u16 = 512;

pub(crate) fn header(index: usize) -> Address {
    match index {
        0 => layout::FIRST_DEVICE,
        _ if index < DEVICES.len() => layout::DEVICES.plus((index as i16 - 1) * HEADER_BYTES),
        _ => END_OF_LIST,
    }
}

pub(crate) fn header_of(name: &str) -> Address {
    header(
        DEVICES
            .iter()
            .position(|device| device.0 == name)
            .unwrap_or(0),
    )
}

impl Dos<'_> {
    /// DOS 2 does not tell a program its own name, so self-extracting archives search the system's
    /// memory for it: the drive, counted from 1, and then the rest of the path.
    pub fn record_program(&mut self, drive: u8, path: &[u8]) {
        let (_, rest) = path.split_at(if path.get(1) == Some(&b':') { 2 } else { 0 });
        let mut record = [&[drive + 1], &rest.to_ascii_uppercase()[..]].concat();
        record.resize(layout::PROGRAM_BYTES, 0);
        self.guest.write(layout::PROGRAM, &record);
    }

    pub fn lay_out_tables(&mut self) {
        let drives = FOLDER + u8::from(self.has_drive(FOLDER));
        let guest = &mut *self.guest;
        let own_bytes = usize::from(layout::FIRST_BLOCK - layout::SEGMENT) * 16;
        guest.write(Address::new(layout::SEGMENT, 0), &vec![0; own_bytes]);
        guest.write(layout::IRET, &[IRET]);
        guest.write(layout::IDLE, &IDLE_CODE);
        guest.write(DISKETTE_TABLE, &DISKETTE_PARAMETERS);
        guest.set_vector(DISKETTE_TABLE_VECTOR, DISKETTE_TABLE);

        // The open files and the buffers are the host's, so their lists are empty.
        guest.set_word(layout::LISTS.plus(-2), layout::FIRST_BLOCK);
        for (offset, pointer) in [
            (0x00, layout::DRIVE_BLOCKS),
            (0x04, END_OF_LIST),
            (0x08, header_of("CLOCK$")),
            (0x0C, header_of("CON")),
            (0x13, END_OF_LIST),
        ] {
            guest.set_pointer(layout::LISTS.plus(offset), pointer);
        }
        guest.write(layout::LISTS.plus(0x10), &[drives]);
        guest.set_word(layout::LISTS.plus(0x11), SECTOR_BYTES);

        for (index, (name, attributes)) in DEVICES.into_iter().enumerate() {
            let routine = layout::DRIVERS.plus((index * JUMP_BYTES) as i16);
            self.put_jump(routine, FIRST_DRIVER + index as u8);
            let words = [attributes, STRATEGY, routine.offset].map(u16::to_le_bytes);
            let guest = &mut *self.guest;
            guest.set_pointer(header(index), header(index + 1));
            guest.write(header(index).plus(4), words.as_flattened());
            guest.write(
                header(index).plus(HEADER_NAME),
                format!("{name:8}").as_bytes(),
            );
        }
    }
}
