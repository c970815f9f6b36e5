//! `cargo xtask assemble`: brings built files up to date, or says which are not.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use crate::product::Product;

/// Rebuilds or checks the products that `paths` name. One failure does not stop the others.
pub fn run(root: &Path, paths: &[PathBuf], check: bool) -> Result<()> {
    let root = root.canonicalize()?;
    let mut failures = Vec::new();
    for product in select(Product::all(&root)?, paths)? {
        if let Err(error) = update(&root, &product, check) {
            failures.push(format!("{error:#}"));
        }
    }
    ensure!(failures.is_empty(), "{}", failures.join("\n"));
    Ok(())
}

fn select(mut products: Vec<Product>, paths: &[PathBuf]) -> Result<Vec<Product>> {
    let mut wanted = Vec::new();
    for path in paths {
        let resolved = resolve(path).with_context(|| format!("cannot find {}", path.display()))?;
        ensure!(
            products.iter().any(|product| product.is_under(&resolved)),
            "nothing is built from or to {}",
            path.display()
        );
        wanted.push(resolved);
    }
    if !wanted.is_empty() {
        products.retain(|product| wanted.iter().any(|path| product.is_under(path)));
    }
    Ok(products)
}

/// The canonical form of a path whose last part may not have been built yet.
fn resolve(path: &Path) -> Result<PathBuf> {
    let path = std::path::absolute(path)?;
    Ok(match (path.parent(), path.file_name()) {
        (Some(parent), Some(name)) if !path.exists() => parent.canonicalize()?.join(name),
        _ => path.canonicalize()?,
    })
}

fn update(root: &Path, product: &Product, check: bool) -> Result<()> {
    let name = |path: &Path| {
        path.strip_prefix(root)
            .unwrap_or(path)
            .display()
            .to_string()
    };
    let (output, bytes) = product
        .build()
        .with_context(|| format!("cannot build {}", name(&product.source)))?;
    if fs::read(&output).is_ok_and(|kept| kept == bytes) {
        return Ok(());
    }
    ensure!(
        !check,
        "{} is stale: run `cargo xtask assemble`",
        name(&output)
    );
    fs::write(&output, bytes).with_context(|| format!("cannot write {}", name(&output)))?;
    println!("wrote {}", name(&output));
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn repository_with_font() -> tempfile::TempDir {
        let root = tempfile::tempdir().unwrap();
        fs::create_dir_all(root.path().join("crates/firmware")).unwrap();
        let art = include_str!("../../../crates/firmware/font.txt");
        fs::write(root.path().join("crates/firmware/font.txt"), art).unwrap();
        root
    }

    #[test]
    fn check_names_a_stale_file_and_leaves_it_alone() {
        let root = repository_with_font();
        let paths = [root.path().join("crates/firmware/font.rom")];
        let error = run(root.path(), &paths, true).unwrap_err();
        assert!(error.to_string().contains("font.rom is stale"), "{error}");
        assert!(!paths[0].exists());

        run(root.path(), &paths, false).unwrap();
        run(root.path(), &paths, true).unwrap();
    }

    #[test]
    fn a_path_that_names_no_product_is_an_error() {
        let root = repository_with_font();
        let error = run(root.path(), &[root.path().join("typo.asm")], true).unwrap_err();
        assert!(error.to_string().contains("typo.asm"), "{error}");
    }
}
