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
//! Only then is it *cut* through the hole, parallel to the nearest face. One cut for each dimension
//! leaves the hole alone, so that ends. But holes come in rows, and an explanation should cover a whole
//! row. So the caller names some further holes, and only atoms that hold at those too are used.
//!
//! On six values, `nb_increasing_terrace` obeys 5·R <= 2·n, and (n, R) = (25, 10) is a hole on that
//! face. The cut 2·n - 5·R = 0 leaves a slice whose cycles all weigh (10, 4), and the part of it with
//! R mod 4 = 2 is empty. So no series has 2·n = 5·R and R mod 4 = 2.

use std::borrow::Cow;
use std::ops::ControlFlow::{self, Break, Continue};

use tsinv_model::internal::{Atom, Budget, Limit, Query, Vector, WeightedAutomaton};

use super::lattice::congruences;
use super::options::Options;
use crate::conditional::{Stuck, restrict};
use crate::cone::Cone;

/// The steps that one pass over a slice costs for each arc.
const ARC_STEPS: usize = 4;

/// Explains the holes of an automaton.
#[derive(Clone, Copy)]
pub struct Slicer<'a> {
    pub automaton: &'a WeightedAutomaton,
    pub results: usize,
    pub options: &'a Options,
}

/// A face of a slice, as seen from the first hole.
#[derive(Clone, Copy)]
struct Face {
    form: Vector,
    /// The least value of the form in the slice.
    least: i64,
    /// How far above that the hole lies.
    slack: i64,
}

/// A slice that does not explain the holes.
struct Slice<'a> {
    atoms: Vec<Atom>,
    /// How many of those are cuts.
    cuts: usize,
    automaton: Cow<'a, WeightedAutomaton>,
    /// Nearest first.
    faces: Vec<Face>,
}

/// What ends the work on some holes.
enum End {
    /// These atoms hold at the holes, and of no series.
    Explained(Vec<Atom>),
    Stopped(Limit),
}

/// A step that either ends the work, or gives a `T` to go on with.
type Progress<T> = ControlFlow<End, T>;

fn unless_stopped<T>(outcome: Result<T, Limit>) -> Progress<T> {
    outcome.map_or_else(|limit| Break(End::Stopped(limit)), Continue)
}

impl Slicer<'_> {
    /// Atoms that hold at all `holes` and of no series, if such are found.
    pub fn explain(
        self,
        holes: &[Vector],
        budget: &mut Budget,
    ) -> Result<Option<Vec<Atom>>, Limit> {
        match (Slicing { slicer: self, holes, budget }).cut_by_cut() {
            Break(End::Explained(atoms)) => Ok(Some(atoms)),
            Break(End::Stopped(limit)) => Err(limit),
            Continue(()) => Ok(None),
        }
    }
}

/// The work on some holes.
struct Slicing<'a, 'b> {
    slicer: Slicer<'a>,
    holes: &'b [Vector],
    budget: &'b mut Budget,
}

