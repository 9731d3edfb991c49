//! Replaying the proof of an invariant, one function for each rule.
//!
//! A rule takes an automaton that accepts at least the series which satisfy all atoms of the
//! invariant, and returns another. The proof holds if the last accepts nothing.
//!
//! `R1 = n -> R2 mod 2 = 0` forbids the atoms `R1 = n` and `R2 mod 2 = 1`. Its proof has two steps:
//! `slack` of n - R1 keeps the series with R1 = n, and `residue` of R2 keeps those of them with an
//! odd R2, which are none.

use std::borrow::Cow;
use std::ops::Neg;

use tsinv_model::internal::{
    Atom, Formula, Invariant, Limit, Query, Relation, StateId, Step, Vector, WeightedAutomaton,
};

use crate::Reason;
use crate::meter::Meter;

/// The steps that a rule costs for each arc of the automaton that it is given.
const ARC_STEPS: usize = 16;

/// What the proofs of one job may use.
pub struct Job<'a> {
    pub automaton: &'a WeightedAutomaton,
    pub results: usize,
    pub inherited: &'a [Formula],
    pub own: &'a [Invariant],
    pub meter: &'a Meter,
}

/// What one proof is about.
struct Goal<'a> {
    job: &'a Job<'a>,
    formula: &'a Formula,
    /// The atoms of the formula, and what has been shown to follow from them.
    atoms: Vec<Atom>,
}

impl Job<'_> {
    /// Checks one of its `own` invariants. An error holds the number of the step, from 1.
    pub fn check(&self, invariant: &Invariant) -> Result<(), (usize, Reason)> {
        let Invariant { formula, proof, .. } = invariant;
        let mut goal = Goal { job: self, formula, atoms: formula.atoms().to_vec() };
        if goal.atoms.iter().flat_map(|atom| atom.form().support()).any(|i| i > self.results) {
            return Err((1, Reason::Malformed("it speaks of a result that its job does not have")));
        }
        let mut left = Cow::Borrowed(self.automaton);
        for (number, step) in (1..).zip(proof) {
            left = Cow::Owned(apply(&left, &mut goal, step).map_err(|reason| (number, reason))?);
        }
        if left.states().is_empty() {
            Ok(())
        } else {
            Err((proof.len().max(1), Reason::SeriesRemain))
        }
    }
}

fn apply(
    left: &WeightedAutomaton,
    goal: &mut Goal,
    step: &Step,
) -> Result<WeightedAutomaton, Reason> {
    goal.job.meter.spend(left.arcs().len(), ARC_STEPS.saturating_add(goal.atoms.len()))?;
    match step {
        Step::Slack(form) => slack(left, goal, *form),
        Step::Residue(form, modulus) => residue(left, goal, (*form, *modulus)),
        Step::Consequence(form, most) => consequence(left, goal, (*form, *most)),
        Step::Lemmas(cited) => lemmas(left, goal, cited),
        Step::Unknown(rule) => Err(Reason::UnknownRule(*rule)),
    }
}

/// The rule `slack`: applies the comparisons on `form` or its opposite.
///
/// The counter is the value of the form so far plus the potential of the state. It is checked never
/// to fall, whatever the potentials are, and it ends as the value of the form. So once it is past
/// every constant, its exact value no longer matters.
fn slack(left: &WeightedAutomaton, goal: &Goal, form: Vector) -> Result<WeightedAutomaton, Reason> {
    let comparisons = comparisons_on(form, &goal.atoms);
    let constants = comparisons.iter().map(|(sign, relation)| sign.strict_mul(relation.constant()));
    let cap = constants.max().ok_or(Reason::NoSuchAtom)?.strict_add(1);
    let admits = |value: i64| {
        comparisons.iter().all(|(sign, relation)| relation.holds(sign.strict_mul(value)))
    };

    let potentials = left.distances(form).map_err(|_| Reason::NegativeCycle)?;
    let potential = |state: Option<StateId>| state.map_or(0, |state| potentials[state]);
    let change = |from, weight, to| {
        form.checked_dot(weight)?.checked_add(potential(to))?.checked_sub(potential(from))
    };
    let arcs = left.arcs().iter().map(|arc| change(Some(arc.from), arc.weight, Some(arc.to)));
    let endings =
        left.states().filter_map(|state| Some(change(Some(state), left.accepting(state)?, None)));
    if !arcs.chain(endings).all(|regret| regret.is_some_and(|regret| regret >= 0)) {
        return Err(Reason::NegativeCycle);
    }
    let advance =
        |value: i64, from, weight, to| Some(value.checked_add(change(from, weight, to)?)?.min(cap));
    count(left, goal, advance, |value| value < cap || admits(cap), admits)
}

