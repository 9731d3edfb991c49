//! Series as candidates, with a term for each goal and each rule.
//!
//! It builds no product of automata, so it does not mind how many values there are. It pays on
//! features of values, on long series under rules, and on segments beside a target on the whole.
//!
//! A term keeps its matches, and after a move looks for them again only around that move. That can
//! miss a match that reaches far, so all are found afresh before a solution is given.

use std::ops::Range;
use std::rc::Rc;

use fastrand::Rng;
use tsinv_model::internal::Places;

use super::{Candidate, rearrange};
use crate::generator::domains::{Domains, Interval};
use crate::generator::fit::fit;
use crate::generator::goal::Goal;
use crate::generator::method::{Solution, Work};
use crate::generator::request::MOST_FITTED;
use crate::generator::task::Task;

/// The values that stand in for unbounded ones.
const STAND_IN: Interval = (0, 100);
/// The values on either side of a move in which matches are first sought.
const MARGIN: usize = 12;
/// A gap in a feature of values costs 1 for each of this many parts of the width of a domain.
const PARTS_OF_A_DOMAIN: f32 = 10.0;
/// The energy of an own automaton that rejects the series, or of a match that is needed and missing.
const MISSING: f32 = 10.0;
/// What it costs to look for matches, for each term and for each value.
const TERM_WORK: Work = 150;
const VALUE_WORK: Work = 20;

pub struct Series<'a> {
    task: Rc<Task<'a>>,
    domains: Domains,
    /// The size of the largest change to a value.
    scale: i64,
    terms: Vec<Term>,
    series: Vec<i64>,
    /// What the stretch of the last move held before it, and where that starts.
    replaced: (usize, Vec<i64>),
    restarts: usize,
}

struct Term {
    goal: Goal,
    with_no_match: Option<i64>,
    /// The gap that costs 1, and one that a linear program will close, so that it costs nothing.
    unit: f32,
    tolerance: i64,
    /// The places of each match in its segment, with its feature.
    matches: Vec<(Range<usize>, i64)>,
    /// Those of them that the last move replaces, and the new ones.
    stale: Range<usize>,
    fresh: Vec<(Range<usize>, i64)>,
}

impl<'a> Series<'a> {
    /// The series of `task`, unless its letters are an automaton's own, or it is too long.
    pub fn new(task: Rc<Task<'a>>) -> Option<Self> {
        let (alphabet, length) = (&task.context.alphabet, task.length);
        let stand_in = || alphabet.is_comparisons().then(|| Domains::new(length, STAND_IN, None));
        let domains = task.domains.clone().or_else(stand_in).filter(|_| length <= MOST_FITTED)?;
        let widths = (0..length).map(|place| (domains.at(place).1 - domains.at(place).0) as f64);
        let room = task.near.as_ref().map_or(f64::MAX, |near| 4.0 * near.mean_room());
        let scale = (widths.sum::<f64>() / length as f64).min(room).max(1.0) as i64;

        let targets = task.goals.iter().filter(|goal| goal.target.is_some()).cloned();
        let term = |goal: Goal| {
            let unit = goal
                .quantity
                .on_values()
                .map_or(1.0, |_| (scale as f32 / PARTS_OF_A_DOMAIN).max(1.0));
            let tolerance = if alphabet.values().is_none() { (unit / 2.0) as i64 } else { 0 };
            let (with_no_match, stale) = (goal.with_no_match(), 0..0);
            Term {
                goal,
                with_no_match,
                unit,
                tolerance,
                matches: Vec::new(),
                stale,
                fresh: Vec::new(),
            }
        };
        let terms = Vec::from_iter(targets.chain(Goal::of_rules(task.given(), length)).map(term));
        let (series, replaced) = Default::default();
        Some(Self { task, domains, scale, terms, series, replaced, restarts: 0 })
    }

    /// A random change of a value, as likely to be of one magnitude as of another.
    fn shift(&self, random: &mut Rng) -> i64 {
        let size = (self.scale as f32 + 1.0).powf(random.f32()) as i64;
        if random.bool() { size } else { -size }
    }
}

