//! Rules that every series must obey, and their parser.

use std::fmt;
use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use crate::constraint::digest;
use crate::{DefinitionError, Feature, Matcher, Pattern, Values};

/// The largest bound in a rule.
pub const MAX_BOUND: u32 = 500;

const FORMS: &str = "a rule is `max_width_P <= c`, `min_width_P >= c`, `nb_P = 0` or `step <= c`";

/// A condition on a series. One on a pattern holds the pattern's name and its definition.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "rule", rename_all = "snake_case")]
#[allow(missing_docs, reason = "the variants describe their fields")]
#[non_exhaustive]
pub enum Rule {
    /// No maximal match of the pattern is wider than `bound`.
    MaxWidth { name: String, pattern: Pattern, bound: u32 },
    /// No maximal match of the pattern is narrower than `bound`.
    MinWidth { name: String, pattern: Pattern, bound: u32 },
    /// The pattern has no match.
    NoMatch { name: String, pattern: Pattern },
    /// Neighbours differ by at most `bound`.
    Step { bound: u32 },
}

impl Rule {
    /// Reads a rule such as `min_width_on >= 3`. `find` gives the pattern of a name, or says why
    /// there is none.
    pub fn parse(
        text: &str,
        find: impl FnOnce(&str) -> Result<Pattern, String>,
    ) -> Result<Self, DefinitionError> {
        let mut words = Words { text, read: 0 };
        let subject = words.take(is_of_name);
        let relation = words.take(|c| "<=>!≤≥".contains(c));
        let number = words.take(|c| !c.is_whitespace());
        let rest = words.take(|_| true);

        let bound = |spellings: &[&str]| {
            if !spellings.contains(&relation.text) {
                let problem = format!("expected `{}` after `{}`", spellings[0], subject.text);
                return Err(relation.error(problem));
            }
            let bound = number.bound()?;
            match rest.text {
                "" => Ok(bound),
                _ => Err(rest.error("the rule has ended; give each rule on its own")),
            }
        };
        let pattern = |name: &str| {
            let place = Word { start: subject.start + subject.text.len() - name.len(), ..subject };
            find(name).map_err(|problem| place.error(problem))
        };
        if subject.text == "step" {
            Ok(Self::Step { bound: bound(&["<=", "≤"])? })
        } else if let Some(name) = subject.text.strip_prefix("max_width_") {
            let pattern = pattern(name)?;
            Ok(Self::MaxWidth { name: name.into(), pattern, bound: bound(&["<=", "≤"])? })
        } else if let Some(name) = subject.text.strip_prefix("min_width_") {
            let pattern = pattern(name)?;
            Ok(Self::MinWidth { name: name.into(), pattern, bound: bound(&[">=", "≥"])? })
        } else if let Some(name) = subject.text.strip_prefix("nb_") {
            let pattern = pattern(name)?;
            match bound(&["=", "=="])? {
                0 => Ok(Self::NoMatch { name: name.into(), pattern }),
                _ => Err(number.error("expected 0: a rule can forbid a pattern, but not count it")),
            }
        } else {
            Err(subject.error(FORMS))
        }
    }

    /// The name and the definition of its pattern, if it has one.
    pub fn pattern(&self) -> Option<(&str, &Pattern)> {
        match self {
            Self::MaxWidth { name, pattern, .. }
            | Self::MinWidth { name, pattern, .. }
            | Self::NoMatch { name, pattern } => Some((name, pattern)),
            Self::Step { .. } => None,
        }
    }

    /// What it allows: the widths of maximal matches, or the sizes of steps.
    pub(super) fn allows(&self) -> RangeInclusive<i64> {
        match *self {
            Self::MaxWidth { bound, .. } | Self::Step { bound } => 0..=bound.into(),
            Self::MinWidth { bound, .. } => bound.into()..=i64::MAX,
            Self::NoMatch { .. } => RangeInclusive::new(0, -1),
        }
    }

    /// Checks the rule against `values`, and compiles its pattern if it has one.
    pub(super) fn matcher(
        &self,
        values: Option<Values>,
    ) -> Result<Option<Matcher>, DefinitionError> {
        if let Some((name, _)) = self.pattern().filter(|(name, _)| !name.chars().all(is_of_name)) {
            return Err(DefinitionError::Malformed(format!("{name:?} is no name of a pattern")));
        }
        let refused = |problem: &dyn fmt::Display| {
            DefinitionError::Malformed(format!("the rule `{self}`: {problem}"))
        };
        if let Self::MaxWidth { bound, .. } | Self::MinWidth { bound, .. } | Self::Step { bound } =
            self
            && *bound > MAX_BOUND
        {
            return Err(refused(&format!("the limit on a bound is {MAX_BOUND}")));
        }
        match self.pattern() {
            Some((_, pattern)) => Ok(Some(pattern.matcher(values).map_err(|e| refused(&e))?)),
            None if values.is_none() => Err(refused(&DefinitionError::NeedsValues)),
            None => Ok(None),
        }
    }

    pub(super) fn fingerprint(&self, matcher: Option<&Matcher>) -> [u8; 32] {
        let pattern = matcher.into_iter().flat_map(|matcher| matcher.fingerprint(Feature::Width));
        let (least, most) = self.allows().into_inner();
        digest([least, most].into_iter().chain(pattern.map(i64::from)))
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::MaxWidth { name, bound, .. } => write!(f, "max_width_{name} <= {bound}"),
            Self::MinWidth { name, bound, .. } => write!(f, "min_width_{name} >= {bound}"),
            Self::NoMatch { name, .. } => write!(f, "nb_{name} = 0"),
            Self::Step { bound } => write!(f, "step <= {bound}"),
        }
    }
}

fn is_of_name(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// Cuts a rule into words.
struct Words<'a> {
    text: &'a str,
    /// How many bytes have been taken.
    read: usize,
}

/// A part of a rule, which may be empty.
#[derive(Clone, Copy)]
struct Word<'a> {
    text: &'a str,
    rule: &'a str,
    /// Where it starts in the rule, in bytes.
    start: usize,
}

impl<'a> Words<'a> {
    /// Skips spaces, and takes the characters that `fit`.
    fn take(&mut self, fit: impl Fn(char) -> bool) -> Word<'a> {
        let rest = self.text[self.read..].trim_start();
        let start = self.text.len() - rest.len();
        self.read = start + rest.find(|c| !fit(c)).unwrap_or(rest.len());
        Word { text: &self.text[start..self.read], rule: self.text, start }
    }
}

impl Word<'_> {
    fn error(self, problem: impl Into<String>) -> DefinitionError {
        DefinitionError::syntax(self.rule, self.rule[..self.start].chars().count(), problem)
    }

    fn bound(self) -> Result<u32, DefinitionError> {
        if self.text.is_empty() || !self.text.bytes().all(|byte| byte.is_ascii_digit()) {
            return Err(self.error("expected a whole number that is not negative"));
        }
        let bound = self.text.parse().ok().filter(|&bound| bound <= MAX_BOUND);
        bound.ok_or_else(|| {
            self.error(format!("the bound is {}; the limit is {MAX_BOUND}", self.text))
        })
    }
}
