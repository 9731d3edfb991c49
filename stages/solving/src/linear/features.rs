//! Results that are no weight of a path: features of the values in each match.
//!
//! A flow chooses the shape, and so marks each value: whether the core of a match opens or closes at
//! it, and how many cores hold it. A register then follows the feature along each core, and the core
//! hands it in when it closes. For `min_max_peak` on values 0..5, which is 6 with no match:
//!
//! | Value | 1 | 3 | 3 | 2 | 2 | 4 | 5 | 0 |
//! |---|---|---|---|---|---|---|---|---|
//! | A core | | opens | closes | | | opens | closes | |
//! | The greatest since one opened | 1 | 3 | 3 | 3 | 3 | 4 | 5 | 5 |
//! | Handed in, or else 6 | 6 | 6 | 3 | 6 | 6 | 6 | 5 | 6 |
//!
//! The result is the least of the last row. Each cell is a few variables and rows that pin it, however
//! wide the range is. Values are measured from the least, to keep the coefficients small.

use tsinv_model::internal::{Aggregator, Feature, Measure, Range};

use super::marks::Marks;
use super::program::{Program, Sense, Sum};

/// Writes measures of one pattern into a program.
pub(super) struct Features<'a> {
    pub program: &'a mut Program,
    pub marks: &'a Marks,
    /// Each value of the series, less the least of `range`.
    pub heights: &'a [Sum],
    pub range: Range,
}

