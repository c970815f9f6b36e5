//! Laying out a header, start-up code and a program.
//!
//! Each way in loads BX with its entry point and jumps to a stub from `stubs/`, which gets the
//! paragraphs from the ROM's segment to the program's in CX.

use super::canvas::Canvas;
use super::variables::Placement;
use super::{
    Built, Code, Command, Error, Plan, Start, Variables, check_entry, command, scan, stubs,
};
use crate::LARGEST_ROM;
use crate::container::USUAL_SEGMENT;
use crate::module::CRC_BYTES;
use crate::opcode::{JMP, MOV_BX, MOV_CX, RETF};

pub(super) const ADAPTER_SEGMENT: u16 = 0xC000;
pub(super) const PARAGRAPH: usize = 16;
/// How many paragraphs a loader may be moved to get a chance 55 AA off a 2K boundary.
const MOST_NUDGES: usize = 8;

const INT_20: [u8; 2] = [0xCD, 0x20];
/// A MOV BX and a JMP.
const WAY_IN_SIZE: usize = 6;

impl Plan {
    /// A cartridge or adapter ROM that starts `code`.
    pub fn program(self, code: Code<'_>, start: &Start) -> Result<Built, Error> {
        let warnings = command::review(start.commands())?;
        if let Code::InPlace { org, bytes } = code {
            for entry in start.entries() {
                check_entry(entry, org, bytes)?;
            }
        }
        let mut canvas = self.lay_out(code, start, None, 0)?;
        if matches!(code, Code::Loader(_)) && scan::false_header(&canvas.rom).is_some() {
            canvas = (1..=MOST_NUDGES)
                .filter_map(|nudge| self.lay_out(code, start, None, nudge).ok())
                .find(|canvas| scan::false_header(&canvas.rom).is_none())
                .unwrap_or(canvas);
        }
        canvas.warnings.extend(warnings);
        Ok(canvas.finish())
    }

    /// The most bytes that [`Code::Loader`] can have.
    pub fn loader_room(self, start: &Start) -> usize {
        let segment = self.segment.unwrap_or(USUAL_SEGMENT);
        let mut sizes = (0..4).map(|halvings| LARGEST_ROM >> halvings);
        let largest = sizes.find(|&size| scan::check_address(segment, size).is_ok());
        let size = self.size.or(largest).unwrap_or(LARGEST_ROM);
        let start_up = start_up(Code::Loader(&[]), start, None, 0);
        let reserved = header(start, 0).len() + CRC_BYTES + start_up.len();
        (size.min(LARGEST_ROM)).saturating_sub(reserved.next_multiple_of(PARAGRAPH))
    }

    /// A cartridge that starts by itself at `entry`, and gives its program RAM for `variables`.
    pub fn program_with_variables(
        self,
        org: u16,
        bytes: &[u8],
        entry: u16,
        variables: Variables,
    ) -> Result<Built, Error> {
        check_entry(entry, org, bytes)?;
        let copy = Placement::new(variables, usize::from(org) + bytes.len())?;
        let mut canvas = self.lay_out(
            Code::InPlace { org, bytes },
            &Start::Ipl(entry),
            Some(copy),
            0,
        )?;
        canvas.warnings.extend(copy.warning());
        Ok(Built {
            ram: Some(copy.addresses()),
            ..canvas.finish()
        })
    }

    fn lay_out(
        self,
        code: Code<'_>,
        start: &Start,
        copy: Option<Placement>,
        nudge: usize,
    ) -> Result<Canvas, Error> {
        let spare = header(start, 0).len();
        let header_end = spare + CRC_BYTES;
        let start_up_size = start_up(code, start, copy, 0).len();
        let (org, bytes, reserved, content) = match code {
            Code::InPlace { org, bytes } => (org.into(), bytes, header_end, "program"),
            Code::Loader(bytes) => (0, bytes, header_end + start_up_size, "loader and program"),
        };
        // Code assembled for an offset within the header gets a segment of its own.
        let shift = reserved.saturating_sub(org).div_ceil(PARAGRAPH) + nudge;
        let program_at = shift * PARAGRAPH + org;
        let program_end = program_at + bytes.len();
        let fits_before = header_end + start_up_size <= program_at;
        let start_up_at = if fits_before { header_end } else { program_end };

        let size = self.size_for(program_end.max(start_up_at + start_up_size))?;
        let segment = self.segment.unwrap_or(match start {
            Start::Init(_) => ADAPTER_SEGMENT,
            _ => USUAL_SEGMENT,
        });
        scan::check_address(segment, size)?;

        let mut canvas = Canvas::new(segment, size);
        canvas.put(0, &header(start, start_up_at), "header");
        canvas.put(
            start_up_at,
            &start_up(code, start, copy, shift),
            "start-up code",
        );
        canvas.put(program_at, bytes, content);
        if shift > 0 && copy.is_none() && matches!(code, Code::InPlace { .. }) {
            canvas.warnings.push(format!(
                "org {org:X}h leaves no room for the header, so the program is at offset \
                 {program_at:04X} and runs with CS {shift:X}h above the ROM's segment"
            ));
        }
        scan::seal(&mut canvas, spare);
        Ok(canvas)
    }
}

impl Start {
    fn commands(&self) -> &[Command] {
        match self {
            Start::Commands(commands) => commands,
            _ => &[],
        }
    }

    fn entries(&self) -> Vec<u16> {
        match self {
            Start::Ipl(entry) | Start::Init(entry) => vec![*entry],
            Start::Commands(commands) => commands.iter().map(Command::entry).collect(),
        }
    }
}

fn header(start: &Start, start_up_at: usize) -> Vec<u8> {
    let mut header = vec![0x55, 0xAA, 0];
    match start {
        Start::Commands(_) => header.extend([RETF, 0, 0]),
        _ => jump(&mut header, start_up_at),
    }
    for (index, command) in start.commands().iter().enumerate() {
        header.push(command.name().len() as u8);
        header.extend(command.name().bytes());
        jump(&mut header, start_up_at + index * WAY_IN_SIZE);
    }
    header.push(0);
    header
}

fn start_up(code: Code<'_>, start: &Start, copy: Option<Placement>, shift: usize) -> Vec<u8> {
    let mut start_up = Vec::new();
    if matches!(start, Start::Ipl(_)) {
        start_up.extend(stubs::HOOK);
    }
    let entries = start.entries();
    let shared = start_up.len() + entries.len() * WAY_IN_SIZE;
    for entry in entries {
        emit(&mut start_up, MOV_BX, entry.into());
        jump(&mut start_up, shared);
    }
    emit(&mut start_up, MOV_CX, shift);
    match (code, start) {
        (Code::Loader(_), _) => start_up.extend(stubs::LOADER),
        (Code::InPlace { org, bytes }, Start::Ipl(_)) => match copy {
            Some(copy) => start_up.extend(copy.start_up(org, bytes.len())),
            None => start_up.extend(stubs::IPL),
        },
        (_, Start::Init(_)) => start_up.extend(stubs::ADAPTER),
        (Code::InPlace { bytes, .. }, Start::Commands(_)) => {
            if bytes.windows(2).any(|pair| pair == INT_20) {
                start_up.extend(stubs::CATCH_INT20);
            }
            start_up.extend(stubs::COMMAND);
        }
    }
    start_up
}

fn jump(code: &mut Vec<u8>, target: usize) {
    emit(code, JMP, target.wrapping_sub(code.len() + 3));
}

pub(super) fn emit(code: &mut Vec<u8>, opcode: u8, operand: usize) {
    code.push(opcode);
    code.extend((operand as u16).to_le_bytes());
}
