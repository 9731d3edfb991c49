//! The mixtures of some forms that no cycle of an automaton makes negative.
//!
//! The double description method cuts the space of mixtures by one cycle at a time. Cycles are never
//! listed: a shortest-path search either confirms a mixture or returns a cycle that cuts it off.
//!
//! For `nb_peak`, mix n and R. At first any multiples will do. The form -n is negative on a cycle of
//! weight (1, 0), and n - 3·R on one of weight (2, 1). What is left after such cuts are the sums of
//! R and n - 2·R.

use tsinv_model::internal::{Budget, Limit, Linear, NoLeast, WeightedAutomaton};

/// The largest sum of multiples in a mixture, and of the values of the forms on a cycle. They keep
/// all products within 64 bits.
pub const MAX_NORM: i64 = 1 << 16;
const MAX_CYCLE_NORM: i64 = 1 << 26;
/// The steps that shortest paths cost for each arc.
const ARC_STEPS: usize = 8;

/// The mixtures are the sums of any multiples of `lines` and positive multiples of `rays`. Each has
/// one coordinate for each form.
pub struct Mixtures<V> {
    pub lines: Vec<V>,
    pub rays: Vec<V>,
    /// The weights of the cycles that rule out the others.
    pub cycles: Vec<V>,
    /// The value of each form on each of those, after the cuts that keep multiples positive.
    cuts: Vec<V>,
}

impl<V: Linear> Mixtures<V> {
    /// Those of `forms` on `automaton`. The multiples of the first `signed` may not be negative.
    pub fn of(
        automaton: &WeightedAutomaton<V>,
        forms: &[V],
        signed: usize,
        budget: &mut Budget,
    ) -> Result<Self, Limit> {
        let lines = (0..forms.len()).rev().map(V::unit).collect();
        let mut cone = Self { lines, rays: Vec::new(), cycles: Vec::new(), cuts: Vec::new() };
        (0..signed).for_each(|axis| cone.cut(V::unit(axis)));
        let mut confirmed = rustc_hash::FxHashSet::default();
        loop {
            let Some(multiples) = cone.generators().find(|it| !confirmed.contains(it)) else {
                return Ok(cone);
            };
            budget.spend(automaton.arcs().len() * ARC_STEPS + cone.rays.len())?;
            let Some(cycle) = negative_cycle(automaton, &mix(forms, &multiples))? else {
                confirmed.insert(multiples);
                continue;
            };
            let values: Option<Vec<i64>> = forms.iter().map(|it| it.checked_dot(&cycle)).collect();
            let cut = V::from_slice(&values.ok_or(Limit::Overflow)?).primitive();
            if cut.coordinates().iter().any(|value| value.abs() > MAX_CYCLE_NORM) {
                return Err(Limit::Overflow);
            }
            budget.spend(cone.rays.len().pow(2) + cone.rays.len() * cone.cuts.len())?;
            cone.cut(cut);
            cone.cycles.push(cycle);
            if cone.lines.iter().chain(&cone.rays).any(|multiples| multiples.norm() > MAX_NORM) {
                return Err(Limit::Overflow);
            }
        }
    }

    /// The rays, and both directions of each line.
    pub fn generators(&self) -> impl Iterator<Item = V> {
        let both_ways = self.lines.iter().flat_map(|line| [line.clone(), line.times(-1)]);
        both_ways.chain(self.rays.iter().cloned())
    }

    /// Keeps the mixtures that are not negative on `cut`.
    fn cut(&mut self, cut: V) {
        // The sum of the two that is zero on it, in which `first` counts as `pivot` does on it.
        let cancel = |first: &V, pivot: &V| {
            first.times(pivot.dot(&cut)).minus(&pivot.times(first.dot(&cut))).primitive()
        };
        if let Some(place) = self.lines.iter().position(|line| line.dot(&cut) != 0) {
            let line = self.lines.remove(place);
            let pivot = line.times(line.dot(&cut).signum());
            self.lines.iter_mut().chain(&mut self.rays).for_each(|it| *it = cancel(it, &pivot));
            self.rays.push(pivot);
        } else {
            let zeros: Vec<Vec<u64>> = self.rays.iter().map(|ray| self.zeros(ray)).collect();
            let signs: Vec<i64> = self.rays.iter().map(|ray| ray.dot(&cut).signum()).collect();
            let with_sign =
                |sign: i64| Vec::from_iter((0..signs.len()).filter(|&i| signs[i] == sign));
            let kept = self.rays.iter().zip(&signs).filter(|(_, sign)| **sign >= 0);
            let mut rays = Vec::from_iter(kept.map(|(ray, _)| ray.clone()));
            let outside = with_sign(-1);
            for inside in with_sign(1) {
                let neighbours = outside.iter().filter(|&&it| are_adjacent(inside, it, &zeros));
                rays.extend(neighbours.map(|&it| cancel(&self.rays[it], &self.rays[inside])));
            }
            self.rays = rays;
        }
        self.cuts.push(cut);
    }

    /// A bit for each cut, set if `ray` is zero on it.
    fn zeros(&self, ray: &V) -> Vec<u64> {
        let bits =
            |cuts: &[V]| cuts.iter().fold(0, |bits, it| bits << 1 | u64::from(ray.dot(it) == 0));
        self.cuts.chunks(u64::BITS as usize).map(bits).collect()
    }
}

/// Whether no third ray is zero on all the cuts on which the rays `a` and `b` both are.
fn are_adjacent(a: usize, b: usize, zeros: &[Vec<u64>]) -> bool {
    let covers =
        |third: &Vec<u64>| (0..third.len()).all(|i| zeros[a][i] & zeros[b][i] & !third[i] == 0);
    zeros.iter().enumerate().all(|(ray, third)| ray == a || ray == b || !covers(third))
}

/// The weight of a cycle on which `form` is negative, if there is one.
fn negative_cycle<V: Linear>(
    automaton: &WeightedAutomaton<V>,
    form: &V,
) -> Result<Option<V>, Limit> {
    match automaton.shortest_paths(|weight| form.checked_dot(weight)) {
        Ok(_) => Ok(None),
        Err(NoLeast::Overflow) => Err(Limit::Overflow),
        Err(NoLeast::Cycle(places)) => {
            let weights = places.into_iter().map(|place| &automaton.arcs()[place].weight);
            Ok(Some(weights.fold(V::default(), |sum, weight| sum.plus(weight))))
        }
    }
}

/// The sum of these `multiples` of the `forms`.
pub fn mix<V: Linear>(forms: &[V], multiples: &V) -> V {
    let terms = forms.iter().zip(multiples.coordinates()).filter(|term| *term.1 != 0);
    terms.fold(V::default(), |sum, (form, &multiple)| sum.plus(&form.times(multiple)))
}
