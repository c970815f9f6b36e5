//! The README, the pages in `docs` and the help, held to what the command really does.

#[cfg(unix)]
mod commands;
mod help;
mod links;
mod shell;

use std::fs;
use std::path::{Path, PathBuf};

use pulldown_cmark::{Options, Parser};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

struct Page {
    /// From the repository's root.
    path: PathBuf,
    text: String,
}

impl Page {
    fn read(path: &Path) -> Page {
        Page {
            path: path.strip_prefix(ROOT).unwrap_or(path).to_owned(),
            text: fs::read_to_string(path).unwrap(),
        }
    }

    /// The README, and then the others.
    fn all() -> Vec<Page> {
        let docs = glob::glob(&format!("{}/docs/*.md", glob::Pattern::escape(ROOT))).unwrap();
        let paths = [Path::new(ROOT).join("README.md")].into_iter();
        let paths = paths.chain(docs.map(Result::unwrap));
        paths.map(|path| Page::read(&path)).collect()
    }

    fn events(&self) -> Parser<'_> {
        Parser::new_ext(&self.text, Options::ENABLE_TABLES)
    }
}

#[track_caller]
fn assert_none(faults: &[String]) {
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}
