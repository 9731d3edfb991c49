//! A set of targets that is to be met, with the values that they leave to each place.

use std::ops::Range;

use tsinv_model::internal::{Aggregator, Feature, Given, Measure};

use super::context::Context;
use super::domains::{Domains, Interval, meet};
use super::goal::Goal;
use super::method::Clash;
use super::near::Near;
use super::request::Distinct;

/// The values that stand in for unbounded ones, beside one for each place and each series wanted.
const STAND_IN_VALUES: i64 = 100;

pub struct Task<'a> {
    pub context: &'a Context<'a>,
    /// The places of its targets in the request.
    pub targets: Vec<usize>,
    /// The number of values. Without rules, those outside all segments of a part do not matter.
    pub length: usize,
    /// The goals of its targets and of the wide rules, by segment and then by name. Those that the
    /// domains settle are left out.
    pub goals: Vec<Goal>,
    /// They are `None` if the values are unbounded.
    pub domains: Option<Domains>,
    pub near: Option<Near>,
    /// Whether each goal stands alone. Otherwise some have shaped the domains, or each other's
    /// automata, so a clash among a few of them may rest on all.
    pub is_separable: bool,
}

impl<'a> Task<'a> {
    /// The task of all targets. The error is a clash that the domains alone show.
    pub fn whole(context: &'a Context<'a>) -> Result<Self, Clash> {
        Self::new(context, Vec::from_iter(0..context.goals.len()), 0..context.request.length)
    }

