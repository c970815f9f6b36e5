//! What `cargo package` and `cargo install --git` will find.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use assert_cmd::assert::OutputAssertExt;
use serde_json::Value;
use walkdir::WalkDir;

use crate::support::Printed;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
/// What comes before a path that the compiler or a test will open, and whether it counts from the package's root.
const REFERENCES: [(&str, bool); 3] = [
    ("include_bytes!(", false),
    ("include_str!(", false),
    ("concat!(env!(\"CARGO_MANIFEST_DIR\"),", true),
];

fn cargo(arguments: &[&str]) -> String {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(arguments).arg("--offline").current_dir(ROOT);
    cargo.assert().success().stdout_text()
}

/// The workspace's packages, as `cargo metadata` describes them.
pub fn members() -> Vec<Value> {
    let metadata = cargo(&["metadata", "--no-deps", "--format-version=1"]);
    let mut metadata: Value = serde_json::from_str(&metadata).unwrap();
    serde_json::from_value(metadata["packages"].take()).unwrap()
}

fn path_at(value: &Value) -> &Path {
    Path::new(value.as_str().unwrap())
}

/// The file, or all in the folder.
fn files_at(path: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let entries = WalkDir::new(path).into_iter().map(Result::unwrap);
    (entries.filter(|entry| entry.file_type().is_file()))
        .map(|entry| entry.path().canonicalize().unwrap())
}

/// The paths that a source names. Where only the start of one is literal, that is its folder.
fn references(source: &Path, root: &Path) -> Vec<PathBuf> {
    let text: String = fs::read_to_string(source)
        .unwrap()
        .split_whitespace()
        .collect();
    let mut paths = Vec::new();
    for (opening, is_from_root) in REFERENCES {
        let base = if is_from_root {
            root
        } else {
            source.parent().unwrap()
        };
        for rest in text.split(opening).skip(1) {
            if let Some(literal) = rest.trim_start_matches("concat!(").strip_prefix('"') {
                paths.push(base.join(literal.split('"').next().unwrap().trim_start_matches('/')));
            }
        }
    }
    paths
}

#[test]
fn each_package_holds_every_file_that_its_code_needs() {
    for package in members().iter().filter(|it| it["publish"].is_null()) {
        let name = package["name"].as_str().unwrap();
        let root = path_at(&package["manifest_path"]).parent().unwrap();
        let list = cargo(&[
            "package",
            "--list",
            "--allow-dirty",
            "--exclude-lockfile",
            "-p",
            name,
        ]);
        assert!(
            list.lines().any(|file| file == "LICENSE"),
            "{name} has no LICENSE"
        );
        for field in ["description", "license", "readme"] {
            assert!(package[field].is_string(), "{name} has no {field}");
        }
        assert!(package["keywords"][0].is_string(), "{name} has no keywords");

        let shipped: BTreeSet<_> = (list.lines())
            .filter_map(|file| root.join(file).canonicalize().ok())
            .collect();
        let is_rust = |file: &PathBuf| file.extension() == Some("rs".as_ref());
        let targets = package["targets"].as_array().unwrap().iter();
        let modules = (targets.filter(|target| target["kind"][0] == "lib"))
            .flat_map(|library| files_at(path_at(&library["src_path"]).parent().unwrap()))
            .filter(is_rust);
        let included = (shipped.iter().filter(|file| is_rust(file)))
            .flat_map(|source| references(source, root))
            .flat_map(|path| files_at(&path));
        for file in modules.chain(included) {
            assert!(
                shipped.contains(&file),
                "{name}'s package lacks {}",
                file.display()
            );
        }
    }
}

/// Cargo reads every manifest outside hidden folders, and asks for a name if two have binaries.
#[test]
fn an_install_from_git_finds_one_package_with_a_binary() {
    let entries = WalkDir::new(ROOT)
        .min_depth(1)
        .into_iter()
        .filter_entry(|entry| {
            let name = entry.file_name().to_string_lossy();
            !name.starts_with('.') && name != "target"
        });
    let manifests = entries
        .map(Result::unwrap)
        .filter(|entry| entry.file_name() == "Cargo.toml");
    let has_binary = |manifest: &PathBuf| {
        let table: toml::Table = fs::read_to_string(manifest).unwrap().parse().unwrap();
        let is_found = |path| manifest.with_file_name(path).exists();
        let is_sought = table["package"].get("autobins") != Some(&false.into());
        table.contains_key("bin") || is_sought && (is_found("src/main.rs") || is_found("src/bin"))
    };
    let found: Vec<_> = manifests
        .map(|entry| entry.into_path())
        .filter(has_binary)
        .collect();
    assert_eq!(found, [Path::new(ROOT).join("Cargo.toml")]);
}
