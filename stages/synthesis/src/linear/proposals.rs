//! Bounds on forms, from shortest paths. They are still to be proved.

use tsinv_model::internal::{
    Atom, Budget, Constraint, Formula, Limit, Vector, WeightedAutomaton, parts,
};

use crate::conditional::restrict;
use crate::cone::Cone;
use crate::prepared::non_default;
use crate::rhythm::least_by_length;

/// The steps that finding the slopes of one digraph may take.
pub const SLOPE_STEPS: u64 = 20_000_000;
/// A sharper bound for long series is sought up to twice as many values as the digraph has states,
/// but within these limits.
const SHARPENING_LENGTHS: [usize; 2] = [24, 400];

/// The bounds that a method proposes. Those with fewer guards come first.
pub struct Proposals {
    pub formulas: Vec<Formula>,
    pub budget: Budget,
    /// The first limit at which some bounds were given up.
    pub limit: Option<Limit>,
}

impl Proposals {
    pub fn new(budget: Budget) -> Self {
        Self { formulas: Vec::new(), budget, limit: None }
    }

    /// Does `work` within [`SLOPE_STEPS`].
    fn attempt<T>(&mut self, work: impl FnOnce(&mut Budget) -> Result<T, Limit>) -> Option<T> {
        let outcome = self.budget.share(SLOPE_STEPS, work);
        self.noted(outcome)
    }

    /// Remembers the limit in `outcome`, if it has one.
    pub fn noted<T>(&mut self, outcome: Result<T, Limit>) -> Option<T> {
        if let Err(limit) = outcome {
            self.limit.get_or_insert(self.budget.check().err().unwrap_or(limit));
        }
        outcome.ok()
    }

    pub fn cone(&mut self, automaton: &WeightedAutomaton, results: usize) -> Cone {
        self.attempt(|budget| Cone::of(automaton, results, budget)).unwrap_or_default()
    }

    /// The part of `automaton` that meets `guards`, which are lower bounds on single results.
    pub fn guarded(
        &mut self,
        automaton: &WeightedAutomaton,
        guards: &[Atom],
    ) -> Option<WeightedAutomaton> {
        self.attempt(|budget| match restrict(automaton, guards, budget) {
            Ok((guarded, _)) => Ok(guarded),
            // No result is negative, so each has a least value.
            Err(stuck) => Err(stuck.or(Limit::Overflow)),
        })
    }

    /// The default method: the bounds on the `faces` of the exact cone, and on the faces under
    /// each set of non-default conditions.
    pub fn exact(&mut self, automaton: &WeightedAutomaton, all: &[&Constraint], faces: &[Vector]) {
        for &face in faces {
            self.bound(automaton, face, &[]);
        }
        let every_place = (0..all.len()).collect();
        for places in parts(all.len()).into_iter().chain([every_place]) {
            let guards: Vec<Atom> =
                places.iter().map(|&i| non_default(all[i]).embed(&[i])).collect();
            let Some(guarded) = self.guarded(automaton, &guards) else { continue };
            if guarded.states().is_empty() {
                self.formulas.push(Formula::new(guards));
                continue;
            }
            for face in self.cone(&guarded, all.len()).faces {
                self.bound(&guarded, face, &guards);
            }
        }
    }

    /// The bound on `form` under `guards`, and a sharper one for long series where there is one.
    pub fn bound(&mut self, digraph: &WeightedAutomaton, form: Vector, guards: &[Atom]) {
        let Ok(distances) = digraph.distances(form) else { return };
        let Some(least) = digraph.least(form, &distances) else { return };
        let bound = Atom::at_least(form, least);
        if !self.formulas.contains(&Formula::implication(&[], bound)) {
            self.formulas.push(Formula::implication(guards, bound));
        }
        if is_reached_for_ever(digraph, form, &distances, least) {
            return;
        }
        let last = (2 * digraph.states().len()).clamp(SHARPENING_LENGTHS[0], SHARPENING_LENGTHS[1]);
        let values = self.attempt(|budget| least_by_length(digraph, form, last, budget));
        if let Some((first, sharper)) = values.and_then(|values| sharper_bound(&values, least)) {
            let guards = [guards, &[Atom::at_least(Vector::LENGTH, first as i64)]].concat();
            self.formulas.push(Formula::implication(&guards, Atom::at_least(form, sharper)));
        }
    }
}

/// Whether words of unbounded length give `form` its `least` value. A path does so if each of its
/// arcs keeps to the `distances`, so the question is whether such arcs lead into a cycle.
fn is_reached_for_ever(
    digraph: &WeightedAutomaton,
    form: Vector,
    distances: &[i64],
    least: i64,
) -> bool {
    #[derive(Clone, Copy, PartialEq)]
    enum Visit {
        NotYet,
        OnThePath,
        Done,
    }
    let mut visits = vec![Visit::NotYet; distances.len()];
    for &(start, weight) in digraph.initial() {
        if form.dot(weight) + distances[start] > least || visits[start] == Visit::Done {
            continue;
        }
        // A depth-first search. Each state of the path has the arcs that it has yet to try.
        let mut path = vec![(start, digraph.leaving(start).iter())];
        while let Some((state, arcs)) = path.last_mut() {
            visits[*state] = Visit::OnThePath;
            let Some(arc) = arcs.next() else {
                visits[*state] = Visit::Done;
                path.pop();
                continue;
            };
            if form.dot(arc.weight) + distances[arc.to] == distances[arc.from] {
                match visits[arc.to] {
                    Visit::OnThePath => return true,
                    Visit::NotYet => path.push((arc.to, digraph.leaving(arc.to).iter())),
                    Visit::Done => {}
                }
            }
        }
    }
    false
}

/// A bound above `least` that the second half of `values` keeps to and its last quarter still
/// reaches, and the first length from which it holds.
fn sharper_bound(values: &[Option<i64>], least: i64) -> Option<(usize, i64)> {
    let last = values.len() - 1;
    let least_from = |first: usize| values[first..].iter().flatten().min().copied();
    let sharper = least_from(last / 2)?;
    if sharper <= least || least_from(3 * last / 4) != Some(sharper) {
        return None;
    }
    let last_below = values.iter().rposition(|value| value.is_some_and(|value| value < sharper))?;
    Some((last_below + 1, sharper))
}
