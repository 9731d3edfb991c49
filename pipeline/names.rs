//! Names of constraints: looking them up, and suggesting the nearest for one that is unknown.

use anyhow::{Result, anyhow};
use serde::{Deserialize, Serialize};
use tsinv_model::Definition;
use tsinv_model::internal::{Constraint, DefinitionError, Given, Rule, Signature};

/// A constraint as it is written down: its name and its definition.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Named {
    /// An identifier of ASCII letters, digits and underscores.
    pub name: String,
    /// What it computes.
    pub definition: Definition,
}

impl Named {
    /// Checks the definition and builds its automaton, for unbounded values and no rules.
    pub fn constraint(&self) -> Result<Constraint> {
        self.under(&Given::default())
    }

    /// Checks the definition and builds its automaton, for the series that `given` allows.
    pub fn under(&self, given: &Given) -> Result<Constraint> {
        Constraint::under(&self.name, self.definition.clone(), given)
            .map_err(|error| self.refusal(error, given))
    }

    /// The error that names what is at fault: the definition, or else what is given.
    fn refusal(&self, error: DefinitionError, given: &Given) -> anyhow::Error {
        let name = &self.name;
        let fits_under = |rules: &[Rule]| {
            let fewer = Given::new(given.values(), rules.to_vec());
            fewer.and_then(|fewer| Constraint::under(name, self.definition.clone(), &fewer)).is_ok()
        };
        let limit = match error {
            DefinitionError::TooLarge(limit) if !given.rules().is_empty() && fits_under(&[]) => {
                limit
            }
            _ => return anyhow!(error).context(format!("the definition of `{name}` is refused")),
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
        let lacks_a_value = match (automaton.signature.values(), given.values()) {
            (Some(read), Some(all)) => (all.least()..=all.greatest()).any(|v| !read.contains(&v)),
            _ => false,
        };
        let possible = automaton.states.len() * automaton.signature.alphabet.len();
        lacks_a_value
            || automaton.transitions.len() < possible
            || automaton.accepting.contains(&false)
    }

    /// The letters that it is written in. With no values or rules, constraints are described
    /// together only if they share this. A pattern of values has no letters without their range.
    pub fn signature(&self) -> Signature {
        self.definition.signature(None).unwrap_or(Signature { alphabet: Vec::new(), arity: 1 })
    }
}

impl AsRef<str> for Named {
    fn as_ref(&self) -> &str {
        &self.name
    }
}

/// The starts of the names of the catalogue's other constraints, such as `max_height_peak`.
const OTHER_FEATURES: [&str; 18] = [
    "max_width_",
    "min_width_",
    "max_height_",
    "min_height_",
    "sum_height_",
    "max_max_",
    "min_max_",
    "sum_max_",
    "max_min_",
    "min_min_",
    "sum_min_",
    "max_surf_",
    "min_surf_",
    "sum_surf_",
    "max_range_",
    "min_range_",
    "sum_range_",
    "all_equal_",
];

/// The place of the constraint `name` in `known`. The error says why there is none, or names the
/// nearest.
pub fn find(name: &str, known: &[impl AsRef<str>]) -> Result<usize> {
    known.iter().position(|other| other.as_ref() == name).ok_or_else(|| unknown(name, known))
}

fn unknown(name: &str, known: &[impl AsRef<str>]) -> anyhow::Error {
    let shown = name.escape_debug();
    if OTHER_FEATURES.iter().any(|feature| name.starts_with(feature)) {
        return anyhow!(
            "`{shown}` is not supported: the features are `nb` and `sum_width`, and rules and \
             `tsinv eval` also know `max_width` and `min_width`"
        );
    }
    let pattern = name.strip_prefix("nb_").or(name.strip_prefix("sum_width_"));
    if pattern.is_some_and(comes_with_values) {
        let need = DefinitionError::NeedsValues;
        return anyhow!("unknown constraint `{shown}`; if the built-in one is meant, {need}");
    }
    anyhow!("unknown constraint `{shown}`{}", suggestion(name, known))
}

/// Whether `pattern` names one of those that are built in only when there is a range of values.
pub fn comes_with_values(pattern: &str) -> bool {
    ["off", "on"].contains(&pattern)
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
