//! The drive, and where the guest's writes go.

use crate::support::wav::Wav;
use crate::support::{DISKETTE, Desk, Printed, SECTOR, TRACK};

/// A blank image after `disk_write` has run.
fn written_image() -> Vec<u8> {
    let mut image = vec![0; DISKETTE];
    for (index, byte) in image[SECTOR..][..SECTOR].iter_mut().enumerate() {
        *byte = (0xA5 + 7 * index) as u8;
    }
    image[2 * TRACK..][..TRACK].fill(0xF6);
    image
}

#[track_caller]
fn assert_still_blank(desk: &Desk) {
    assert!(desk.read("disk.img") == vec![0; DISKETTE]);
}

#[test]
fn save_disk_holds_every_byte_written_and_leaves_the_input_alone() {
    let desk = Desk::with_blank_diskette();
    desk.assert_passes("disk_write", &["disk.img", "--save-disk", "saved.img"]);
    assert!(desk.read("saved.img") == written_image());
    assert_still_blank(&desk);
}

#[test]
fn only_write_back_changes_the_input() {
    let desk = Desk::with_blank_diskette();
    desk.assert_passes("disk_write", &["disk.img"]);
    desk.run_guest("disk_write", &["disk.img", "--save-disk", "./disk.img"])
        .code(2)
        .stderr_has(&["disk.img", "also an input"]);
    assert_still_blank(&desk);
    desk.assert_passes("disk_write", &["disk.img", "--write-back"]);
    assert!(desk.read("disk.img") == written_image());
}

#[test]
fn a_protected_diskette_refuses_writes() {
    let desk = Desk::with_blank_diskette();
    let flags = ["disk.img", "--write-protect", "--save-disk", "saved.img"];
    let run = desk.run_guest("disk_write", &flags);
    run.code(1).stderr_has(&["exited with code 3"]);
    assert!(desk.read("saved.img") == vec![0; DISKETTE]);
}

#[test]
fn there_is_one_drive() {
    Desk::with_blank_diskette().assert_passes("one_drive", &["disk.img"]);
}

#[test]
fn odd_sectors_reach_the_guest_and_their_loss_from_a_raw_image_is_reported() {
    Desk::with_blank_diskette()
        .run_guest("odd_sectors", &["disk.img", "--save-disk", "saved.img"])
        .success()
        .stdout("ok\n")
        .stderr_has(&["saved.img", "outside the format"]);
}

#[test]
fn the_clock_keeps_time_across_reads() {
    const TICKS_A_SECOND: f64 = 18.2065;
    // A recording lasts as long as its run, so it tells the true time.
    let seconds = |desk: &Desk| Wav::load(desk.path("run.wav")).seconds();
    let (desk, flags) = (
        Desk::with_blank_diskette(),
        ["disk.img", "--audio", "run.wav"],
    );
    desk.assert_passes("joystick", &flags);
    let start_up = seconds(&desk);
    let run = desk.run_guest("disk_clock", &flags).success();
    let counted: f64 = run.stdout_text().parse().unwrap();
    let elapsed = (seconds(&desk) - start_up) * TICKS_A_SECOND;
    assert!(elapsed > 70.0, "20 tracks take at least 20 turns");
    // Each read rounds the time that it took to whole ticks, up or down.
    assert!((counted - elapsed).abs() < 5.0, "{counted} of {elapsed}");
}
