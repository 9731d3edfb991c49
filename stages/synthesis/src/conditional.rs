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

use tsinv_model::internal::{Atom, Budget, Limit, Relation, Step, Vector, WeightedAutomaton};

use crate::cone::consequences;

/// The most steps after which a further consequence is tried.
const MAX_STEPS: usize = 12;
/// The steps of a budget that one new state costs, unless it has more arcs than that.
const STATE_STEPS: usize = 32;
/// The steps that shortest paths cost, for each arc and atom.
const ARC_STEPS: usize = 8;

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
struct Capping {
    /// The atoms' form, or its opposite if `sign` is -1.
    form: Vector,
    sign: i64,
    relations: Vec<Relation>,
    distances: Vec<i64>,
    least: i64,
    /// The slack from which on all values satisfy the relations, or all do not.
    cap: i64,
}

impl Capping {
    fn new(
        automaton: &WeightedAutomaton,
        atoms: &[Atom],
        direction: Vector,
        sign: i64,
    ) -> Option<Self> {
        let form = direction * sign;
        let distances = automaton.distances(form).ok()?;
        let least = automaton.least(form, &distances)?;
        let compared = atoms.iter().filter(|atom| compares(atom, direction));
        let relations: Vec<Relation> = compared.map(|atom| atom.relation()).collect();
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

    /// A rough measure of how much larger it makes the automaton.
    fn cost(&self) -> i64 {
        if self.prunes() { self.cap } else { 2 * self.cap + 1 }
    }

    fn apply(
        &self,
        automaton: &WeightedAutomaton,
        budget: &mut Budget,
    ) -> Result<WeightedAutomaton, Limit> {
        let (form, distances, prunes) = (self.form, &self.distances, self.prunes());
        let capped = |slack: i64| (slack < self.cap || !prunes).then(|| slack.min(self.cap));
        let mut initial = Vec::new();
        for &(state, weight) in automaton.initial() {
            if let Some(slack) = capped(form.dot(weight) + distances[state] - self.least) {
                initial.push(((state, slack), weight));
            }
        }
        WeightedAutomaton::build(initial, |(state, slack), arcs| {
            budget.spend(STATE_STEPS.max(automaton.leaving(state).len()))?;
            for arc in automaton.leaving(state) {
                let regret = form.dot(arc.weight) + distances[arc.to] - distances[state];
                if let Some(slack) = capped(slack + regret) {
                    arcs.push((arc.letter, (arc.to, slack), arc.weight));
                }
            }
            let ending = automaton.accepting(state);
            Ok(ending.filter(|&weight| self.admits(slack + form.dot(weight) - distances[state])))
        })
    }
}

fn compares(atom: &Atom, form: Vector) -> bool {
    atom.form() == form && atom.relation().modulus().is_none()
}

/// The part of `automaton` whose words satisfy the congruence `atom`.
fn count(
    automaton: &WeightedAutomaton,
    atom: Atom,
    modulus: i64,
    budget: &mut Budget,
) -> Result<WeightedAutomaton, Limit> {
    let add = |residue: i64, weight| (residue + atom.form().dot(weight)).rem_euclid(modulus);
    let initial =
        automaton.initial().iter().map(|&(state, weight)| ((state, add(0, weight)), weight));
    WeightedAutomaton::build(initial, |(state, residue), arcs| {
        budget.spend(STATE_STEPS.max(automaton.leaving(state).len()))?;
        let leaving = automaton.leaving(state).iter();
        arcs.extend(
            leaving.map(|arc| (arc.letter, (arc.to, add(residue, arc.weight)), arc.weight)),
        );
        Ok(automaton.accepting(state).filter(|&weight| atom.relation().holds(add(residue, weight))))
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
                pending.retain(|atom| !compares(atom, capping.form * capping.sign));
                steps.push(Step::Slack(capping.form));
                capping.apply(current, budget)?
            }
            (_, Some((index, modulus))) => {
                let atom = pending.remove(index);
                steps.push(Step::Residue(atom.form(), modulus));
                count(current, atom, modulus, budget)?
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
        let already_tried = pending[index + 1..].iter().any(|later| compares(later, form));
        if !compares(atom, form) || already_tried {
            continue;
        }
        // An invariant f <= c forbids the atom f >= c + 1, and then it is -f that has a least value.
        let bounded_above = matches!(atom.relation(), Relation::AtLeast(_)) && form.norm() > 1;
        let likely = if bounded_above { -1 } else { 1 };
        let with_sign = |sign| Capping::new(automaton, pending, form, sign);
        let Some(capping) = with_sign(likely).or_else(|| with_sign(-likely)) else { continue };
        if capping.cost() == 0 {
            return Some(capping);
        }
        if best.as_ref().is_none_or(|best| capping.cost() < best.cost()) {
            best = Some(capping);
        }
    }
    best
}
