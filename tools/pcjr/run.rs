//! `pcjr run`.

use std::rc::Rc;

use anyhow::Result;

use crate::emulator::{self, Arguments, HostedRun, Watcher};
use crate::{Verdict, console, signals};

pub fn run(arguments: Rc<Arguments>) -> Result<Verdict> {
    if !arguments.play.watch {
        return run_once(&arguments, HostedRun::start(arguments.clone()));
    }
    let mut watcher = Watcher::new(&arguments.files_given(), arguments.nasm());
    let start = |watcher: &mut Watcher| {
        watcher.follow(&arguments.step_inputs());
        HostedRun::start(arguments.clone())
    };
    if !arguments.has_display() {
        return Ok(watcher.repeat(|watcher| run_once(&arguments, start(watcher))));
    }
    loop {
        // A machine that is being played reads only its media again.
        let mut media = Watcher::new(&arguments.media, arguments.nasm());
        media.follow(&arguments.drive_inputs());
        match start(&mut watcher) {
            Ok(mut run) => {
                run.watcher = Some(media);
                return run_once(&arguments, Ok(run));
            }
            Err(error) => console::error(format_args!("{error:#}")),
        }
        watcher.wait(Verdict::Fault);
    }
}

fn run_once(arguments: &Arguments, run: Result<HostedRun>) -> Result<Verdict> {
    let complete = || emulator::complete(arguments, run);
    // Ctrl+C is the usual end of a server, a log or a profile, and must not lose it.
    if arguments.keeps_a_log() {
        signals::put_off(complete)
    } else {
        complete()
    }
}
