//! Patterns, as a `[[pattern]]` table writes them, and those that are built in.

use std::sync::LazyLock;

use serde::Deserialize;
use toml::Spanned;
use tsinv_model::internal::{DefinitionError, Feature, Pattern, Places, Values};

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
    pub at: Option<Spanned<u32>>,
    pub every: Option<Spanned<u32>>,
    features: Option<Vec<Feature>>,
    pub meaning: Option<Spanned<String>>,
}

/// A pattern with its name, and what one match is in plain words.
#[derive(Clone, Debug)]
pub struct NamedPattern {
    pub name: String,
    pub pattern: Pattern,
    pub meaning: Option<String>,
    /// The features that `--features` can bring for it. Any other must be asked for by name.
    pub features: Vec<Feature>,
}

impl PatternTable {
    /// It fails if `at` or `every` is past its limit.
    pub fn named(&self) -> Result<NamedPattern, DefinitionError> {
        let (regex, before, after) = (self.regex.get_ref().clone(), self.before, self.after);
        let places = match [&self.at, &self.every].map(|key| key.as_ref().map(|n| *n.get_ref())) {
            [None, None] => Places::ALL,
            [at, every] => Places::new(at.unwrap_or(1), every)?,
        };
        Ok(NamedPattern {
            name: self.name.get_ref().clone(),
            pattern: Pattern { regex, before, after }.at(places),
            meaning: self.meaning.as_ref().map(|meaning| meaning.get_ref().clone()),
            features: self.features.clone().unwrap_or(Feature::ALL.into()),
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
        file.pattern.iter().map(|table| table.named().expect("and match anywhere")).collect()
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
        features: Vec::new(),
    };
    [
        named("off", values.off(), format!("a run of the least value, {least}")),
        named("on", values.on(), format!("a run of values above {least}")),
    ]
}
