//! `pcjr disk`: files, folders and damage.

use std::fs;
use std::time::{Duration, SystemTime};

use serde_json::Value;

use crate::support::{Desk, Printed};

/// Where things are on a 360K disk.
const FATS: [usize; 2] = [512, 1536];
const ROOT: usize = 2560;
const DATA: usize = 6144;

fn disk(desk: &Desk, arguments: &[&str]) -> assert_cmd::assert::Assert {
    desk.pcjr(&[&["disk"], arguments].concat())
}

fn listing(desk: &Desk) -> Vec<Value> {
    let json: Value = serde_json::from_str(
        &disk(desk, &["ls", "d.img", "--json"])
            .success()
            .stdout_text(),
    )
    .unwrap();
    json["entries"].as_array().unwrap().clone()
}

fn names(desk: &Desk) -> Vec<String> {
    listing(desk)
        .iter()
        .map(|entry| entry["path"].as_str().unwrap().into())
        .collect()
}

/// A.BIN in clusters 2 to 4 and B.BIN in 5 and 6, after `damage`.
fn damaged(damage: impl FnOnce(&mut Vec<u8>)) -> Desk {
    let desk = Desk::new();
    desk.write("a.bin", [b'a'; 3000]);
    desk.write("b.bin", [b'b'; 2000]);
    disk(&desk, &["create", "d.img", "a.bin", "b.bin"]).success();
    let mut image = desk.read("d.img");
    damage(&mut image);
    desk.write("d.img", image);
    desk
}

fn link(image: &mut [u8], fats: &[usize], cluster: usize, next: u16) {
    for fat in fats {
        let at = fat + cluster * 3 / 2;
        let shift = cluster % 2 * 4;
        let pair =
            u16::from_le_bytes([image[at], image[at + 1]]) & !(0xFFF << shift) | next << shift;
        image[at..at + 2].copy_from_slice(&pair.to_le_bytes());
    }
}

#[test]
fn each_size_has_the_layout_of_dos() {
    let desk = Desk::new();
    for (size, bpb) in [
        ("160K", [1, 1, 0, 2, 64, 0, 0x40, 1, 0xFE, 1, 0, 8, 0, 1]),
        ("180K", [1, 1, 0, 2, 64, 0, 0x68, 1, 0xFC, 2, 0, 9, 0, 1]),
        ("320K", [2, 1, 0, 2, 112, 0, 0x80, 2, 0xFF, 1, 0, 8, 0, 2]),
        ("360K", [2, 1, 0, 2, 112, 0, 0xD0, 2, 0xFD, 2, 0, 9, 0, 2]),
    ] {
        disk(&desk, &["create", "d.img", "--size", size]).success();
        let image = desk.read("d.img");
        assert_eq!(format!("{}K", image.len() / 1024), size);
        assert_eq!(image[13..27], bpb);
        assert_eq!(image[512..516], [bpb[8], 0xFF, 0xFF, 0]);
        assert_eq!(image.last(), Some(&0xF6));
    }
}

#[test]
fn names_that_collide_are_numbered_and_reported() {
    let desk = Desk::new();
    for name in ["longname1.txt", "longname2.txt", "longname.txt"] {
        desk.write(name, name);
    }
    disk(&desk, &["create", "d.img", "long*"])
        .success()
        .stderr_has(&["longname1.txt becomes LONGNA~1.TXT"]);
    assert_eq!(
        names(&desk),
        ["LONGNAME.TXT", "LONGNA~1.TXT", "LONGNA~2.TXT"]
    );
    desk.write("longname.txt", "new");
    disk(&desk, &["put", "d.img", "longname.txt"])
        .success()
        .stderr_has(&["replaces"]);
    disk(&desk, &["get", "d.img", "\\longname.*", "-o", "out"]).success();
    assert_eq!(desk.read("out/LONGNAME.TXT"), b"new");
}

#[test]
fn dates_and_the_read_only_bit_go_both_ways() {
    let desk = Desk::new();
    let time = SystemTime::UNIX_EPOCH + Duration::from_secs(452_088_000);
    fs::File::create(desk.path("a"))
        .unwrap()
        .set_modified(time)
        .unwrap();
    let run = |arguments: &[&str]| {
        assert!(
            desk.command(arguments)
                .env("TZ", "EST5")
                .status()
                .unwrap()
                .success()
        )
    };
    run(&["disk", "create", "d.img", "a", "--attributes", "rh"]);
    assert_eq!(listing(&desk)[0]["attributes"], "RH");
    #[cfg(unix)]
    assert_eq!(listing(&desk)[0]["modified"], "1984-04-29 07:00:00");
    run(&["disk", "get", "d.img", "-o", "out"]);
    let copy = fs::metadata(desk.path("out/A")).unwrap();
    assert_eq!(
        (copy.modified().unwrap(), copy.permissions().readonly()),
        (time, true)
    );
    disk(&desk, &["rm", "d.img", "a"])
        .failure()
        .stderr_has(&["read-only"]);
}

#[test]
fn text_is_converted_both_ways() {
    let desk = Desk::new();
    desk.write("a.txt", "\u{FEFF}café\n│\r\n");
    disk(&desk, &["create", "d.img", "a.txt", "--text"]).success();
    assert_eq!(&desk.read("d.img")[DATA..][..9], b"caf\x82\r\n\xB3\r\n");
    disk(&desk, &["get", "d.img", "--text", "-o", "out"]).success();
    assert_eq!(desk.read("out/A.TXT"), "café\n│\n".as_bytes());
}

