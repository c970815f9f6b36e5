//! New projects, and the samples that they are copies of.

use std::fs;

use serde_json::Value;

use crate::support::{Desk, Printed, STARTERS};

/// Makes a project, builds it as `cart new` says to, and compares it with the sample.
fn assert_builds_the_sample(kind: &str, product: &str) {
    let desk = Desk::new();
    let made = desk
        .pcjr(&["cart", "new", ".", "--kind", kind, "--json"])
        .success();
    let made: Value = serde_json::from_str(&made.stdout_text()).unwrap();
    let build: Vec<_> = made["build"].as_str().unwrap().split(' ').skip(1).collect();
    desk.pcjr(&build).success();
    let sample = fs::read(format!("{STARTERS}/{product}")).unwrap();
    assert!(
        desk.read(product) == sample,
        "samples/starters/{product} is stale: run {}",
        made["build"]
    );
}

#[test]
#[ignore = "needs NASM"]
fn the_assembly_projects_build_their_samples() {
    assert_builds_the_sample("ipl", "hello.jrc");
    assert_builds_the_sample("dos", "greet.jrc");
    assert_builds_the_sample("game", "game.jrc");
}

#[test]
fn the_basic_project_builds_its_sample() {
    assert_builds_the_sample("basic", "rings.jrc");
}

#[test]
fn the_samples_are_clean_and_of_their_kinds() {
    for (name, fact) in [
        ("hello", "ipl, 8192 bytes"),
        ("game", "ipl, 16384 bytes"),
        ("greet", "command  GREET"),
        ("rings", "50 PRINT \"Hello from BASIC!\""),
    ] {
        let info = Desk::new()
            .pcjr(&["cart", "info", &format!("{STARTERS}/{name}.jrc")])
            .success()
            .stdout_text();
        assert!(
            info.contains(".jrc: good\n") && info.contains(fact),
            "{info}"
        );
    }
}

#[test]
fn the_ipl_sample_boots_and_echoes_keys() {
    let sample = format!("{STARTERS}/hello.jrc");
    Desk::new()
        .run(&[
            &sample,
            "--wait",
            "Hello",
            "--type",
            "jr",
            "--wait",
            "something: jr",
        ])
        .success();
}

#[test]
fn an_existing_file_stops_the_whole_project() {
    let desk = Desk::new();
    desk.write("pcjr.inc", "mine");
    desk.pcjr(&["cart", "new", "."])
        .code(2)
        .stderr_has(&["pcjr.inc", "already exists"]);
    assert_eq!(desk.read("pcjr.inc"), b"mine");
    assert!(!desk.path("hello.asm").exists());
}
