//! Ranges of integer values. A narrow one can serve as an alphabet.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::alphabet::{Alphabet, Letter};
use crate::error::DefinitionError;

/// The most values in a range.
pub const MAX_VALUES: usize = 128;
/// The largest magnitude of a value that is a letter, or that a feature reads. Every solver's integers hold it.
pub const MAX_MAGNITUDE: u64 = 1_000_000_000;

/// The two ends of `LO..HI`, each `None` if it is left out. It is `None` if `text` is not of that
/// form.
pub fn parse_range<T: FromStr>(text: &str) -> Option<(Option<T>, Option<T>)> {
    let end = |text: &str| match text.trim() {
        "" => Some(None),
        number => number.parse().ok().map(Some),
    };
    let (least, greatest) = text.split_once("..")?;
    Some((end(least)?, end(greatest)?))
}

/// The integers from a least to a greatest one, however many they are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Range {
    least: i64,
    greatest: i64,
}

impl Range {
    /// The range from `least` to `greatest`, both included.
    pub fn new(least: i64, greatest: i64) -> Result<Self, DefinitionError> {
        if least > greatest {
            let problem = format!("the least value, {least}, is above the greatest, {greatest}");
            return Err(DefinitionError::Malformed(problem));
        }
        Ok(Self { least, greatest })
    }

    /// The least value.
    pub fn least(self) -> i64 {
        self.least
    }

    /// The greatest value.
    pub fn greatest(self) -> i64 {
        self.greatest
    }

    /// Whether `value` is in the range.
    pub fn contains(self, value: i64) -> bool {
        (self.least..=self.greatest).contains(&value)
    }

    /// The same range as letters, or why it cannot be.
    pub fn narrow(self) -> Result<Values, DefinitionError> {
        Values::new(self.least, self.greatest)
    }
}

impl fmt::Display for Range {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}..{}", self.least, self.greatest)
    }
}

/// Reads `LO..HI`.
impl FromStr for Range {
    type Err = DefinitionError;

    fn from_str(text: &str) -> Result<Self, DefinitionError> {
        match parse_range(text) {
            Some((Some(least), Some(greatest))) => Self::new(least, greatest),
            _ => Err(DefinitionError::Malformed(
                "write the least and the greatest value as whole numbers, such as 0..4".into(),
            )),
        }
    }
}

/// A range that is narrow enough for its values to be letters. They are numbered from the least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(try_from = "[i64; 2]", into = "[i64; 2]")]
pub struct Values(Range);

impl Values {
    /// The range from `least` to `greatest`, both included.
    pub fn new(least: i64, greatest: i64) -> Result<Self, DefinitionError> {
        let count = i128::from(greatest) - i128::from(least) + 1;
        let range = Range::new(least, greatest)?;
        let problem = if count > MAX_VALUES as i128 {
            format!("{least}..{greatest} has {count} values; the limit is {MAX_VALUES}")
        } else if least.unsigned_abs().max(greatest.unsigned_abs()) > MAX_MAGNITUDE {
            format!("{least}..{greatest} lies beyond ±{MAX_MAGNITUDE}, which is the limit")
        } else {
            return Ok(Self(range));
        };
        Err(DefinitionError::Malformed(problem))
    }

    /// The least value.
    pub fn least(self) -> i64 {
        self.0.least
    }

    /// The greatest value.
    pub fn greatest(self) -> i64 {
        self.0.greatest
    }

    /// How many values there are.
    pub fn count(self) -> usize {
        (self.0.greatest - self.0.least + 1) as usize
    }

    /// The letter of `value`, if it is in the range.
    pub fn letter(self, value: i64) -> Option<Letter> {
        self.0.contains(value).then(|| (value - self.0.least) as Letter)
    }

    /// The alphabet whose letters are these values.
    #[doc(hidden)]
    pub fn alphabet(self) -> Alphabet {
        Alphabet::of_values(self.least()..=self.greatest())
    }
}

impl fmt::Display for Values {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// Reads `LO..HI`.
impl FromStr for Values {
    type Err = DefinitionError;

    fn from_str(text: &str) -> Result<Self, DefinitionError> {
        text.parse::<Range>()?.narrow()
    }
}

impl TryFrom<[i64; 2]> for Values {
    type Error = DefinitionError;

    fn try_from([least, greatest]: [i64; 2]) -> Result<Self, DefinitionError> {
        Self::new(least, greatest)
    }
}

impl From<Values> for [i64; 2] {
    fn from(values: Values) -> Self {
        [values.least(), values.greatest()]
    }
}

impl From<Values> for Range {
    fn from(values: Values) -> Self {
        values.0
    }
}
