//! Looking for an invariant that the targets of one track violate. It is a proof at any length.

mod inequality;

use std::rc::Rc;

use tsinv_model::internal::{Atom, DIMENSION, Formula, Relation};

use super::Reason;
use super::problem::{Context, Problem, Track};
use super::work::{Clash, Event, MILLISECOND, Method, Work};
use crate::joint::LinearInvariant;

/// What it costs to find equations, for each arc and result, and an inequality, for each arc.
const EQUATION_WORK: Work = 200;
const INEQUALITY_WORK: Work = 20_000;
/// What it is taken to cost to learn the invariants of one or two constraints.
const KNOWN_WORK: Work = 100 * MILLISECOND;

/// One thing to try: a track, and how.
#[derive(Clone, Copy)]
enum Attempt {
    Equations,
    Inequality(usize),
    Known { track: usize, first: usize, second: usize },
}

/// The method that tries, in turn, the equations, inequalities, and the known invariants.
pub struct Refutation<'a> {
    context: &'a Context<'a>,
    problem: Rc<Problem>,
    next: Option<Attempt>,
}

impl<'a> Refutation<'a> {
    pub fn new(context: &'a Context<'a>, problem: Rc<Problem>) -> Self {
        Self { context, problem, next: Some(Attempt::Equations) }
    }

    fn after(&self, attempt: Attempt) -> Option<Attempt> {
        let tracks = &self.problem.tracks;
        let first_known = |from: usize| {
            let track = (from..tracks.len()).find(|&track| !tracks[track].targets.is_empty())?;
            Some(Attempt::Known { track, first: 0, second: 0 })
        };
        match attempt {
            Attempt::Equations => Some(Attempt::Inequality(0)),
            Attempt::Inequality(track) if track + 1 < tracks.len() => {
                Some(Attempt::Inequality(track + 1))
            }
            Attempt::Inequality(_) => self.context.request.invariants.and(first_known(0)),
            Attempt::Known { track, first, second } if first > 0 => {
                Some(Attempt::Known { track, first: first - 1, second })
            }
            Attempt::Known { track, second, .. } if second + 1 < tracks[track].targets.len() => {
                Some(Attempt::Known { track, first: second + 1, second: second + 1 })
            }
            Attempt::Known { track, .. } => first_known(track + 1),
        }
    }

    /// The targets of `track` that `invariant` rests on: those that it mentions, and those of register
    /// automata, since it holds only for the words that they accept.
    fn needed(&self, track: &Track, invariant: &LinearInvariant) -> Vec<usize> {
        let request = self.context.request;
        let is_needed = |&(&target, &coefficient): &(&usize, &i64)| {
            let constraint = &request.constraints[request.targets[target].constraint];
            coefficient != 0 || constraint.matcher().is_none()
        };
        let terms = track.targets.iter().zip(invariant.results());
        terms.filter(is_needed).map(|(&target, _)| target).collect()
    }

    /// The targets that `attempt` shows to clash, if it does.
    fn clashing(&self, attempt: Attempt) -> Option<Vec<usize>> {
        let tracks = &self.problem.tracks;
        match attempt {
            Attempt::Equations => {
                let equations = self.problem.for_each_joint(|joint, _| joint.equations().ok())?;
                tracks.iter().zip(equations).find_map(|(track, equations)| {
                    Some(self.needed(track, equations.iter().find(|e| violates(track, e))?))
                })
            }
            Attempt::Inequality(track) => {
                let found = inequality::violated_by(&tracks[track])?;
                Some(self.needed(&tracks[track], &found))
            }
            Attempt::Known { track, first, second } => {
                let mut targets = vec![tracks[track].targets[first], tracks[track].targets[second]];
                targets.dedup();
                known(self.context, &targets).map(|_| targets)
            }
        }
    }
}

impl Method for Refutation<'_> {
    fn next_cost(&self) -> Work {
        let tracks = &self.problem.tracks;
        match self.next {
            Some(Attempt::Equations) => {
                let size = |track: &Track| track.joint.arcs().len() * track.joint.results();
                EQUATION_WORK * tracks.iter().map(size).max().unwrap_or(0) as Work
            }
            Some(Attempt::Inequality(track)) => {
                let arcs = tracks[track].joint.arcs().len() as Work;
                MILLISECOND + INEQUALITY_WORK * arcs * (1 + arcs / 1000)
            }
            Some(Attempt::Known { .. }) => KNOWN_WORK,
            None => 0,
        }
    }

    fn turn(&mut self, work: &mut Work) -> Event {
        *work += self.next_cost();
        let Some(attempt) = self.next else { return Event::Retired };
        self.next = self.after(attempt);
        let Some(targets) = self.clashing(attempt) else { return Event::Nothing };
        Event::Impossible(Clash { targets, proved: true })
    }
}

/// An invariant that all of `targets` together violate, with their results in that order. They are
/// sorted by name, and none can be dropped.
pub fn reason(context: &Context, targets: &[usize]) -> Option<Reason> {
    let problem = context.part(targets).ok()?;
    let track = problem.tracks.iter().find(|track| track.targets == targets)?;
    let equation = || track.joint.equations().ok()?.into_iter().find(|e| violates(track, e));
    let linear = || equation().or_else(|| inequality::violated_by(track)).map(Reason::Linear);
    known(context, targets).map(Reason::Known).or_else(linear)
}

/// Whether `invariant` is false of all results within the ranges of `track`.
fn violates(track: &Track, invariant: &LinearInvariant) -> bool {
    let fixed =
        i128::from(invariant.constant()) + i128::from(invariant.length()) * track.values() as i128;
    let negated: Vec<i64> = invariant.results().iter().map(|coefficient| -coefficient).collect();
    fixed + track.most(invariant.results()) < 0
        || invariant.is_equation() && fixed - track.most(&negated) > 0
}

/// A known invariant that `targets`, which share a segment and are sorted by name, violate.
fn known(context: &Context, targets: &[usize]) -> Option<Formula> {
    let request = context.request;
    let targets: Vec<_> = targets.iter().map(|&target| &request.targets[target]).collect();
    let constraints: Vec<usize> = targets.iter().map(|target| target.constraint).collect();
    let length = targets.first()?.places.len();
    // A segment need not obey the rules of the whole series, which the invariants assume.
    let obeys = length == request.length || request.given.rules().is_empty();
    if context.is_late()
        || !obeys
        || !matches!(constraints[..], [_] | [_, _])
        || constraints.get(1) == constraints.first()
    {
        return None;
    }
    let mut corners = [[0; 2]; DIMENSION];
    corners[0] = [length as i64; 2];
    for (ends, target) in corners[1..].iter_mut().zip(targets) {
        *ends = [0.max(*target.range.start()), *target.range.end()];
    }
    let excludes =
        |formula: &Formula| formula.atoms().iter().all(|&a| holds_throughout(a, &corners));
    request.invariants?(&constraints).into_iter().find(excludes)
}

/// Whether `atom` holds at every point whose coordinates lie between their `ends`.
fn holds_throughout(atom: Atom, ends: &[[i64; 2]; DIMENSION]) -> bool {
    let (mut least, mut most) = (0, 0);
    for (coefficient, ends) in atom.form().0.into_iter().zip(ends) {
        let [a, b] = ends.map(|end| i128::from(coefficient) * i128::from(end));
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
