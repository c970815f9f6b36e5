//! What an output's extension promises, so that no format is written under another's name.

use std::path::{Path, is_separator};

use anyhow::{Result, bail};

use super::extension;

const ARCHIVES: &str = "7z arc arj bz2 cab gz lha lzh rar tar tgz xz zip zst";
/// Extensions that say only that a file is text.
const PLAIN_TEXT: &str = "ans asc asm bas bat inc log lst md nasm text txt";
const RAW_DISKETTES: &str = "160 180 320 360 dsk flp ima vfd";

/// Extensions that name a format, by family. Those that are used for anything, such as `.bin`,
/// `.rom`, `.img`, `.raw`, `.dat` and `.pic`, are left out.
const KNOWN: [&str; 11] = [
    ARCHIVES,
    PLAIN_TEXT,
    RAW_DISKETTES,
    // Diskette containers.
    "86f a2r chd cqm d88 dmk edsk fdi hfe imd imz ipf iso mfi mfm pfi pri psi qcow2 scp tc td0 \
     vdi vhd vmdk woz",
    // ROMs and programs.
    "com elf exe hex ihex ihx jrc mcs mot o obj s19 s28 s37 srec uf2",
    // Tapes.
    "cas cdt csw pzx t64 tap tsx tzx uef",
    // Sound.
    "aac ac3 aif aifc aiff amr au caf flac m4a mid midi mka mp2 mp3 oga ogg opus vgm vgz voc w64 \
     wav wave wma wv",
    // Pictures.
    "avif bmp bsave bsv eps gif heic ico iff jpe jpeg jpg jxl lbm pbm pcx pgm png pnm ppm psd qoi \
     svg tga tif tiff webp xbm xpm",
    // Moving pictures.
    "apng avi flv m4v mkv mov mp4 mpeg mpg ogv webm wmv",
    // Documents and data.
    "csv doc docx htm html json jsonl odt pdf ps rtf toml tsv xls xlsx xml yaml yml",
    // Sources in other languages.
    "c cpp h hpp js pas py rs",
];

fn is_among(extension: &str, lists: &[&str]) -> bool {
    let mut extensions = lists.iter().flat_map(|list| list.split(' '));
    extensions.any(|known| known == extension)
}

/// What a command is about to write.
#[derive(Clone, Copy)]
pub enum Contents {
    Picture,
    Animation,
    Sound,
    Tape,
    Diskette,
    Cartridge,
    /// What `screen encode` makes.
    EncodedScreen,
    /// A screen's memory in BASIC's BSAVE form.
    Bsave,
    ScreenDump,
    Memory,
    BasicProgram,
    Printout,
    Text,
    Junit,
    /// What `asset` makes.
    Asset,
}

impl Contents {
    /// The known extensions that suit, and the formats on offer in words.
    fn formats(self) -> (&'static [&'static str], &'static str) {
        match self {
            Contents::Picture => (&["png"], "a picture is written as .png"),
            Contents::Animation => (&["gif"], "a video is written as .gif"),
            Contents::Sound => (
                &["wav wave vgm"],
                "sound is written as .wav, or logged as .vgm",
            ),
            Contents::Tape => (&["wav wave cas"], "tapes are written as .wav or .cas"),
            Contents::Diskette => (
                &[RAW_DISKETTES, "hfe imd imz zip"],
                "a diskette is written as .img (raw), .imd, .hfe, .imz or .zip",
            ),
            Contents::Cartridge => (
                &["jrc hex ihex ihx"],
                "a cartridge is written as .jrc, .hex, or raw as .bin or .rom",
            ),
            Contents::EncodedScreen => (
                &["bsv bsave jrc inc asm nasm"],
                "a screen is written as .bin (raw), .bsv (BSAVE), .inc (NASM) or .jrc, \
                 and --preview writes a .png of it",
            ),
            Contents::Bsave => (
                &["bsv bsave bas"],
                "--bsave writes a dump, with a name such as PICTURE.PIC or PICTURE.BSV",
            ),
            Contents::ScreenDump => (
                &["bsv bsave"],
                "a screen dump is written as .bin (raw) or .bsv (BSAVE)",
            ),
            Contents::Memory => (
                &[PLAIN_TEXT, "com"],
                "memory is written as it is, with a name such as .bin",
            ),
            Contents::BasicProgram => (&["bas"], "a tokenised program is written as .bas"),
            Contents::Printout => (
                &[PLAIN_TEXT, "png pdf csv"],
                "pages are written as .png or .pdf, and raw bytes as .txt or .prn",
            ),
            Contents::Text => (&[PLAIN_TEXT], "this output is plain text, as in .txt"),
            Contents::Asset => (
                &["inc asm nasm h"],
                "an asset is written as .inc (NASM), .h (C) or .bin",
            ),
            Contents::Junit => (&["xml"], "a JUnit report is written as .xml"),
        }
    }

    /// Refuses a name whose extension is that of another format.
    pub fn check_name(self, path: &Path) -> Result<()> {
        let (extension, (suitable, offer)) = (extension(path), self.formats());
        if is_among(&extension, &KNOWN) && !is_among(&extension, suitable) {
            bail!(
                "{}: this output cannot be a .{extension} file; {offer}",
                path.display()
            );
        }
        Ok(())
    }
}

/// Whether the name promises BASIC's BSAVE header.
pub fn is_named_as_bsave(path: &Path) -> bool {
    matches!(extension(path).as_str(), "bsv" | "bsave")
}

/// Whether the extension is that of some format of file.
pub fn names_a_format(path: &Path) -> bool {
    is_among(&extension(path), &KNOWN)
}

/// Whether it is a folder already, or ends in a separator.
pub fn is_named_as_folder(path: &Path) -> bool {
    path.is_dir() || path.to_string_lossy().ends_with(is_separator)
}

/// Refuses to make a folder where the name asks for an archive.
pub fn check_folder_name(path: &Path) -> Result<()> {
    let extension = extension(path);
    if is_among(&extension, &[ARCHIVES]) && !is_named_as_folder(path) {
        bail!(
            "{}: this output cannot be a .{extension} file; it is a folder, so choose another \
             name or end this one with /",
            path.display()
        );
    }
    Ok(())
}
