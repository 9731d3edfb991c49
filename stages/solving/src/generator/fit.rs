//! Choosing the values of a shape, so that they meet the goals on values, by a linear program.
//!
//! Once the shape is fixed, so are the matches. A `surf` is then a sum of unknowns, and a `max` is the
//! greatest of a few: of `0 4 7 7 2` only the first 7 can be the greatest. We start from any series
//! of the shape, and let each extreme stay where that has it. For `total=25` the program then raises
//! that series by 5 in all, and it pays both for changing a value and for changing a step, so it
//! lifts long stretches and makes no spike.
//!
//! HiGHS only proposes. Its numbers are rounded, and held against the definitions.

use std::ops::Range;

use rustc_hash::FxHashMap;
use tsinv_model::internal::{Aggregator, Feature, Measure, signature_of};
use tsinv_synthesis::internal::lp::{self, Answer, Program, Variable};

use super::domains::{Domains, Interval, meet};
use super::goal::Goal;
use super::method::{MICROSECOND, MILLISECOND, Work};
use super::request::MOST_FITTED;
use super::task::Task;

/// What a call of HiGHS costs: at least, for each place, and for each place in each iteration.
const LINEAR_WORK: Work = 300 * MICROSECOND;
const INTEGER_WORK: Work = 3 * MILLISECOND;
const PLACE_WORK: Work = 10 * MICROSECOND;
const ITERATION_WORK: Work = 40;

/// Why a shape has no values.
#[derive(Clone, Copy, PartialEq)]
pub enum NoFit {
    /// It has none. That is proved in integers, or only HiGHS says so.
    Infeasible {
        proved: bool,
    },
    Unknown,
}

/// The programs, in the order in which they are tried.
#[derive(Clone, Copy, PartialEq)]
enum Stage {
    /// Real unknowns, which aim a little inside each range, so that rounding seldom leaves it.
    Real,
    /// Integers that move each value by a little, to mend what rounding broke.
    Mending,
    /// Integers, and each extreme may be anywhere. It alone can show that there is no series.
    Exact,
    /// Real unknowns with no shape, for the totals alone.
    Shapeless,
}

/// A linear expression: its value at the start, and the terms of its change.
#[derive(Clone, Default)]
struct Sum {
    start: i64,
    terms: Vec<(Variable, f64)>,
}

struct Builder<'a> {
    program: Program,
    stage: Stage,
    domains: &'a Domains,
    start: &'a [i64],
    /// For each place, by how much its value rises and by how much it falls.
    changes: Vec<[Variable; 2]>,
}

/// A series with the shape of `start` that meets the goals on values. If it `decides`, it goes on to
/// the exact program.
pub fn fit(
    task: &Task,
    start: Vec<i64>,
    decides: bool,
    work: &mut Work,
) -> Result<Vec<i64>, NoFit> {
    let is_met = |series: &[i64]| task.meets_value_goals(series);
    if is_met(&start) {
        return Ok(start);
    }
    let real = solve(task, &start, Stage::Real, work);
    let mended = match real {
        Ok(rounded) if !is_met(&rounded) => solve(task, &rounded, Stage::Mending, work),
        other => other,
    };
    let fitted = match mended {
        Ok(series) if is_met(&series) => return Ok(series),
        Err(proof @ NoFit::Infeasible { proved: true }) => return Err(proof),
        _ if decides => solve(task, &start, Stage::Exact, work)?,
        _ => return Err(NoFit::Unknown),
    };
    if is_met(&fitted) { Ok(fitted) } else { Err(NoFit::Unknown) }
}

/// Whether HiGHS finds that no series within the domains has the totals, whatever its shape.
pub fn totals_clash(task: &Task, work: &mut Work) -> bool {
    let Some(domains) = &task.domains else { return false };
    let lowest = domains.nearest(|_, _| i64::MIN);
    matches!(solve(task, &lowest, Stage::Shapeless, work), Err(NoFit::Infeasible { .. }))
}

