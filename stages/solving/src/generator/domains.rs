//! The values that each place may have, and the series that have a given shape within them.
//!
//! After any prefix of comparisons, the last value can be anywhere in an interval. On 0..9 with steps
//! of at most 2, `<` leaves 1..9 and `<>` leaves 0..8. So one pass tells whether a shape can be drawn,
//! and a second, in the other direction, chooses its values with no dead end.

use std::cmp::Ordering;
use std::ops::Range;

use fastrand::Rng;
use tsinv_model::internal::{Dfa, Letter, Limit};

/// The integers from the first to the second, both included.
pub type Interval = (i64, i64);

/// What the letters of [`Alphabet::comparisons`](tsinv_model::internal::Alphabet) stand for.
pub const ORDERS: [Ordering; 3] = [Ordering::Less, Ordering::Equal, Ordering::Greater];

#[derive(Clone)]
pub struct Domains {
    pub length: usize,
    /// The most by which neighbours may differ.
    pub step: i64,
    /// The values of any place, and those of each, unless all are the same.
    whole: Interval,
    places: Vec<Interval>,
}

/// What `a` and `b` share, unless that is nothing.
pub fn meet(a: Interval, b: Interval) -> Option<Interval> {
    Some((a.0.max(b.0), a.1.min(b.1))).filter(|(least, most)| least <= most)
}

/// The least interval that holds `a` and `b`.
pub fn hull(a: Interval, b: Interval) -> Interval {
    (a.0.min(b.0), a.1.max(b.1))
}

impl Domains {
    pub fn new(length: usize, whole: Interval, step: Option<i64>) -> Self {
        let width = whole.1 - whole.0;
        Self { length, step: step.unwrap_or(width).min(width), whole, places: Vec::new() }
    }

    pub fn at(&self, place: usize) -> Interval {
        self.places.get(place).copied().unwrap_or(self.whole)
    }

    /// The least and the greatest value of any of these `places`.
    pub fn over(&self, places: Range<usize>) -> Interval {
        self.places
            .get(places)
            .and_then(|all| all.iter().copied().reduce(hull))
            .unwrap_or(self.whole)
    }

    pub fn is_uniform(&self) -> bool {
        self.places.is_empty()
    }

    /// Whether every word of comparisons is the shape of a series.
    pub fn hold_every_shape(&self) -> bool {
        self.is_uniform() && self.step > 0 && self.length as i64 <= self.whole.1 - self.whole.0 + 1
    }

    /// Keeps `place` within `bounds`. It is `None` if that leaves no value.
    pub fn restrict(&mut self, place: usize, bounds: Interval) -> Option<()> {
        let narrower = meet(self.at(place), bounds)?;
        if narrower != self.at(place) {
            self.places.resize(self.length, self.whole);
            self.places[place] = narrower;
        }
        Some(())
    }

    /// Drops the values that the others of these `places` cannot bring to a sum within `bounds`.
    pub fn restrict_sum(&mut self, places: Range<usize>, bounds: Interval) -> Option<()> {
        let add = |sums: Interval, (least, most): Interval| (sums.0 + least, sums.1 + most);
        let sums = places.clone().map(|place| self.at(place)).fold((0, 0), add);
        let bounds = meet(bounds, sums)?;
        places.into_iter().try_for_each(|place| {
            let (least, most) = self.at(place);
            self.restrict(place, (most - (sums.1 - bounds.0), least + (bounds.1 - sums.0)))
        })
    }

    /// Drops the values that are more than a step from those of a neighbour.
    pub fn propagate(&mut self) -> Option<()> {
        let forwards = (1..self.places.len()).map(|place| (place - 1, place));
        for (from, to) in forwards.clone().chain(forwards.rev().map(|(a, b)| (b, a))) {
            let (least, most) = self.at(from);
            self.restrict(to, (least - self.step, most + self.step))?;
        }
        Some(())
    }

    /// Whether the values of `series` at these `places`, and the steps to and from them, are allowed.
    pub fn admit(&self, series: &[i64], places: Range<usize>) -> bool {
        let around = &series[places.start.saturating_sub(1)..series.len().min(places.end + 1)];
        around.windows(2).all(|pair| (pair[0] - pair[1]).abs() <= self.step)
            && places.into_iter().all(|at| meet(self.at(at), (series[at], series[at])).is_some())
    }

