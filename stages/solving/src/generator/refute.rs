//! Looking for an invariant that the targets of one track violate. It is a proof at any length.
//!
//! The form c·(n, R) + k is never negative if the states have potentials under which no start, arc
//! or ending has a negative cost. That is linear in c, k and the potentials, so HiGHS can propose the
//! smallest c for which the targets make the form negative. We round c to integers, work out the best
//! k by shortest paths, and the checker confirms it. For `nb_peak=4 nb_valley=1` it finds
//! c = (0, −1, 1) and k = 1, which is `nb_peak ≤ nb_valley + 1`.
//!
//! After that, the invariants that the caller knows of each pair of targets are tried.

use std::ops::RangeInclusive;

use tsinv_model::internal::{Atom, Form, Formula, Linear, Relation};
use tsinv_synthesis::internal::lp::{self, Program, Variable};

use super::context::Context;
use super::encode::{cost_on_values, plain_track};
use super::method::{Clash, MICROSECOND, MILLISECOND, Method, Stop, Turn, Work};
use super::problem::{Problem, Track};
use super::request::Reason;
use super::task::Task;
use crate::invariant::{LinearInvariant, least_value};

/// The most arcs of an automaton on which an inequality is sought, and what each costs.
const MOST_ARCS: usize = 20_000;
const ARC_WORK: Work = 20 * MICROSECOND;
/// What it is taken to cost to learn the invariants of one or two constraints.
const KNOWN_WORK: Work = 100 * MILLISECOND;

/// The method that looks for an inequality on each track in turn.
pub struct Inequalities(Vec<Track>);

impl Inequalities {
    pub fn new(problem: &Problem) -> Self {
        Self(
            problem
                .tracks
                .iter()
                .rev()
                .filter(|track| track.automaton.results > 0)
                .cloned()
                .collect(),
        )
    }
}

impl Method for Inequalities {
    fn turn(&mut self, work: &mut Work) -> Turn {
        *work += self.next_cost();
        let Some(track) = self.0.pop() else { return Turn::Stopped(Stop::GaveUp) };
        let Some(invariant) = violated_inequality(&track) else { return Turn::Undecided };
        // It holds only of the words that the own automata accept, even if it omits them.
        let is_needed = |&place: &usize| invariant.results()[place] != 0 || track.may_reject[place];
        let targets = (0..track.targets.len()).filter(is_needed).map(|place| track.targets[place]);
        Turn::Stopped(Stop::Infeasible(Clash { targets: targets.collect(), proved: true }))
    }

    fn next_cost(&self) -> Work {
        let arcs = self.0.last().map_or(0, |track| track.automaton.graph.arcs().len() as Work);
        MILLISECOND + ARC_WORK * arcs * (1 + arcs / 1000)
    }
}

/// The method that tries the caller's invariants of each target, and of each pair on one segment.
pub struct KnownInvariants<'a> {
    context: &'a Context<'a>,
    sets: Box<dyn Iterator<Item = Vec<usize>>>,
}

impl<'a> KnownInvariants<'a> {
    pub fn new(task: &Task<'a>) -> Self {
        let segments = task.goals.chunk_by(|a, b| a.places == b.places);
        let segments = segments.filter(|_| task.context.request.invariants.is_some());
        let targets = segments.map(|goals| goals.iter().filter_map(|goal| goal.target).collect());
        let sets = Vec::from_iter(targets).into_iter().flat_map(singles_and_pairs);
        Self { context: task.context, sets: Box::new(sets) }
    }
}

impl<T> Method<T> for KnownInvariants<'_> {
    fn turn(&mut self, work: &mut Work) -> Turn<T> {
        *work += KNOWN_WORK;
        let Some(targets) = self.sets.next() else { return Turn::Stopped(Stop::GaveUp) };
        let clash = violated_known(self.context, &targets).map(|_| Clash { targets, proved: true });
        clash.map_or(Turn::Undecided, |clash| Turn::Stopped(Stop::Infeasible(clash)))
    }

    fn next_cost(&self) -> Work {
        KNOWN_WORK
    }
}

fn singles_and_pairs(targets: Vec<usize>) -> Vec<Vec<usize>> {
    let pairs = (0..targets.len()).flat_map(|second| (0..second).map(move |first| [first, second]));
    let pairs = pairs.map(|pair| pair.map(|place| targets[place]).to_vec());
    targets.iter().map(|&target| vec![target]).chain(pairs).collect()
}

/// An invariant that all of `targets` together violate, with their results in that order. They are
/// sorted by name, and none can be dropped.
pub fn reason<'a>(context: &'a Context<'a>, targets: &[usize]) -> Option<Reason> {
    let goals = Vec::from_iter(targets.iter().map(|&target| context.goals[target].clone()));
    let places = &goals.first()?.places;
    if goals.iter().any(|goal| goal.places != *places) {
        return None;
    } else if let Some(formula) = violated_known(context, targets) {
        return Some(Reason::Known(formula));
    }
    let alphabet = match goals.iter().any(|goal| goal.quantity.on_values().is_some()) {
        true => context.request.given.values()?.alphabet(),
        false => context.alphabet.clone(),
    };
    let task = Task::part(context, &[]).ok()?;
    let is_cheap = |values: &[i64]| {
        cost_on_values(&task, values.len()) * (goals.len() as Work).pow(2)
            <= context.options.optional_work
    };
    let is_exact = goals.iter().all(|goal| goal.quantity.function.is_exact());
    let is_at_hand = alphabet == context.alphabet || alphabet.values().is_some_and(is_cheap);
    if !is_exact || !is_at_hand || context.is_late() {
        return None;
    }
    violated_inequality(&plain_track(&task, &goals, &alphabet).ok()?).map(Reason::Linear)
}

