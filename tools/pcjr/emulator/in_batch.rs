//! What becomes of each of `pcjr run`'s flags when it is given to `pcjr batch`.
//!
//! A flag that has no row here is unknown to a batch, and fails this file's test.

use std::path::PathBuf;

use pcjr_batch::Role;

use super::ports::Endpoint;
use InBatch::{Ignored, Passed, Refused, Withheld};

#[derive(Clone, Copy, Debug)]
pub enum InBatch {
    /// Each job gets it.
    Passed(Role),
    /// It is accepted, so that a line for `pcjr run` works as it is, but means nothing to a job.
    Ignored,
    /// It is a switch that is refused with this message.
    Refused(&'static str),
    /// A batch has no such flag of a run's.
    Withheld,
}

const FLAGS: &[(&str, InBatch)] = &[
    ("seconds", Passed(Role::Value)),
    ("classify", Passed(Role::Switch)),
    // A batch gives these two to each job itself.
    ("json", Withheld),
    ("script-output", Withheld),
    // With this, a job would never end.
    ("watch", Withheld),
    // Playing.
    ("headless", Ignored),
    ("terminal", Ignored),
    ("mute", Ignored),
    ("joystick", Ignored),
    ("joystick2", Ignored),
    ("light-pen", Ignored),
    // The machine.
    ("bios", Passed(Role::InputFile)),
    ("font", Passed(Role::InputFile)),
    ("ram", Passed(Role::Value)),
    ("dos", Passed(Role::Switch)),
    ("debug-port", Passed(Role::Switch)),
    ("write-protect", Passed(Role::Switch)),
    // Ports.
    ("serial", Passed(Role::Endpoint(|it| file_in("serial", it)))),
    ("mouse", Passed(Role::Switch)),
    ("modem", Passed(Role::Switch)),
    ("dial", Passed(Role::Endpoint(|it| file_in("dial", it)))),
    ("answer", Passed(Role::Value)),
    // Building a cartridge.
    ("kind", Passed(Role::Value)),
    ("command", Passed(Role::Value)),
    ("segment", Passed(Role::Value)),
    ("size", Passed(Role::Value)),
    ("protect", Passed(Role::Switch)),
    ("files", Passed(Role::InputFolder)),
    ("entry", Passed(Role::Value)),
    ("org", Passed(Role::Value)),
    ("as", Passed(Role::Value)),
    ("define", Passed(Role::Value)),
    ("include", Passed(Role::InputFolder)),
    // Steps.
    ("wait", Passed(Role::Step)),
    ("type", Passed(Role::Step)),
    ("sleep", Passed(Role::Step)),
    ("step", Passed(Role::Step)),
    ("script", Passed(Role::Script)),
    // What to keep.
    ("print-screen", Ignored),
    ("screenshot", Passed(Role::Capture)),
    ("dump-screen", Passed(Role::Capture)),
    ("audio", Passed(Role::Capture)),
    ("transcript", Passed(Role::Capture)),
    ("video", Passed(Role::Capture)),
    ("save-disk", Passed(Role::Capture)),
    ("record-tape", Passed(Role::Capture)),
    ("record-script", Passed(Role::Capture)),
    ("printer", Passed(Role::Capture)),
    ("trace", Passed(Role::Capture)),
    ("profile", Passed(Role::Capture)),
    ("write-back", Refused(NO_WRITE_BACK)),
    // Pictures.
    ("native", Passed(Role::Switch)),
    ("aspect", Passed(Role::Switch)),
    ("border", Passed(Role::Switch)),
    ("monitor", Passed(Role::Value)),
    ("hue", Passed(Role::Value)),
    // Inspecting.
    ("trace-range", Passed(Role::Value)),
    ("profile-from", Passed(Role::Value)),
    ("lint", Passed(Role::Switch)),
    ("symbols", Passed(Role::InputFile)),
];

const NO_WRITE_BACK: &str = "a batch never changes its media: in place of --write-back, \
    --save-disk disk.img leaves a copy in each job's folder";

fn file_in(flag: &str, value: &str) -> Option<PathBuf> {
    Endpoint::of_flag(flag, value)?.file().map(PathBuf::from)
}

impl InBatch {
    /// For the flag with this long name.
    pub fn of(name: &str) -> Option<InBatch> {
        let row = FLAGS.iter().find(|(flag, _)| *flag == name);
        row.map(|&(_, in_batch)| in_batch)
    }
}

#[cfg(test)]
mod tests {
    use std::any::TypeId;

    use clap::{Args, Command};

    use super::*;
    use crate::emulator::Arguments;

    #[test]
    fn each_flag_has_one_row_that_suits_the_type_of_its_value() {
        let run = Arguments::augment_args(Command::new("run"));
        let flags = Vec::from_iter(run.get_arguments().filter(|it| !it.is_positional()));
        for flag in &flags {
            let name = flag.get_long().unwrap();
            let takes_value = flag.get_action().takes_values();
            let is_path = flag.get_value_parser().type_id() == TypeId::of::<PathBuf>();
            let suits = match InBatch::of(name) {
                None => panic!("--{name} needs a row that says what a batch does with it"),
                Some(Ignored | Withheld) => true,
                Some(Refused(_) | Passed(Role::Switch)) => !takes_value,
                Some(Passed(Role::InputFile | Role::InputFolder | Role::Capture)) => is_path,
                Some(Passed(_)) => takes_value && !is_path,
            };
            assert!(suits, "the row of --{name} does not suit its value");
        }
        assert_eq!(
            FLAGS.len(),
            flags.len(),
            "a row is repeated, or has no flag"
        );
    }
}
