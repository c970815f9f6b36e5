//! `pcjr cart build`.

mod input;
mod report;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use clap::{Args, ValueEnum};
use pcjr_cart::Cartridge;
use pcjr_cart::build::{Built, Code, Command, Plan, Start};
use pcjr_loader::{Call, Host, Program};
use serde::Serialize;

use super::output::OutputOptions;
use crate::files::{self, InFile};
use crate::nasm::{self, NasmOptions};
use crate::{Verdict, console, values};
use input::{Content, Input, InputType};
use report::{Entry, Report};

const SYSTEM_SEGMENT: u16 = 0xF000;

/// Build a cartridge from a binary, .com, .exe, ELF, NASM source or BASIC program
///
/// It adds the header, start-up code and CRC, and prints a map of used and free space. Segments and offsets are
/// hexadecimal. A source needs NASM on the PATH.
#[derive(Args)]
#[command(after_help = "Examples:
  pcjr cart build game.asm -o game.jrc
  pcjr cart build game.com -o game.bin --eprom 27256
  pcjr cart build tools.elf -o tools.jrc --command BEEP=beep --command WIDE=wide
  pcjr cart build quiz.bas -o quiz.jrc --protect")]
pub struct Arguments {
    /// The program: a flat binary, .com, .exe, ELF, .asm or BASIC file
    #[arg(value_name = "IN")]
    input: PathBuf,
    #[command(flatten)]
    output: OutputOptions,
    #[command(flatten)]
    recipe: Recipe,
    /// Print the map as JSON
    #[arg(long)]
    json: bool,
}

#[derive(Args, Default)]
struct Recipe {
    /// How the cartridge gets control [default: basic for BASIC, dos with --command, system from --segment F000, else ipl]
    #[arg(long, ignore_case = true)]
    kind: Option<Kind>,
    /// A DOS command, and the offset or symbol at which it starts; may be repeated
    #[arg(long = "command", value_name = "NAME[=ENTRY]")]
    commands: Vec<String>,
    /// The offset or symbol at which the program starts [default: its own entry point, or its org]
    #[arg(long, value_name = "ENTRY")]
    entry: Option<String>,
    /// The offset that a flat binary was assembled for [default: 100, or 0 in a system ROM]
    #[arg(long, value_name = "OFFSET", value_parser = values::hex)]
    org: Option<u16>,
    /// The segment at which the ROM appears [default: E000; D000 for BASIC, F000 for system, C000 for adapter]
    #[arg(long, value_parser = values::hex)]
    segment: Option<u16>,
    /// The size of the ROM, as in 16K [default: the least of 8K, 16K, 32K and 64K that holds it]
    #[arg(long, value_parser = values::size)]
    size: Option<usize>,
    /// Store a BASIC program so that it cannot be listed
    #[arg(long)]
    protect: bool,
    /// Treat the input, once assembled, as this type [default: by content, then by name]
    #[arg(long = "as", value_name = "TYPE", ignore_case = true)]
    input_type: Option<InputType>,
    #[command(flatten)]
    nasm: NasmOptions,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum, Serialize)]
#[serde(rename_all = "lowercase")]
enum Kind {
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

struct Product {
    built: Built,
    input: &'static str,
    /// `None` when the input's own header decides.
    kind: Option<Kind>,
    entries: Vec<Entry>,
}

pub fn run(arguments: &Arguments) -> Result<Verdict> {
    let path = &arguments.input;
    let product = arguments.recipe.make(path, &files::read(path)?)?;
    let is_source = nasm::is_source(path) && path.is_file();
    let included = is_source.then(|| arguments.recipe.nasm.dependencies(path));
    let inputs: Vec<_> = included
        .iter()
        .flatten()
        .chain([path])
        .map(PathBuf::as_path)
        .collect();
    let written = arguments
        .output
        .write_image(&product.built.cartridge.clone().into(), &inputs)?;
    let report = Report::new(&product, &written);
    if arguments.json {
        console::print_json(&report)?;
    } else {
        console::print(report)?;
    }
    Ok(Verdict::Good)
}

/// The cartridge that `cart build` makes of a file when it is given no options.
pub fn with_defaults(path: &Path, file: &[u8]) -> Result<Cartridge> {
    Ok(Recipe::default().make(path, file)?.built.cartridge)
}

/// NASM's map of a source, as it is assembled with no options.
pub fn symbol_map(path: &Path, file: &[u8]) -> Result<Vec<u8>> {
    let mut recipe = Recipe::default();
    recipe.nasm.hides_warnings = true;
    Ok(Input::read(path, file, &recipe).in_file(path)?.map.into())
}

impl Recipe {
    fn make(&self, path: &Path, file: &[u8]) -> Result<Product> {
        let input = Input::read(path, file, self).in_file(path)?;
        let mut product = self.build(path, &input).in_file(path)?;
        product.built.warnings.extend(input.warnings);
        for warning in &product.built.warnings {
            console::warn_of(path, warning);
        }
        Ok(product)
    }

    fn is_system(&self) -> bool {
        match self.kind {
            Some(kind) => kind == Kind::System,
            None => self.segment >= Some(SYSTEM_SEGMENT),
        }
    }