impl Candidate for Series<'_> {
    type Solution = Solution;

    fn terms(&self) -> (usize, Vec<Range<usize>>) {
        (self.task.length, self.terms.iter().map(|term| term.goal.places.clone()).collect())
    }

    /// It starts from a guide, or else by turns from noise and from the lowest and the highest series.
    /// A long one starts low, since rules seldom allow much noise.
    fn restart(&mut self, random: &mut Rng) {
        let turn = (self.restarts + usize::from(self.task.length > 10 * MARGIN)) % 3;
        self.restarts += 1;
        self.series = self.task.guide(random).unwrap_or_else(|| {
            self.domains.nearest(|place, last| {
                let ((least, most), step) = (self.domains.at(place), self.domains.step);
                match (turn, last) {
                    (0, Some(last)) if step < most - least => last + random.i64(-step..=step),
                    (0, _) => random.i64(least..=most),
                    (1, _) => least,
                    _ => most,
                }
            })
        });
    }

    fn change(&mut self, stretch: Range<usize>, random: &mut Rng) -> Option<Range<usize>> {
        // Most moves are short.
        let size = 1 + (stretch.len() as f32 * random.f32().powi(3)) as usize;
        let start = random.usize(stretch.start..=stretch.end - size.min(stretch.len()));
        let (places, shift) = (start..stretch.end.min(start + size), self.shift(random));
        let beside = [places.start.saturating_sub(1), places.end.min(self.series.len() - 1)];
        let [before, after] = beside.map(|place| self.series[place]);
        let values = &mut self.series[places.clone()];
        self.replaced.0 = places.start;
        values.clone_into(&mut self.replaced.1);
        match random.u8(..10) {
            0..=2 => values.iter_mut().for_each(|value| *value += shift),
            3 => values.fill(if random.bool() { before } else { after }),
            4 => values.fill(before + shift),
            5 => {
                values.rotate_right(1);
                values[0] = before;
            }
            6 => {
                values[0] = after;
                values.rotate_left(1);
            }
            7 => {
                // A straight line from the value before to the one after.
                let steps = values.len() as i64 + 1;
                (1..)
                    .zip(values.iter_mut())
                    .for_each(|(k, x)| *x = before + (after - before) * k / steps);
            }
            _ => rearrange(values, random),
        }
        for (place, value) in places.clone().zip(values) {
            *value = (*value).clamp(self.domains.at(place).0, self.domains.at(place).1);
        }
        if self.series[places.clone()] != self.replaced.1
            && self.domains.admit(&self.series, places.clone())
        {
            return Some(places);
        }
        self.undo();
        None
    }

    fn energy(&mut self, term: usize, changed: &Range<usize>, work: &mut Work) -> f32 {
        let term = &mut self.terms[term];
        let Range { start, end } = term.goal.places;
        let changed = changed.start.max(start) - start..changed.end.min(end) - start;
        *work += TERM_WORK + term.matches.len() as Work;
        term.energy(&self.series[start..end], changed, work)
    }

    fn keep(&mut self, term: usize) {
        let Term { matches, stale, fresh, .. } = &mut self.terms[term];
        matches.splice(std::mem::take(stale), fresh.drain(..));
    }

    fn undo(&mut self) {
        let (start, values) = &self.replaced;
        self.series[*start..][..values.len()].copy_from_slice(values);
    }

    fn solution(&mut self, random: &mut Rng, work: &mut Work) -> Option<Solution> {
        let (task, alphabet) = (&*self.task, &self.task.context.alphabet);
        let word = alphabet.word_of(&self.series)?;
        // Moves leave a series rough, or dull, so its shape first gets new values.
        let guide = task.guide(random);
        let anew = || task.realise((alphabet, &word), guide.as_deref(), false, random, work).ok();
        let is_enough = guide.is_none() && task.value_goals().next().is_some();
        let solution = (!is_enough).then(anew).flatten();
        let solution = solution
            .or_else(|| task.solution(fit(task, self.series.clone(), false, work).ok()?))?;
        // The terms take the ends for closed.
        task.given().first_breach(&solution.series).ok()?.is_none().then_some(solution)
    }
}

