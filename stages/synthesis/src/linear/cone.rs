//! The faces of the cone of cycle weights: the forms that no cycle makes negative, and that are not
//! sums of others. These are exactly the slopes of the tightest linear invariants.
//!
//! The double description method cuts the space of forms by one cycle at a time. Cycles are never
//! listed: a shortest-path search either confirms a form or returns a cycle that cuts it off.

use tsinv_model::{Budget, Limit, Vector, WeightedAutomaton};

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

/// The faces of the cone of `automaton`, over n and this many `results`, simplest first.
pub fn faces(
    automaton: &WeightedAutomaton,
    results: usize,
    budget: &mut Budget,
) -> Result<Vec<Vector>, Limit> {
    let lines = (0..=results).rev().map(Vector::unit).collect();
    let mut cone = DualCone { lines, rays: Vec::new(), cycles: Vec::new() };
    let mut confirmed: Vec<Vector> = Vec::new();
    loop {
        let Some(form) = cone.generators().find(|form| !confirmed.contains(form)) else { break };
        budget.spend(automaton.arcs().len() * 8 + cone.rays.len().pow(3))?;
        if form.norm() > 1 << 20 {
            return Err(Limit::Overflow);
        }
        match automaton.distances(form) {
            Ok(_) => confirmed.push(form),
            Err(cycle) => cone.cut(cycle.primitive()),
        }
    }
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
    Ok(faces)
}
