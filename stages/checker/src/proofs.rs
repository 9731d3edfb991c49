//! Replaying the proof of an invariant, one function for each rule.
//!
//! A rule takes an automaton that accepts at least the series which satisfy all atoms of the
//! invariant, and returns another. The proof holds if the last accepts nothing.
//!
//! `R1 = n -> R2 mod 2 = 0` forbids the atoms `R1 = n` and `R2 mod 2 = 1`. Its proof has two steps:
//! `slack` of n - R1 keeps the series with R1 = n, and `residue` of R2 keeps those of them with an
//! odd R2, which are none.

use std::borrow::Cow;

use tsinv_model::internal::{
    Atom, Domain, Formula, Invariant, Limit, Linear, NoLeast, Passage, Queried, Query, Relation,
    Signs, Step, Vector, WeightedAutomaton,
};

use crate::meter::Meter;
use crate::rejection::Reason;

/// The steps that a rule costs for each arc of the automaton that it is given.
const ARC_STEPS: usize = 16;

/// What a proof may use.
pub struct Setting<'a, V = Vector> {
    /// Each series has a path in it that weighs its point.
    pub automaton: &'a WeightedAutomaton<V>,
    /// Where those points lie.
    pub domain: &'a Domain,
    pub meter: &'a Meter,
}

/// Succeeds if the lemmas that a proof cites are proved elsewhere, and not by way of that proof.
pub type Vouch<'a, V> = &'a dyn Fn(&[Formula<V>]) -> Result<(), Reason>;

/// What one proof is about.
struct Goal<'a, V> {
    setting: &'a Setting<'a, V>,
    vouch: Vouch<'a, V>,
    /// The atoms that no series is to satisfy, and what has been shown to follow from them.
    atoms: Vec<Atom<V>>,
}

/// Checks that `proof` leaves no series that satisfies all `atoms`. An error holds the number of the
/// step, from 1.
pub fn replay<V: Queried>(
    setting: &Setting<V>,
    atoms: &[Atom<V>],
    proof: &[Step<V>],
    vouch: Vouch<V>,
) -> Result<(), (usize, Reason)> {
    if !atoms.iter().all(|atom| setting.has_results_of(atom.parts().0)) {
        return Err((1, FOREIGN_RESULT));
    }
    let mut goal = Goal { setting, vouch, atoms: atoms.to_vec() };
    let mut left = Cow::Borrowed(setting.automaton);
    for (number, step) in (1..).zip(proof) {
        left = Cow::Owned(apply(&left, &mut goal, step).map_err(|reason| (number, reason))?);
    }
    if left.states().is_empty() { Ok(()) } else { Err((proof.len().max(1), Reason::SeriesRemain)) }
}

/// The part of the automaton that one `step` leaves of the series that satisfy all `atoms`.
pub fn narrowed<V: Queried>(setting: &Setting<V>, atoms: &[Atom<V>], step: &Step<V>) -> Left<V> {
    if !atoms.iter().all(|atom| setting.has_results_of(atom.parts().0)) {
        return Err(FOREIGN_RESULT);
    }
    let vouch = |_: &[Formula<V>]| Err(Reason::Malformed("it may cite no lemma"));
    apply(setting.automaton, &mut Goal { setting, vouch: &vouch, atoms: atoms.to_vec() }, step)
}

const FOREIGN_RESULT: Reason =
    Reason::Malformed("it speaks of a result that its job does not have");

impl<V: Linear> Setting<'_, V> {
    /// A formula is written more simply for natural results, so it must know which are not.
    pub fn check_signs(&self, atoms: &[Atom<V>], signs: Signs) -> Result<(), (usize, Reason)> {
        let axes = atoms.iter().flat_map(|atom| atom.parts().0.support());
        if signs != self.domain.signs().among(axes) {
            return Err((1, Reason::Malformed("it is wrong about which results can be negative")));
        }
        Ok(())
    }

    fn has_results_of(&self, form: &V) -> bool {
        form.support().all(|axis| axis <= self.domain.results())
    }
}

/// Checks `invariant`, one of a job's `own`. It may cite those and the `inherited` ones.
pub fn check_invariant(
    setting: &Setting,
    invariant: &Invariant,
    own: &[Invariant],
    inherited: &[Formula],
) -> Result<(), (usize, Reason)> {
    let Invariant { formula, proof, .. } = invariant;
    let vouch = |cited: &[Formula]| are_stored(cited, formula, own, inherited, setting.meter);
    replay(setting, formula.atoms(), proof, &vouch)
}

