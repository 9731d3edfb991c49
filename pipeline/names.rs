//! Names of constraints: looking them up, and suggesting the nearest for one that is unknown.

use anyhow::{Context, Result, anyhow};
use tsinv_model::internal::{
    Alphabet, Constraint, Definition, DefinitionError, Function, Given, Rule,
};

/// A constraint as it is written down: its name and its definition.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Named {
    /// An identifier of ASCII letters, digits and underscores.
    pub name: String,
    /// What it computes.
    pub definition: Definition,
}

impl Named {
    /// Checks the definition against the values of `given`. It builds no automaton.
    pub fn function(&self, given: &Given) -> Result<Function> {
        Function::new(self.definition.clone(), given.range()).with_context(|| self.refused())
    }

    /// Checks the definition and builds its automaton, for the series that `given` allows.
    pub fn under(&self, given: &Given) -> Result<Constraint> {
        self.define(given).map_err(|error| self.refusal(error, given))
    }

    /// The letters that it reads under `given`, or why it cannot be built at all.
    pub fn alphabet(&self, given: &Given) -> Result<Alphabet> {
        given.alphabet(&[&self.definition]).with_context(|| self.refused())
    }

    fn define(&self, given: &Given) -> Result<Constraint, DefinitionError> {
        Constraint::define(&self.name, self.definition.clone(), given)
    }

    fn refused(&self) -> String {
        format!("the definition of `{}` is refused", self.name)
    }

    /// The error that names what is at fault: the definition, or else what is given.
    fn refusal(&self, error: DefinitionError, given: &Given) -> anyhow::Error {
        let name = &self.name;
        let fits_under = |rules: &[Rule]| {
            let fewer = Given::over(given.range(), rules.to_vec(), given.ends().clone());
            fewer.and_then(|fewer| self.define(&fewer)).is_ok()
        };
        let limit = match error {
            DefinitionError::TooLarge(limit) if !given.rules().is_empty() && fits_under(&[]) => {
                limit
            }
            _ => return anyhow!(error).context(self.refused()),
        };
        let culprit = match given.rules() {
            [only] => Some(only),
            rules => rules.iter().find(|rule| !fits_under(std::slice::from_ref(rule))),
        };
        let subject = match culprit {
            Some(rule) => format!("the rule `{rule}` is"),
            None => format!("the {} rules together are", given.rules().len()),
        };
        let values = given.values().map_or(String::new(), |values| format!(" on values {values}"));
        anyhow!(
            "{subject} too large for `{name}`{values}: {limit}. Lower a bound, or take fewer values"
        )
    }

    /// Whether it is an automaton that lacks a transition, an accepting state or a letter for one
    /// of the values, so that some series have no result.
    pub fn may_reject(&self, given: &Given) -> bool {
        let Definition::Automaton(automaton) = &self.definition else { return false };
        let lacks_a_value = match (Alphabet::from(&automaton.signature).values(), given.values()) {
            (Some(read), Some(all)) => (all.least()..=all.greatest()).any(|v| !read.contains(&v)),
            _ => false,
        };
        let possible = automaton.states.len() * automaton.signature.alphabet.len();
        lacks_a_value
            || automaton.transitions.len() < possible
            || automaton.accepting.contains(&false)
    }

    /// The letters that decide with whom it is described, or `None` if values or rules bring all
    /// constraints to one alphabet.
    pub fn kind(&self, given: &Given) -> Option<(Vec<String>, usize)> {
        let own = self.definition.alphabet(None).ok().filter(|_| given.assumes_nothing())?;
        Some((own.names().to_vec(), own.extra_values()))
    }
}

impl AsRef<str> for Named {
    fn as_ref(&self) -> &str {
        &self.name
    }
}

/// Each of `constraints` once, sorted by name.
pub fn sorted(mut constraints: Vec<&Named>) -> Vec<Named> {
    constraints.sort_by_key(|named| &named.name);
    constraints.dedup_by_key(|named| &named.name);
    constraints.into_iter().cloned().collect()
}

/// The place of the constraint `name` in `known`. The error names the nearest.
pub fn find(name: &str, known: &[impl AsRef<str>]) -> Result<usize> {
    let unknown =
        || anyhow!("unknown constraint `{}`{}", name.escape_debug(), suggestion(name, known));
    known.iter().position(|other| other.as_ref() == name).ok_or_else(unknown)
}

/// The one of `known` that takes the fewest edits to reach, favouring those that end in `name`.
pub fn nearest<'a>(name: &str, known: &'a [impl AsRef<str>]) -> Option<&'a str> {
    let name: String = name.trim().to_lowercase().chars().take(200).collect();
    let distance = |other: &&str| {
        let other = other.to_lowercase();
        let edits = strsim::osa_distance(&name, &other);
        (if other.ends_with(&format!("_{name}")) { 1 } else { edits }, edits)
    };
    known.iter().map(AsRef::as_ref).min_by_key(distance)
}

/// The end of a message about an unknown `name`.
pub fn suggestion(name: &str, known: &[impl AsRef<str>]) -> String {
    nearest(name, known).map(|near| format!("; did you mean `{near}`?")).unwrap_or_default()
}

/// Whether `name` fits `glob`, in which `*` stands for any text.
pub fn fits(glob: &str, name: &str) -> bool {
    let Some((first, rest)) = glob.split_once('*') else { return glob == name };
    let (middle, last) = rest.rsplit_once('*').unwrap_or(("", rest));
    let inside = name.strip_prefix(first).and_then(|name| name.strip_suffix(last));
    let skip =
        |inside| middle.split('*').try_fold(inside, |s, part| Some(str::split_once(s, part)?.1));
    inside.and_then(skip).is_some()
}

/// Whether `name` is an identifier of ASCII letters, digits and underscores.
pub fn is_identifier(name: &str) -> bool {
    name.starts_with(|first: char| !first.is_ascii_digit())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
}

/// `number` with its regular `noun`: "1 job", "2 jobs".
pub fn count(number: u64, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
