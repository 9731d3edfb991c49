//! Patterns at fixed places, such as the weekends of a roster.
//!
//! The places stand before the expression: `@6/7:[^0].|.[^0]` matches only from the sixth value,
//! the thirteenth and so on, and `@6:` only from the sixth. A match is maximal among those.

use crate::error::DefinitionError;
use crate::pattern::matches::Pattern;

/// The latest first place, and the longest distance between two.
pub const MAX_PLACE: u32 = 10_000;

/// The places, counted from 1, at which a match may start.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Places {
    at: u32,
    every: Option<u32>,
}

impl Places {
    /// Every place.
    pub const ALL: Self = Self { at: 1, every: Some(1) };

    /// The places `at`, `at + every` and so on, or only `at`.
    pub fn new(at: u32, every: Option<u32>) -> Result<Self, DefinitionError> {
        for (key, number) in [("at", at), ("every", every.unwrap_or(1))] {
            if !(1..=MAX_PLACE).contains(&number) {
                let problem = format!("`{key}` is {number}; the limits are 1 and {MAX_PLACE}");
                return Err(DefinitionError::Malformed(problem));
            }
        }
        Ok(Self { at, every })
    }

    /// The first place.
    pub fn at(self) -> u32 {
        self.at
    }

    /// The distance from one to the next, unless there is only one.
    pub fn every(self) -> Option<u32> {
        self.every
    }

    /// Whether a match may start at the value with this `index`, counted from 0.
    #[inline]
    pub fn contains(self, index: usize) -> bool {
        let Some(since) = (index + 1).checked_sub(self.at as usize) else { return false };
        match self.every {
            Some(every) => every == 1 || since % every as usize == 0,
            None => since == 0,
        }
    }

    /// How many values come before the first place.
    pub(super) fn first_wait(self) -> Option<u32> {
        Some(self.at - 1)
    }

    /// The same for the next place, one value after it was `wait`. `None` if none is left.
    pub(super) fn next_wait(self, wait: Option<u32>) -> Option<u32> {
        wait?.checked_sub(1).or(self.every.map(|every| every - 1))
    }
}

impl Pattern {
    /// The same pattern, matching only from `places`.
    #[doc(hidden)]
    pub fn at(self, places: Places) -> Self {
        let regex = match places.every {
            _ if places == Places::ALL => return self,
            Some(every) => format!("@{}/{every}:{}", places.at, self.regex),
            None => format!("@{}:{}", places.at, self.regex),
        };
        Self { regex, ..self }
    }

    /// Its places, and its expression without them.
    #[doc(hidden)]
    pub fn placed(&self) -> Result<(Places, &str), DefinitionError> {
        let Some(marked) = self.regex.strip_prefix('@') else {
            return Ok((Places::ALL, &self.regex));
        };
        let read = || {
            let (places, expression) = marked.split_once(':')?;
            Some(match places.split_once('/') {
                Some((at, every)) => (at.parse().ok()?, Some(every.parse().ok()?), expression),
                None => (places.parse().ok()?, None, expression),
            })
        };
        let malformed = || DefinitionError::syntax(&self.regex, 0, "places are written `@6/7:`");
        let (at, every, expression) = read().ok_or_else(malformed)?;
        Ok((Places::new(at, every)?, expression))
    }
}
