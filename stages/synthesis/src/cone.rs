//! The faces of the cone of cycle weights: the forms that no cycle makes negative, and that are not
//! sums of others. These are exactly the slopes of the tightest linear invariants.
//!
//! The double description method cuts the space of forms by one cycle at a time. Cycles are never
//! listed: a shortest-path search either confirms a form or returns a cycle that cuts it off.

use tsinv_model::internal::{Atom, Budget, DIMENSION, Limit, Relation, Vector, WeightedAutomaton};

/// The largest sum of coefficients in a form, which keeps all products within 64 bits.
const MAX_NORM: i64 = 1 << 16;

/// The forms with no negative cycle are the sums of any multiples of `lines` and positive multiples
/// of `rays`.
struct DualCone {
    lines: Vec<Vector>,
    rays: Vec<Vector>,
    cycles: Vec<Vector>,
}

impl DualCone {
    /// Keeps the forms that are not negative on `cycle`.
    fn cut(&mut self, cycle: Vector) {
        let cancel = |form: Vector, pivot: Vector| {
            (form * pivot.dot(cycle) - pivot * form.dot(cycle)).primitive()
        };
        if let Some(index) = self.lines.iter().position(|line| line.dot(cycle) != 0) {
            let line = self.lines.remove(index);
            let pivot = line * line.dot(cycle).signum();
            self.lines
                .iter_mut()
                .chain(&mut self.rays)
                .for_each(|form| *form = cancel(*form, pivot));
            self.rays.push(pivot);
        } else {
            let (mut kept, cut): (Vec<Vector>, Vec<Vector>) =
                self.rays.iter().partition(|ray| ray.dot(cycle) >= 0);
            for &inside in self.rays.iter().filter(|ray| ray.dot(cycle) > 0) {
                let neighbours = cut.iter().filter(|&&outside| self.adjacent(inside, outside));
                kept.extend(neighbours.map(|&outside| cancel(outside, inside)));
            }
            self.rays = kept;
        }
        self.cycles.push(cycle);
    }

    /// Whether no third ray is zero on all the cycles on which both are.
    fn adjacent(&self, a: Vector, b: Vector) -> bool {
        let shared = || self.cycles.iter().filter(|&&cycle| a.dot(cycle) == 0 && b.dot(cycle) == 0);
        !self
            .rays
            .iter()
            .any(|&ray| ray != a && ray != b && shared().all(|&cycle| ray.dot(cycle) == 0))
    }

    fn generators(&self) -> impl Iterator<Item = Vector> {
        self.lines.iter().flat_map(|&line| [line, -line]).chain(self.rays.iter().copied())
    }

    /// The forms with the smallest coefficients that differ from `form` by the `lines`. In a flat
    /// cone they all give the same face, but each has a constant of its own.
    fn simplest(form: Vector, lines: &[Vector]) -> Vec<Vector> {
        let mut best = vec![form];
        let mut next = 0;
        while let Some(&current) = best.get(next) {
            next += 1;
            for line in lines.iter().flat_map(|&line| [line, -line]) {
                for other in (1..=3).map(|scale| (current * scale + line).primitive()) {
                    if other.norm() < best[0].norm() {
                        (best, next) = (vec![other], 0);
                    } else if other.norm() == best[0].norm() && !best.contains(&other) {
                        best.push(other);
                    }
                }
            }
        }
        best
    }
}

/// The mixtures of `forms` that no cycle makes negative, as vectors of multiples, and the weights of
/// the cycles that rule out the others. The multiples of the first `signed` forms may not be negative.
fn mixtures(
    automaton: &WeightedAutomaton,
    forms: &[Vector],
    signed: usize,
    budget: &mut Budget,
) -> Result<(DualCone, Vec<Vector>), Limit> {
    let lines = (0..forms.len()).rev().map(Vector::unit).collect();
    let mut cone = DualCone { lines, rays: Vec::new(), cycles: Vec::new() };
    (0..signed).for_each(|axis| cone.cut(Vector::unit(axis)));
    let (mut confirmed, mut cycles) = (Vec::new(), Vec::new());
    loop {
        let Some(multiples) = cone.generators().find(|multiples| !confirmed.contains(multiples))
        else {
            return Ok((cone, cycles));
        };
        budget.spend(automaton.arcs().len() * 8 + cone.rays.len().pow(3))?;
        if cone.generators().any(|multiples| multiples.norm() > MAX_NORM) {
            return Err(Limit::Overflow);
        }
        match automaton.distances(mix(forms, multiples)) {
            Ok(_) => confirmed.push(multiples),
            Err(cycle) => {
                let values = Vec::from_iter(forms.iter().map(|form| form.dot(cycle)));
                cone.cut(Vector::new(&values).primitive());
                cycles.push(cycle);
            }
        }
    }
}

