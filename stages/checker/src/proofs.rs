//! Replaying the proof of an invariant, one function for each rule.
//!
//! A rule takes an automaton that accepts at least the series which satisfy all atoms of the
//! invariant, and returns another. The proof holds if the last accepts nothing.

use tsinv_model::{
    Atom, Formula, Invariant, Limit, Query, StateId, Step, Vector, WeightedAutomaton,
};

use crate::Reason;
use crate::covering::no_point;

/// What a rule may use besides the automaton.
struct Goal<'a> {
    results: usize,
    formula: &'a Formula,
    /// The atoms of the formula, and what has been shown to follow from them.
    atoms: Vec<Atom>,
    inherited: &'a [Formula],
    own: &'a [Invariant],
}

/// Checks `invariant`, one of `own`. An error holds the number of the step, from 1.
pub fn check(
    automaton: &WeightedAutomaton,
    results: usize,
    inherited: &[Formula],
    own: &[Invariant],
    invariant: &Invariant,
) -> Result<(), (usize, Reason)> {
    let formula = &invariant.formula;
    let mut goal = Goal { results, formula, atoms: formula.atoms().to_vec(), inherited, own };
    if goal.atoms.iter().flat_map(|atom| atom.form().support()).any(|axis| axis > results) {
        return Err((1, Reason::Malformed("it speaks of a result that its job does not have")));
    }
    let mut narrowed = None;
    for (number, step) in (1..).zip(&invariant.proof) {
        let left = narrowed.as_ref().unwrap_or(automaton);
        let outcome = match step {
            Step::Slack(form) => slack(left, &goal, *form),
            Step::Residue(form, modulus) => residue(left, &goal, (*form, *modulus)),
            Step::Consequence(form, most) => consequence(left, &mut goal, (*form, *most)),
            Step::Lemmas(cited) => lemmas(left, &goal, cited),
            Step::Unknown(rule) => Err(Reason::UnknownRule(*rule)),
        };
        narrowed = Some(outcome.map_err(|reason| (number, reason))?);
    }
    let nothing_left = narrowed.as_ref().unwrap_or(automaton).states().is_empty();
    nothing_left.then_some(()).ok_or((invariant.proof.len().max(1), Reason::SeriesRemain))
}

/// The rule `slack`: applies the comparisons on `form` or its opposite.
///
/// The counter is the value of the form so far plus the potential of the state. It is checked never
/// to fall, whatever the potentials are, and it ends as the value of the form. So once it is past
/// every constant, its exact value no longer matters.
fn slack(left: &WeightedAutomaton, goal: &Goal, form: Vector) -> Result<WeightedAutomaton, Reason> {
    let sign = |atom: &Atom| {
        [1, -1].into_iter().find(|&sign| Vector(form.0.map(|x| x.strict_mul(sign))) == atom.form())
    };
    let comparisons = goal.atoms.iter().filter(|atom| atom.relation().modulus().is_none());
    let atoms: Vec<_> =
        comparisons.filter_map(|atom| Some((sign(atom)?, atom.relation()))).collect();
    let constants = atoms.iter().map(|(sign, relation)| sign.strict_mul(relation.constant()));
    let cap = constants.max().ok_or(Reason::NoSuchAtom)?.strict_add(1);
    let admits =
        |value: i64| atoms.iter().all(|(sign, relation)| relation.holds(sign.strict_mul(value)));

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
    count(left, advance, |value| value < cap || admits(cap), admits)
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
    count(left, advance, |_| true, |value| atoms.iter().all(|atom| atom.relation().holds(value)))
}

/// The rule `consequence`: the atoms imply `form <= most` by arithmetic, so it joins them.
fn consequence(
    left: &WeightedAutomaton,
    goal: &mut Goal,
    (form, most): (Vector, i64),
) -> Result<WeightedAutomaton, Reason> {
    let implied = Atom::at_most(form, most);
    no_point(
        &Query::new(goal.results).require(&goal.atoms).require(&[implied.negated()]),
        Reason::NotImplied,
    )?;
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
    let (mut pending, mut seen): (Vec<&Formula>, Vec<&Formula>) =
        (cited.iter().collect(), Vec::new());
    while let Some(lemma) = pending.pop() {
        if goal.inherited.contains(lemma) || seen.contains(&lemma) {
            continue;
        } else if lemma == goal.formula {
            return Err(Reason::CircularLemma(lemma.clone()));
        }
        let stored = goal.own.iter().find(|invariant| invariant.formula == *lemma);
        for step in &stored.ok_or_else(|| Reason::MissingLemma(lemma.clone()))?.proof {
            if let Step::Lemmas(further) = step {
                pending.extend(further);
            }
        }
        seen.push(lemma);
    }
    no_point(
        &Query::new(goal.results).require(goal.formula.atoms()).forbid(cited),
        Reason::NotImplied,
    )?;
    Ok(WeightedAutomaton::build::<()>([], |_, _| Ok(None))?)
}

/// Pairs each state with a counter that starts at 0. `advance` moves it on each weight, between
/// states or from or to the outside. Paths on which it is not `viable` are dropped, and a path is
/// accepted only if the counter ends on a value that is `admitted`.
fn count(
    left: &WeightedAutomaton,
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
        for arc in left.leaving(state) {
            let value = advance(value, Some(state), arc.weight, Some(arc.to))?;
            arcs.extend(viable(value).then_some((arc.letter, (arc.to, value), arc.weight)));
        }
        let Some(weight) = left.accepting(state) else { return Ok(None) };
        Ok(admitted(advance(value, Some(state), weight, None)?).then_some(weight))
    })?)
}