/// Checks that each of `cited` is stored, so that it is checked in its turn, and that none rests on
/// the `goal`.
fn are_stored(
    cited: &[Formula],
    goal: &Formula,
    own: &[Invariant],
    inherited: &[Formula],
    meter: &Meter,
) -> Result<(), Reason> {
    let mut pending: Vec<&Formula> = cited.iter().collect();
    let mut seen: Vec<&Formula> = Vec::new();
    while let Some(lemma) = pending.pop() {
        meter.spend(inherited.len().saturating_add(own.len()), 1)?;
        if inherited.contains(lemma) || seen.contains(&lemma) {
            continue;
        } else if lemma == goal {
            return Err(Reason::CircularLemma(lemma.clone()));
        }
        let stored = own.iter().find(|invariant| invariant.formula == *lemma);
        let stored = stored.ok_or_else(|| Reason::MissingLemma(lemma.clone()))?;
        pending.extend(stored.proof.iter().flat_map(Step::lemmas));
        seen.push(lemma);
    }
    Ok(())
}

/// The automaton that a rule leaves, or why the rule does not apply.
type Left<V> = Result<WeightedAutomaton<V>, Reason>;

fn apply<V: Queried>(left: &WeightedAutomaton<V>, goal: &mut Goal<V>, step: &Step<V>) -> Left<V> {
    goal.setting.meter.spend(left.arcs().len(), ARC_STEPS.saturating_add(goal.atoms.len()))?;
    match step {
        Step::Slack(form) => slack(left, goal, form),
        Step::Residue(form, modulus) => residue(left, goal, form, *modulus),
        Step::Consequence(form, most) => consequence(left, goal, form, *most),
        Step::Lemmas(cited) => lemmas(goal, cited),
        Step::Cases(_) => Err(Reason::Malformed("a proof by cases has no other step")),
        Step::Unknown(rule) => Err(Reason::UnknownRule(*rule)),
    }
}

/// The rule `slack`: applies the comparisons on `form` or its opposite.
///
/// The counter is the value of the form so far plus the potential of the state. It is checked never
/// to fall, whatever the potentials are, and it ends as the value of the form. So once it is past
/// every constant, its exact value no longer matters. Often the greatest constant is as good.
fn slack<V: Linear>(left: &WeightedAutomaton<V>, goal: &Goal<V>, form: &V) -> Left<V> {
    let comparisons = comparisons_on(form, &goal.atoms);
    let constants = comparisons.iter().map(|(sign, relation)| sign.strict_mul(relation.constant()));
    let greatest = constants.max().ok_or(Reason::NoSuchAtom)?;
    let admits = |value: i64| {
        comparisons.iter().all(|(sign, relation)| relation.holds(sign.strict_mul(value)))
    };
    let past = greatest.strict_add(1);
    let cap = if admits(greatest) == admits(past) { greatest } else { past };

    let potentials = match left.shortest_paths(|weight| form.checked_dot(weight)) {
        Ok(paths) => paths.distances,
        Err(NoLeast::Cycle(_)) => return Err(Reason::NegativeCycle),
        Err(NoLeast::Overflow) => return Err(Limit::Overflow.into()),
    };
    let change = |weight: &V, passage: Passage| {
        let (from, to) = passage.states();
        let [from, to] = [from, to].map(|state| state.map_or(0, |state| potentials[state]));
        form.checked_dot(weight)?.checked_add(to)?.checked_sub(from)
    };
    let mut after_start = left.weights().filter(|(_, passage)| passage.states().0.is_some());
    if !after_start.all(|(weight, passage)| change(weight, passage).is_some_and(|c| c >= 0)) {
        return Err(Reason::NegativeCycle);
    }
    let advance = |value: i64, weight: &V, passage| {
        Some(value.checked_add(change(weight, passage)?)?.min(cap))
    };
    count(left, goal, advance, |value| value < cap || admits(cap), admits)
}

