//! The rule `bound`: an induction on the length of a suffix.
//!
//! The proof sorts all suffixes into finitely many classes. Take an automaton with one state,
//! which counts ones, and the bound "if R1 <= 0, then n - R1 >= 1". Two classes prove it:
//!
//! | Class | The guard's form | n - R1 | After putting `0` in front | After putting `1` in front |
//! |---|---|---|---|---|
//! | A | R1 = 0 | >= 0 | A | B |
//! | B | R1 >= 1 | >= 0 | B | B |
//!
//! The empty suffix is in A, and each row stays true when a letter is put in front, so every
//! suffix is in a class. The guard can only hold in A. The arc `0` leads there, with n - R1 >= 0 + 1,
//! and the arc `1` never does. So their constants are 1 and "impossible".

use tsinv_model::internal::{Arc, Atom, Relation, StateId, Vector, WeightedAutomaton};

use super::Flaw;

/// A lower bound on a form, over a set of suffixes. A greater one says more.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Least {
    /// Nothing is known.
    Unbounded,
    /// The form is at least this.
    Value(i64),
    /// The set is empty.
    Impossible,
}

/// On a suffix that starts with arc `a` and meets the guards, `form >= least[a]`.
///
/// The point of a suffix is the sum of its arcs and its final weight. Its length counts the values
/// that it reads, so it has the initial length too, as a whole series does.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Bound {
    /// What must hold of the point of the suffix.
    pub guards: Vec<Atom>,
    /// The form that is bounded.
    pub form: Vector,
    /// The constant of each arc.
    pub least: Vec<Least>,
}

/// A set of suffixes, in the proof of a [`Bound`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Class {
    /// The state in which they start.
    pub state: StateId,
    /// For each guard, what is known of the value of its form.
    pub values: Vec<Relation>,
    /// What is known of the form that is bounded.
    pub least: Least,
    /// For each arc that enters the state, in their order, the class of these suffixes with that
    /// arc in front.
    pub longer: Vec<usize>,
}

impl Bound {
    /// A claim that is yet to be checked.
    pub fn new(guards: Vec<Atom>, form: Vector, least: Vec<Least>) -> Self {
        Self { guards, form, least }
    }
}

impl Class {
    /// The suffixes from `state` with these `values`, with no bound and no arcs yet.
    pub fn new(state: StateId, values: Vec<Relation>) -> Self {
        Self { state, values, least: Least::Unbounded, longer: Vec::new() }
    }

    /// Whether all suffixes of which `values` and `least` are known belong here, given their state.
    fn includes(&self, values: &[Relation], least: Least) -> bool {
        let mut pairs = values.iter().zip(&self.values);
        self.least <= least && pairs.all(|(&known, &wanted)| implies(known, wanted))
    }
}

/// Checks that `bound` holds on `automaton`, by the induction that `classes` lay out.
pub fn check_bound(
    automaton: &WeightedAutomaton,
    bound: &Bound,
    classes: &[Class],
) -> Result<(), Flaw> {
    let mut entering: Vec<Vec<(usize, &Arc)>> = vec![Vec::new(); automaton.states().len()];
    for (place, arc) in automaton.arcs().iter().enumerate() {
        entering[arc.to].push((place, arc));
    }
    let fits = |class: &Class| {
        class.values.len() == bound.guards.len()
            && entering.get(class.state).is_some_and(|arcs| arcs.len() == class.longer.len())
            && class.longer.iter().all(|&longer| longer < classes.len())
    };
    if bound.least.len() != automaton.arcs().len() || !classes.iter().all(fits) {
        return Err(Flaw::Malformed("the bound or a class does not fit the automaton"));
    }

    for state in automaton.states() {
        check_ending(automaton, bound, classes, state)?;
    }
    for class in classes {
        for (&(place, arc), &longer) in entering[class.state].iter().zip(&class.longer) {
            let (values, least) = extended(bound, &class.values, class.least, arc.weight)?;
            if classes[longer].state != arc.from || !classes[longer].includes(&values, least) {
                return Err(Flaw::ArcLeftOut(place));
            }
            let mut guards = bound.guards.iter().zip(values);
            let guard_fails =
                guards.any(|(guard, known)| implies(known, guard.relation().negated()));
            if !guard_fails && least < bound.least[place] {
                return Err(Flaw::TooStrong(place));
            }
        }
    }
    Ok(())
}

/// The start of the induction: the suffix with no letter, if one may end in `state`, has a class.
fn check_ending(
    automaton: &WeightedAutomaton,
    bound: &Bound,
    classes: &[Class],
    state: StateId,
) -> Result<(), Flaw> {
    let Some(mut point) = automaton.accepting(state) else { return Ok(()) };
    let initial_length = automaton.initial().first().map_or(0, |start| start.1[0]);
    point[0] = point[0].checked_add(initial_length).ok_or(Flaw::Overflow)?;
    let zeros = vec![Relation::Equal(0); bound.guards.len()];
    let (values, least) = extended(bound, &zeros, Least::Value(0), point)?;
    let held = classes.iter().any(|class| class.state == state && class.includes(&values, least));
    held.then_some(()).ok_or(Flaw::EndingLeftOut(state))
}

/// What is known of the guards' forms and of the bounded one, once `weight` is added to a point.
fn extended(
    bound: &Bound,
    values: &[Relation],
    least: Least,
    weight: Vector,
) -> Result<(Vec<Relation>, Least), Flaw> {
    let add = |form: Vector, value: i64| {
        form.checked_dot(weight).and_then(|gain| gain.checked_add(value)).ok_or(Flaw::Overflow)
    };
    let mut moved = Vec::new();
    for (guard, &known) in bound.guards.iter().zip(values) {
        let sum = add(guard.form(), known.constant())?;
        moved.push(match known {
            Relation::Equal(_) => Relation::Equal(sum),
            Relation::AtLeast(_) => Relation::AtLeast(sum),
            Relation::AtMost(_) => Relation::AtMost(sum),
            Relation::Congruent { modulus, .. } if modulus > 0 => {
                Relation::Congruent { modulus, residue: sum.rem_euclid(modulus) }
            }
            _ => return Err(Flaw::Malformed("a class needs a value, a bound or a residue")),
        });
    }
    match least {
        Least::Value(value) => Ok((moved, Least::Value(add(bound.form, value)?))),
        _ => Ok((moved, least)),
    }
}

/// Whether every integer in the relation `known` is in `wanted`. In doubt it says no.
fn implies(known: Relation, wanted: Relation) -> bool {
    use Relation::{AtLeast, AtMost, Congruent, Equal, NotEqual};
    match (known, wanted) {
        _ if wanted.modulus().is_some_and(|modulus| modulus < 1) => false,
        (Equal(value), _) => wanted.holds(value),
        (AtLeast(least), AtLeast(other)) => least >= other,
        (AtLeast(least), NotEqual(other)) => least > other,
        (AtMost(most), AtMost(other)) => most <= other,
        (AtMost(most), NotEqual(other)) => most < other,
        (Congruent { modulus, residue }, _) => {
            wanted.modulus() == Some(modulus) && wanted.holds(residue)
        }
        _ => false,
    }
}
