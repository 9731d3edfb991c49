//! The folder of an atlas: the fixed files of the site, and the scripts that hold its data.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use serde_json::Value;

const FRONT_PAGE: &str = include_str!("site/index.html");
/// What tells the front page of an atlas from a user's own.
const MARK: &str = r#"<meta name="generator" content="tsinv atlas""#;
/// The folders under assets/ that hold data, and nothing else.
const DATA_FOLDERS: [&str; 3] = ["constraints", "pairs", "automata"];
const STAMP_DIGITS: usize = 16;

macro_rules! assets {
    ($($name:literal),*) => { &[$(($name, include_str!(concat!("site/", $name)))),*] };
}

const ASSETS: &[(&str, &str)] = assets![
    "page.css",
    "matrix.css",
    "figures.css",
    "elements.js",
    "data.js",
    "formula.js",
    "evaluate.js",
    "terms.js",
    "automata.js",
    "points.js",
    "hull.js",
    "marks.js",
    "plot.js",
    "save.js",
    "series.js",
    "search.js",
    "matrix.js",
    "front.js",
    "pair.js",
    "constraint.js",
    "router.js"
];

/// An atlas that is being written. Its stamp is removed first and written last, so an open page
/// that still finds its own stamp has loaded nothing of another atlas.
pub struct Folder {
    front_page: PathBuf,
    assets: PathBuf,
    written: blake3::Hasher,
}

fn cannot_write(path: &Path) -> String {
    format!("cannot write {}", path.display())
}

impl Folder {
    /// Writes the fixed files in `folder`, and removes the data of an earlier atlas.
    pub fn start(folder: &Path) -> Result<Self> {
        let (front_page, assets) = (folder.join("index.html"), folder.join("assets"));
        if !fs::read_to_string(&front_page).is_ok_and(|page| page.contains(MARK)) {
            for path in [&front_page, &assets] {
                let path_text = path.display();
                ensure!(
                    !path.exists(),
                    "{path_text} is not part of an atlas; choose another --out"
                );
            }
        }
        fs::create_dir_all(folder).with_context(|| cannot_write(folder))?;
        // The front page goes first, so that an interrupted atlas is known for one.
        fs::write(&front_page, FRONT_PAGE).with_context(|| cannot_write(&front_page))?;
        let stamp = assets.join("stamp.js");
        if stamp.exists() {
            fs::remove_file(&stamp).with_context(|| cannot_write(&stamp))?;
        }
        for data in DATA_FOLDERS.map(|name| assets.join(name)) {
            if data.exists() {
                fs::remove_dir_all(&data).with_context(|| cannot_write(&data))?;
            }
            fs::create_dir_all(&data).with_context(|| cannot_write(&data))?;
        }
        let mut folder = Self { front_page, assets, written: blake3::Hasher::new() };
        ASSETS.iter().try_for_each(|(name, text)| folder.write(name, text))?;
        Ok(folder)
    }

    /// Writes the script from which the pages get `content` with `load(name)`.
    pub fn add(&mut self, name: &str, content: &Value) -> Result<()> {
        self.write(&format!("{name}.js"), &format!("receive({name:?}, {content});\n"))
    }

    /// Writes the `catalogue` and the stamp, and returns the path of the front page.
    pub fn finish(mut self, mut catalogue: Value) -> Result<PathBuf> {
        let digest = self.written.update(catalogue.to_string().as_bytes()).finalize();
        let stamp = Value::from(&digest.to_hex()[..STAMP_DIGITS]);
        catalogue["stamp"] = stamp.clone();
        self.write("catalogue.js", &format!("const CATALOGUE = {catalogue};\n"))?;
        self.add("stamp", &stamp)?;
        Ok(self.front_page)
    }

    fn write(&mut self, name: &str, text: &str) -> Result<()> {
        self.written.update(text.as_bytes());
        let path = self.assets.join(name);
        fs::write(&path, text).with_context(|| cannot_write(&path))
    }
}
