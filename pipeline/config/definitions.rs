//! The patterns and constraints that a configuration knows: the built-in ones and the user's.

use anyhow::{Result, bail, ensure};
use toml::Spanned;
use tsinv_model::internal::{Constraint, Given, Values};

use super::File;
use super::text::Text;
use crate::meaning::OwnMeanings;
use crate::names::{self, Named};
use crate::patterns::{NamedPattern, PatternTable, built_in, off_and_on};

/// The most characters in a user's name. Three constraints' names must fit in a file name.
const MAX_NAME: usize = 64;
/// The most characters in a meaning.
const MAX_MEANING: usize = 300;

pub struct Definitions {
    pub patterns: Vec<NamedPattern>,
    /// Sorted by name.
    pub constraints: Vec<Named>,
    pub meanings: OwnMeanings,
}

impl Definitions {
    /// Checks the definitions in `file`, for series of these `values`.
    pub fn read(file: &File, values: Option<Values>, source: &Text) -> Result<Self> {
        let mut all = Self {
            patterns: built_in().to_vec(),
            constraints: built_in().iter().flat_map(NamedPattern::constraints).collect(),
            meanings: OwnMeanings::new(),
        };
        for table in &file.pattern {
            check_name(&table.name, source)?;
            check_pattern(table, values, source)?;
            let pattern = table.named();
            for named in pattern.constraints() {
                all.add(named, &table.name, table.meaning.as_ref(), source)?;
            }
            all.patterns.push(pattern);
        }
        for table in &file.automaton {
            check_name(&table.name, source)?;
            let definition = table.constraint(source)?.definition().clone();
            let named = Named { name: table.name.get_ref().clone(), definition };
            all.add(named, &table.name, table.meaning.as_ref(), source)?;
        }
        values.into_iter().flat_map(off_and_on).for_each(|pattern| all.add_unless_taken(pattern));
        all.constraints.sort_by(|a, b| a.name.cmp(&b.name));
        Ok(all)
    }

    fn has(&self, name: &str) -> bool {
        self.constraints.iter().any(|named| named.name == name)
    }

    /// Adds a constraint of the user's, whose table has the name `at`.
    fn add(
        &mut self,
        named: Named,
        at: &Spanned<String>,
        meaning: Option<&Spanned<String>>,
        source: &Text,
    ) -> Result<()> {
        let name = &named.name;
        if self.has(name) {
            let mut built_in = built_in().iter().flat_map(NamedPattern::constraints);
            let is_built_in = built_in.any(|other| other.name == *name);
            let earlier = if is_built_in { "built in" } else { "defined twice" };
            bail!(source.error(at, format!("the name `{at}` is repeated: `{name}` is {earlier}")));
        }
        if let Some(meaning) = meaning {
            self.meanings.insert(name.clone(), one_line(meaning, source)?);
        }
        self.constraints.push(named);
        Ok(())
    }

    /// Adds `pattern` and its constraints, where the user has not used their names.
    fn add_unless_taken(&mut self, pattern: NamedPattern) {
        for named in pattern.constraints() {
            if !self.has(&named.name) {
                self.constraints.push(named);
            }
        }
        if self.patterns.iter().all(|other| other.name != pattern.name) {
            self.patterns.push(pattern);
        }
    }
}

/// Builds the constraints of `table` with no rules, so that an error in one has a line.
fn check_pattern(table: &PatternTable, values: Option<Values>, source: &Text) -> Result<()> {
    let pattern = table.named();
    let given = Given::new(values.filter(|_| pattern.pattern.reads_values()), Vec::new())?;
    for Named { name, definition } in pattern.constraints() {
        Constraint::under(name, definition, &given).map_err(|error| {
            source.error(&table.regex, format!("the pattern `{}`: {error}", table.name))
        })?;
    }
    Ok(())
}

fn check_name(name: &Spanned<String>, source: &Text) -> Result<()> {
    let (text, length) = (name.get_ref().escape_debug(), name.get_ref().len());
    let problem = if !names::is_identifier(name.get_ref()) {
        format!(
            "the name `{text}` must be ASCII letters, digits and underscores, with no digit first"
        )
    } else if length > MAX_NAME {
        format!("the name has {length} characters; the limit is {MAX_NAME}")
    } else {
        return Ok(());
    };
    Err(source.error(name, problem))
}

/// `meaning` with each run of spaces, line breaks and control characters as one space.
fn one_line(meaning: &Spanned<String>, source: &Text) -> Result<String> {
    let words = meaning.get_ref().split(|c: char| c.is_whitespace() || c.is_control());
    let line = words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ");
    let length = line.chars().count();
    let problem =
        format!("the meaning has {length} characters; the limits are 1 and {MAX_MEANING}");
    ensure!((1..=MAX_MEANING).contains(&length), source.error(meaning, problem));
    Ok(line)
}
