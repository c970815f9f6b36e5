//! Assembling through the user's NASM.

mod assets;
mod process;
mod source;

use std::collections::{BTreeMap, BTreeSet};
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::{env, fmt, fs};

use anyhow::{Context, Result, ensure};
use clap::Args;
use pcjr_debug::{NasmMap, NasmSection};

use crate::files::{InFile, Temporary};
use crate::{console, files};
use assets::Assets;
use source::{in_code_page_437, included_name, named_file};

const EXTENSIONS: [&str; 3] = ["asm", "nasm", "s"];
const BINARY: &str = ".pcjr.bin";
const MAP: &str = ".pcjr.map";
const RULE: &str = ".pcjr.d";
/// NASM looks in its working folder first, so `../name` must find nothing from there.
const WORKING_FOLDER: &str = "_/_/_/_";
const MOST_ASSETS: usize = 1000;
const MOST_SOURCES: usize = 1000;
const MOST_SOURCE_BYTES: usize = 64 << 20;

#[derive(Args, Clone, Default)]
pub struct NasmOptions {
    /// Define a macro for NASM
    #[arg(short = 'D', long, value_name = "NAME[=VALUE]")]
    pub define: Vec<String>,
    /// Also look here for NASM's includes, after the source's own folder
    #[arg(short = 'I', long, value_name = "DIR")]
    pub include: Vec<PathBuf>,
    #[arg(skip)]
    pub hides_warnings: bool,
}

pub struct Assembled {
    pub bytes: Vec<u8>,
    pub org: u16,
    pub symbols: BTreeMap<String, u16>,
    /// Those that are not empty.
    pub sections: Vec<NasmSection>,
    pub map: String,
    pub warnings: Vec<String>,
}

/// NASM has refused a source, and its messages have been printed.
#[derive(Debug)]
pub struct Failure {
    pub first_error: Option<String>,
}

impl fmt::Display for Failure {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("NASM could not assemble it")
    }
}

pub fn is_source(path: &Path) -> bool {
    files::has_extension(path, &EXTENSIONS)
}

impl NasmOptions {
    /// The files that a source reads, and each place where one that is missing could turn up.
    ///
    /// A source with errors gives as many as can be found, and any other file gives none.
    pub fn dependencies(&self, path: &Path) -> BTreeSet<PathBuf> {
        if !is_source(path) || !path.is_file() {
            return BTreeSet::new();
        }
        let job = files::read(path).and_then(|source| Job::new(self, path, &source));
        job.map(|job| job.dependencies()).unwrap_or_default()
    }

    /// Assembles to a flat binary. A source with no `org` gets the one that `usual_org` picks
    /// after a look at its bytes.
    pub fn assemble(
        &self,
        path: &Path,
        source: &[u8],
        usual_org: impl Fn(&[u8]) -> u16,
    ) -> Result<Assembled> {
        let mut job = Job::new(self, path, source)?;
        if !self.hides_warnings {
            (job.warnings.iter().chain(&job.assets.warnings)).for_each(console::warn);
        }
        let mut output = job.run(None)?;
        if !output.status.success() {
            let error = job
                .messages(&output)
                .into_iter()
                .find(|line| is_error(line))
                .unwrap_or_default();
            let place = error.split(": error: ").next().unwrap_or_default();
            job.later_instruction = Some(format!(
                "{place} has an instruction that an 8088 lacks; a `cpu` directive allows it without this warning"
            ));
            output = job.run(None)?;
        }
        let messages = job.messages(&output);
        if !(self.hides_warnings && output.status.success()) {
            messages.iter().for_each(console::note);
        }
        let first_error = messages.into_iter().find(|line| is_error(line));
        ensure!(output.status.success(), Failure { first_error });
        let assembled = job.result()?;
        let org = usual_org(&assembled.bytes);
        // NASM refuses a second org, which tells a source that says 0 from one that says nothing.
        if assembled.org == 0 && org != 0 && job.run(Some(org))?.status.success() {
            return job.result();
        }
        Ok(assembled)
    }
}

/// A source, copied in the one encoding that NASM reads to a folder of its own.
struct Job<'a> {
    options: &'a NasmOptions,
    scratch: Temporary,
    name: PathBuf,
    search_path: Vec<PathBuf>,
    /// The name that NASM knows each copy by, and the file that it came from.
    copies: BTreeMap<PathBuf, PathBuf>,
    warnings: Vec<String>,
    assets: Assets,
    /// The name that NASM knows each converted asset by, and the line that named it.
    converted: BTreeMap<PathBuf, String>,
    /// A warning of the first instruction that an 8088 lacks. NASM is then not held to that processor.
    later_instruction: Option<String>,
}