/// An inequality that every word of `track` obeys and its targets do not. It is given as an
/// equation if that holds too.
fn violated_inequality(track: &Track) -> Option<LinearInvariant> {
    let automaton = &track.automaton.forms;
    let direction = (automaton.arcs().len() <= MOST_ARCS).then(|| propose(track))??;
    lp::roundings(&direction).find_map(|rounding| {
        let form = Form::from_slice(&rounding.integers);
        let least =
            least_value(automaton, &form).filter(|&least| track.most(&form) < least.into())?;
        let terms = [vec![-least], rounding.integers].concat();
        Some(match least_value(automaton, &form.times(-1)) == Some(-least) {
            true => LinearInvariant::equation(terms),
            false => LinearInvariant::inequality(terms),
        })
    })
}

/// The coefficients of n and of the results, in floating point.
fn propose(track: &Track) -> Option<Vec<f64>> {
    let (automaton, mut program) = (&track.automaton.forms, Program::default());
    let constant = program.real(0.0, ..);
    let potentials: Vec<Variable> = automaton.states().map(|_| program.real(0.0, ..)).collect();
    // A coefficient is a positive part less a negative one. That of n costs nothing.
    let mut parts = Vec::new();
    for (axis, range) in track.ranges.iter().enumerate() {
        let mut part = |end: &i64| {
            let most = if end.abs() <= track.reach { f64::INFINITY } else { 0.0 };
            program.real(f64::from(axis > 0), 0.0..=most)
        };
        parts.push((part(range.end()), part(range.start())));
    }
    for (weight, passage) in automaton.weights() {
        let mut terms = match passage.states() {
            (from, to) if from == to => Vec::new(),
            (None, to) => vec![(constant, 1.0), (potentials[to?], 1.0)],
            (Some(from), None) => vec![(potentials[from], -1.0)],
            (Some(from), Some(to)) => vec![(potentials[from], -1.0), (potentials[to], 1.0)],
        };
        for axis in weight.support() {
            let ((plus, minus), gain) = (parts[axis], weight[axis] as f64);
            terms.extend([(plus, gain), (minus, -gain)]);
        }
        program.require(0.0.., terms);
    }
    let mut at_the_targets = vec![(constant, 1.0)];
    for (&(plus, minus), range) in parts.iter().zip(&track.ranges) {
        at_the_targets.extend([(plus, *range.end() as f64), (minus, -*range.start() as f64)]);
    }
    program.require(..=-1.0, at_the_targets);
    let point = program.minimise(&lp::Options::default()).solve().optimum()?;
    Some(parts.iter().map(|&(plus, minus)| point[plus] - point[minus]).collect())
}

/// A known invariant that `targets`, which share a segment and are sorted by name, violate.
fn violated_known(context: &Context, targets: &[usize]) -> Option<Formula> {
    let request = context.request;
    let targets = Vec::from_iter(targets.iter().map(|&target| &request.targets[target]));
    let constraints = Vec::from_iter(targets.iter().map(|target| target.constraint));
    let length = targets.first()?.places.len();
    // A segment need not obey the rules of the whole series, which the invariants assume.
    let obeys = length == request.length || request.given.rules().is_empty();
    let is_job =
        matches!(constraints[..], [_] | [_, _]) && constraints.get(1) != constraints.first();
    if context.is_late() || !obeys || !is_job {
        return None;
    }
    let mut ranges = vec![length as i64..=length as i64];
    ranges.extend(targets.iter().map(|target| target.range.clone()));
    let excludes = |formula: &Formula| formula.atoms().iter().all(|a| holds_throughout(a, &ranges));
    request.invariants?(&constraints).into_iter().find(excludes)
}

/// Whether `atom` holds at every point whose coordinates lie in their `ranges`.
fn holds_throughout(atom: &Atom, ranges: &[RangeInclusive<i64>]) -> bool {
    let (mut least, mut most) = (0, 0);
    for (&coefficient, range) in atom.form().coordinates().iter().zip(ranges) {
        let [a, b] = [range.start(), range.end()].map(|&x| i128::from(coefficient) * i128::from(x));
        (least, most) = (least + a.min(b), most + a.max(b));
    }
    let constant = i128::from(atom.relation().constant());
    match (atom.relation(), atom.relation().modulus()) {
        (relation, Some(modulus)) => {
            least == most && relation.holds(least.rem_euclid(modulus.into()) as i64)
        }
        (Relation::AtLeast(_), _) => least >= constant,
        (Relation::AtMost(_), _) => most <= constant,
        (Relation::Equal(_), _) => least == constant && most == constant,
        _ => constant < least || most < constant,
    }
}
