//! `pcjr disk create`.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use clap::Args;
use pcjr_disk::Image;
use pcjr_disk::fat::{Attributes, Error, Format, Metadata, Name, Volume};
use pcjr_loader::{Drive, NO_SYSTEM_BOOT_SECTOR, Package};

use super::host_files::{CopyOptions, Plan};
use super::image;
use crate::cart::build::ProgramOptions;
use crate::files::{self, InFile};
use crate::{Verdict, console, dates, values};

/// The hidden file that a self-booting disk starts.
const BOOT_FILE: &str = "PCJRBOOT.SYS";

/// Make a diskette image, with files and a way to boot if wanted
#[derive(Args)]
#[command(
    after_help = "Examples:\n  pcjr disk create work.img readme.txt games --label WORK\n  pcjr disk create game.img --boot-program game.com"
)]
pub struct Arguments {
    /// The image: ImageDisk if it ends in .imd, HFE for .hfe, zipped for .imz or .zip, and otherwise raw
    #[arg(value_name = "OUT")]
    output: PathBuf,
    /// Files and folders to copy; FOLDER/. copies only what is in it
    #[arg(value_name = "PATH")]
    sources: Vec<PathBuf>,
    /// 160K, 180K, 320K or 360K [default: 360K]
    #[arg(long, value_parser = format)]
    size: Option<Format>,
    /// The volume label, of up to 11 characters
    #[arg(long, value_name = "LABEL")]
    label: Option<String>,
    /// Your own boot sector, of up to 512 bytes, or its NASM source
    #[arg(long, value_name = "FILE", group = "boot")]
    boot_sector: Option<PathBuf>,
    /// A program that the disk starts, with no DOS, and that can read its files: a .com, .exe, flat binary, ELF or .asm file
    #[arg(long, value_name = "FILE", group = "boot")]
    boot_program: Option<PathBuf>,
    /// A DOS disk from which to take the boot sector and system files
    #[arg(long, value_name = "IMAGE", group = "boot")]
    system_from: Option<PathBuf>,
    #[command(flatten)]
    copy: CopyOptions,
    #[command(flatten, next_help_heading = "The boot program")]
    program: ProgramOptions,
}

fn format(text: &str) -> Result<Format> {
    Format::of_size(values::size(text)?).context("the PCjr's drive takes 160K, 180K, 320K and 360K")
}

pub fn run(arguments: &Arguments) -> Result<Verdict> {
    let output = &arguments.output;
    files::Contents::Diskette.check_name(output)?;
    let options = &arguments.program;
    let code = (arguments.boot_sector.as_ref()).or(arguments.boot_program.as_ref());
    ensure!(
        code.is_some() || !options.is_given(),
        "--as, --entry, --org, -D and -I are only for --boot-program and --boot-sector"
    );
    let included = code.map(|path| options.nasm.dependencies(path));
    let boot_files = [
        &arguments.boot_sector,
        &arguments.boot_program,
        &arguments.system_from,
    ];
    files::check_output(
        output,
        &boot_files
            .into_iter()
            .flatten()
            .chain(included.iter().flatten())
            .chain(&arguments.sources)
            .collect::<Vec<_>>(),
    )?;
    let format = arguments.size.unwrap_or(Format::DoubleSided9);
    let mut volume = Volume::format(format, NO_SYSTEM_BOOT_SECTOR);
    if let Some(path) = &arguments.boot_sector {
        let code = options.boot_sector(path, &files::read(path)?);
        volume.set_boot_sector(&code.and_then(|code| boot_sector(&code)).in_file(path)?);
    }
    let mut started = None;
    if let Some(path) = &arguments.boot_program {
        let program = options
            .boot_program(path, &files::read(path)?)
            .in_file(path)?;
        let package = (program.as_boot_file(!arguments.sources.is_empty())).in_file(path)?;
        volume = self_booting(format, &package).in_file(path)?;
        started = Some((path, package));
    }
    if let Some(path) = &arguments.system_from {
        volume =
            Volume::with_system_of(&image::open_volume(path)?.1, arguments.size).in_file(path)?;
    }
    let fill = |volume: &mut Volume| {
        if let Some(label) = &arguments.label {
            volume.set_label(label, dates::now()?).context("--label")?;
        }
        Plan::new(volume, &arguments.copy, output, false).copy(&arguments.sources, &[], output)
    };
    let mut notes = fill(&mut volume);
    if let (Err(error), Some((path, package))) = (&notes, &started)
        && matches!(error.downcast_ref(), Some(Error::DiskFull { .. }))
        && let Some(smaller) = package.compressed()
    {
        let (from, to) = (package.bytes.len(), smaller.bytes.len());
        console::note(format_args!(
            "{} is compressed to make room: with its loader, from {from} bytes to {to}",
            path.display()
        ));
        volume = self_booting(format, &smaller).in_file(path)?;
        notes = fill(&mut volume);
    }
    let notes = notes?;
    image::save(
        &Image::open(volume.bytes())?,
        image::container_for(output),
        output,
    )?;
    notes.iter().for_each(console::note);
    Ok(started.map_or(Verdict::Good, |(path, package)| {
        review(path, &package, &volume)
    }))
}

/// Tells what the program at `path` will lack on this volume.
fn review(path: &Path, package: &Package, volume: &Volume) -> Verdict {
    let mut drive = Drive::default();
    for entry in volume.entries() {
        if entry.path != [Name::for_host(BOOT_FILE)] {
            let content = (!entry.is_directory).then(|| volume.read(&entry).0);
            drive.add(&entry.path, content, entry.metadata);
        }
    }
    let review = package.review(&drive);
    for warning in &review.warnings {
        console::warn_of(path, warning);
    }
    for fault in &review.faults {
        let path = path.display();
        console::error(format_args!("{path}: the diskette would not work: {fault}"));
    }
    Verdict::of(review.faults.is_empty())
}

fn boot_sector(file: &[u8]) -> Result<[u8; 512]> {
    ensure!(
        (1..=512).contains(&file.len()),
        "a boot sector has 1 to 512 bytes, but this has {}",
        file.len()
    );
    Ok(std::array::from_fn(|index| {
        file.get(index).copied().unwrap_or(0)
    }))
}

fn self_booting(format: Format, package: &Package) -> Result<Volume> {
    let first_sector = Volume::format(format, NO_SYSTEM_BOOT_SECTOR).first_data_sector();
    let mut volume = Volume::format(format, &package.boot_sector(first_sector));
    let attributes = Attributes(Attributes::READ_ONLY | Attributes::HIDDEN | Attributes::SYSTEM);
    volume.add_file(
        &[Name::for_host(BOOT_FILE)],
        &package.bytes,
        Metadata {
            attributes,
            ..Metadata::default()
        },
    )?;
    Ok(volume)
}
