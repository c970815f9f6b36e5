//! The firmware is real code: it also runs on somebody else's model of the hardware.

use std::collections::HashSet;

use crate::support::{
    BOOT_MESSAGE, DEMO, Desk, assert_probe_answers, bootable_diskette, guest, mame,
};

#[test]
#[ignore = "needs MAME"]
fn our_bios_boots_the_demo() {
    let desk = Desk::new();
    mame::run(&desk, &["-cart1", DEMO], 10);
    let screen = image::open(desk.path("screen.png")).unwrap().into_rgb8();
    assert_eq!(screen.pixels().collect::<HashSet<_>>().len(), 16);
}

#[test]
#[ignore = "needs MAME"]
fn our_bios_boots_a_diskette() {
    let desk = Desk::new();
    desk.write("disk.img", bootable_diskette());
    assert_eq!(mame::run(&desk, &["-flop", "disk.img"], 30), BOOT_MESSAGE);
}

#[test]
#[ignore = "needs MAME"]
fn our_bios_gives_the_probes_answers() {
    let output = mame::run(&Desk::new(), &["-cart1", &guest("probe.jrc")], 200);
    assert_probe_answers(&output);
}
