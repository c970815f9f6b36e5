//! Several cartridges in the banks of one EPROM.

use serde_json::{Value, json};

use crate::support::{Desk, Printed};

/// `a.jrc`, `b.jrc` and `c.jrc`, which each print their letter and exit.
fn desk() -> Desk {
    let desk = Desk::new();
    for (letter, flags) in [('a', ""), ('b', "--size 32K"), ('c', "--segment D800")] {
        desk.write(
            "p.bin",
            [0xB0, letter as u8, 0xE6, 0xE9, 0xB0, 0, 0xE6, 0xE8],
        );
        desk.line(&format!("cart build p.bin -o {letter}.jrc {flags}"))
            .success();
    }
    desk
}

#[test]
fn each_bank_boots_where_its_jumpers_lead() {
    let desk = desk();
    let done = desk.line("cart convert a.jrc b.jrc c.jrc -o all.bin --eprom 27C080 --json");
    let done = done.success().stderr_has(&["different chip selects"]);
    let table: Value = serde_json::from_str(&done.stdout_text()).unwrap();
    assert_eq!(table["lines"], json!(["A19", "A18", "A17", "A16", "A15"]));
    assert_eq!(table["banks"][2]["chip_selects"], json!(["CS3"]));
    let chip = desk.read("all.bin");
    assert_eq!(chip.len(), 1 << 20);
    for (bank, letter) in ["a", "b", "c"].into_iter().enumerate() {
        let row = &table["banks"][bank];
        let levels = row["jumpers"].as_array().unwrap().iter();
        let upper = levels.fold(0, |sum, level| 2 * sum + level.as_u64().unwrap() as usize);
        desk.write("bank.bin", &chip[upper << 15..][..1 << 15]);
        let placed = format!("bank.bin@{}", row["segment"].as_str().unwrap());
        desk.run(&[&placed]).success().stdout(letter);
    }
}

#[test]
fn what_does_not_fit_is_refused_and_a_bad_cartridge_is_a_fault() {
    let desk = desk();
    for (rest, cause) in [
        ("-o x.bin", "--eprom 27C512"),
        (
            "-o x.bin --eprom 27256",
            "2 banks of 32K need a chip of 64K",
        ),
        ("-o x.bin --eprom 27512 --bank-size 16K", "b.jrc: it needs"),
        ("-o x.bin --eprom 27512 --bank-size 24K", "a power of two"),
        ("-o x.jrc --eprom 27512", "cannot have a JRC header"),
    ] {
        desk.line(&format!("cart convert a.jrc b.jrc {rest}"))
            .code(2)
            .stderr_has(&[cause]);
    }
    assert!(!desk.path("x.bin").exists());
    let mut damaged = desk.read("a.jrc");
    damaged[1000] ^= 1;
    desk.write("bad.jrc", damaged);
    let done = desk.line("cart convert a.jrc bad.jrc -o x.bin --eprom 27256");
    let table = done.code(1).stderr_has(&["bad.jrc"]).stdout_text();
    assert!(table.contains("   1    1   04000  E000     CS4      bad.jrc"));
}
