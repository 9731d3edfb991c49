//! Invariants made sharp for each arc of an automaton.
//!
//! An invariant speaks of whole series, which start in an initial state. A suffix starts in some
//! other state, and there the same inequality has another constant. A series of n values has at
//! most (n - 1) / 2 peaks, but if it follows a rise, its first fall ends one more.
//!
//! The constant is the weight of a shortest path. To respect the guards, the suffixes are sorted
//! into classes: by their state, and by as much of each guard's form as decides the guard. Those
//! classes are also the proof that the checker reads. The invariant only supplies the shape, so a
//! bound holds whatever the database says.

use std::collections::BTreeSet;

use tsinv_checker::suffixes::{Bound, Class, Flaw, Least, check_bound};
use tsinv_model::internal::{
    Atom, Budget, Edge, Limit, Numbering, Relation, StateId, UNBOUNDED, UNREACHED, Vector,
    WeightedAutomaton, least_costs,
};

use super::shapes::Shape;

/// The work for one shape. A shape that needs more is left out.
const STEPS: u64 = 300_000;

/// The bounds in these `shapes` that say more than simpler ones do, each confirmed by the checker.
pub fn bounds(automaton: &WeightedAutomaton, shapes: BTreeSet<Shape>) -> Result<Vec<Bound>, Flaw> {
    let mut shapes = Vec::from_iter(shapes);
    shapes.sort_by_key(|shape| (shape.guards.len(), shape.form.norm()));
    let mut kept = Vec::new();
    for shape in &shapes {
        if let Ok((bound, classes)) = sharpest(automaton, shape)
            && says_more(&bound, &kept)
        {
            check_bound(automaton, &bound, &classes)?;
            kept.push(bound);
        }
    }
    Ok(kept)
}

/// Whether, on some arc, `new` says what no `known` bound with fewer guards does.
fn says_more(new: &Bound, known: &[Bound]) -> bool {
    let is_wider = |old: &&Bound| old.guards.iter().all(|guard| new.guards.contains(guard));
    let wider: Vec<&Bound> = known.iter().filter(is_wider).collect();
    new.least.iter().enumerate().any(|(arc, &least)| {
        let says_it = |old: &&Bound| {
            old.least[arc] == Least::Impossible || (old.form == new.form && old.least[arc] >= least)
        };
        least != Least::Unbounded && !wider.iter().any(says_it)
    })
}

/// The sharpest bound in `shape`, under those of its guards that can be tracked, and its proof.
pub fn sharpest(
    automaton: &WeightedAutomaton,
    shape: &Shape,
) -> Result<(Bound, Vec<Class>), Limit> {
    let trackers = shape.guards.iter().filter_map(|&guard| Tracker::new(automaton, guard));
    let mut suffixes = Suffixes::new(automaton, trackers.collect());
    let mut classes = suffixes.classes()?;
    let mut least = suffixes.least_values(&mut classes, shape.form)?;
    if shape.form == Vector::ZERO {
        // Such a bound only says on which arcs the guards are impossible.
        for constant in least.iter_mut().filter(|constant| **constant == Least::Value(0)) {
            *constant = Least::Unbounded;
        }
    }
    let guards = suffixes.trackers.iter().map(|tracker| tracker.guard).collect();
    Ok((Bound::new(guards, shape.form, least), classes))
}

/// Follows the form of a guard from the end of a suffix to its start, with finitely many values.
struct Tracker {
    guard: Atom,
    /// 1 or -1: the form times this has a lower bound. A congruence needs none.
    sign: i64,
    /// The least value of the signed form from each state. The excess over it never falls as a
    /// suffix grows.
    floor: Vec<i64>,
    /// An excess from which the form is past the guard's constant in every state.
    cap: i64,
}

impl Tracker {
    /// `None` if the guard compares a form that is unbounded both ways.
    fn new(automaton: &WeightedAutomaton, guard: Atom) -> Option<Self> {
        if guard.relation().modulus().is_some() {
            return Some(Self { guard, sign: 1, floor: Vec::new(), cap: 0 });
        }
        let bounded = |sign| Some((sign, automaton.distances(guard.form() * sign).ok()?));
        let (sign, floor) = bounded(1).or_else(|| bounded(-1))?;
        let cap = (sign * guard.relation().constant() + 1 - floor.iter().min()?).max(0);
        Some(Self { guard, sign, floor, cap })
    }

