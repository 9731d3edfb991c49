//! The maximum up(n) as text for people.

use super::floor::{Floor, Profile};
use crate::claims::family::LinearSet;
use crate::claims::maximum::Maximum;
use crate::limit::Budget;
use crate::linear::gcd;
use crate::linear::vector::Vector;
use crate::logic::notation::Notation;
use crate::logic::query::Query;

/// The most values or pieces that are written one by one.
const FEW: usize = 4;
/// The longest period for which a floor is looked for, and the steps that confirming one may take.
const MAX_FLOOR_PERIOD: i64 = 1 << 10;
const FLOOR_STEPS: u64 = 20_000_000;

impl Maximum {
    /// `(scale, slope, offset, divisor)` such that up(n) = scale·⌊(slope·n + offset) / divisor⌋
    /// for all long series, if there are such numbers.
    pub fn closed_form(&self) -> Option<(i64, i64, i64, i64)> {
        let (rays, period) = (self.rays(), self.period()?);
        let scale = rays.iter().map(|ray| ray.base[1]).fold(period[1], gcd).max(1);
        let reduced = Vector::new(&[period[0], period[1] / scale]).primitive();
        let (divisor, slope) = (reduced[0], reduced[1]);
        let offsets = rays.iter().map(|ray| ray.base[1] / scale * divisor - slope * ray.base[0]);
        let offset = offsets.clone().max()?;
        (offset - offsets.min()? < divisor).then_some((scale, slope, offset, divisor))
    }

    fn rays(&self) -> Vec<&LinearSet> {
        self.pieces.iter().filter(|piece| !piece.periods.is_empty()).collect()
    }

    /// The step that all rays share, if they have one and go through every long length.
    fn period(&self) -> Option<Vector> {
        let rays = self.rays();
        let period = rays.first()?.periods[0];
        let shared = rays.iter().all(|ray| ray.periods[0] == period);
        (shared && rays.len() as i64 == period[0]).then_some(period)
    }

    /// The length at which the last piece starts.
    fn start(&self) -> i64 {
        self.pieces.iter().map(|piece| piece.base[0]).max().unwrap_or(1)
    }

    /// up(n) for people, such as `max(0, ⌊(n − 2)/2⌋)`.
    pub fn text(&self) -> String {
        if let Some(closed_form) = self.closed_form() {
            return self.closed_text(closed_form);
        }
        match self.period() {
            Some(period) if self.pieces.len() > FEW => {
                self.floor_text(period).unwrap_or_else(|| self.recurrence_text(period))
            }
            _ => self.pieces_text(),
        }
    }

    fn closed_text(&self, (scale, slope, offset, divisor): (i64, i64, i64, i64)) -> String {
        let formula = match (scale, divisor) {
            (_, 1) => quotient(scale * slope, scale * offset, 1),
            (1, _) => quotient(slope, offset, divisor),
            _ => format!("{scale}·{}", quotient(slope, offset, divisor)),
        };
        let value = |n: i64| scale.saturating_mul((slope * n + offset).div_euclid(divisor));
        let Some(last) = (1..self.start()).rfind(|&n| self.at(n) != Some(value(n))) else {
            return formula;
        };
        if (1..=last).all(|n| self.at(n) == Some(value(n).max(0))) {
            return format!("max(0, {formula})");
        }
        self.after(last, &formula)
    }