impl<'a> Job<'a> {
    fn new(options: &'a NasmOptions, path: &Path, source: &[u8]) -> Result<Job<'a>> {
        let mut search_path = vec![path.parent().unwrap_or(path).to_owned()];
        search_path.extend(options.include.iter().cloned());
        search_path.push(PathBuf::new());
        let mut job = Job {
            options,
            scratch: Temporary::folder_in(&env::temp_dir())?,
            name: Path::new(".").join(path.file_name().context("it names no file")?),
            search_path,
            copies: BTreeMap::new(),
            warnings: Vec::new(),
            assets: Assets::default(),
            converted: BTreeMap::new(),
            later_instruction: None,
        };
        let (mut waiting, mut bytes) = (job.copy(job.name.clone(), path, source)?, source.len());
        while let Some(name) = waiting.pop() {
            let mut places = job.search_path.iter().map(|folder| folder.join(&name));
            if !job.copies.contains_key(&name)
                && let Some(found) = places.find(|place| place.is_file())
            {
                let source = files::read(&found)?;
                bytes += source.len();
                ensure!(
                    job.copies.len() < MOST_SOURCES && bytes <= MOST_SOURCE_BYTES,
                    "with its includes it is past the limit of {MOST_SOURCES} files or {} MB",
                    MOST_SOURCE_BYTES >> 20
                );
                waiting.extend(job.copy(name, &found, &source).in_file(&found)?);
            }
        }
        Ok(job)
    }

    fn folder(&self) -> PathBuf {
        self.scratch.path().join(WORKING_FOLDER)
    }

    /// Gives the names of the source's includes.
    fn copy(&mut self, name: PathBuf, original: &Path, source: &[u8]) -> Result<Vec<PathBuf>> {
        let text = pcjr_text::decode(source)?;
        let (bytes, oddity) = in_code_page_437(&self.with_assets(original, &text)?);
        let doubt = pcjr_text::doubt(source).map(|doubt| doubt.to_string());
        let warnings = doubt.into_iter().chain(oddity);
        (self.warnings).extend(warnings.map(|it| format!("{}: {it}", original.display())));
        self.write(&name, &bytes)?;
        self.copies.insert(name, original.to_owned());
        let includes = text.lines().filter_map(included_name);
        Ok(includes.map(Path::to_owned).collect())
    }

    fn write(&self, name: &Path, bytes: &[u8]) -> Result<()> {
        let target = self.folder().join(name);
        let written = fs::create_dir_all(target.parent().unwrap_or(&target))
            .and_then(|()| fs::write(&target, bytes));
        written.context("cannot write a copy for NASM in the temporary folder")
    }

    /// Converts a source's assets, and has each one's line include the result.
    fn with_assets(&mut self, original: &Path, text: &str) -> Result<String> {
        let own_folder = original.parent().map(Path::to_owned);
        let folders = Vec::from_iter(own_folder.into_iter().chain(self.search_path.clone()));
        let mut changed = String::new();
        for (number, line) in (1..).zip(text.split_inclusive('\n')) {
            let Some(arguments) = assets::arguments(line) else {
                changed += line;
                continue;
            };
            ensure!(
                self.converted.len() < MOST_ASSETS,
                "it is past the limit of {MOST_ASSETS} assets"
            );
            changed += &match self.assets.convert(arguments, &folders) {
                Ok(source) => {
                    let name = format!(".pcjr.asset{}", self.converted.len());
                    self.write(name.as_ref(), source.as_bytes())?;
                    let place = format!("{}:{number}", original.display());
                    self.converted.insert(name.clone().into(), place);
                    format!("%include \"{name}\"")
                }
                Err(error) => assets::fatal(&error),
            };
            changed.push('\n');
        }
        Ok(changed)
    }

    fn dependencies(&self) -> BTreeSet<PathBuf> {
        let mut paths = self.sources_read();
        paths.extend(self.assets.places.iter().cloned());
        paths
    }

    fn sources_read(&self) -> BTreeSet<PathBuf> {
        let errors = (self.run_with(&["-MD", RULE]).map(|it| it.stderr)).unwrap_or_default();
        let rule = fs::read_to_string(self.folder().join(RULE));
        let mut paths: BTreeSet<_> = self.copies.values().cloned().collect();
        let places = |name: PathBuf| self.search_path.iter().map(move |it| it.join(&name));
        if let Ok(rule) = rule {
            let names = prerequisites(&rule).into_iter();
            paths.extend(
                names
                    .filter(|it| !self.copies.contains_key(it) && !self.converted.contains_key(it))
                    .flat_map(places),
            );
            return paths;
        }
        // NASM lists nothing for a source with errors, so go by what it and the sources say.
        let mut texts = vec![String::from_utf8_lossy(&errors).replace('`', "'")];
        let text_of = |path: &PathBuf| {
            let file = path.is_file().then(|| files::read(path))?;
            pcjr_text::decode(&file.ok()?).ok()
        };
        texts.extend(paths.iter().filter_map(text_of));
        while let Some(text) = texts.pop() {
            for path in text.lines().filter_map(named_file).flat_map(places) {
                // One file has endless names if it includes itself through `..`.
                let path = path.canonicalize().unwrap_or(path);
                if paths.insert(path.clone()) {
                    texts.extend(text_of(&path));
                }
            }
        }
        paths
    }

    fn run(&self, org: Option<u16>) -> Result<Output> {
        // Left to itself, NASM makes a long conditional jump the 80386's, which an 8088 takes for POP CS.
        let cpu = self
            .later_instruction
            .is_none()
            .then(|| "[cpu 8086]".to_owned());
        let directives =
            Vec::from_iter(cpu.into_iter().chain(org.map(|org| format!("[org {org}]"))));
        self.run_with(&Vec::from_iter(
            directives.iter().flat_map(|it| ["--before", it]),
        ))
    }

    fn run_with(&self, flags: &[&str]) -> Result<Output> {
        let mut nasm = Command::new("nasm");
        nasm.current_dir(self.folder());
        nasm.args([
            "-f",
            "bin",
            "-o",
            BINARY,
            "--before",
            &format!("[map all {MAP}]"),
        ]);
        nasm.args(flags);
        for folder in &self.search_path {
            let mut argument = OsString::from("-I");
            argument.push(env::current_dir()?.join(folder).join(""));
            nasm.arg(argument);
        }
        nasm.args(self.options.define.iter().map(|name| format!("-D{name}")));
        process::run(nasm.arg(&self.name))
    }

    /// NASM's messages, with the user's names for the files.
    fn messages(&self, output: &Output) -> Vec<String> {
        let rename = |line: &str| {
            let renamed = self.copies.iter().find_map(|(name, original)| {
                let rest = line
                    .strip_prefix(&*name.to_string_lossy())?
                    .strip_prefix(':')?;
                Some(format!("{}:{rest}", original.display()))
            });
            let in_asset = || {
                let (name, rest) = line.split_once(':')?;
                let (_, message) = rest.split_once(':')?;
                Some(format!(
                    "{}:{message}",
                    self.converted.get(Path::new(name))?
                ))
            };
            renamed.or_else(in_asset).unwrap_or_else(|| line.to_owned())
        };
        String::from_utf8_lossy(&output.stderr)
            .lines()
            .map(rename)
            .collect()
    }

    fn result(&self) -> Result<Assembled> {
        let binary = files::open(&self.folder().join(BINARY))?;
        let bytes = files::read_stream(binary, files::INPUT_LIMIT).context("NASM's output")?;
        let map = fs::read(self.folder().join(MAP)).unwrap_or_default();
        let map = String::from_utf8_lossy(&map);
        let parsed = NasmMap::parse(&map);
        let org = parsed.origin;
        let symbols = parsed.constants.into_iter().chain(parsed.labels);
        let sections = parsed
            .sections
            .into_iter()
            .filter(|it| !it.offsets.is_empty());
        Ok(Assembled {
            sections: sections.collect(),
            bytes,
            org: u16::try_from(org)
                .ok()
                .with_context(|| format!("its org, {org:X}h, is no offset within a 64K segment"))?,
            symbols: symbols.map(|(value, name)| (name, value)).collect(),
            map: map.into(),
            warnings: Vec::from_iter(self.later_instruction.clone()),
        })
    }
}

fn is_error(line: &str) -> bool {
    line.contains(": error: ") || line.contains(": fatal: ")
}

/// The files after the colon of a rule for Make.
fn prerequisites(rule: &str) -> Vec<PathBuf> {
    let list = rule.split_once(':').map_or("", |(_, list)| list);
    // No name has a NUL, so one can stand in for the spaces within names.
    let list = list
        .replace("\\ ", "\0")
        .replace("\\#", "#")
        .replace("$$", "$");
    let names = list.split_ascii_whitespace().filter(|&name| name != "\\");
    names.map(|name| name.replace('\0', " ").into()).collect()
}
