//! `pcjr cart convert` with several cartridges: the banks of one EPROM, and its jumper table.

use std::fmt;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use pcjr_cart::{BankError, Banks, Cartridge, Image};
use serde::Serialize;

use super::output::OutputOptions;
use super::summary::{self, Hex};
use crate::files::{self, InFile};
use crate::{Verdict, console};

/// The slot has chip selects from here up.
const FIRST_SEGMENT: u16 = 0xD000;
const WINDOW: usize = 32 << 10;

#[derive(Serialize)]
struct Table {
    outputs: [String; 1],
    chip_size: usize,
    bank_size: usize,
    /// The address lines that have jumpers, highest first.
    lines: Vec<String>,
    banks: Vec<Row>,
    unused_banks: usize,
}

#[derive(Serialize)]
struct Row {
    bank: usize,
    file: String,
    offset: usize,
    /// The level of each line.
    jumpers: Vec<usize>,
    segment: Hex,
    chip_selects: Vec<String>,
    faults: Vec<String>,
}

pub fn write(
    paths: &[PathBuf],
    images: &[Image],
    output: &OutputOptions,
    bank_size: Option<usize>,
    json: bool,
) -> Result<Verdict> {
    let chip_size = (output.eprom)
        .context("cartridges go in the banks of a chip; name one, as in --eprom 27C512")?;
    let mut cartridges = Vec::new();
    for (path, image) in paths.iter().zip(images) {
        let (segment, rom) = (image.segment(), image.rom().to_vec());
        ensure!(
            segment >= FIRST_SEGMENT,
            "{}: a cartridge slot cannot reach segment {segment:04X}",
            path.display()
        );
        cartridges.push(Cartridge { segment, rom });
    }
    let banks = match Banks::fill(&cartridges, chip_size, bank_size) {
        Err(error @ BankError::TooLarge { index, .. }) => Err(error).in_file(&paths[index]),
        banks => banks.in_file(&output.output),
    }?;
    let inputs = Vec::from_iter(paths.iter().map(|path| files::unplaced(path)));
    output.write_chip(&banks.chip, &inputs)?;

    let row = |bank: usize| {
        let offset = bank * banks.bank_bytes;
        let selects = cartridges[bank].chip_selects();
        Row {
            bank,
            file: paths[bank].display().to_string(),
            offset,
            jumpers: (banks.jumper_lines().rev().map(|line| offset >> line & 1)).collect(),
            segment: Hex(cartridges[bank].segment),
            chip_selects: selects.map(|number| format!("CS{number}")).collect(),
            faults: summary::faults(&images[bank], &[]),
        }
    };
    let table = Table {
        outputs: [output.output.display().to_string()],
        chip_size,
        bank_size: banks.bank_bytes,
        lines: (banks.jumper_lines().rev().map(|line| format!("A{line}"))).collect(),
        banks: (0..paths.len()).map(row).collect(),
        unused_banks: chip_size / banks.bank_bytes - paths.len(),
    };
    if json {
        console::print_json(&table)?;
    } else {
        console::print(&table)?;
    }
    let rows = &table.banks;
    if rows
        .iter()
        .any(|it| it.chip_selects != rows[0].chip_selects)
    {
        console::warn(
            "the cartridges need different chip selects, so the board must switch those too",
        );
    }
    for row in rows {
        summary::conclude(Path::new(&row.file), &row.faults);
    }
    Ok(Verdict::of(rows.iter().all(|row| row.faults.is_empty())))
}

impl fmt::Display for Table {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let (used, unused) = (self.banks.len(), self.unused_banks);
        let (name, kilobytes) = (&self.outputs[0], self.bank_size >> 10);
        writeln!(
            out,
            "wrote {name}: {used} of {} banks of {kilobytes}K",
            used + unused
        )?;
        let lines = String::from_iter(self.lines.iter().map(|line| format!("{line:>5}")));
        writeln!(out, "bank{lines}  offset  segment  select   cartridge")?;
        for row in &self.banks {
            let levels = String::from_iter(row.jumpers.iter().map(|level| format!("{level:>5}")));
            let (bank, offset, selects) = (row.bank, row.offset, row.chip_selects.join("+"));
            let (segment, file) = (row.segment, &row.file);
            writeln!(
                out,
                "{bank:>4}{levels}   {offset:05X}  {segment}     {selects:7}  {file}"
            )?;
        }
        write!(
            out,
            "0 ties the chip's address line to ground, and 1 to +5 V."
        )?;
        if self.bank_size > WINDOW {
            write!(
                out,
                " A15 is low for a bank's first chip select, and high for its second."
            )?;
        }
        Ok(())
    }
}