    /// up(n) as the greatest result that meets one inequality with a floor, if it is that.
    fn floor_text(&self, period: Vector) -> Option<String> {
        if period.norm() > MAX_FLOOR_PERIOD || period[1] < 2 {
            return None;
        }
        let face = Vector::new(&[period[1], -period[0]]).primitive();
        let mut least: Vec<Option<i64>> = vec![None; period[1] as usize];
        for LinearSet { base, .. } in self.rays() {
            let class = &mut least[base[1].rem_euclid(period[1]) as usize];
            *class = Some(class.unwrap_or(i64::MAX).min(face.dot(*base)));
        }
        let floor = Floor::under(&Profile { face, form: Vector::unit(1), least }, &[])?;

        let (formulas, budget) = (floor.formulas(), &mut Budget::new(FLOOR_STEPS));
        let mut is_greatest = |piece: &LinearSet| {
            let above = Query::new(1).require(&piece.lengths()).require(&[piece.above()]);
            // A period changes neither the face nor the residue, so the base speaks for its ray.
            !formulas.iter().any(|formula| formula.excludes(piece.base))
                && above.forbid(&formulas).any_point(budget) == Ok(None)
        };
        let mut last = (1..self.start()).rfind(|&n| self.at(n).is_none()).unwrap_or(0);
        for piece in self.pieces.iter().filter(|piece| !is_greatest(piece)) {
            last = last.max(piece.periods.is_empty().then_some(piece.base[0])?);
        }
        let notation = Notation::mathematical().with_names(["n", "R"]);
        let formula = format!("the greatest R with {}", floor.text(&notation));
        Some(if last == 0 { formula } else { self.after(last, &(formula + ",")) })
    }

    fn recurrence_text(&self, period: Vector) -> String {
        self.after(self.start(), &format!("up(n − {}) + {}", period[0], period[1]))
    }

    fn pieces_text(&self) -> String {
        let piece = |LinearSet { base, periods }: &LinearSet| match periods.first() {
            None => format!("{} for n = {}", base[1], base[0]),
            Some(&Vector([step, rise, ..])) => {
                let terms = Vector::new(&[rise, base[1] * step - rise * base[0], step]).primitive();
                let value = quotient(terms[0], terms[1], terms[2]);
                format!("{value} for n = {}, {}, …", base[0], base[0] + step)
            }
        };
        let rays = self.rays();
        if self.pieces.len() - rays.len() <= FEW {
            return self.pieces.iter().map(piece).collect::<Vec<_>>().join("; ");
        }
        let last = rays.iter().map(|ray| ray.base[0] - 1).min().unwrap_or(self.start());
        let later = self.pieces.iter().filter(|piece| piece.base[0] > last).map(piece);
        [self.stretches(last)].into_iter().chain(later).collect::<Vec<_>>().join("; ")
    }

    /// `formula` for the lengths after `last`, and the values up to there.
    fn after(&self, last: i64, formula: &str) -> String {
        let mut values: Vec<String> = (1..=last).map(|n| value_text(self.at(n))).collect();
        if values.iter().all(|value| *value == values[0]) {
            values.truncate(1);
        }
        if values.len() > FEW {
            return format!("{formula} for n ≥ {}; {}", last + 1, self.stretches(last));
        }
        format!("{formula} for n ≥ {}, and {} before", last + 1, values.join(", "))
    }

    /// The values up to length `last`, in stretches that are level or that rise with n.
    fn stretches(&self, last: i64) -> String {
        let (mut stretches, mut first) = (Vec::new(), 1);
        while first <= last {
            let value = self.at(first);
            let end = |slope: i64| {
                let goes_on = |&n: &i64| self.at(n) == value.map(|v| v + slope * (n - first));
                (first..=last).take_while(goes_on).last().unwrap_or(first)
            };
            let (text, end) = match value {
                Some(value) if end(1) > end(0) => (quotient(1, value - first, 1), end(1)),
                _ => (value_text(value), end(0)),
            };
            stretches.push(match first {
                _ if first == end => format!("{text} for n = {end}"),
                1 => format!("{text} for n ≤ {end}"),
                _ => format!("{text} for n from {first} to {end}"),
            });
            first = end + 1;
        }
        stretches.join(", ")
    }
}

fn value_text(value: Option<i64>) -> String {
    value.map_or("none".into(), |value| value.to_string())
}

/// The text of ⌊(slope·n + offset)/divisor⌋.
fn quotient(slope: i64, offset: i64, divisor: i64) -> String {
    let notation = Notation::mathematical();
    match divisor {
        1 => notation.sum(Vector::LENGTH * slope, offset),
        _ => format!("⌊{}/{divisor}⌋", notation.operand(Vector::LENGTH * slope, offset)),
    }
}