fn solve(task: &Task, start: &[i64], stage: Stage, work: &mut Work) -> Result<Vec<i64>, NoFit> {
    let (domains, options) = (task.domains.as_ref(), &task.context.options);
    let domains = domains.filter(|_| start.len() <= MOST_FITTED).ok_or(NoFit::Unknown)?;
    let mut builder = Builder::new(domains, start, stage, options.step_cost);
    for (goal, measure) in task.value_goals() {
        if stage != Stage::Shapeless
            || measure.pattern.is_none() && measure.feature == Feature::Surf
        {
            builder.require(goal, measure).ok_or(NoFit::Infeasible { proved: true })?;
        }
    }
    let Builder { program, changes, .. } = builder;
    let mut solver = program.minimise(&lp::Options {
        seconds: task.context.request.seconds_left(),
        nodes: Some(options.fit_nodes),
        first_solution: true,
        fine_tolerance: stage == Stage::Exact,
        ..lp::Options::default()
    });
    let answer = solver.solve();
    *work += if stage.has_integers() { INTEGER_WORK } else { LINEAR_WORK };
    *work += (PLACE_WORK + ITERATION_WORK * solver.iterations()) * start.len() as Work;
    if matches!(answer, Answer::Infeasible) {
        return Err(NoFit::Infeasible { proved: false });
    }
    // Rounding all values alike keeps each comparison and each bound on a step.
    let point = answer.point().ok_or(NoFit::Unknown)?;
    let change = |[rise, fall]: [Variable; 2]| (point[rise] - point[fall] + 0.4999).floor() as i64;
    let series = Vec::from_iter(start.iter().zip(changes).map(|(x, parts)| x + change(parts)));
    let is_sound =
        signature_of(&series) == signature_of(start) && domains.admit(&series, 0..series.len());
    if is_sound { Ok(series) } else { Err(NoFit::Unknown) }
}

impl Stage {
    fn has_integers(self) -> bool {
        matches!(self, Self::Mending | Self::Exact)
    }
}

impl<'a> Builder<'a> {
    /// The program for the series that have the shape of `start`. A change of a value costs 1, and
    /// one of a step costs `step_cost`.
    fn new(domains: &'a Domains, start: &'a [i64], stage: Stage, step_cost: f64) -> Self {
        let mut program = Program::default();
        let reach = if stage == Stage::Mending { 2 } else { i64::MAX };
        let step_cost = if stage == Stage::Real { step_cost } else { 0.0 };
        let mut parts = |now: i64, (least, most): Interval, cost: f64, is_integer: bool| {
            [most - now, now - least].map(|room| match is_integer {
                true => program.integer(cost, 0.0..=room.min(reach) as f64),
                false => program.real(cost, 0.0..=room as f64),
            })
        };
        let values = start.iter().enumerate();
        let changes =
            values.map(|(place, &x)| parts(x, domains.at(place), 1.0, stage.has_integers()));
        let changes: Vec<[Variable; 2]> = changes.collect();
        let steps = start.windows(2).map(|pair| pair[1] - pair[0]).map(|step| {
            let allowed = match step {
                _ if stage == Stage::Shapeless => (-domains.step, domains.step),
                1.. => (1, domains.step),
                0 => (0, 0),
                _ => (-domains.step, -1),
            };
            parts(step, allowed, step_cost, false)
        });
        for (pair, step) in changes.windows(2).zip(Vec::from_iter(steps)) {
            let signed = [(pair[1], 1.0), (pair[0], -1.0), (step, -1.0)];
            let terms =
                signed.into_iter().flat_map(|([rise, fall], sign)| [(rise, sign), (fall, -sign)]);
            program.require(0.0..=0.0, terms);
        }
        Self { program, stage, domains, start, changes }
    }

    /// Adds `goal`. It is `None` if the shape has no match, and the goal needs one.
    fn require(&mut self, goal: &Goal, measure: &Measure) -> Option<()> {
        let (first, quantity) = (goal.places.start, &goal.quantity);
        let cores: Vec<Range<usize>> = match quantity.function.matcher() {
            Some(matcher) => (matcher.matches(&self.start[goal.places.clone()]).iter())
                .map(|found| quantity.core(found))
                .map(|core| first + core.start..first + core.end)
                .collect(),
            None => vec![goal.places.clone()],
        };
        if cores.is_empty() {
            return goal.is_met(self.start).then_some(());
        }
        let (least, most) = self.domains.over(goal.places.clone());
        let size = if measure.feature == Feature::Surf { goal.places.len() as i64 } else { 1 };
        let span = (most.max(most * size) - least.min(least * size)) as f64;
        let features =
            cores.into_iter().map(|core| self.feature(measure.feature, core, span)).collect();
        let result = match measure.aggregator {
            Aggregator::Sum => Sum::of(features),
            Aggregator::Max => self.greatest(features, span),
            Aggregator::Min => self.least(features, span),
        };
        let far = 1 << 60;
        let (least, most) = meet((*goal.range.start(), *goal.range.end()), (-far, far))?;
        let margin = match self.stage {
            Stage::Real if result.terms.len() > 2 => {
                ((most - least) / 4).min(result.terms.len() as i64 / 4)
            }
            _ => 0,
        };
        let end = |end: i64, inward| {
            if end.abs() == far {
                end as f64 * f64::INFINITY
            } else {
                (end + inward - result.start) as f64
            }
        };
        self.program.require(end(least, margin)..=end(most, -margin), result.merged_terms());
        Some(())
    }