impl Features<'_> {
    /// A sum that equals the result of `measure` in every solution.
    pub fn result(&mut self, measure: &Measure) -> Sum {
        let line = measure.with_no_match(Some(self.range)).expect("the range is known");
        let no_match = line.at(self.heights.len() as i64);
        // A value of a core is that much more than its height. Widths and ranges are not.
        let origin = match measure.feature {
            Feature::Max | Feature::Min | Feature::Height => self.range.least(),
            Feature::One | Feature::Width | Feature::Surf | Feature::Range => 0,
        };
        let marks = self.marks;
        let (counted, terms) = match (measure.aggregator, measure.feature) {
            (Aggregator::Sum, Feature::Surf) => return self.sum_of_surfaces(),
            // The greatest of the greatest is the greatest of all, so it needs no registers.
            (Aggregator::Max, Feature::Max) | (Aggregator::Min, Feature::Min | Feature::Height) => {
                (marks.inside.iter().map(|more| more[0].clone()).collect(), self.heights.to_vec())
            }
            (_, feature) => (marks.closes.clone(), self.of_oldest_cores(feature)),
        };
        let is_sum = measure.aggregator == Aggregator::Sum;
        let otherwise = Sum::constant(if is_sum { 0 } else { no_match - origin });
        let mut result = otherwise.clone();
        for (counted, term) in counted.iter().zip(terms) {
            let term = self.either(counted, term, otherwise.clone());
            result = self.join(measure.aggregator, result, term);
        }
        let origins = if is_sum { counted.into_iter().sum() } else { Sum::constant(1) };
        result + origins * origin
    }

    fn sum_of_surfaces(&mut self) -> Sum {
        let mut total = Sum::default();
        for (inside, height) in self.marks.inside.iter().zip(self.heights) {
            for inside in inside {
                total += self.either(inside, height.clone(), Sum::default());
                total += inside.clone() * self.range.least();
            }
        }
        total
    }

    /// For each value, the `feature` so far of the oldest core that holds it, if one does.
    fn of_oldest_cores(&mut self, feature: Feature) -> Vec<Sum> {
        let (least, heights) = (self.range.least(), self.heights);
        let span = self.range.greatest() - least;
        match feature {
            Feature::One => vec![Sum::constant(1); heights.len()],
            Feature::Width => self.along_cores(Aggregator::Sum, 0, |_| Sum::constant(1)),
            Feature::Surf => self.along_cores(Aggregator::Sum, 0, |h| h + Sum::constant(least)),
            Feature::Max => self.along_cores(Aggregator::Max, 0, |height| height),
            Feature::Min | Feature::Height => self.along_cores(Aggregator::Min, span, |h| h),
            Feature::Range => {
                let greatest = self.of_oldest_cores(Feature::Max).into_iter();
                greatest.zip(self.of_oldest_cores(Feature::Min)).map(|(a, b)| a - b).collect()
            }
        }
    }

    /// Aggregates the `share` of each height along the cores, starting from `empty`. Register k is
    /// for the core that has k younger ones, so each moves up by one when a core opens.
    fn along_cores(&mut self, by: Aggregator, empty: i64, share: impl Fn(Sum) -> Sum) -> Vec<Sum> {
        let (marks, empty) = (self.marks, Sum::constant(empty));
        let mut registers = vec![empty.clone(); marks.inside[0].len()];
        let mut of_oldest = Vec::new();
        for ((opens, inside), height) in marks.opens.iter().zip(&marks.inside).zip(self.heights) {
            let mut younger = empty.clone();
            for register in &mut registers {
                let so_far = self.either(opens, younger, register.clone());
                younger = std::mem::replace(register, self.join(by, so_far, share(height.clone())));
            }
            let mut oldest = registers[0].clone();
            for (register, is_open) in registers.iter().zip(inside).skip(1) {
                oldest = self.either(is_open, register.clone(), oldest);
            }
            of_oldest.push(oldest);
        }
        of_oldest
    }

    fn join(&mut self, aggregator: Aggregator, a: Sum, b: Sum) -> Sum {
        match aggregator {
            Aggregator::Sum => a + b,
            Aggregator::Max => self.greater(a, b),
            Aggregator::Min => self.greater(a * -1, b * -1) * -1,
        }
    }

    /// `then` if `condition` is 1, and `otherwise` if it is 0. The rows are McCormick's, for the
    /// product of the condition and the difference of the two.
    fn either(&mut self, condition: &Sum, then: Sum, otherwise: Sum) -> Sum {
        let difference = (then.clone() - otherwise.clone()).simplified();
        let (least, greatest) = self.program.range(&difference);
        match self.program.range(condition) {
            (1, _) => return then,
            (_, 0) => return otherwise,
            _ if least == greatest => return otherwise + condition.clone() * least,
            _ => {}
        }
        let (a, b) = (self.program.range(&then), self.program.range(&otherwise));
        let chosen = self.variable(a.0.min(b.0), a.1.max(b.1));
        let unless = Sum::constant(1) - condition.clone();
        for (bound, sense) in [(least, Sense::AtLeast), (greatest, Sense::AtMost)] {
            self.row(chosen.clone() - otherwise.clone() - condition.clone() * bound, sense);
            self.row(then.clone() - chosen.clone() - unless.clone() * bound, sense);
        }
        chosen
    }

    /// The greater of `a` and `b`. A binary variable says whether that is `a` alone.
    fn greater(&mut self, a: Sum, b: Sum) -> Sum {
        let (least, greatest) = self.program.range(&(a.clone() - b.clone()).simplified());
        if least >= 0 || greatest <= 0 {
            return if least >= 0 { a } else { b };
        }
        let (of_a, of_b) = (self.program.range(&a), self.program.range(&b));
        let greater = self.variable(of_a.0.max(of_b.0), of_a.1.max(of_b.1));
        let name = self.program.numbered("above");
        let is_a = Sum::of(self.program.binary(name));
        let (over_a, over_b) = (greater.clone() - a, greater.clone() - b);
        self.row(over_a.clone(), Sense::AtLeast);
        self.row(over_a + (Sum::constant(1) - is_a.clone()) * least, Sense::AtMost);
        self.row(over_b.clone() - is_a.clone(), Sense::AtLeast);
        self.row(over_b - is_a * greatest, Sense::AtMost);
        greater
    }

    fn variable(&mut self, lower: i64, upper: i64) -> Sum {
        let name = self.program.numbered("register");
        Sum::of(self.program.real(name, lower, upper))
    }

    fn row(&mut self, sum: Sum, sense: Sense) {
        self.program.row("feature", sum, sense, 0);
    }
}