    fn plan(&self) -> Plan {
        Plan {
            segment: self.segment,
            size: self.size,
        }
    }

    fn kind_for(&self, content: &Content) -> Result<Kind> {
        let is_basic = matches!(content, Content::Basic(_));
        let kind = self.kind.unwrap_or(match () {
            () if is_basic => Kind::Basic,
            () if self.is_system() => Kind::System,
            () if !self.commands.is_empty() => Kind::Dos,
            () => Kind::Ipl,
        });
        ensure!(
            !is_basic || kind == Kind::Basic,
            "a BASIC program can only make a cartridge of --kind basic"
        );
        ensure!(
            is_basic || kind != Kind::Basic,
            "--kind basic needs a BASIC program, and this is machine code"
        );
        ensure!(
            is_basic || !self.protect,
            "--protect is only for BASIC programs"
        );
        ensure!(
            kind == Kind::Dos || self.commands.is_empty(),
            "--command is only for cartridges of --kind dos"
        );
        if matches!(content, Content::Basic(_) | Content::Headed(_)) {
            ensure!(
                self.entry.is_none() && self.commands.is_empty(),
                "--entry and --command do not apply to BASIC, or to an image with its own 55 AA header"
            );
        }
        Ok(kind)
    }

    fn build(&self, path: &Path, input: &Input) -> Result<Product> {
        let kind = self.kind_for(&input.content)?;
        let entry = input.entry(self.entry.as_deref())?;
        let mut entries = vec![Entry {
            command: None,
            offset: entry,
        }];
        let start = match kind {
            Kind::Dos => {
                let commands = self.commands(path, input)?;
                let listed = commands.iter().map(|command| Entry {
                    command: Some(command.name().to_owned()),
                    offset: command.entry(),
                });
                entries = listed.collect();
                Start::Commands(commands)
            }
            Kind::Adapter => Start::Init(entry),
            _ => Start::Ipl(entry),
        };
        let built = match (&input.content, kind) {
            (Content::Basic(program), _) => self.build_basic(program)?,
            (Content::Headed(bytes), Kind::Adapter) => self.plan().adapter_image(bytes)?,
            (Content::Headed(bytes), _) => self.plan().image(bytes)?,
            (Content::Flat { org, bytes }, Kind::System) => {
                self.plan().system_rom(*org, bytes, entry)?
            }
            (Content::Flat { org, bytes }, _) => self.build_flat(*org, bytes, &start)?,
            (Content::Dos(_), Kind::System | Kind::Adapter) => {
                bail!("a .com or .exe program can only make a cartridge of --kind ipl or dos")
            }
            (Content::Dos(program), _) => self.build_loaded(program, &start)?,
        };
        let is_headed = matches!(input.content, Content::Headed(_));
        if is_headed || kind == Kind::Basic {
            entries.clear();
        }
        let kind = Some(kind).filter(|_| !is_headed);
        Ok(Product {
            built,
            input: input.description,
            kind,
            entries,
        })
    }

    fn commands(&self, path: &Path, input: &Input) -> Result<Vec<Command>> {
        let usual = input.entry(self.entry.as_deref())?;
        if self.commands.is_empty() {
            let name = path.file_stem().unwrap_or_default().to_string_lossy();
            let command = Command::new(&name, usual).context("name the command with --command")?;
            return Ok(vec![command]);
        }
        let parse = |text: &String| match text.split_once('=') {
            Some((name, entry)) => Ok(Command::new(name, input.entry(Some(entry))?)?),
            None => Ok(Command::new(text, usual)?),
        };
        self.commands.iter().map(parse).collect()
    }

    fn build_basic(&self, program: &pcjr_basic::Program) -> Result<Built> {
        let warnings: Vec<_> = program.warnings().iter().map(ToString::to_string).collect();
        ensure!(
            !program.is_damaged(),
            "the program is damaged: {}",
            warnings.join("; ")
        );
        ensure!(program.line_count() > 0, "the program has no lines");
        let file = program.to_file(self.protect || program.is_protected());
        let mut built = self.plan().basic(&file)?;
        built.warnings.extend(warnings);
        Ok(built)
    }

    fn build_flat(&self, org: u16, bytes: &[u8], start: &Start) -> Result<Built> {
        let mut built = self.plan().program(Code::InPlace { org, bytes }, start)?;
        let calls = Call::find_all(bytes);
        let call = calls.iter().find(|call| matches!(call, Call::Function(_)));
        if let (Some(call), Start::Ipl(_)) = (call, start) {
            built.warnings.push(format!(
                "it appears to call DOS ({call}), which is not there when a cartridge starts by \
                 itself; `cart build --as com` adds a loader that supplies the console calls"
            ));
        }
        Ok(built)
    }

    fn build_loaded(&self, program: &Program, start: &Start) -> Result<Built> {
        let host = match start {
            Start::Commands(_) => Host::Dos,
            _ => Host::Standalone,
        };
        let mut built = self
            .plan()
            .program(Code::Loader(&program.with_loader(host)?), start)?;
        built.warnings.extend(program.warnings(host));
        Ok(built)
    }
}
