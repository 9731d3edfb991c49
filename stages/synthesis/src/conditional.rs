//! Conditional automata: the part of an automaton whose words satisfy some atoms.
//!
//! A congruence needs a counter. A comparison on a form with no negative cycle needs the capping
//! construction: with shortest distances as potentials, the reduced cost of an arc, its regret, is
//! never negative. So the slack above the least value only grows along a path, and can be capped
//! just past the constants that the atoms mention. Both constructions are exact. Where no form is
//! bounded, a sum of the atoms may be, and capping that one often bounds the others.
//!
//! For `nb_peak` and the atom n - 2·R = 2, the form has the least value 1, so the slack must end as 1.
//! A state is then a state of the automaton and a slack of 0 or 1, and paths with more are dropped.
//!
//! The checker's rules must build the same states, since the rule `visits` looks at their cycles.

use tsinv_model::internal::{
    Atom, Budget, Limit, Linear, Relation, Step, Vector, WeightedAutomaton,
};

use crate::cone::consequences;

/// The most steps after which a further consequence is tried.
const MAX_STEPS: usize = 12;
/// The steps of a budget that one new state costs, unless it has more arcs than that.
const STATE_STEPS: usize = 32;
/// The steps that shortest paths cost, for each arc and atom.
pub const ARC_STEPS: usize = 8;
/// From this cap on, the other side of a form is looked at too.
const FAR_CAP: i64 = 64;

/// Why some atoms could not be applied.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stuck {
    /// No form that is left is bounded on either side, and no sum of them.
    Unbounded,
    /// A limit was met.
    Limit(Limit),
}

impl Stuck {
    /// The limit that was met, or else the error `unbounded`.
    pub fn or<E: From<Limit>>(self, unbounded: E) -> E {
        match self {
            Self::Unbounded => unbounded,
            Self::Limit(limit) => limit.into(),
        }
    }
}

impl From<Limit> for Stuck {
    fn from(limit: Limit) -> Self {
        Self::Limit(limit)
    }
}

/// The comparisons on one form that has a least value.
pub struct Capping<V = Vector> {
    /// The atoms' form, or its opposite if `sign` is -1.
    pub form: V,
    sign: i64,
    relations: Vec<Relation>,
    distances: Vec<i64>,
    least: i64,
    /// The slack from which on all values satisfy the relations, or all do not.
    cap: i64,
}

impl<V: Linear> Capping<V> {
    /// For the comparisons among `atoms` on the form of `atom`, if that is bounded on either side.
    pub fn either(
        automaton: &WeightedAutomaton<V>,
        atoms: &[Atom<V>],
        atom: &Atom<V>,
    ) -> Option<Self> {
        // An invariant f <= c forbids the atom f >= c + 1, and then it is -f that has a least value.
        let (form, relation) = atom.parts();
        let bounded_above = matches!(relation, Relation::AtLeast(_)) && form.norm() > 1;
        let likely = if bounded_above { -1 } else { 1 };
        let with_sign = |sign| Self::new(automaton, atoms, form, sign);
        let first = with_sign(likely);
        // Where both sides are bounded, a far cap from one may be no cap at all from the other.
        let is_near = first.as_ref().is_some_and(|capping| capping.cap < FAR_CAP);
        let second = if is_near { None } else { with_sign(-likely) };
        first.into_iter().chain(second).min_by_key(Self::cost)
    }

    fn new(
        automaton: &WeightedAutomaton<V>,
        atoms: &[Atom<V>],
        direction: &V,
        sign: i64,
    ) -> Option<Self> {
        let form = direction.times(sign);
        let distances = automaton.shortest_paths(|weight| form.checked_dot(weight)).ok()?.distances;
        let least = automaton.least(form.clone(), &distances)?;
        let compared = atoms.iter().filter(|atom| compares(atom, direction));
        let relations: Vec<Relation> = compared.map(|atom| atom.parts().1).collect();
        let beyond =
            relations.iter().map(|relation| sign * relation.constant() + 1 - least).max()?;
        let mut capping = Self { form, sign, relations, distances, least, cap: beyond.max(0) };
        if capping.cap > 0 && capping.admits(capping.cap - 1) == capping.admits(capping.cap) {
            capping.cap -= 1;
        }
        Some(capping)
    }

    fn admits(&self, slack: i64) -> bool {
        self.relations.iter().all(|relation| relation.holds(self.sign * (self.least + slack)))
    }

    /// Whether only small slacks are admitted, so that the automaton tends to shrink.
    fn prunes(&self) -> bool {
        !self.admits(self.cap)
    }

    /// Whether every slack is admitted.
    pub fn keeps_all(&self) -> bool {
        self.cap == 0 && !self.prunes()
    }

    /// A rough measure of how much larger it makes the automaton.
    pub fn cost(&self) -> i64 {
        if self.prunes() { self.cap } else { 2 * self.cap + 1 }
    }