#[test]
fn a_shortage_is_given_in_full_and_changes_nothing() {
    let desk = damaged(|_| {});
    let before = desk.read("d.img");
    desk.write("big", vec![1; 360_000]);
    desk.write("small", "x");
    disk(&desk, &["put", "d.img", "small", "big"])
        .code(1)
        .stderr_has(&["full", "4096 too few"]);
    (0..113).for_each(|number| desk.write(&format!("f{number}"), ""));
    disk(&desk, &["put", "d.img", "f*"])
        .code(1)
        .stderr_has(&["root directory", "3 too few"]);
    assert_eq!(desk.read("d.img"), before);
}

#[test]
fn a_dos_1_disk_is_edited_without_touching_its_boot_sector() {
    let desk = damaged(|image| image[..512].fill(0x90));
    disk(&desk, &["put", "d.img", "a.bin", "--to", "x\\y"]).success();
    disk(&desk, &["rm", "d.img", "B.*"]).success();
    assert_eq!(names(&desk), ["A.BIN", "X", "X/Y", "X/Y/A.BIN"]);
    assert_eq!(desk.read("d.img")[..512], [0x90; 512]);
    disk(&desk, &["check", "d.img"]).success();
}

#[test]
fn check_names_each_kind_of_damage() {
    type Damage = fn(&mut Vec<u8>);
    let cases: [(&str, Damage); 7] = [
        ("fats-differ", |image| link(image, &FATS[1..], 3, 9)),
        ("cross-link", |image| link(image, &FATS, 5, 4)),
        ("loop", |image| link(image, &FATS, 4, 2)),
        ("broken-chain", |image| link(image, &FATS, 3, 0x900)),
        ("lost-clusters", |image| link(image, &FATS, 50, 0xFFF)),
        ("wrong-size", |image| image[ROOT + 30] = 1),
        ("bad-name", |image| image[ROOT + 1] = b'?'),
    ];
    for (kind, damage) in cases {
        let report = disk(&damaged(damage), &["check", "d.img", "--json"])
            .code(1)
            .stdout_text();
        assert!(report.contains(&format!("\"{kind}\"")), "{report}");
    }
}

#[test]
fn get_rescues_what_it_can_and_edits_are_refused() {
    let desk = damaged(|image| link(image, &FATS, 3, 0));
    disk(&desk, &["get", "d.img", "-o", "out"])
        .code(1)
        .stderr_has(&["A.BIN", "2048 of its 3000"]);
    assert_eq!(
        (desk.read("out/A.BIN").len(), desk.read("out/B.BIN").len()),
        (2048, 2000)
    );
    disk(&desk, &["mkdir", "d.img", "x"])
        .code(1)
        .stderr_has(&["damaged"]);

    let desk = damaged(|image| link(image, &FATS[..1], 3, 0));
    let _ = disk(&desk, &["get", "d.img", "-o", "out"]);
    assert_eq!(desk.read("out/A.BIN"), [b'a'; 3000]);
}

#[test]
fn no_name_leads_out_of_the_folder() {
    let desk = damaged(|image| {
        image[ROOT..][..11].copy_from_slice(b"../../X    ");
        image[ROOT + 32..][..11].copy_from_slice(b"/../X      ");
    });
    disk(&desk, &["get", "d.img", "-o", "a/b/out"]).success();
    assert_eq!(fs::read_dir(desk.path("a/b/out")).unwrap().count(), 2);
    assert_eq!(fs::read_dir(desk.path("a")).unwrap().count(), 1);
    assert_eq!(fs::read_dir(desk.path("a/b")).unwrap().count(), 1);
}

#[test]
fn a_720k_image_is_listed_but_not_run() {
    let desk = damaged(|image| {
        image[19..24].copy_from_slice(&[0xA0, 0x05, 0xF9, 3, 0]);
        image[FATS[0]] = 0xF9;
        let fat = [&image[FATS[0]..FATS[1]], &[0; 512]].concat();
        image.splice(FATS[0]..ROOT, fat.repeat(2));
        image.resize(720 * 1024, 0);
    });
    disk(&desk, &["convert", "d.img", "-o", "d.imd"]).success();
    for image in ["d.img", "d.imd"] {
        disk(&desk, &["get", image, "-o", "out"]).success();
        assert_eq!(desk.read("out/B.BIN"), [b'b'; 2000]);
        desk.run(&[image])
            .code(2)
            .stderr_has(&["720K", "cannot take"]);
    }
}

#[test]
fn files_of_one_name_are_numbered_in_order() {
    let desk = Desk::new();
    disk(&desk, &["create", "d.img"]).success();
    let mut image = desk.read("d.img");
    let names = [
        b"SAMENAMETXT",
        b"SAMENA~2TXT",
        b"SAMENAMETXT",
        b"SAMENAMETXT",
        b"SAMENAIL   ",
        b"SAMENAIL   ",
    ];
    for (slot, name) in image[ROOT..].chunks_mut(32).zip(names) {
        slot[..11].copy_from_slice(name);
    }
    desk.write("d.img", image);
    let run = disk(&desk, &["get", "d.img", "-o", "out"]).success();
    run.stderr_has(&[
        "becomes SAMENA~1.TXT",
        "becomes SAMENA~3.TXT",
        "SAMENAIL becomes SAMENA~1\n",
    ]);
}
