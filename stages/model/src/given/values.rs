//! A range of integer values, and the two patterns that come with one.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::{DefinitionError, Letter, Pattern, Signature};

/// The most values in a range.
pub const MAX_VALUES: usize = 128;
/// The largest magnitude of a value. Every solver's integers hold it.
const MAX_MAGNITUDE: u64 = 1_000_000_000;

/// The integers from a least to a greatest one. As letters they are numbered from the least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(try_from = "[i64; 2]", into = "[i64; 2]")]
pub struct Values {
    least: i64,
    greatest: i64,
}

impl Values {
    /// The range from `least` to `greatest`, both included.
    pub fn new(least: i64, greatest: i64) -> Result<Self, DefinitionError> {
        let count = i128::from(greatest) - i128::from(least) + 1;
        let problem = if count < 1 {
            format!("the least value, {least}, is above the greatest, {greatest}")
        } else if count > MAX_VALUES as i128 {
            format!("{least}..{greatest} has {count} values; the limit is {MAX_VALUES}")
        } else if least.unsigned_abs().max(greatest.unsigned_abs()) > MAX_MAGNITUDE {
            format!("{least}..{greatest} lies beyond ±{MAX_MAGNITUDE}, which is the limit")
        } else {
            return Ok(Self { least, greatest });
        };
        Err(DefinitionError::Malformed(problem))
    }

    /// The least value.
    pub fn least(self) -> i64 {
        self.least
    }

    /// The greatest value.
    pub fn greatest(self) -> i64 {
        self.greatest
    }

    /// How many values there are.
    pub fn count(self) -> usize {
        (self.greatest - self.least + 1) as usize
    }

    /// The letter of `value`, if it is in the range.
    pub fn letter(self, value: i64) -> Option<Letter> {
        (self.least..=self.greatest).contains(&value).then(|| (value - self.least) as Letter)
    }

    /// The signature whose letters are these values.
    pub fn signature(self) -> Signature {
        let alphabet = (self.least..=self.greatest).map(|value| value.to_string()).collect();
        Signature { alphabet, arity: 1 }
    }

    /// The pattern `off`: a run of the least value.
    pub fn off(self) -> Pattern {
        let regex = match self.least {
            digit @ 0..=9 => format!("{digit}+"),
            least => format!("[{least}..{least}]+"),
        };
        Pattern { regex, before: 0, after: 0 }
    }

    /// The pattern `on`: a run of any values but the least.
    pub fn on(self) -> Pattern {
        let regex = match self.least {
            digit @ 0..=9 => format!("[^{digit}]+"),
            least => format!("[^{least}..{least}]+"),
        };
        Pattern { regex, before: 0, after: 0 }
    }
}

impl fmt::Display for Values {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}..{}", self.least, self.greatest)
    }
}

/// Reads `LO..HI`.
impl FromStr for Values {
    type Err = DefinitionError;

    fn from_str(text: &str) -> Result<Self, DefinitionError> {
        let number = |text: &str| text.trim().parse::<i64>().ok();
        match text.split_once("..").map(|(least, greatest)| (number(least), number(greatest))) {
            Some((Some(least), Some(greatest))) => Self::new(least, greatest),
            _ => Err(DefinitionError::Malformed(
                "write the least and the greatest value as whole numbers, such as 0..4".into(),
            )),
        }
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
        [values.least, values.greatest]
    }
}
