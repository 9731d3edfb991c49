//! The maximum up(n) of a constraint over the series of length n.

use serde::{Deserialize, Serialize};

use crate::{LinearSet, Notation, Vector};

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

    /// `(scale, slope, offset, divisor)` such that up(n) = scale·⌊(slope·n + offset) / divisor⌋
    /// for all long series, if there are such numbers.
    pub fn closed_form(&self) -> Option<(i64, i64, i64, i64)> {
        let rays: Vec<&LinearSet> =
            self.pieces.iter().filter(|piece| !piece.periods.is_empty()).collect();
        let period = rays.first()?.periods[0];
        if rays.len() as i64 != period[0] || rays.iter().any(|ray| ray.periods[0] != period) {
            return None;
        }
        let scale = rays.iter().map(|ray| ray.base[1]).fold(period[1], crate::gcd).max(1);
        let reduced = Vector::new(&[period[0], period[1] / scale]).primitive();
        let (divisor, slope) = (reduced[0], reduced[1]);
        let offsets = rays.iter().map(|ray| ray.base[1] / scale * divisor - slope * ray.base[0]);
        let offset = offsets.clone().max()?;
        (offset - offsets.min()? < divisor).then_some((scale, slope, offset, divisor))
    }

    /// up(n) for people, such as `max(0, ⌊(n − 2)/2⌋)`.
    pub fn text(&self) -> String {
        let notation = Notation::mathematical();
        let linear = |slope: i64, offset: i64, divisor: i64| match divisor {
            1 => notation.sum(Vector::LENGTH * slope, offset),
            _ => format!("⌊{}/{divisor}⌋", notation.operand(Vector::LENGTH * slope, offset)),
        };
        let Some((scale, slope, offset, divisor)) = self.closed_form() else {
            let piece = |LinearSet { base, periods }: &LinearSet| match periods.first() {
                None => format!("{} for n = {}", base[1], base[0]),
                Some(&Vector([step, rise, ..])) => {
                    let terms =
                        Vector::new(&[rise, base[1] * step - rise * base[0], step]).primitive();
                    let value = linear(terms[0], terms[1], terms[2]);
                    format!("{value} for n = {}, {}, …", base[0], base[0] + step)
                }
            };
            return self.pieces.iter().map(piece).collect::<Vec<_>>().join("; ");
        };
        let formula = match (scale, divisor) {
            (_, 1) => linear(scale * slope, scale * offset, 1),
            (1, _) => linear(slope, offset, divisor),
            _ => format!("{scale}·{}", linear(slope, offset, divisor)),
        };
        let value = |n: i64| scale.saturating_mul((slope * n + offset).div_euclid(divisor));
        let start = self.pieces.iter().map(|piece| piece.base[0]).max().unwrap_or(1);
        let Some(last) = (1..start).rfind(|&n| self.at(n) != Some(value(n))) else {
            return formula;
        };
        if (1..=last).all(|n| self.at(n) == Some(value(n).max(0))) {
            return format!("max(0, {formula})");
        }
        let early = |n: i64| self.at(n).map_or("none".into(), |value| value.to_string());
        let mut values: Vec<String> = (1..=last).map(early).collect();
        if values.iter().all(|value| *value == values[0]) {
            values.truncate(1);
        }
        format!("{formula} for n ≥ {}, and {} before", last + 1, values.join(", "))
    }
}
