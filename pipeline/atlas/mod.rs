//! The atlas: a static site. Its pages are the fixed files in site/, and a database adds data as
//! scripts, which a browser loads from a local folder where it would refuse to fetch JSON.

mod data;

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use crate::store::Database;

const FRONT_PAGE: &str = include_str!("site/index.html");
/// What tells the front page of an atlas from a user's own.
const MARK: &str = r#"<meta name="generator" content="tsinv atlas""#;

macro_rules! assets {
    ($($name:literal),*) => { &[$(($name, include_str!(concat!("site/", $name)))),*] };
}

const ASSETS: &[(&str, &str)] = assets![
    "page.css",
    "matrix.css",
    "figures.css",
    "elements.js",
    "terms.js",
    "points.js",
    "plot.js",
    "series.js",
    "matrix.js",
    "front.js",
    "pair.js",
    "constraint.js",
    "router.js"
];

/// Writes the atlas of `database` in `folder`, and returns the path of its front page. It writes
/// nothing unless the database is whole, and replaces no file but those of an earlier atlas.
pub fn write(database: &Database, folder: &Path) -> Result<PathBuf> {
    let (front_page, assets) = (folder.join("index.html"), folder.join("assets"));
    if !fs::read_to_string(&front_page).is_ok_and(|page| page.contains(MARK)) {
        for path in [&front_page, &assets] {
            let path_text = path.display();
            ensure!(!path.exists(), "{path_text} is not part of an atlas; choose another --out");
        }
    }
    let scripts = data::scripts(database)?;
    let cannot_write = |path: &Path| format!("cannot write {}", path.display());
    fs::create_dir_all(folder).with_context(|| cannot_write(folder))?;
    // The front page goes first, so that an interrupted atlas is known for one.
    fs::write(&front_page, FRONT_PAGE).with_context(|| cannot_write(&front_page))?;
    let pairs = assets.join("pairs");
    if pairs.exists() {
        fs::remove_dir_all(&pairs).with_context(|| cannot_write(&pairs))?;
    }
    fs::create_dir_all(&pairs).with_context(|| cannot_write(&pairs))?;
    let scripts = scripts.iter().map(|(name, text)| (name.as_str(), text.as_str()));
    for (name, text) in ASSETS.iter().copied().chain(scripts) {
        let path = assets.join(name);
        fs::write(&path, text).with_context(|| cannot_write(&path))?;
    }
    Ok(front_page)
}
