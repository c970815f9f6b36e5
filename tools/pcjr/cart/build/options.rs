//! The flags of a build, which `run`, `debug` and `disk create` share.

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use serde::Serialize;

use super::input::InputType;
use crate::files::quoted;
use crate::nasm::NasmOptions;
use crate::values;

/// How a cartridge is made of a program.
#[derive(Args, Clone, Default)]
pub struct Recipe {
    /// How the cartridge gets control [default: basic for BASIC, dos with --command, system from --segment F000, else ipl]
    #[arg(long, ignore_case = true)]
    pub(super) kind: Option<Kind>,
    /// A DOS command, and the offset or symbol at which it starts; may be repeated
    #[arg(long = "command", value_name = "NAME[=ENTRY]")]
    pub(super) commands: Vec<String>,
    /// The segment at which the ROM appears [default: E000; D000 for BASIC, F000 for system, C000 for adapter]
    #[arg(long, value_parser = values::hex)]
    pub(super) segment: Option<u16>,
    /// The size of the ROM, as in 16K [default: the least of 8K, 16K, 32K and 64K that holds it]
    #[arg(long, value_parser = values::size)]
    pub(super) size: Option<usize>,
    /// Store a BASIC program so that it cannot be listed
    #[arg(long)]
    pub(super) protect: bool,
    /// Put a file or folder on a read-only drive in the cartridge; FOLDER/. puts only what is in it; may be repeated
    #[arg(long, value_name = "PATH")]
    pub(super) files: Vec<PathBuf>,
    /// The file that is being made, which is left off the drive.
    #[arg(skip)]
    pub(super) destination: PathBuf,
    #[command(flatten)]
    pub program: ProgramOptions,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    /// Starts by itself when no diskette boots
    Ipl,
    /// Adds commands to DOS
    Dos,
    /// Holds a program for Cartridge BASIC
    Basic,
    /// Replaces the system ROM at F000 or F800
    System,
    /// Is called during start-up, and returns
    Adapter,
}

/// How a program is read, whether for a cartridge or for a diskette.
#[derive(Args, Clone, Default)]
pub struct ProgramOptions {
    /// The offset or symbol at which the program starts [default: its own entry point, or its org]
    #[arg(long, value_name = "ENTRY")]
    pub(super) entry: Option<String>,
    /// The offset that a flat binary was assembled for [default: 100, or 0 in a system ROM]
    #[arg(long, value_name = "OFFSET", value_parser = values::hex)]
    pub(super) org: Option<u16>,
    /// Treat the input, once assembled, as this type, even if it does not look like a program [default: by content, then by name]
    #[arg(long = "as", value_name = "TYPE", ignore_case = true)]
    pub(super) input_type: Option<InputType>,
    #[command(flatten)]
    pub nasm: NasmOptions,
}

impl ProgramOptions {
    pub fn is_given(&self) -> bool {
        self.shapes_program() || !self.nasm.define.is_empty() || !self.nasm.include.is_empty()
    }

    fn shapes_program(&self) -> bool {
        self.entry.is_some() || self.org.is_some() || self.input_type.is_some()
    }
}

impl Recipe {
    /// Whether any flag but NASM's was given.
    pub fn asks_for_cartridge(&self) -> bool {
        self.kind.is_some()
            || !self.commands.is_empty()
            || self.segment.is_some()
            || self.size.is_some()
            || self.protect
            || !self.files.is_empty()
            || self.program.shapes_program()
    }

    pub fn segment(&self) -> Option<u16> {
        self.segment
    }

    /// The same, but at `segment` if there is one.
    pub fn at(&self, segment: Option<u16>) -> Recipe {
        let segment = segment.or(self.segment);
        Recipe {
            segment,
            ..self.clone()
        }
    }

    /// `--entry`, which the debugger also takes with no value.
    pub fn entry_mut(&mut self) -> &mut Option<String> {
        &mut self.program.entry
    }

    /// The flags that give this recipe, each after a space. `word` spells a path.
    pub fn flags(&self, word: impl Fn(&Path) -> String) -> String {
        fn name(value: impl ValueEnum) -> Option<String> {
            Some(value.to_possible_value()?.get_name().to_owned())
        }
        let (program, nasm) = (&self.program, &self.program.nasm);
        let text = |text: &String| quoted(Path::new(text));
        let hex = |number: u16| format!("{number:X}");
        let folder = |path: &Path| word(&path.canonicalize().unwrap_or(path.to_owned()));
        // Unlike `canonicalize`, this keeps the `/.` that stands for a folder's content.
        let absolute = |path: &Path| std::env::current_dir().unwrap_or_default().join(path);
        let single = [
            ("--kind", self.kind.and_then(name)),
            ("--segment", self.segment.map(hex)),
            ("--size", self.size.map(|size| size.to_string())),
            ("--entry", program.entry.as_ref().map(text)),
            ("--org", program.org.map(hex)),
            ("--as", program.input_type.and_then(name)),
        ];
        (single
            .into_iter()
            .filter_map(|(flag, value)| Some((flag, value?))))
        .chain(self.commands.iter().map(|it| ("--command", text(it))))
        .chain(self.files.iter().map(|it| ("--files", word(&absolute(it)))))
        .chain(nasm.define.iter().map(|it| ("-D", text(it))))
        .chain(nasm.include.iter().map(|it| ("-I", folder(it))))
        .map(|(flag, value)| format!(" {flag} {value}"))
        .chain(self.protect.then(|| " --protect".into()))
        .collect()
    }
}
