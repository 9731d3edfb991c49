//! What a constraint computes, in plain words.

use std::collections::BTreeMap;

use tsinv_model::internal::{Pattern, Values};
use tsinv_model::{Definition, Feature};

use crate::names::Named;
use crate::patterns::{built_in, off_and_on};

/// What users wrote of their own constraints, by name: for a pattern, what one match is, and for an
/// automaton, what its result is.
pub type OwnMeanings = BTreeMap<String, String>;

/// What the result of `named` is, such as "how often the series has a rise and then a fall".
pub fn meaning(named: &Named, own: &OwnMeanings, values: Option<Values>) -> String {
    let own = own.get(&named.name).cloned();
    let Ok(definition) = named.old_definition() else { return String::new() };
    let (feature, pattern) = match &definition {
        Definition::Pattern(feature, pattern) => (feature, pattern),
        Definition::Automaton(automaton) => {
            let letters = automaton.signature.alphabet.join(" ");
            return own.unwrap_or(format!("the result of a register automaton over {letters}"));
        }
    };
    let one = own.or_else(|| built_in_meaning(pattern, values));
    let one = one.unwrap_or_else(|| format!("a match of {}", expression(pattern)));
    match feature {
        Feature::Count => format!("how often the series has {one}"),
        Feature::Width => format!("the total width wherever the series has {one}"),
    }
}

/// The regular expression of `pattern`, with a space between one step and the next. So `<=*>` is
/// written `< =* >`, which means the same and is not mistaken for "less than or equal".
pub fn expression(pattern: &Pattern) -> String {
    let mut text = String::new();
    for character in pattern.regex.chars().filter(|c| !c.is_whitespace()) {
        let follows_step = text.ends_with(['<', '=', '>', ')', ']', '}', '*', '+', '?']);
        if follows_step && "<=>([".contains(character) {
            text.push(' ');
        }
        text.push(character);
    }
    text
}

fn built_in_meaning(pattern: &Pattern, values: Option<Values>) -> Option<String> {
    let mut known = built_in().iter().cloned().chain(values.into_iter().flat_map(off_and_on));
    known.find(|known| known.pattern.regex == pattern.regex)?.meaning
}
