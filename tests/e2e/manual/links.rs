//! Links lead somewhere, and the lists of pages and crates are whole.

use std::fs;
use std::path::Path;

use pulldown_cmark::{Event, Tag, TagEnd};

use super::{Page, ROOT, assert_none};

fn links(page: &Page) -> Vec<String> {
    let target = |event| match event {
        Event::Start(Tag::Link { dest_url, .. } | Tag::Image { dest_url, .. }) => {
            Some(dest_url.into_string())
        }
        _ => None,
    };
    page.events().filter_map(target).collect()
}

/// As GitHub and GitLab make them from headings.
fn anchors(page: &Page) -> Vec<String> {
    let (mut anchors, mut text) = (Vec::new(), String::new());
    for event in page.events() {
        match event {
            Event::Start(Tag::Heading { .. }) => text.clear(),
            Event::Text(part) | Event::Code(part) => text.push_str(&part),
            Event::End(TagEnd::Heading(_)) => {
                text.retain(|letter| letter.is_alphanumeric() || " -_".contains(letter));
                anchors.push(text.to_lowercase().replace(' ', "-"));
            }
            _ => {}
        }
    }
    anchors
}

fn resolves(page: &Page, link: &str) -> bool {
    let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
    let mut path = Path::new(ROOT).join(&page.path);
    if !file.is_empty() {
        path.set_file_name(file);
    }
    path.exists() && (anchor.is_empty() || anchors(&Page::read(&path)).contains(&anchor.into()))
}

#[test]
fn relative_links_and_their_anchors_resolve() {
    let mut faults = Vec::new();
    for page in Page::all() {
        for link in links(&page) {
            if !link.contains("://") && !resolves(&page, &link) {
                faults.push(format!("{}: {link} leads nowhere", page.path.display()));
            }
        }
    }
    assert_none(&faults);
}

#[test]
fn the_readme_has_a_row_for_every_page() {
    let pages = Page::all();
    let faults: Vec<_> = (pages[1..].iter())
        .map(|page| format!("](docs/{}) |", page.path.file_name().unwrap().display()))
        .filter(|cell| !pages[0].text.contains(cell))
        .map(|cell| format!("README.md's table lacks {cell}"))
        .collect();
    assert_none(&faults);
}

#[test]
fn the_page_on_libraries_has_a_row_for_every_crate() {
    let page = Page::read(&Path::new(ROOT).join("docs/libraries.md"));
    let faults: Vec<_> = (fs::read_dir(Path::new(ROOT).join("crates")).unwrap())
        .map(|entry| format!("| `pcjr-{}` |", entry.unwrap().file_name().display()))
        .filter(|cell| !page.text.contains(cell))
        .map(|cell| format!("docs/libraries.md lacks {cell}"))
        .collect();
    assert_none(&faults);
}
