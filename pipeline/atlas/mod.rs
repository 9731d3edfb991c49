//! The atlas: a static site. Its pages are the fixed files in site/, and a database adds data as
//! scripts, which a browser loads from a local folder where it would refuse to fetch JSON.
//!
//! | Under assets/ | What it holds | Who loads it |
//! |---|---|---|
//! | `catalogue.js` | The names, what is assumed, and the matrix | Every view |
//! | `constraints/I.js` | The definition and the invariants of constraint I | Its view, and its pairs' |
//! | `pairs/I.js` | The invariants of I with each later constraint | The views of those pairs |
//! | `automata/I-A.js` | The automaton of I over alphabet A | The views of its pairs |
//! | `stamp.js` | A digest of all the others | Every view, to see that the atlas is still the same |

mod automata;
mod catalogue;
mod claims;
mod constraint;
mod folder;
mod rules;

use std::path::{Path, PathBuf};

use anyhow::Result;
use serde_json::json;
use tsinv_model::internal::{Description, Function};

use self::automata::Alphabets;
use self::catalogue::Catalogue;
use self::claims::Row;
use self::folder::Folder;
use crate::config::Config;
use crate::store::Database;

/// Writes the atlas of `database` in `folder`, and returns the path of its front page. It writes
/// nothing unless the database is whole, and replaces no file but those of an earlier atlas.
pub fn write(database: &Database, folder: &Path) -> Result<PathBuf> {
    database.require_finished()?;
    let mut writer = Writer {
        database,
        config: Config::of(database),
        folder: Folder::start(folder)?,
        catalogue: Catalogue::new(database.definitions()),
        alphabets: Alphabets::default(),
        functions: Vec::new(),
        row: None,
    };
    database.for_each(|names, description| {
        writer.catalogue.count_invariants(&description);
        match database.job(names)?[..] {
            [place] => writer.add_constraint(place, &description),
            [first, second] => writer.add_pair([first, second], names, &description),
            _ => Ok(()),
        }
    })?;
    writer.finish()
}

/// Takes the jobs in the order of the database, and holds the pairs of one constraint at a time.
struct Writer<'a> {
    database: &'a Database,
    config: Config,
    folder: Folder,
    catalogue: Catalogue<'a>,
    alphabets: Alphabets,
    /// The definition of each constraint so far.
    functions: Vec<Function>,
    /// The constraint whose pairs are being gathered.
    row: Option<(usize, Row)>,
}

impl Writer<'_> {
    fn add_constraint(&mut self, place: usize, description: &Description) -> Result<()> {
        let named = &self.database.definitions()[place];
        let built = named.under(self.database.given())?;
        let mut details = constraint::details(&built, description);
        details["alphabet"] = self.alphabets.index(built.alphabet()).into();
        self.catalogue.add_constraint(constraint::entry(&built, &self.config.meaning(named)));
        self.functions.push(built.function().clone());
        self.folder.add(&format!("constraints/{place}"), &details)
    }

    fn add_pair(&mut self, job: [usize; 2], names: &[&str], found: &Description) -> Result<()> {
        let [first, second] = job;
        if self.row.as_ref().is_some_and(|(gathered, _)| *gathered != first) {
            self.write_row()?;
        }
        let given = self.database.given();
        let letters = given.alphabet(&job.map(|place| self.functions[place].definition()))?;
        let alphabet = self.alphabets.index(&letters);
        for place in job {
            if self.alphabets.is_new_use(place, alphabet) {
                let built = self.database.definitions()[place].under(given)?;
                let automaton = automata::over(&letters, &built);
                self.folder.add(&format!("automata/{place}-{alphabet}"), &json!(automaton))?;
            }
        }
        let (_, row) = self.row.get_or_insert_with(|| (first, Row::default()));
        row.add(second, names, found, alphabet);
        self.catalogue.add_pair(job, found);
        Ok(())
    }

    fn write_row(&mut self) -> Result<()> {
        let Some((first, row)) = self.row.take() else { return Ok(()) };
        self.folder.add(&format!("pairs/{first}"), &row.into_json())
    }

    fn finish(mut self) -> Result<PathBuf> {
        self.write_row()?;
        let mut catalogue = self.catalogue.into_json();
        catalogue["given"] = rules::given(&self.config);
        catalogue["alphabets"] = self.alphabets.to_json();
        catalogue["longest"] = constraint::LONGEST.into();
        self.folder.finish(catalogue)
    }
}
