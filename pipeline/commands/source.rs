//! Where a command that reads gets its constraints and their invariants: from a database, or worked
//! out on the spot from a configuration, values and rules.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use tsinv_model::internal::{Constraint, Given};

use super::{ConfigArg, DEFAULT_DB, JobsArg};
use crate::build::Build;
use crate::config::Config;
use crate::store::Database;

const WHERE_FROM: &str = "Where answers come from";

#[derive(clap::Args)]
pub struct SourceArgs {
    /// The database [default: outputs/catalogue, unless another option says which constraints or series are meant]
    #[arg(long, value_name = "DIR", help_heading = WHERE_FROM)]
    pub db: Option<PathBuf>,
    /// Use no database, and work everything out on the spot
    #[arg(long, conflicts_with = "db", help_heading = WHERE_FROM)]
    pub no_db: bool,
    #[command(flatten)]
    pub config: ConfigArg,
}

/// When a command with no option that says otherwise reads the database at the default place.
#[derive(Clone, Copy)]
pub enum DefaultDb {
    /// Always: it is an error if there is none.
    Required,
    /// If there is one.
    IfPresent,
    /// If there is one with values or rules. The command needs no stored invariant.
    IfItAssumes,
}

pub struct Source {
    /// The constraints, and what they assume.
    pub config: Config,
    stored: Option<Database>,
    /// The user's configuration, if a database is used in its place. The two must agree.
    beside: Option<Config>,
}

impl SourceArgs {
    pub fn open(&self, default: DefaultDb) -> Result<Source> {
        let Some(database) = self.database(default)? else {
            return Ok(Source { config: self.config.load()?, stored: None, beside: None });
        };
        let beside = self.config.config.is_some().then(|| self.config.load()).transpose()?;
        let around = Config::around(&database);
        let stated = beside.as_ref().map(|config| &config.given).filter(|g| !g.assumes_nothing());
        ensure!(
            stated
                .map_or_else(|| around.agrees_with(&self.config.given), |g| g == database.given()),
            "the database {} assumes {}, which is not what is asked for; leave out --db to work \
             out the answer on the spot",
            database.path().display(),
            database.given()
        );
        let mut features = self.config.given.features.iter();
        ensure!(
            features.all(|wanted| database.definitions().iter().any(|named| wanted.has(named))),
            "the database {} lacks one of the --features; leave out --db to work out the answer on \
             the spot",
            database.path().display()
        );
        // A database that is asked for must have the answer. Another is used as far as it has one.
        let config = if self.db.is_some() { Config::of(&database) } else { around };
        Ok(Source { config, stored: Some(database), beside })
    }

    fn database(&self, default: DefaultDb) -> Result<Option<Database>> {
        if let Some(path) = &self.db {
            return Database::open(path).map(Some);
        } else if self.no_db || self.config.config.is_some() || !self.config.given.is_empty() {
            return Ok(None);
        }
        let path = Path::new(DEFAULT_DB);
        match default {
            DefaultDb::IfPresent if !path.exists() => Ok(None),
            DefaultDb::Required | DefaultDb::IfPresent => Database::open(path).map(Some),
            DefaultDb::IfItAssumes => {
                Ok(Database::open(path).ok().filter(|found| !found.given().assumes_nothing()))
            }
        }
    }
}

impl Source {
    /// The values and the rules that every answer assumes.
    pub fn given(&self) -> &Given {
        &self.config.given
    }

    /// The database that is read, unless answers are worked out on the spot.
    pub fn stored(&self) -> Option<&Database> {
        self.stored.as_ref()
    }

    /// Builds the constraint `name`, under what is given.
    pub fn constraint(&self, name: &str) -> Result<Constraint> {
        let Some(database) = &self.stored else { return self.config.constraint(name) };
        let path = database.path().display();
        let stored =
            self.config.constraint(name).with_context(|| format!("in the database {path}"))?;
        if let Some(config) = &self.beside {
            ensure!(
                config.constraint(name)?.definition_fingerprint()
                    == stored.definition_fingerprint(),
                "the configuration and the database {path} define `{name}` differently"
            );
        }
        Ok(stored)
    }

    /// A database that describes at least the constraints `names`. If none is stored, it is built
    /// in memory, by the same run that would build it on disk.
    pub fn database(&self, names: &[impl AsRef<str>]) -> Result<Database> {
        let has_all = |stored: &&Database| names.iter().all(|name| stored.has(name.as_ref()));
        if let Some(database) = self.stored.as_ref().filter(has_all) {
            for name in names.iter().filter(|_| self.beside.is_some()) {
                self.constraint(name.as_ref())?;
            }
            return Ok(database.clone());
        }
        Build::in_memory(&self.config.selecting(names)?, &JobsArg::default().pool()?)
    }
}
