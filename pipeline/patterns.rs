//! Patterns, as a `[[pattern]]` table writes them, and those that are built in.

use std::sync::LazyLock;

use serde::Deserialize;
use toml::Spanned;
use tsinv_model::internal::{Pattern, Values};
use tsinv_model::{Definition, Feature};

use crate::names::Named;

const BUILT_IN: &str = include_str!("../configs/patterns.toml");

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct PatternTable {
    pub name: Spanned<String>,
    pub regex: Spanned<String>,
    #[serde(default)]
    before: u32,
    #[serde(default)]
    after: u32,
    pub meaning: Option<Spanned<String>>,
}

/// A pattern with its name, and what one match is in plain words.
#[derive(Clone, Debug)]
pub struct NamedPattern {
    pub name: String,
    pub pattern: Pattern,
    pub meaning: Option<String>,
}

impl PatternTable {
    pub fn named(&self) -> NamedPattern {
        let (regex, before, after) = (self.regex.get_ref().clone(), self.before, self.after);
        NamedPattern {
            name: self.name.get_ref().clone(),
            pattern: Pattern { regex, before, after },
            meaning: self.meaning.as_ref().map(|meaning| meaning.get_ref().clone()),
        }
    }
}

impl NamedPattern {
    /// Its constraints `nb_` and `sum_width_`.
    pub fn constraints(&self) -> [Named; 2] {
        [Feature::Count, Feature::Width].map(|feature| Named {
            name: format!("{}{}", feature.prefix(), self.name),
            definition: Definition::Pattern(feature, self.pattern.clone()),
        })
    }
}

/// The patterns of configs/patterns.toml.
pub fn built_in() -> &'static [NamedPattern] {
    #[derive(Deserialize)]
    struct File {
        pattern: Vec<PatternTable>,
    }
    static PATTERNS: LazyLock<Vec<NamedPattern>> = LazyLock::new(|| {
        let file: File = toml::from_str(BUILT_IN).expect("the built-in patterns are valid");
        file.pattern.iter().map(PatternTable::named).collect()
    });
    &PATTERNS
}

/// The patterns `off` and `on`, which come with a range of values.
pub fn off_and_on(values: Values) -> [NamedPattern; 2] {
    let least = values.least();
    let named = |name: &str, pattern, meaning| NamedPattern {
        name: name.into(),
        pattern,
        meaning: Some(meaning),
    };
    [
        named("off", values.off(), format!("a run of the least value, {least}")),
        named("on", values.on(), format!("a run of values above {least}")),
    ]
}