    fn value(&self, place: usize) -> Sum {
        let [rise, fall] = self.changes[place];
        Sum { start: self.start[place], terms: vec![(rise, 1.0), (fall, -1.0)] }
    }

    fn feature(&mut self, feature: Feature, core: Range<usize>, span: f64) -> Sum {
        // Only a value that no neighbour in the core outdoes can be an extreme.
        let summits = |sign: i64| {
            let height = |place: usize| sign * self.start[place];
            let is_summit = |&place: &usize| {
                (place == core.start || height(place - 1) < height(place))
                    && (place + 1 == core.end || height(place + 1) <= height(place))
            };
            Vec::from_iter(core.clone().filter(is_summit).map(|place| self.value(place)))
        };
        match feature {
            Feature::Max => self.greatest(summits(1), span),
            Feature::Min | Feature::Height => self.least(summits(-1), span),
            Feature::Range => {
                let (tops, bottoms) = (summits(1), summits(-1));
                Sum::of(vec![self.greatest(tops, span), self.least(bottoms, span).negated()])
            }
            _ => Sum::of(core.clone().map(|place| self.value(place)).collect()),
        }
    }

    fn least(&mut self, sums: Vec<Sum>, span: f64) -> Sum {
        self.greatest(sums.into_iter().map(Sum::negated).collect(), span).negated()
    }

    /// The greatest of `sums`, of which no two differ by more than `span`.
    fn greatest(&mut self, mut sums: Vec<Sum>, span: f64) -> Sum {
        sums.sort_by_key(|sum| sum.start);
        let leader = sums.pop().unwrap_or_default();
        if sums.is_empty() {
            return leader;
        }
        let top = Sum { start: leader.start, terms: vec![(self.program.real(0.0, ..), 1.0)] };
        let mut choices = Vec::new();
        for (rank, sum) in [leader].into_iter().chain(sums).enumerate() {
            let lead = Sum::of(vec![top.clone(), sum.negated()]);
            let (terms, none) = (lead.merged_terms(), -lead.start as f64);
            if self.stage == Stage::Exact {
                let is_top = (self.program.integer(0.0, 0.0..=1.0), span);
                self.program.require(..=none + span, terms.iter().copied().chain([is_top]));
                choices.push((is_top.0, 1.0));
            }
            let is_fixed = rank == 0 && self.stage != Stage::Exact;
            self.program.require(none..=if is_fixed { none } else { f64::INFINITY }, terms);
        }
        if !choices.is_empty() {
            self.program.require(1.0..=1.0, choices);
        }
        top
    }
}

impl Sum {
    fn of(sums: Vec<Self>) -> Self {
        let start = sums.iter().map(|sum| sum.start).sum();
        Self { start, terms: sums.into_iter().flat_map(|sum| sum.terms).collect() }
    }

    fn negated(self) -> Self {
        let terms = self.terms.into_iter().map(|(variable, factor)| (variable, -factor));
        Self { start: -self.start, terms: terms.collect() }
    }

    /// Its terms, with each unknown at most once.
    fn merged_terms(&self) -> Vec<(Variable, f64)> {
        let mut factors: FxHashMap<Variable, f64> = FxHashMap::default();
        self.terms
            .iter()
            .for_each(|&(variable, factor)| *factors.entry(variable).or_default() += factor);
        let once = self.terms.iter().filter_map(|(variable, _)| factors.remove_entry(variable));
        once.filter(|&(_, factor)| factor != 0.0).collect()
    }
}
