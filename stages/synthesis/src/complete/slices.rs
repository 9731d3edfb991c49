//! Why a hole is one, read off the automaton.
//!
//! A *slice* is the conditional automaton of some atoms that hold at the hole. The hole is explained
//! once a slice is empty, or the hole lies beyond one of its faces. Until then the slice is narrowed,
//! first in the two ways that cost no dimension:
//!
//! - To the hole's residue classes, where the cycles keep to a lattice.
//! - By *peeling* off the series that lie on a face. They often keep to a part of the automaton of
//!   their own, and hide the shape of the rest.
//!
//! Only then is it *cut* through the hole, parallel to a face nearby. Holes line up along faces, so a
//! few cuts close to faces explain many holes, and those are tried first. One cut for each dimension
//! leaves the hole alone.
//!
//! On six values, `nb_increasing_terrace` obeys 5·R <= 2·n, and (n, R) = (25, 10) is a hole on that
//! face. The cut 2·n - 5·R = 0 leaves a slice whose cycles all have length 10, and the part of it with
//! n mod 10 = 5 is empty. So no series has 2·n = 5·R and n mod 10 = 5.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::ops::ControlFlow::{self, Break, Continue};
use std::rc::Rc;

use tsinv_model::internal::{Atom, Budget, Limit, Query, Vector, WeightedAutomaton};

use super::lattice::congruences;
use super::options::Options;
use crate::conditional::restrict;
use crate::cone;

/// The steps that one pass over a slice costs for each arc.
const ARC_STEPS: usize = 4;

/// Explains the holes of an automaton.
#[derive(Clone, Copy)]
pub struct Slicer<'a> {
    pub automaton: &'a WeightedAutomaton,
    pub results: usize,
    pub options: &'a Options,
}

/// A face of a slice, as seen from the hole.
#[derive(Clone, Copy)]
struct Face {
    form: Vector,
    /// The least value of the form in the slice.
    least: i64,
    /// How far above that the hole lies.
    slack: i64,
    /// The same in hundredths of a step, where a form with large coefficients takes large steps. It is
    /// 0 if the form is bounded above too, since cuts along it then come to an end.
    distance: i64,
}

impl Face {
    /// The cut through the hole along it.
    fn cut(&self) -> Atom {
        Atom::equal(self.form, self.least + self.slack)
    }
}

/// A slice that does not explain the hole.
struct Slice<'a> {
    atoms: Vec<Atom>,
    automaton: Cow<'a, WeightedAutomaton>,
    /// Nearest first.
    faces: Vec<Face>,
}

/// What ends the work on a hole.
enum End {
    /// These atoms hold at the hole, and of no series.
    Explained(Vec<Atom>),
    Stopped(Limit),
}

/// A step that either ends the work on a hole, or gives a `T` to go on with.
type Progress<T> = ControlFlow<End, T>;

fn unless_stopped<T>(outcome: Result<T, Limit>) -> Progress<T> {
    outcome.map_or_else(|limit| Break(End::Stopped(limit)), Continue)
}

impl Slicer<'_> {
    /// Atoms that hold at `hole` and of no series, with as few cuts among them as can be found.
    pub fn explain(self, hole: Vector, budget: &mut Budget) -> Result<Option<Vec<Atom>>, Limit> {
        match (Slicing { slicer: self, hole, budget }).nearest_first() {
            Break(End::Explained(atoms)) => Ok(Some(atoms)),
            Break(End::Stopped(limit)) => Err(limit),
            Continue(()) => Ok(None),
        }
    }
}

/// The work on one hole.
struct Slicing<'a, 'b> {
    slicer: Slicer<'a>,
    hole: Vector,
    budget: &'b mut Budget,
}