    /// A task that has a solution exactly if these `targets` can hold together.
    pub fn part(context: &'a Context<'a>, targets: &[usize]) -> Result<Self, Clash> {
        let segments = targets.iter().map(|&target| context.goals[target].places.clone());
        let hull = segments.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end));
        let hull = hull.filter(|_| context.request.given.rules().is_empty());
        Self::new(context, targets.to_vec(), hull.unwrap_or(0..context.request.length))
    }

    fn new(
        context: &'a Context<'a>,
        targets: Vec<usize>,
        places: Range<usize>,
    ) -> Result<Self, Clash> {
        let (request, length) = (context.request, places.len());
        let mut goals = Vec::from_iter(targets.iter().map(|&target| context.goals[target].clone()));
        goals.extend(context.wide_rules.iter().cloned());
        for goal in &mut goals {
            goal.places = goal.places.start - places.start..goal.places.end - places.start;
        }
        goals.sort_by_key(|goal| {
            (goal.places.start, goal.places.end, goal.target.map(|t| context.name(t)))
        });
        let is_separable = goals
            .iter()
            .all(|goal| goal.quantity.on_values().is_none() && goal.quantity.function.is_exact());

        // Series that differ only in their values need room for that.
        let needs_room =
            request.distinct == Distinct::Values && context.alphabet.orders().is_some();
        let stand_in = (0, STAND_IN_VALUES + (length + request.count.min(1 << 30)) as i64);
        let range = request.given.range().map(|range| (range.least(), range.greatest()));
        let range = range.or(needs_room.then_some(stand_in));
        let domains = range.map(|range| Domains::new(length, range, request.given.largest_step()));
        let likeness = context.options.likeness;
        let band = request.band.map(|all| &all[places.clone()]);
        let near = request.near.map(|all| Near::new(&all[places], band, likeness));

        let mut task = Self { context, targets, length, goals, domains, near, is_separable };
        match task.narrow_domains(band.unwrap_or_default()) {
            Some(()) => Ok(task),
            None => Err(Clash { targets: task.targets, proved: true }),
        }
    }

    pub fn given(&self) -> &'a Given {
        self.context.request.given
    }

    /// The goals that a shape does not settle.
    pub fn value_goals(&self) -> impl Iterator<Item = (&Goal, &Measure)> {
        self.goals.iter().filter_map(|goal| Some((goal, goal.quantity.on_values()?)))
    }

    pub fn meets_value_goals(&self, series: &[i64]) -> bool {
        self.value_goals().all(|(goal, _)| goal.is_met(series))
    }

    /// Puts the band, and the goals that have no pattern, into the domains. It is `None` if that leaves no series.
    fn narrow_domains(&mut self, band: &[Interval]) -> Option<()> {
        let Some(domains) = &mut self.domains else { return Some(()) };
        band.iter().enumerate().try_for_each(|(place, &bounds)| domains.restrict(place, bounds))?;
        let of_whole = |goal: &Goal| goal.quantity.on_values().is_some_and(|m| m.pattern.is_none());
        for goal in self.goals.iter().filter(|goal| of_whole(goal)) {
            goal.places.clone().try_for_each(|place| domains.restrict(place, goal.each()))?;
            if goal.quantity.on_values().is_some_and(|measure| measure.feature == Feature::Surf) {
                domains
                    .restrict_sum(goal.places.clone(), (*goal.range.start(), *goal.range.end()))?;
            }
        }
        domains.propagate()?;

        // Such a result grows with each value, so it lies between those of the two extreme series.
        let (lows, highs): (Vec<i64>, Vec<i64>) = match self.goals.iter().any(of_whole) {
            true => (0..self.length).map(|place| domains.at(place)).unzip(),
            false => return Some(()),
        };
        for goal in self.goals.iter().filter(|goal| of_whole(goal)) {
            let result =
                |series: &[i64]| goal.quantity.function.result_of(&series[goal.places.clone()]);
            meet((result(&lows)?, result(&highs)?), (*goal.range.start(), *goal.range.end()))?;
        }
        self.goals.retain(|goal| !(of_whole(goal) && goal.is_met(&lows) && goal.is_met(&highs)));
        Some(())
    }

    /// Where the feature of a match of `goal` can lie, by the domains and by the `others` on its
    /// segment. It is `None` if there can be no match.
    pub fn features(&self, goal: &Goal, others: &[Goal]) -> Option<Interval> {
        let measure = goal.quantity.function.measure()?;
        let length = goal.places.len() as i64;
        let (least, most) = self.domains.as_ref().map_or((0, 0), |d| d.over(goal.places.clone()));
        let possible = match measure.feature {
            Feature::One => (1, 1),
            Feature::Width => (1, length),
            Feature::Surf => (least.min(least * length), most.max(most * length)),
            Feature::Max | Feature::Min | Feature::Height => (least, most),
            Feature::Range => (0, most - least),
        };
        let is_alike = |other: &&Goal| {
            let same = |m: &Measure| (m.feature, &m.pattern) == (measure.feature, &measure.pattern);
            other.quantity.function.measure().is_some_and(same)
        };
        others.iter().filter(is_alike).map(Goal::each).try_fold(possible, meet)
    }

    /// A goal on the number or the total width of the matches that follows from `goal`, which is an
    /// extreme or a sum of values. On 0..9, `sum_max_peak=30` needs `nb_peak=4..`.
    pub fn implied(&self, goal: &Goal, others: &[Goal]) -> Option<Goal> {
        let measure = goal.quantity.function.measure()?;
        let wanted = (*goal.range.start(), *goal.range.end());
        let (mut feature, fewest) = (Feature::One, i64::from(!goal.allows_no_match()));
        let (least, most) = match (self.features(goal, others), measure.aggregator) {
            (None, _) => (fewest, 0),
            (Some(_), Aggregator::Sum) if measure.feature == Feature::Surf => {
                feature = Feature::Width;
                numbers_of_terms(self.domains.as_ref()?.over(goal.places.clone()), wanted)
            }
            (Some(features), Aggregator::Sum) => numbers_of_terms(features, wanted),
            (Some(features), _) => (fewest, meet(features, wanted).map_or(0, |_| i64::MAX)),
        };
        let quantity = goal.quantity.sum_of(feature, self.given())?;
        ((least, most) != (0, i64::MAX)).then(|| Goal {
            quantity,
            range: least..=most,
            ..goal.clone()
        })
    }
}

/// How many terms, each within `terms`, can have a sum within `sum`. The interval may be empty.
fn numbers_of_terms(terms: Interval, sum: Interval) -> Interval {
    let (mut least, mut most) = (0, i128::from(i64::MAX));
    // Each pair says that the number times the first is at most the second.
    let [lowest, highest, floor, ceiling] = [terms.0, terms.1, sum.0, sum.1].map(i128::from);
    for (factor, bound) in [(lowest, ceiling), (-highest, -floor)] {
        match factor {
            1.. => most = most.min(bound.div_euclid(factor)),
            0 if bound < 0 => most = -1,
            0 => {}
            _ => least = least.max(-bound.div_euclid(-factor)),
        }
    }
    (least.min(i64::MAX.into()) as i64, most as i64)
}
