//! A part of a run, which `run --shard` builds and `merge` joins with the others.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

/// The share of the shards that one `run --shard` builds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Part {
    pub index: usize,
    pub count: usize,
}

impl Part {
    pub const WHOLE: Self = Self { index: 0, count: 1 };
}

impl FromStr for Part {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let number = |text: &str| text.trim().parse().ok();
        match text.split_once('/').map(|(index, count)| (number(index), number(count))) {
            Some((Some(index), Some(count))) if index < count => Ok(Self { index, count }),
            Some((Some(_), Some(_))) => Err("I counts from 0, so it must be less than N"),
            _ => Err("it takes two numbers, as in 0/8"),
        }
    }
}

impl fmt::Display for Part {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}