impl<'a> Slicing<'a, '_> {
    fn nearest_first(&mut self) -> Progress<()> {
        let options = self.slicer.options;
        let (mut next, mut cost) =
            (self.slice(Vec::new(), Cow::Borrowed(self.slicer.automaton))?, 0);
        // Each cut that is still to be made, with the slice that it cuts, by cost and then by age.
        let (mut pending, mut age) = (BTreeMap::new(), 0..);
        loop {
            if let Some(slice) = next.map(Rc::new) {
                self.by_residues(&slice)?;
                let peeled = self.by_peeling(&slice)?.map(Rc::new);
                let mut cuts = Vec::new();
                for (slice, most) in
                    [(Some(slice), options.nearest_faces), (peeled, options.uncovered_faces)]
                {
                    let Some(slice) = slice else { continue };
                    for face in self.new_faces(&slice, &mut cuts, most)? {
                        let cost = cost + face.distance + options.cut_cost;
                        pending.insert((cost, age.next()), (slice.clone(), face.cut()));
                    }
                }
            }
            let Some(((least, _), (slice, cut))) = pending.pop_first() else { return Continue(()) };
            (next, cost) = (self.narrowed(&slice, &[cut])?, least);
        }
    }

    /// Narrows `slice` to the hole's residue classes, as long as its cycles keep to a lattice.
    fn by_residues(&mut self, slice: &Slice) -> Progress<()> {
        let mut narrower = None;
        for _ in 0..self.slicer.options.residue_rounds {
            let current = narrower.as_ref().unwrap_or(slice);
            unless_stopped(self.budget.spend(current.automaton.arcs().len() * ARC_STEPS))?;
            let kept = congruences(&current.automaton, self.slicer.results, self.hole);
            let Some(new) = self.first_new(&current.atoms, kept)? else { break };
            let Some(next) = self.narrowed(current, &[new])? else { break };
            narrower = Some(next);
        }
        Continue(())
    }

    /// Peels one layer after another off the nearest faces that the hole does not lie on, and
    /// returns what is left.
    fn by_peeling(&mut self, slice: &Slice) -> Progress<Option<Slice<'a>>> {
        let (mut peeled, options) = (None, self.slicer.options);
        for _ in 0..options.layers {
            let current = peeled.as_ref().unwrap_or(slice);
            let apart =
                current.faces.iter().filter(|face| face.slack > 0).take(options.nearest_faces);
            let inside =
                Vec::from_iter(apart.map(|face| Atom::at_least(face.form, face.least + 1)));
            if inside.is_empty() {
                break;
            }
            let Some(next) = self.narrowed(current, &inside)? else { break };
            self.by_residues(peeled.insert(next))?;
        }
        Continue(peeled)
    }

    /// The nearest faces of `slice`, at `most` so many, whose cuts differ from no cut and from the
    /// `cuts` so far. Theirs join those.
    fn new_faces(
        &mut self,
        slice: &Slice,
        cuts: &mut Vec<Atom>,
        most: usize,
    ) -> Progress<Vec<Face>> {
        let mut faces = Vec::new();
        for &face in &slice.faces {
            let mut is_new = faces.len() < most;
            for &other in [Atom::TRUE].iter().chain(&*cuts) {
                is_new =
                    is_new && !self.follows(&[&slice.atoms[..], &[other]].concat(), face.cut())?;
            }
            if is_new {
                cuts.push(face.cut());
                faces.push(face);
            }
        }
        Continue(faces)
    }

    /// The part of `slice` where `further` atoms hold, unless it is too large to build.
    fn narrowed(&mut self, slice: &Slice, further: &[Atom]) -> Progress<Option<Slice<'a>>> {
        let steps = self.slicer.options.slice_steps;
        let built = self.budget.share(steps, |budget| restrict(&slice.automaton, further, budget));
        unless_stopped(self.budget.check())?;
        let Ok((automaton, _)) = built else { return Continue(None) };
        self.slice([&slice.atoms, further].concat(), Cow::Owned(automaton))
    }

    /// Looks at the hole from the faces of `automaton`, the conditional automaton of `atoms`.
    fn slice(
        &mut self,
        mut atoms: Vec<Atom>,
        automaton: Cow<'a, WeightedAutomaton>,
    ) -> Progress<Option<Slice<'a>>> {
        if automaton.states().is_empty() {
            return Break(End::Explained(atoms));
        }
        let Slicer { results, options, .. } = self.slicer;
        let forms = self.budget.share(options.slice_steps, |b| cone::faces(&automaton, results, b));
        let Ok(mut forms) = forms else { return Continue(None) };
        // What a result counts, and what it does not, is often what a pattern or a rule speaks of.
        let units = (1..=results).map(Vector::unit);
        for form in units
            .flat_map(|unit| [unit, Vector::LENGTH - unit].into_iter().take(options.plain_forms))
        {
            if !forms.contains(&form) {
                forms.push(form);
            }
        }
        let mut faces = Vec::new();
        for &form in &forms {
            unless_stopped(self.budget.spend(automaton.arcs().len() * ARC_STEPS))?;
            let Ok(distances) = automaton.distances(form) else { continue };
            let Some(least) = automaton.least(form, &distances) else { continue };
            let slack = form.dot(self.hole) - least;
            if slack < 0 {
                atoms.push(Atom::at_most(form, least - 1));
                return Break(End::Explained(atoms));
            }
            let distance = if forms.contains(&-form) { 0 } else { 100 * slack / form.norm() };
            faces.push(Face { form, least, slack, distance });
        }
        faces.sort_by_key(|face| face.distance);
        Continue(Some(Slice { atoms, automaton, faces }))
    }

    /// The first of `candidates` that does not follow from `atoms`.
    fn first_new(&mut self, atoms: &[Atom], candidates: Vec<Atom>) -> Progress<Option<Atom>> {
        for candidate in candidates {
            if !self.follows(atoms, candidate)? {
                return Continue(Some(candidate));
            }
        }
        Continue(None)
    }

    fn follows(&mut self, atoms: &[Atom], atom: Atom) -> Progress<bool> {
        let against = Query::new(self.slicer.results).require(atoms).require(&[atom.negated()]);
        Continue(unless_stopped(against.any_point(self.budget))?.is_none())
    }
}
