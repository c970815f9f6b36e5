//! `pcjr cart new`: a project to start from.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::{Args, ValueEnum};
use serde_json::json;

use crate::{Verdict, console, files};

/// A file's name and bytes. The templates are the samples, so both are tested together.
macro_rules! starter {
    ($name:literal) => {
        (
            $name,
            include_bytes!(concat!("../../../samples/starters/", $name)),
        )
    };
}

type File = (&'static str, &'static [u8]);

const INCLUDE: File = starter!("pcjr.inc");
const GAME: &[File] = &[
    starter!("game.asm"),
    starter!("game.script"),
    INCLUDE,
    starter!("assets/fish.png"),
    starter!("assets/logo.png"),
    starter!("assets/oyster.png"),
    starter!("assets/sea.png"),
    starter!("assets/submarine.png"),
    starter!("assets/bank.vgm"),
    starter!("assets/gasp.vgm"),
    starter!("assets/pearl.vgm"),
    starter!("assets/sunk.vgm"),
    starter!("assets/tune.vgm"),
    starter!("runtime/begin.inc"),
    starter!("runtime/end.inc"),
    starter!("runtime/frames.inc"),
    starter!("runtime/joystick.inc"),
    starter!("runtime/keys.inc"),
    starter!("runtime/random.inc"),
    starter!("runtime/sound.inc"),
    starter!("runtime/sprites.inc"),
    starter!("runtime/start.inc"),
    starter!("runtime/strips.inc"),
    starter!("runtime/text.inc"),
    starter!("runtime/tiles.inc"),
    starter!("runtime/video.inc"),
    ("runtime/unpack.inc", pcjr_pack::UNPACK_SOURCE.as_bytes()),
    starter!("steps/step1.asm"),
    starter!("steps/step2.asm"),
    starter!("steps/step3.asm"),
];

/// Start a cartridge from a working, commented source
///
/// It prints the commands that build and run the project. The kinds ipl, dos and game are assembly, and need NASM;
/// basic needs nothing else.
#[derive(Args)]
#[command(
    after_help = "Examples:\n  pcjr cart new mygame\n  pcjr cart new diver --kind game\n  pcjr cart new rings --kind basic"
)]
pub struct Arguments {
    /// The project's folder; it is made if need be, and no file in it is ever replaced
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// How the cartridge gets control
    #[arg(long, default_value = "ipl", ignore_case = true)]
    kind: Kind,
    /// Report as JSON
    #[arg(long)]
    json: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum Kind {
    /// Starts by itself when no diskette boots
    Ipl,
    /// Adds a command to DOS
    Dos,
    /// Holds a program for Cartridge BASIC
    Basic,
    /// A whole game, with its pictures and music, and the runtime that it is built on
    Game,
}

struct Template {
    files: &'static [File],
    build: &'static str,
    run: &'static str,
    needs: &'static str,
}

impl Kind {
    fn template(self) -> Template {
        match self {
            Kind::Ipl => Template {
                files: &[starter!("hello.asm"), INCLUDE],
                build: "pcjr cart build hello.asm -o hello.jrc",
                run: "pcjr run hello.jrc --wait Hello --print-screen",
                needs: "Building needs NASM.",
            },
            Kind::Dos => Template {
                files: &[starter!("greet.asm"), INCLUDE],
                build: "pcjr cart build greet.asm -o greet.jrc --command GREET",
                run: r"pcjr run greet.jrc --type 'GREET ADA\n' --wait 'Hello, ADA!' --print-screen",
                needs: "Building needs NASM. A real PCjr needs PC DOS 2.1 to run the command.",
            },
            Kind::Basic => Template {
                files: &[starter!("rings.bas")],
                build: "pcjr cart build rings.bas -o rings.jrc",
                run: "pcjr run rings.jrc",
                needs: "A real PCjr needs IBM's Cartridge BASIC in the other slot.",
            },
            Kind::Game => Template {
                files: GAME,
                build: "pcjr cart build game.asm -o game.jrc",
                run: "pcjr run game.jrc",
                needs: "Building needs NASM. `pcjr run game.asm --watch` starts it afresh whenever a file is saved.",
            },
        }
    }
}

pub fn run(arguments: &Arguments) -> Result<Verdict> {
    let (folder, template) = (&arguments.folder, arguments.kind.template());
    let paths: Vec<_> = template
        .files
        .iter()
        .map(|(name, _)| folder.join(name))
        .collect();
    for path in &paths {
        ensure!(
            path.symlink_metadata().is_err(),
            "{}: it already exists, so nothing was written; choose another folder",
            path.display()
        );
    }
    files::make_output_folder(folder)?;
    (paths.iter().filter_map(|path| path.parent())).try_for_each(files::make_folder)?;
    files::write_together(paths.iter().zip(template.files.iter().map(|file| file.1)))?;
    let names: Vec<_> = paths
        .iter()
        .map(|path| path.display().to_string())
        .collect();
    let Template {
        build, run, needs, ..
    } = template;
    if arguments.json {
        console::print_json(&json!({ "files": names, "build": build, "run": run }))?;
    } else {
        console::print(format_args!(
            "wrote {}\nIn that folder, build and run it with:\n  {build}\n  {run}\n{needs}",
            names.join(", ")
        ))?;
    }
    Ok(Verdict::Good)
}