/// What the comparisons among `atoms` say of `form`, with the sign 1, or of its opposite, with -1.
fn comparisons_on(form: Vector, atoms: &[Atom]) -> Vec<(i64, Relation)> {
    let mut comparisons = Vec::new();
    for atom in atoms.iter().filter(|atom| atom.relation().modulus().is_none()) {
        if atom.form() == form {
            comparisons.push((1, atom.relation()));
        } else if atom.form() == form.neg() {
            comparisons.push((-1, atom.relation()));
        }
    }
    comparisons
}

/// The rule `residue`: applies the congruences on `form` modulo `modulus`, by counting it.
fn residue(
    left: &WeightedAutomaton,
    goal: &Goal,
    (form, modulus): (Vector, i64),
) -> Result<WeightedAutomaton, Reason> {
    let modulus =
        u32::try_from(modulus).ok().filter(|&modulus| modulus > 1).ok_or(Reason::NoSuchAtom)?;
    let normal = Atom::congruent(form, modulus.into(), 0);
    let (form, modulus) = (normal.form(), normal.relation().modulus().ok_or(Reason::NoSuchAtom)?);
    let counted = |atom: &&Atom| atom.form() == form && atom.relation().modulus() == Some(modulus);
    let atoms: Vec<&Atom> = goal.atoms.iter().filter(counted).collect();
    if atoms.is_empty() {
        return Err(Reason::NoSuchAtom);
    }
    let advance = |value: i64, _, weight, _| {
        value.checked_add(form.checked_dot(weight)?)?.checked_rem_euclid(modulus)
    };
    count(
        left,
        goal,
        advance,
        |_| true,
        |value| atoms.iter().all(|atom| atom.relation().holds(value)),
    )
}

/// The rule `consequence`: the atoms imply `form <= most` by arithmetic, so it joins them.
fn consequence(
    left: &WeightedAutomaton,
    goal: &mut Goal,
    (form, most): (Vector, i64),
) -> Result<WeightedAutomaton, Reason> {
    let implied = Atom::at_most(form, most);
    let against = Query::new(goal.job.results).require(&goal.atoms).require(&[implied.negated()]);
    goal.job.meter.no_point(&against, Reason::NotImplied)?;
    goal.atoms.push(implied);
    Ok(left.clone())
}

/// The rule `lemmas`: other invariants exclude every point at which the atoms hold. Each must be
/// stored, so that it is checked in its turn, and none may rest on the goal.
fn lemmas(
    _: &WeightedAutomaton,
    goal: &Goal,
    cited: &[Formula],
) -> Result<WeightedAutomaton, Reason> {
    let Job { results, inherited, own, meter, .. } = *goal.job;
    let mut pending: Vec<&Formula> = cited.iter().collect();
    let mut seen: Vec<&Formula> = Vec::new();
    while let Some(lemma) = pending.pop() {
        meter.spend(inherited.len().saturating_add(own.len()), 1)?;
        if inherited.contains(lemma) || seen.contains(&lemma) {
            continue;
        } else if lemma == goal.formula {
            return Err(Reason::CircularLemma(lemma.clone()));
        }
        let stored = own.iter().find(|invariant| invariant.formula == *lemma);
        for step in &stored.ok_or_else(|| Reason::MissingLemma(lemma.clone()))?.proof {
            if let Step::Lemmas(further) = step {
                pending.extend(further);
            }
        }
        seen.push(lemma);
    }
    let not_excluded = Query::new(results).require(goal.formula.atoms()).forbid(cited);
    meter.no_point(&not_excluded, Reason::NotImplied)?;
    Ok(WeightedAutomaton::build::<()>([], |_, _| Ok(None))?)
}

/// Pairs each state with a counter that starts at 0. `advance` moves it on each weight, between
/// states or from or to the outside. Paths on which it is not `viable` are dropped, and a path is
/// accepted only if the counter ends on a value that is `admitted`.
fn count(
    left: &WeightedAutomaton,
    goal: &Goal,
    advance: impl Fn(i64, Option<StateId>, Vector, Option<StateId>) -> Option<i64>,
    viable: impl Fn(i64) -> bool,
    admitted: impl Fn(i64) -> bool,
) -> Result<WeightedAutomaton, Reason> {
    let advance = |value, from, weight, to| advance(value, from, weight, to).ok_or(Limit::Overflow);
    let mut initial = Vec::new();
    for &(state, weight) in left.initial() {
        let value = advance(0, None, weight, Some(state))?;
        initial.extend(viable(value).then_some(((state, value), weight)));
    }
    Ok(WeightedAutomaton::build(initial, |(state, value), arcs| {
        goal.job.meter.spend(left.leaving(state).len(), ARC_STEPS)?;
        for arc in left.leaving(state) {
            let value = advance(value, Some(state), arc.weight, Some(arc.to))?;
            arcs.extend(viable(value).then_some((arc.letter, (arc.to, value), arc.weight)));
        }
        let Some(weight) = left.accepting(state) else { return Ok(None) };
        Ok(admitted(advance(value, Some(state), weight, None)?).then_some(weight))
    })?)
}
