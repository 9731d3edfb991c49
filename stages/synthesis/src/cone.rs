//! The faces of the cone of cycle weights: the forms that no cycle makes negative, and that are not
//! sums of others. These are exactly the slopes of the tightest linear invariants.

use tsinv_model::internal::{
    Atom, Budget, Form, Limit, Linear, Relation, StateId, Vector, WeightedAutomaton,
};

use crate::mixtures::{MAX_NORM, Mixtures, mix};

/// The most forms whose sums are looked at.
const MOST_FORMS: usize = 10;

/// Upper bounds that follow from `atoms` by adding them up, on forms that have a least value on
/// `automaton`. By Farkas's lemma there is one whenever the atoms keep to a face of the cone.
pub fn consequences<V: Linear>(
    automaton: &WeightedAutomaton<V>,
    atoms: &[Atom<V>],
    budget: &mut Budget,
) -> Result<Vec<(V, i64)>, Limit> {
    let upper_bounds = |atom: &Atom<V>| match atom.parts() {
        (form, Relation::Equal(value)) => vec![(form.clone(), value), (form.times(-1), -value)],
        (form, Relation::AtMost(most)) => vec![(form.clone(), most)],
        (form, Relation::AtLeast(least)) => vec![(form.times(-1), -least)],
        _ => Vec::new(),
    };
    let bounds: Vec<(V, i64)> = atoms.iter().flat_map(upper_bounds).collect();
    let most = |form: &V| bounds.iter().filter(|bound| bound.0 == *form).map(|it| it.1).min();
    let is_two_sided = |form: &V| most(&form.times(-1)).is_some();
    // A form with a bound on each side is taken once, with a multiple of either sign.
    let mut forms = Vec::from_iter(bounds.iter().map(|bound| bound.0.clone()));
    forms.retain(|form| !is_two_sided(form) || *form > form.times(-1));
    forms.sort_by_key(is_two_sided);
    forms.truncate(V::MOST_RESULTS.min(MOST_FORMS - 1) + 1);
    let signed = forms.iter().filter(|form| !is_two_sided(form)).count();
    let sum = |multiples: V| {
        let total = multiples.support().try_fold(0, |total: i64, place| {
            let multiple = multiples.at(place);
            let most = most(&forms[place].times(multiple.signum()))?;
            total.checked_add(most.checked_mul(multiple.abs())?)
        });
        Some((mix(&forms, &multiples), total?)).filter(|sum| (1..=MAX_NORM).contains(&sum.0.norm()))
    };
    Ok(Mixtures::of(automaton, &forms, signed, budget)?.generators().filter_map(sum).collect())
}

/// The faces of the convex hull of what the paths of `automaton` weigh, over n and this many
/// `results`: each a form and its least value, simplest first.
///
/// Let every path return to its start through a hub, and count the returns as one more result. Then
/// paths are cycles too, and the multiple of that count in a face of the cone is its constant.
pub fn hull(
    automaton: &WeightedAutomaton<Form>,
    results: usize,
    budget: &mut Budget,
) -> Result<Vec<(Form, i64)>, Limit> {
    let (returns, hub) = (results + 1, None::<StateId>);
    let closed = WeightedAutomaton::build([(hub, Form::default())], |state, arcs| {
        let Some(state) = state else {
            let starts = automaton.initial().iter();
            arcs.extend(starts.map(|(to, weight)| (0, Some(*to), weight.with(returns, 1))));
            return Ok(Some(Form::default()));
        };
        arcs.extend(automaton.leaving(state).iter().map(|it| (0, Some(it.to), it.weight.clone())));
        arcs.extend(automaton.ending(state).map(|weight| (0, hub, weight.clone())));
        Ok(None)
    })?;
    let axes = Vec::from_iter((0..=returns).map(Form::unit));
    let cone = Mixtures::of(&closed, &axes, 0, budget)?;
    let mut faces = Vec::from_iter(cone.generators().map(|it| (it.with(returns, 0), -it[returns])));
    faces.retain(|(form, _)| form.norm() > 0);
    faces.sort_by_key(|(form, _)| form.norm());
    Ok(faces)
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
        let dual = Mixtures::of(automaton, &axes, 0, budget)?;
        Ok(Self { faces: simplest_faces(&dual), cycles: dual.cycles })
    }

    /// The weight of a cycle on each edge. No other cycle lies on all its faces, and on more.
    pub fn edges(&self) -> impl Iterator<Item = Vector> {
        let is_on_all_faces_of = |cycle: Vector, other: Vector| {
            self.faces.iter().all(|face| face.dot(&other) != 0 || face.dot(&cycle) == 0)
        };
        self.cycles.iter().copied().filter(move |&cycle| {
            let mut others = self.cycles.iter();
            others
                .all(|&other| !is_on_all_faces_of(other, cycle) || is_on_all_faces_of(cycle, other))
        })
    }
}

fn simplest_faces(cone: &Mixtures<Vector>) -> Vec<Vector> {
    let mut faces: Vec<Vector> =
        cone.rays.iter().flat_map(|&ray| simplest(ray, &cone.lines)).collect();
    for (index, &line) in cone.lines.iter().enumerate() {
        let others = [&cone.lines[..index], &cone.lines[index + 1..]].concat();
        faces.extend(
            [line].into_iter().chain(simplest(line, &others)).flat_map(|form| [form, -form]),
        );
    }
    faces.sort_unstable_by_key(|face| (face.norm(), *face));
    faces.dedup();
    faces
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
