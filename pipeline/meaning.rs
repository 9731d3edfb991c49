//! What a constraint computes, in plain words.

use std::collections::BTreeMap;

use tsinv_model::internal::{
    Aggregator, Definition, Feature, Line, Measure, Pattern, Places, Range,
};

use crate::names::Named;
use crate::patterns::{built_in, off_and_on};

/// What users wrote of their own constraints, by name: for a pattern, what one match is, and for an
/// automaton, what its result is.
pub type OwnMeanings = BTreeMap<String, String>;

/// What the result of `named` is on this `range` of values, such as "how often the series has a rise
/// and then a fall".
pub fn meaning(named: &Named, own: &OwnMeanings, range: Option<Range>) -> String {
    let own = own.get(&named.name).cloned();
    let measure = match &named.definition {
        Definition::Measure(measure) => measure,
        Definition::Automaton(automaton) => {
            let letters = automaton.signature.alphabet.join(" ");
            return own.unwrap_or(format!("the result of a register automaton over {letters}"));
        }
    };
    let Measure { aggregator, feature, pattern } = measure;
    let Some(pattern) = pattern else { return format!("the {} of the series", singular(*feature)) };
    let one = of_match(pattern, own, range);
    let taken = match aggregator {
        Aggregator::Sum if *feature == Feature::One => {
            return format!("how often the series has {one}");
        }
        Aggregator::Sum if *feature == Feature::Surf => "sum of the values".into(),
        Aggregator::Sum if matches!(feature, Feature::Max | Feature::Min) => {
            format!("sum of the {}s", singular(*feature))
        }
        Aggregator::Sum => format!("total {}", singular(*feature)),
        Aggregator::Max => format!("greatest {}", singular(*feature)),
        Aggregator::Min => format!("least {}", singular(*feature)),
    };
    let otherwise = match measure.with_no_match(range) {
        _ if *aggregator == Aggregator::Sum => String::new(),
        Some(line) => format!("; {} if it has none", in_n(line)),
        None => String::new(),
    };
    format!("the {taken} wherever the series has {one}{otherwise}")
}

/// What one match of `pattern` is, such as "a rise and then a fall". `own` is what its user wrote.
pub fn of_match(pattern: &Pattern, own: Option<String>, range: Option<Range>) -> String {
    let known = own.or_else(|| built_in_meaning(pattern, range));
    known.unwrap_or_else(|| format!("a match of {}", expression(pattern)))
}

/// What `feature` is of one match.
fn singular(feature: Feature) -> &'static str {
    match feature {
        Feature::One => "count",
        Feature::Width => "width",
        Feature::Surf => "sum of values",
        Feature::Max => "top value",
        Feature::Min => "bottom value",
        Feature::Height => "height",
        Feature::Range => "range from bottom to top",
    }
}

/// Such as `-1`, `n + 1` or `-2*n - 1`.
fn in_n(Line { slope, constant }: Line) -> String {
    let sign = if constant < 0 { '-' } else { '+' };
    match slope {
        0 => constant.to_string(),
        1 => format!("n {sign} {}", constant.abs()),
        _ => format!("{slope}*n {sign} {}", constant.abs()),
    }
}

/// The regular expression of `pattern`, with a space between one step and the next. So `<=*>` is
/// written `< =* >`, which means the same and is not mistaken for "less than or equal".
pub fn expression(pattern: &Pattern) -> String {
    let (places, regex) = pattern.placed().unwrap_or((Places::ALL, &pattern.regex));
    let mut text = String::new();
    for character in regex.chars().filter(|c| !c.is_whitespace()) {
        let follows_step = text.ends_with(['<', '=', '>', ')', ']', '}', '*', '+', '?']);
        if follows_step && "<=>([".contains(character) {
            text.push(' ');
        }
        text.push(character);
    }
    match places.every() {
        _ if places == Places::ALL => text,
        Some(every) => format!("{text} at place {}, every {every}", places.at()),
        None => format!("{text} at place {}", places.at()),
    }
}

fn built_in_meaning(pattern: &Pattern, range: Option<Range>) -> Option<String> {
    let of_values = range.and_then(|range| range.narrow().ok()).map(off_and_on);
    let mut known = built_in().iter().chain(of_values.iter().flatten());
    known.find(|known| known.pattern.regex == pattern.regex)?.meaning.clone()
}
