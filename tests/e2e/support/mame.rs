//! MAME's PCjr, running our exported firmware.

use std::fs;
use std::path::Path;
use std::process::Command;

use super::Desk;

/// Debian keeps games off the usual path.
const DEBIAN_MAME: &str = "/usr/games/mame";

/// Runs in `desk` until the guest writes to port E8h or `seconds` pass, and gives what it wrote to
/// port E9h. The screen is left in `screen.png`.
pub fn run(desk: &Desk, media: &[&str], seconds: u32) -> String {
    desk.pcjr(&["firmware", "export", "ibmpcjr"]).success();
    desk.write("ibmpcjr/cga.chr", desk.read("ibmpcjr/font.rom").repeat(2));
    desk.write("tap.lua", include_str!("tap.lua"));
    let is_debian = Path::new(DEBIAN_MAME).exists();
    let output = Command::new(if is_debian { DEBIAN_MAME } else { "mame" })
        .current_dir(desk.path(""))
        .envs([("SDL_VIDEODRIVER", "dummy"), ("SDL_AUDIODRIVER", "dummy")])
        .env("STOP_AT", seconds.to_string())
        .args("ibmpcjr -noreadconfig -rompath . -ramsize 128K -video none -sound none".split(' '))
        .args("-nothrottle -skip_gameinfo -autoboot_script tap.lua".split(' '))
        .args("-snapshot_directory . -snapname screen -nosnapbilinear".split(' '))
        .args(["-seconds_to_run", &(seconds + 1).to_string()])
        .args(media)
        .output()
        .expect("MAME must be installed");
    // MAME can crash as it shuts down with a tap installed, so its status says nothing.
    fs::read_to_string(desk.path("debug-port.txt"))
        .unwrap_or_else(|_| panic!("MAME did not finish: {output:?}"))
}