    /// The part of `automaton` whose words satisfy the comparisons.
    pub fn apply(
        &self,
        automaton: &WeightedAutomaton<V>,
        budget: &mut Budget,
    ) -> Result<WeightedAutomaton<V>, Limit> {
        let (form, distances, prunes) = (&self.form, &self.distances, self.prunes());
        let capped = |slack: i64| (slack < self.cap || !prunes).then(|| slack.min(self.cap));
        let mut initial = Vec::new();
        for (state, weight) in automaton.initial() {
            if let Some(slack) = capped(form.dot(weight) + distances[*state] - self.least) {
                initial.push(((*state, slack), weight.clone()));
            }
        }
        WeightedAutomaton::build(initial, |(state, slack), arcs| {
            budget.spend(STATE_STEPS.max(automaton.leaving(state).len()))?;
            for arc in automaton.leaving(state) {
                let regret = form.dot(&arc.weight) + distances[arc.to] - distances[state];
                if let Some(slack) = capped(slack + regret) {
                    arcs.push((arc.letter, (arc.to, slack), arc.weight.clone()));
                }
            }
            let admitted = |weight: &&V| self.admits(slack + form.dot(weight) - distances[state]);
            Ok(automaton.ending(state).filter(admitted).cloned())
        })
    }
}

fn compares<V: Linear>(atom: &Atom<V>, form: &V) -> bool {
    let (own, relation) = atom.parts();
    own == form && relation.modulus().is_none()
}

/// The part of `automaton` whose words satisfy the congruence `atom`.
pub fn count<V: Linear>(
    automaton: &WeightedAutomaton<V>,
    atom: &Atom<V>,
    modulus: i64,
    budget: &mut Budget,
) -> Result<WeightedAutomaton<V>, Limit> {
    let (form, relation) = atom.parts();
    let add = |residue: i64, weight: &V| (residue + form.dot(weight)).rem_euclid(modulus);
    let starts = automaton.initial().iter();
    let initial = starts.map(|(state, weight)| ((*state, add(0, weight)), weight.clone()));
    WeightedAutomaton::build(initial, |(state, residue), arcs| {
        budget.spend(STATE_STEPS.max(automaton.leaving(state).len()))?;
        for arc in automaton.leaving(state) {
            arcs.push((arc.letter, (arc.to, add(residue, &arc.weight)), arc.weight.clone()));
        }
        Ok(automaton.ending(state).filter(|weight| relation.holds(add(residue, weight))).cloned())
    })
}

/// The part of `automaton` whose words satisfy all `atoms`, and the steps that narrow it so.
pub fn restrict(
    automaton: &WeightedAutomaton,
    atoms: &[Atom],
    budget: &mut Budget,
) -> Result<(WeightedAutomaton, Vec<Step>), Stuck> {
    let (mut pending, mut steps) = (atoms.to_vec(), Vec::new());
    let mut narrowed: Option<WeightedAutomaton> = None;
    loop {
        let current = narrowed.as_ref().unwrap_or(automaton);
        if pending.is_empty() || current.states().is_empty() {
            return Ok((narrowed.unwrap_or_else(|| automaton.clone()), steps));
        }
        budget.spend(current.arcs().len() * pending.len() * ARC_STEPS)?;
        let capping = best_capping(current, &pending);
        let congruence =
            pending.iter().enumerate().find_map(|(i, atom)| Some((i, atom.relation().modulus()?)));
        narrowed = Some(match (capping, congruence) {
            (Some(capping), _) if congruence.is_none() || capping.prunes() || capping.cap <= 1 => {
                pending.retain(|atom| !compares(atom, &(capping.form * capping.sign)));
                steps.push(Step::Slack(capping.form));
                capping.apply(current, budget)?
            }
            (_, Some((index, modulus))) => {
                let atom = pending.remove(index);
                steps.push(Step::Residue(atom.form(), modulus));
                count(current, &atom, modulus, budget)?
            }
            _ => {
                let (form, most) = new_consequence(current, &pending, &steps, budget)?;
                pending.push(Atom::at_most(form, most));
                steps.push(Step::Consequence(form, most));
                continue;
            }
        });
    }
}

/// The simplest sum of the `pending` atoms that has a least value and is not yet among `steps`.
fn new_consequence(
    automaton: &WeightedAutomaton,
    pending: &[Atom],
    steps: &[Step],
    budget: &mut Budget,
) -> Result<(Vector, i64), Stuck> {
    if steps.len() >= MAX_STEPS {
        return Err(Stuck::Unbounded);
    }
    let mut found = consequences(automaton, pending, budget)?;
    found.retain(|&(form, most)| !steps.contains(&Step::Consequence(form, most)));
    found.into_iter().min_by_key(|&(form, most)| (form.norm(), most)).ok_or(Stuck::Unbounded)
}

/// The comparison that is cheapest to apply next. The largest cap is best left for last, when it
/// is often decided by the least value alone.
fn best_capping(automaton: &WeightedAutomaton, pending: &[Atom]) -> Option<Capping> {
    let mut best: Option<Capping> = None;
    for (index, atom) in pending.iter().enumerate().rev() {
        let form = atom.form();
        let already_tried = pending[index + 1..].iter().any(|later| compares(later, &form));
        if !compares(atom, &form) || already_tried {
            continue;
        }
        let Some(capping) = Capping::either(automaton, pending, atom) else { continue };
        if capping.cost() == 0 {
            return Some(capping);
        }
        if best.as_ref().is_none_or(|best| capping.cost() < best.cost()) {
            best = Some(capping);
        }
    }
    best
}
