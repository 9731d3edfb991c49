//! The maximum up(n) of a constraint over the series of length n.

use serde::{Deserialize, Serialize};

use crate::claims::family::LinearSet;

/// The points (n, up(n)), as sets with one period at most. A length that none of them goes through
/// has no accepted series.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Maximum {
    /// The single points in order of length, then one ray for each class of longer lengths.
    pub pieces: Vec<LinearSet>,
}

impl Maximum {
    /// The value of up(`length`), or `None` if no series of that length is accepted.
    pub fn at(&self, length: i64) -> Option<i64> {
        self.pieces.iter().find_map(|LinearSet { base, periods }| {
            let beyond = length - base[0];
            match periods.first() {
                Some(period) if beyond > 0 && beyond.checked_rem(period[0]) == Some(0) => {
                    base[1].checked_add((beyond / period[0]).checked_mul(period[1])?)
                }
                _ => (beyond == 0).then_some(base[1]),
            }
        })
    }
}
