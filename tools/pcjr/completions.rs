//! `pcjr completions`.

use anyhow::Result;
use clap::Args;
use clap_complete::Shell;

use crate::{Verdict, console};

/// Print a script that makes your shell complete pcjr's commands and options
#[derive(Args)]
#[command(after_help = "Examples:
  pcjr completions bash > ~/.local/share/bash-completion/completions/pcjr
  pcjr completions zsh > ~/.zfunc/_pcjr        # or any folder in $fpath
  pcjr completions fish > ~/.config/fish/completions/pcjr.fish")]
pub struct Arguments {
    /// The shell that will load it
    #[arg(ignore_case = true)]
    shell: Shell,
}

pub fn run(arguments: &Arguments) -> Result<Verdict> {
    // The generator panics if a write fails, as one to a closed pipe does.
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut crate::command(), "pcjr", &mut script);
    console::write(script)?;
    Ok(Verdict::Good)
}