    /// What to remember of the form, on a suffix from `state` that adds `weight` to a `known` one.
    fn after(&self, known: Relation, weight: Vector, state: StateId) -> Relation {
        let value = known.constant() + self.guard.form().dot(weight);
        if let Some(modulus) = self.guard.relation().modulus() {
            return Relation::Congruent { modulus, residue: value.rem_euclid(modulus) };
        }
        let past = self.floor[state] + self.cap;
        match self.sign {
            _ if self.sign * value < past => Relation::Equal(value),
            1 => Relation::AtLeast(past),
            _ => Relation::AtMost(-past),
        }
    }

    /// Whether the guard holds. It is the same for all values that `known` stands for.
    fn holds(&self, known: Relation) -> bool {
        self.guard.relation().holds(known.constant())
    }
}

/// The suffixes of an automaton, followed backwards from their ends.
struct Suffixes<'a> {
    automaton: &'a WeightedAutomaton,
    trackers: Vec<Tracker>,
    /// For each state, the places of the arcs that enter it.
    entering: Vec<Vec<usize>>,
    /// Each accepting state, with the point of the suffix that has no letter.
    endings: Vec<(StateId, Vector)>,
    budget: Budget,
}

impl<'a> Suffixes<'a> {
    fn new(automaton: &'a WeightedAutomaton, trackers: Vec<Tracker>) -> Self {
        let mut entering = vec![Vec::new(); automaton.states().len()];
        for (place, arc) in automaton.arcs().iter().enumerate() {
            entering[arc.to].push(place);
        }
        let length = Vector::LENGTH * automaton.initial().first().map_or(0, |start| start.1[0]);
        let ending = |state| Some((state, automaton.accepting(state)? + length));
        let endings = automaton.states().filter_map(ending).collect();
        Self { automaton, trackers, entering, endings, budget: Budget::new(STEPS) }
    }

    /// What all trackers remember, on a suffix from `state` that adds `weight` to a `known` one.
    fn after(&self, known: &[Relation], weight: Vector, state: StateId) -> Vec<Relation> {
        self.trackers.iter().zip(known).map(|(t, &known)| t.after(known, weight, state)).collect()
    }

    /// The classes of all suffixes, with no bounds yet. The first are those of the endings.
    fn classes(&mut self) -> Result<Vec<Class>, Limit> {
        let (mut numbering, mut classes) = (Numbering::default(), Vec::new());
        let zeros = vec![Relation::Equal(0); self.trackers.len()];
        for &(state, point) in &self.endings {
            numbering.id((state, self.after(&zeros, point, state)))?;
        }
        while let Some((_, (state, values))) = numbering.visit() {
            self.budget.spend(self.entering[state].len())?;
            let mut class = Class::new(state, values);
            for &place in &self.entering[state] {
                let arc = self.automaton.arcs()[place];
                let values = self.after(&class.values, arc.weight, arc.from);
                class.longer.push(numbering.id((arc.from, values))?);
            }
            classes.push(class);
        }
        Ok(classes)
    }

    /// Gives each class the least value of `form`. Returns, for each arc, the least value on the
    /// suffixes that start with it and meet the guards.
    fn least_values(&self, classes: &mut [Class], form: Vector) -> Result<Vec<Least>, Limit> {
        let (mut edges, mut arcs) = (Vec::new(), Vec::new());
        for (to, class) in classes.iter().enumerate().rev() {
            for (&arc, &from) in self.entering[class.state].iter().zip(&class.longer) {
                edges.push(Edge { from, to, cost: form.dot(self.automaton.arcs()[arc].weight) });
                arcs.push(arc);
            }
        }
        let mut endings = Vec::from_iter(self.endings.iter().map(|&(_, point)| form.dot(point)));
        endings.resize(classes.len(), UNREACHED);
        let distances = least_costs(&endings, &edges).map_err(|_| Limit::Overflow)?;
        let least = |class: usize, cost: i64| match distances[class] {
            UNBOUNDED => Least::Unbounded,
            distance => Least::Value(distance + cost),
        };

        let mut of_arcs = vec![Least::Impossible; self.automaton.arcs().len()];
        for (edge, arc) in edges.into_iter().zip(arcs) {
            if self.meets_guards(&classes[edge.from]) {
                of_arcs[arc] = of_arcs[arc].min(least(edge.to, edge.cost));
            }
        }
        classes.iter_mut().enumerate().for_each(|(place, class)| class.least = least(place, 0));
        Ok(of_arcs)
    }

    fn meets_guards(&self, class: &Class) -> bool {
        self.trackers.iter().zip(&class.values).all(|(tracker, &known)| tracker.holds(known))
    }
}