    /// The values of `place` to which one of `neighbour` compares as `order`.
    pub fn beside(&self, neighbour: Interval, order: Ordering, place: usize) -> Option<Interval> {
        let (least, most) = neighbour;
        let reached = match order {
            Ordering::Equal => neighbour,
            _ if self.step == 0 => return None,
            Ordering::Less => (least + 1, most + self.step),
            Ordering::Greater => (least - self.step, most - 1),
        };
        meet(reached, self.at(place))
    }

    /// The comparisons that can be drawn, if all places are alike. A state is the last interval.
    pub fn drawable(&self) -> Result<Dfa, Limit> {
        let step = |last: &Option<Interval>, letter: Letter| {
            Ok(last.and_then(|last| self.beside(last, ORDERS[usize::from(letter)], 0)))
        };
        Dfa::build(ORDERS.len(), Some(self.whole), step, Option::is_some)
    }

    /// The series that compare as `orders`, if there are any.
    pub fn with_shape(&self, orders: Vec<Ordering>) -> Option<Shaped<'_>> {
        let mut viable = vec![self.at(orders.len()); orders.len() + 1];
        for (place, order) in orders.iter().enumerate().rev() {
            viable[place] = self.beside(viable[place + 1], order.reverse(), place)?;
        }
        Some(Shaped { domains: self, orders, viable })
    }

    /// The series that takes at each place the allowed value that is nearest to `wish`, which is told
    /// the place and the value before it.
    pub fn nearest(&self, mut wish: impl FnMut(usize, Option<i64>) -> i64) -> Vec<i64> {
        let mut series: Vec<i64> = Vec::with_capacity(self.length);
        for place in 0..self.length {
            let last = series.last().copied();
            let reached = last.and_then(|x| meet((x - self.step, x + self.step), self.at(place)));
            let (least, most) = reached.unwrap_or(self.at(place));
            series.push(wish(place, last).clamp(least, most));
        }
        series
    }
}

/// The series of one shape.
pub struct Shaped<'a> {
    domains: &'a Domains,
    orders: Vec<Ordering>,
    /// For each place, the values from which the rest can be drawn.
    viable: Vec<Interval>,
}

impl Shaped<'_> {
    /// The series that goes on from `start` with what `choose` takes of each place's interval.
    pub fn complete(
        &self,
        start: &[i64],
        mut choose: impl FnMut(usize, Interval) -> i64,
    ) -> Vec<i64> {
        let mut series = start.to_vec();
        for place in start.len()..self.viable.len() {
            series.push(choose(place, self.after(&series)));
        }
        series
    }

    /// The values that can follow `prefix`.
    fn after(&self, prefix: &[i64]) -> Interval {
        let place = prefix.len();
        let Some(&last) = prefix.last() else { return self.viable[0] };
        let reached = self.domains.beside((last, last), self.orders[place - 1], place);
        reached.and_then(|reached| meet(reached, self.viable[place])).expect("the prefix is viable")
    }

    /// A random one. Each value leaves a fair share of its interval to the climb or the descent that
    /// follows: before two rises it is the least of three draws.
    pub fn random(&self, random: &mut Rng) -> Vec<i64> {
        const MOST_DRAWS: i16 = 200;
        let mut climbs = vec![0_i16; self.viable.len()];
        for (place, order) in self.orders.iter().enumerate().rev() {
            climbs[place] = match order {
                Ordering::Less => climbs[place + 1].clamp(0, MOST_DRAWS) + 1,
                Ordering::Equal => climbs[place + 1],
                Ordering::Greater => climbs[place + 1].clamp(-MOST_DRAWS, 0) - 1,
            };
        }
        self.complete(&[], |place, (least, most)| {
            let draws = (0..=climbs[place].abs()).map(|_| random.i64(least..=most));
            if climbs[place] > 0 { draws.fold(most, i64::min) } else { draws.fold(least, i64::max) }
        })
    }

    /// The one after `series` in lexicographic order, or the first if that is empty.
    pub fn successor(&self, series: &[i64]) -> Option<Vec<i64>> {
        let mut start = series.to_vec();
        if !series.is_empty() {
            let raised = (0..series.len()).rfind(|&at| series[at] < self.after(&series[..at]).1)?;
            start.truncate(raised + 1);
            start[raised] += 1;
        }
        Some(self.complete(&start, |_, (least, _)| least))
    }
}