/// What the comparisons among `atoms` say of `form`, with the sign 1, or of its opposite, with -1.
fn comparisons_on<V: Linear>(form: &V, atoms: &[Atom<V>]) -> Vec<(i64, Relation)> {
    let (opposite, mut comparisons) = (form.times(-1), Vec::new());
    for (own, relation) in atoms.iter().map(Atom::parts).filter(|(_, r)| r.modulus().is_none()) {
        if own == form {
            comparisons.push((1, relation));
        } else if *own == opposite {
            comparisons.push((-1, relation));
        }
    }
    comparisons
}

/// The rule `residue`: applies the congruences on `form` modulo `modulus`, by counting it.
fn residue<V: Linear>(
    left: &WeightedAutomaton<V>,
    goal: &Goal<V>,
    form: &V,
    modulus: i64,
) -> Left<V> {
    let modulus =
        u32::try_from(modulus).ok().filter(|&modulus| modulus > 1).ok_or(Reason::NoSuchAtom)?;
    let normal = Atom::congruent(form.clone(), modulus.into(), 0);
    let (form, relation) = normal.parts();
    let modulus = relation.modulus().ok_or(Reason::NoSuchAtom)?;
    let on_form = goal.atoms.iter().map(Atom::parts).filter(|(own, _)| *own == form);
    let congruences: Vec<Relation> =
        on_form.map(|parts| parts.1).filter(|r| r.modulus() == Some(modulus)).collect();
    if congruences.is_empty() {
        return Err(Reason::NoSuchAtom);
    }
    let advance = |value: i64, weight: &V, _| {
        value.checked_add(form.checked_dot(weight)?)?.checked_rem_euclid(modulus)
    };
    let admits = |value| congruences.iter().all(|congruence| congruence.holds(value));
    count(left, goal, advance, |_| true, admits)
}

/// The rule `consequence`: the atoms imply `form <= most` by arithmetic, so it joins them.
fn consequence<V: Queried>(
    left: &WeightedAutomaton<V>,
    goal: &mut Goal<V>,
    form: &V,
    most: i64,
) -> Left<V> {
    if !goal.setting.has_results_of(form) {
        return Err(FOREIGN_RESULT);
    }
    let implied = Atom::at_most(form.clone(), most);
    let points = Query::over(goal.setting.domain).require(&goal.atoms);
    goal.setting
        .meter
        .no_point(&points.require(&[implied.clone().negated()]), Reason::NotImplied)?;
    goal.atoms.push(implied);
    Ok(left.clone())
}

/// The rule `lemmas`: other invariants exclude every point at which the atoms hold.
fn lemmas<V: Queried>(goal: &Goal<V>, cited: &[Formula<V>]) -> Left<V> {
    (goal.vouch)(cited)?;
    let not_excluded = Query::over(goal.setting.domain).require(&goal.atoms).forbid(cited);
    goal.setting.meter.no_point(&not_excluded, Reason::NotImplied)?;
    Ok(WeightedAutomaton::build::<()>([], |_, _| Ok(None))?)
}

/// Pairs each state with a counter that starts at 0, and that `advance` moves on each weight. Paths
/// on which it is not `viable` are dropped, and a path is accepted only if the counter ends on a
/// value that is `admitted`.
fn count<V: Linear>(
    left: &WeightedAutomaton<V>,
    goal: &Goal<V>,
    advance: impl Fn(i64, &V, Passage) -> Option<i64>,
    viable: impl Fn(i64) -> bool,
    admitted: impl Fn(i64) -> bool,
) -> Left<V> {
    let advance = |value, weight, passage| advance(value, weight, passage).ok_or(Limit::Overflow);
    let mut initial = Vec::new();
    for (state, weight) in left.initial() {
        let value = advance(0, weight, Passage::Start(*state))?;
        initial.extend(viable(value).then(|| ((*state, value), weight.clone())));
    }
    Ok(WeightedAutomaton::build(initial, |(state, value), arcs| {
        goal.setting.meter.spend(left.leaving(state).len(), ARC_STEPS)?;
        for arc in left.leaving(state) {
            let value = advance(value, &arc.weight, Passage::Arc(state, arc.to))?;
            arcs.extend(viable(value).then(|| (arc.letter, (arc.to, value), arc.weight.clone())));
        }
        let Some(weight) = left.ending(state) else { return Ok(None) };
        Ok(admitted(advance(value, weight, Passage::End(state))?).then(|| weight.clone()))
    })?)
}
