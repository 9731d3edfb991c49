//! Why a definition, a range of values or a rule is refused.

use thiserror::Error;

use crate::limit::Limit;

/// Why a definition is refused.
#[derive(Clone, Debug, Error, PartialEq, Eq)]
#[allow(missing_docs, reason = "the messages describe the variants and their fields")]
#[non_exhaustive]
pub enum DefinitionError {
    #[error("{problem} (column {column})\n    {text}\n    {}^", " ".repeat(column.saturating_sub(1)))]
    Syntax { text: String, column: usize, problem: String },
    #[error("the expression matches the empty word, so its matches cannot be counted")]
    MatchesEmptyWord,
    #[error(
        "before = {before} and after = {after} give its shortest match, of length {shortest}, \
         the negative width {width}"
    )]
    NegativeWidth { shortest: usize, before: u32, after: u32, width: i64 },
    #[error("the transition {name} {problem}")]
    Transition { index: usize, name: String, problem: String },
    #[error("{0}")]
    Malformed(String),
    #[error("it is too large: {0}")]
    TooLarge(Limit),
    #[error(
        "it reads the values themselves, so it needs their range: `values`, or --values LO..HI"
    )]
    NeedsValues,
}

impl DefinitionError {
    /// The `problem` at this `column` of `text`, counted from 0.
    pub(crate) fn syntax(text: &str, column: usize, problem: impl Into<String>) -> Self {
        let text = text.chars().map(|c| if c.is_control() { ' ' } else { c }).collect();
        Self::Syntax { text, column: column + 1, problem: problem.into() }
    }
}

impl From<Limit> for DefinitionError {
    fn from(limit: Limit) -> Self {
        Self::TooLarge(limit)
    }
}

/// A description or a definition says something that those of 0.2.0 cannot.
#[derive(Clone, Copy, Debug, Error, PartialEq, Eq)]
#[error("the records of tsinv 0.2 cannot hold {0}")]
pub struct TooNew(pub &'static str);