fn mix(forms: &[Vector], multiples: Vector) -> Vector {
    forms.iter().zip(multiples.0).fold(Vector::ZERO, |sum, (&form, multiple)| sum + form * multiple)
}

/// Upper bounds that follow from `atoms` by adding them up, on forms that have a least value on
/// `automaton`. By Farkas's lemma there is one whenever the atoms keep to a face of the cone.
pub fn consequences(
    automaton: &WeightedAutomaton,
    atoms: &[Atom],
    budget: &mut Budget,
) -> Result<Vec<(Vector, i64)>, Limit> {
    let upper_bounds = |atom: &Atom| match (atom.form(), atom.relation()) {
        (form, Relation::Equal(value)) => vec![(form, value), (-form, -value)],
        _ => atom.as_lower_bound().map(|(form, least)| (-form, -least)).into_iter().collect(),
    };
    let bounds: Vec<(Vector, i64)> = atoms.iter().flat_map(upper_bounds).collect();
    let most = |form: Vector| bounds.iter().find(|bound| bound.0 == form).map(|bound| bound.1);
    // A form with a bound on each side is taken once, with a multiple of either sign.
    let mut forms: Vec<Vector> = bounds
        .iter()
        .map(|bound| bound.0)
        .filter(|&form| most(-form).is_none() || form > -form)
        .collect();
    forms.sort_by_key(|&form| most(-form).is_some());
    forms.truncate(DIMENSION);
    let signed = forms.iter().filter(|&&form| most(-form).is_none()).count();
    let sum = |multiples: Vector| {
        let terms = forms.iter().zip(multiples.0).filter(|term| term.1 != 0);
        let total: Option<i64> = terms
            .map(|(&form, multiple)| Some(most(form * multiple.signum())? * multiple.abs()))
            .sum();
        Some((mix(&forms, multiples), total?)).filter(|sum| (1..=MAX_NORM).contains(&sum.0.norm()))
    };
    Ok(mixtures(automaton, &forms, signed, budget)?.0.generators().filter_map(sum).collect())
}

/// The faces of the cone of `automaton`, over n and this many `results`, simplest first.
pub fn faces(
    automaton: &WeightedAutomaton,
    results: usize,
    budget: &mut Budget,
) -> Result<Vec<Vector>, Limit> {
    Ok(Cone::of(automaton, results, budget)?.faces)
}

/// The cone that the weights of an automaton's cycles span.
#[derive(Default)]
pub struct Cone {
    /// Simplest first.
    pub faces: Vec<Vector>,
    /// The weights of some simple cycles, with one on each edge of the cone.
    cycles: Vec<Vector>,
}

impl Cone {
    /// That of `automaton`, over n and this many `results`.
    pub fn of(
        automaton: &WeightedAutomaton,
        results: usize,
        budget: &mut Budget,
    ) -> Result<Self, Limit> {
        let axes = Vec::from_iter((0..=results).map(Vector::unit));
        let (dual, cycles) = mixtures(automaton, &axes, 0, budget)?;
        Ok(Self { faces: simplest_faces(&dual), cycles })
    }

    /// The weight of a cycle on each edge. No other cycle lies on all its faces, and on more.
    pub fn edges(&self) -> impl Iterator<Item = Vector> {
        let is_on_all_faces_of = |cycle: Vector, other: Vector| {
            self.faces.iter().all(|face| face.dot(other) != 0 || face.dot(cycle) == 0)
        };
        self.cycles.iter().copied().filter(move |&cycle| {
            let mut others = self.cycles.iter();
            others
                .all(|&other| !is_on_all_faces_of(other, cycle) || is_on_all_faces_of(cycle, other))
        })
    }
}

fn simplest_faces(cone: &DualCone) -> Vec<Vector> {
    let mut faces: Vec<Vector> =
        cone.rays.iter().flat_map(|&ray| DualCone::simplest(ray, &cone.lines)).collect();
    for (index, &line) in cone.lines.iter().enumerate() {
        let others = [&cone.lines[..index], &cone.lines[index + 1..]].concat();
        faces.extend(
            [line]
                .into_iter()
                .chain(DualCone::simplest(line, &others))
                .flat_map(|form| [form, -form]),
        );
    }
    faces.sort_unstable_by_key(|face| (face.norm(), *face));
    faces.dedup();
    faces
}