impl Term {
    /// The energy of `segment`, in which these places have `changed`.
    fn energy(&mut self, segment: &[i64], changed: Range<usize>, work: &mut Work) -> f32 {
        let function = &self.goal.quantity.function;
        let Some((measure, _)) = function.measure().zip(function.matcher()) else {
            *work +=
                segment.len() as Work * if function.measure().is_some() { 1 } else { VALUE_WORK };
            return function
                .result_of(segment)
                .map_or(MISSING, |result| self.cost(self.gap(result)));
        };
        let aggregator = measure.aggregator;
        self.match_again(segment, changed, work);
        let (earlier, later) = (&self.matches[..self.stale.start], &self.matches[self.stale.end..]);
        let features = earlier.iter().chain(&self.fresh).chain(later).map(|found| found.1);
        let Some(result) = features.clone().reduce(|a, b| aggregator.join(a, b)) else {
            let gap = self.with_no_match.map(|result| self.gap(result));
            return gap
                .map_or(MISSING, |gap| if gap == 0 { 0.0 } else { 1.0 + gap as f32 / self.unit });
        };
        let (least, most) = self.goal.each();
        let excess = |feature: i64| least.saturating_sub(feature).max(feature.saturating_sub(most));
        if excess(result) <= 0 {
            return self.cost(self.gap(result));
        }
        // Each match that passes the bound counts, so that they can be mended one by one.
        let wants_none = self.with_no_match.is_some_and(|none| self.goal.range == (none..=none));
        let excesses = features.map(excess).filter(|&excess| excess > 0);
        excesses.map(|excess| if wants_none { 1.0 } else { self.cost(excess) }).sum()
    }

    /// How far `result` is from the range.
    fn gap(&self, result: i64) -> i64 {
        let (least, most) = (*self.goal.range.start(), *self.goal.range.end());
        least.saturating_sub(result).max(result.saturating_sub(most)).max(0)
    }

    fn cost(&self, gap: i64) -> f32 {
        (gap - self.tolerance).max(0) as f32 / self.unit
    }

    /// Works out which matches are stale and which are fresh.
    fn match_again(&mut self, segment: &[i64], changed: Range<usize>, work: &mut Work) {
        let (quantity, length) = (&self.goal.quantity, segment.len());
        let Some((measure, matcher)) = quantity.function.measure().zip(quantity.function.matcher())
        else {
            return;
        };
        let touches =
            |places: &Range<usize>| places.start < changed.end && changed.start < places.end;
        let hull = |a: Range<usize>, b: &Range<usize>| a.start.min(b.start)..a.end.max(b.end);
        // Only a match that touches the change, or lies in one that does or did, can be another.
        let first = self.matches.partition_point(|found| found.0.end <= changed.start);
        let old = self.matches[first..].iter().map(|found| &found.0).take_while(|p| touches(p));
        let mut affected = old.fold(changed.clone(), hull);
        let mut margin = if matcher.places() == Places::ALL { MARGIN } else { length };
        loop {
            let window = affected.start.saturating_sub(margin)..length.min(affected.end + margin);
            *work += VALUE_WORK * window.len() as Work;
            let values = &segment[window.clone()];
            self.fresh.clear();
            self.fresh.extend(matcher.matches(values).iter().map(|found| {
                let places = window.start + found.places.start..window.start + found.places.end;
                (places, measure.feature.of(&values[quantity.core(found)]))
            }));
            if window.len() == length {
                self.stale = 0..self.matches.len();
                return;
            }
            affected =
                self.fresh.iter().map(|found| &found.0).filter(|p| touches(p)).fold(affected, hull);
            // A comparison that begins or ends a match may lie far off, behind equal values.
            let is_level = |places: Range<usize>| segment[places].windows(2).all(|x| x[0] == x[1]);
            let is_cut =
                |side: Range<usize>| side.len() < 2 || !matcher.reads_values() && is_level(side);
            if !(window.start > 0 && is_cut(window.start..affected.start)
                || window.end < length && is_cut(affected.end..window.end))
            {
                break;
            }
            margin *= 4;
        }
        self.fresh.retain(|found| affected.start <= found.0.start && found.0.end <= affected.end);
        let first = self.matches.partition_point(|found| found.0.start < affected.start);
        self.stale =
            first..self.matches.partition_point(|found| found.0.end <= affected.end).max(first);
    }
}