impl<'a> Slicing<'a, '_> {
    fn cut_by_cut(&mut self) -> Progress<()> {
        let mut next = Some(self.slice(Vec::new(), 0, Cow::Borrowed(self.slicer.automaton))?);
        while let Some(slice) = next {
            let cut = self.nearest_cut(&slice)?;
            // A row of holes that is much thinner than the slice needs a cut in any case.
            let is_thin =
                (2..=self.slicer.results.saturating_sub(slice.cuts)).contains(&self.holes.len());
            let mut peeled = None;
            if cut.is_none() || !is_thin {
                self.by_residues(&slice)?;
                peeled = self.by_peeling(&slice)?;
            }
            next = match (cut, peeled) {
                (Some(cut), _) => self.cut(&slice, cut)?,
                // Peeling may have brought a face to light.
                (None, Some(peeled)) => match self.nearest_cut(&peeled)? {
                    Some(cut) => self.cut(&peeled, cut)?,
                    None => None,
                },
                (None, None) => None,
            };
        }
        Continue(())
    }

    /// Narrows `slice` to the holes' residue classes, as long as its cycles keep to a lattice.
    fn by_residues(&mut self, slice: &Slice) -> Progress<()> {
        let (mut narrower, options) = (None, self.slicer.options);
        for _ in 0..options.residue_rounds {
            let current = narrower.as_ref().unwrap_or(slice);
            unless_stopped(self.budget.spend(current.automaton.arcs().len() * ARC_STEPS))?;
            let kept = congruences(&current.automaton, self.slicer.results, self.holes[0]);
            let Some(new) = self.first_new(current, kept)? else { break };
            let Some(next) = self.tried(current, &[new])? else { break };
            narrower = Some(next);
        }
        Continue(())
    }

    /// Peels one layer after another off the nearest faces that the holes do not lie on, and returns
    /// what is left.
    fn by_peeling(&mut self, slice: &Slice) -> Progress<Option<Slice<'a>>> {
        let (mut peeled, options) = (None, self.slicer.options);
        for _ in 0..options.layers {
            let current = peeled.as_ref().unwrap_or(slice);
            let inside = current.faces.iter().map(|face| Atom::at_least(face.form, face.least + 1));
            let inside =
                Vec::from_iter(inside.filter(|&atom| self.holds(atom)).take(options.peeled_faces));
            if inside.is_empty() {
                break;
            }
            let Some(next) = self.tried(current, &inside)? else { break };
            self.by_residues(peeled.insert(next))?;
        }
        Continue(peeled)
    }

    /// The cut through all holes along the nearest face of `slice` that has one.
    fn nearest_cut(&mut self, slice: &Slice) -> Progress<Option<Atom>> {
        let cut = |face: &Face| Atom::equal(face.form, face.least + face.slack);
        self.first_new(slice, slice.faces.iter().map(cut).collect())
    }

    /// The first of `candidates` that holds at all holes, and does not follow from the atoms of `slice`.
    fn first_new(&mut self, slice: &Slice, candidates: Vec<Atom>) -> Progress<Option<Atom>> {
        for candidate in candidates {
            let against = Query::new(self.slicer.results)
                .require(&slice.atoms)
                .require(&[candidate.negated()]);
            if self.holds(candidate) && unless_stopped(against.any_point(self.budget))?.is_some() {
                return Continue(Some(candidate));
            }
        }
        Continue(None)
    }

    fn holds(&self, atom: Atom) -> bool {
        self.holes.iter().all(|&hole| atom.holds(hole))
    }

    fn cut(&mut self, slice: &Slice, cut: Atom) -> Progress<Option<Slice<'a>>> {
        self.narrowed(slice, &[cut], slice.cuts + 1)
    }

    /// The part of `slice` where `further` atoms hold, unless it takes more steps than a trial is worth.
    fn tried(&mut self, slice: &Slice, further: &[Atom]) -> Progress<Option<Slice<'a>>> {
        let (slicer, holes) = (self.slicer, self.holes);
        let narrow = |budget: &mut Budget| {
            Slicing { slicer, holes, budget }.narrowed(slice, further, slice.cuts)
        };
        match self.budget.share(slicer.options.trial_steps, narrow) {
            Break(End::Stopped(_)) => unless_stopped(self.budget.check().map(|()| None)),
            progress => progress,
        }
    }

    /// The part of `slice` where `further` atoms hold, which then has this many `cuts`.
    fn narrowed(
        &mut self,
        slice: &Slice,
        further: &[Atom],
        cuts: usize,
    ) -> Progress<Option<Slice<'a>>> {
        match restrict(&slice.automaton, further, self.budget) {
            Ok((automaton, _)) => Continue(Some(self.slice(
                [&slice.atoms, further].concat(),
                cuts,
                Cow::Owned(automaton),
            )?)),
            Err(Stuck::Limit(limit)) => Break(End::Stopped(limit)),
            Err(Stuck::Unbounded) => Continue(None),
        }
    }

    /// Looks at the holes from the faces of `automaton`, the conditional automaton of `atoms`.
    fn slice(
        &mut self,
        mut atoms: Vec<Atom>,
        cuts: usize,
        automaton: Cow<'a, WeightedAutomaton>,
    ) -> Progress<Slice<'a>> {
        if automaton.states().is_empty() {
            return Break(End::Explained(atoms));
        }
        let cone = unless_stopped(Cone::of(&automaton, self.slicer.results, self.budget))?;
        let (edges, mut faces) = (Vec::from_iter(cone.edges()), Vec::<Face>::new());
        let uncounted = (1..=self.slicer.results).map(|axis| Vector::LENGTH - Vector::unit(axis));
        let uncounted = uncounted
            .filter(|form| self.slicer.options.uncounted_values && !cone.faces.contains(form));
        for form in cone.faces.iter().copied().chain(uncounted) {
            unless_stopped(self.budget.spend(automaton.arcs().len() * ARC_STEPS))?;
            let Ok(distances) = automaton.distances(form) else { continue };
            let Some(least) = automaton.least(form, &distances) else { continue };
            let beyond = Atom::at_most(form, least - 1);
            if self.holds(beyond) {
                atoms.push(beyond);
                return Break(End::Explained(atoms));
            }
            // Within a cut, one face can be written in several ways.
            let slack = form.dot(self.holes[0]) - least;
            let is_same = |face: &Face| face.slack == slack && is_level(face.form - form, &edges);
            if !faces.iter().any(is_same) {
                faces.push(Face { form, least, slack });
            }
        }
        // A form that no cycle changes has only a few values, so a cut along it comes first. One with
        // large coefficients takes large steps.
        faces.sort_by_key(|face| {
            (!is_level(face.form, &edges), 100 * face.slack / face.form.norm())
        });
        Continue(Slice { atoms, cuts, automaton, faces })
    }
}

fn is_level(form: Vector, cycles: &[Vector]) -> bool {
    cycles.iter().all(|&cycle| form.dot(cycle) == 0)
}
