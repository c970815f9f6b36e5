//! `pcjr cart build`.

mod diskette;
mod input;
mod loaded;
mod options;
mod report;
mod variables;
mod warnings;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use clap::Args;
use pcjr_cart::build::{Built, Code, Command, Plan, Start};
use pcjr_cart::{Cartridge, Image};
use pcjr_loader::Survey;

use super::output::OutputOptions;
use super::summary;
use crate::files::{self, InFile};
use crate::{Verdict, console};
use input::{Content, Input};
use options::Kind;
pub use options::{ProgramOptions, Recipe};
use report::{Entry, Loaded, Report};

const SYSTEM_SEGMENT: u16 = 0xF000;

/// Build a cartridge from a binary, .com, .exe, ELF, NASM source or BASIC program
///
/// It adds the header, start-up code and CRC, and prints a map of used and free space. Segments and offsets are
/// hexadecimal. A source needs NASM on the PATH. The status is 1 if `cart check` would find a fault in the result.
#[derive(Args)]
#[command(after_help = "Examples:
  pcjr cart build game.asm -o game.jrc
  pcjr cart build game.com -o game.bin --eprom 27256
  pcjr cart build game.exe -o game.jrc --files title.pic --files levels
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

struct Product {
    built: Built,
    input: &'static str,
    /// `None` when the input's own header decides.
    kind: Option<Kind>,
    entries: Vec<Entry>,
    loaded: Loaded,
}

pub fn run(arguments: &Arguments) -> Result<Verdict> {
    let (path, segment) = &files::placed(&arguments.input);
    let mut recipe = arguments.recipe.at(*segment);
    recipe.destination = arguments.output.output.clone();
    let product = recipe.make(path, &files::read(path)?)?;
    let mut included = recipe.program.nasm.dependencies(path);
    included.extend(recipe.drive_inputs());
    included.extend(recipe.files.iter().cloned());
    let inputs: Vec<_> = included
        .iter()
        .chain([path])
        .map(PathBuf::as_path)
        .collect();
    let image = Image::from(product.built.cartridge.clone());
    let written = arguments.output.write_image(&image, &inputs)?;
    let faults = [summary::faults(&image, &[]), product.loaded.faults.clone()].concat();
    let report = Report::new(&product, &written, &faults);
    if arguments.json {
        console::print_json(&report)?;
    } else {
        console::print(report)?;
    }
    Ok(summary::conclude(path, &faults))
}

impl Recipe {
    /// The cartridge that `cart build` makes of a file.
    pub fn cartridge(&self, path: &Path, file: &[u8]) -> Result<Cartridge> {
        let product = self.make(path, file)?;
        for fault in &product.loaded.faults {
            console::warn_of(path, fault);
        }
        Ok(product.built.cartridge)
    }

    /// NASM's map of a source.
    pub fn symbol_map(&self, path: &Path, file: &[u8]) -> Result<Vec<u8>> {
        let mut recipe = self.clone();
        recipe.program.nasm.hides_warnings = true;
        Ok(Input::read(path, file, &recipe).in_file(path)?.map.into())
    }

    fn make(&self, path: &Path, file: &[u8]) -> Result<Product> {
        let mut input = Input::read(path, file, self).in_file(path)?;
        let mut product = self.build(path, &mut input).in_file(path)?;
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
                self.program.entry.is_none() && self.commands.is_empty(),
                "--entry and --command do not apply to BASIC, or to an image with its own 55 AA header"
            );
        }
        Ok(kind)
    }

    fn build(&self, path: &Path, input: &mut Input) -> Result<Product> {
        let kind = self.kind_for(&input.content)?;
        let entry = input.entry(self.program.entry.as_deref())?;
        let entry = self.prepare_for_files(input, kind, entry)?;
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
        let offsets: Vec<_> = entries.iter().map(|entry| entry.offset).collect();
        input.check_entries(&offsets, self)?;
        let variables = input.settle_variables(kind, &offsets, self)?;
        let mut loaded = Loaded::default();
        let mut built = match (&input.content, kind) {
            (Content::Basic(program), _) => self.build_basic(program)?,
            (Content::Headed(bytes), Kind::Adapter) => self.plan().adapter_image(bytes)?,
            (Content::Headed(bytes), _) => self.plan().image(bytes)?,
            (Content::Flat { org, bytes }, Kind::System) => {
                self.plan().system_rom(*org, bytes, entry)?
            }
            (&Content::Flat { org, ref bytes }, _) => match variables {
                Some(variables) => self
                    .plan()
                    .program_with_variables(org, bytes, entry, variables)?,
                None => self.plan().program(Code::InPlace { org, bytes }, &start)?,
            },
            (Content::Dos(_), Kind::System | Kind::Adapter) => {
                bail!("a .com or .exe program can only make a cartridge of --kind ipl or dos")
            }
            (Content::Dos(program), _) => {
                let built;
                (built, loaded) = self.build_loaded(program, &start)?;
                built
            }
        };
        if let Content::Flat { org, bytes } = &input.content {
            let survey = Survey::of(bytes, *org, &offsets);
            let program = usize::from(*org)..usize::from(*org) + bytes.len();
            built
                .warnings
                .extend(warnings::doubtful_call(&survey, kind));
            built
                .warnings
                .extend(warnings::store_in_rom(&survey, program, kind, variables));
        }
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
            loaded,
        })
    }

    fn commands(&self, path: &Path, input: &Input) -> Result<Vec<Command>> {
        let usual = input.entry(self.program.entry.as_deref())?;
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
}
