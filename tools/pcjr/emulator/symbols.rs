//! The symbols of a run's program, which scripts share with the debugger and the profiler.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use anyhow::{Result, bail};
use pcjr_debug::{Inspector, Symbols};
use pcjr_runner::Location;
use pcjr_session::{Cartridges, Symbol};

use super::cartridges::is_always_built;
use crate::cart::build::Recipe;
use crate::files::{self, InFile};
use crate::nasm;

/// They are read only if something needs them, since that takes NASM.
pub struct RunSymbols {
    given: Vec<PathBuf>,
    cartridges: Vec<PathBuf>,
    recipe: Recipe,
    read: Option<Result<Symbols, String>>,
    /// Tells the steps where their symbols are, once there is a machine. They each keep a copy.
    inspector: Arc<OnceLock<Inspector>>,
}

impl RunSymbols {
    /// A source or ELF file that is run brings its own, besides the files that are `given`.
    pub fn new(given: &[PathBuf], cartridges: &Cartridges, recipe: &Recipe) -> RunSymbols {
        RunSymbols {
            given: given.to_vec(),
            cartridges: cartridges.names().to_vec(),
            recipe: recipe.clone(),
            read: None,
            inspector: Arc::default(),
        }
    }

    fn read_files(&self) -> Result<Symbols> {
        let mut symbols = Symbols::default();
        let read = |path: &Path, recipe: &Recipe| match files::read(path)? {
            file if nasm::is_source(path) => recipe.symbol_map(path, &file),
            file => Ok(file),
        };
        for (path, segment) in self.given.iter().map(|path| files::placed(path)) {
            let file = read(&path, &self.recipe)?;
            symbols.add(&file, segment).in_file(&path)?;
        }
        for (path, segment) in self.cartridges.iter().map(|path| files::placed(path)) {
            if is_always_built(&path) {
                // It may have no labels at all.
                let _ = symbols.add(&read(&path, &self.recipe.at(segment))?, None);
            }
        }
        Ok(symbols)
    }

    pub fn all(&mut self) -> Result<&Symbols> {
        let read = (self.read.take())
            .unwrap_or_else(|| self.read_files().map_err(|error| format!("{error:#}")));
        match self.read.insert(read) {
            Ok(symbols) => Ok(symbols),
            Err(message) => bail!("{message}"),
        }
    }

    /// For a step.
    pub fn find(&mut self, name: &str) -> Result<Symbol> {
        let inspector = self.inspector.clone();
        let symbols = self.all()?;
        if symbols.is_empty() {
            bail!("the run has no symbols; run the program's source, or give --symbols");
        }
        let found = (symbols.values().find(|it| it.0 == name))
            .or_else(|| symbols.values().find(|it| it.0.eq_ignore_ascii_case(name)));
        let Some((name, value)) = found else {
            let hint = pcjr_text::suggestion(name, symbols.values().map(|it| it.0));
            bail!("there is no symbol {name}{}", hint.unwrap_or_default());
        };
        let name = name.to_owned();
        let location = Location::found_by(move || {
            let inspector = inspector.get().ok_or("the machine has not started")?;
            let place = inspector.locate(&name).map_err(|error| error.to_string())?;
            Ok(place.linear())
        });
        Ok(Symbol { value, location })
    }

    pub fn have_been_read(&self) -> bool {
        self.read.is_some()
    }

    /// Whether a step will ask where a symbol is.
    pub fn are_followed(&self) -> bool {
        Arc::strong_count(&self.inspector) > 1
    }

    pub fn follow_with(&self, inspector: &Inspector) {
        if self.are_followed() {
            (self.inspector.get_or_init(|| inspector.clone())).follow_variables();
        }
    }
}
