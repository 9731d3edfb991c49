//! A range of values that may be wider than the [`Values`] of an automaton.

use std::fmt;
use std::str::FromStr;

use tsinv_model::internal::Values;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Range {
    pub least: i64,
    pub greatest: i64,
}

impl Range {
    /// The same range, if it is narrow enough.
    pub fn values(self) -> Option<Values> {
        Values::new(self.least, self.greatest).ok()
    }
}

impl From<Values> for Range {
    fn from(values: Values) -> Self {
        Self { least: values.least(), greatest: values.greatest() }
    }
}

impl FromStr for Range {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let number = |text: &str| text.trim().parse::<i64>().ok();
        match text.split_once("..").map(|(least, greatest)| (number(least), number(greatest))) {
            Some((Some(least), Some(greatest))) if least <= greatest => {
                Ok(Self { least, greatest })
            }
            Some((Some(least), Some(greatest))) => {
                Err(format!("the least value, {least}, is above the greatest, {greatest}"))
            }
            _ => {
                Err("write the least and the greatest value as whole numbers, such as 0..4".into())
            }
        }
    }
}

impl fmt::Display for Range {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}..{}", self.least, self.greatest)
    }
}
