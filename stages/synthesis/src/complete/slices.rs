//! Why a hole is one, read off the automaton with no sample.
//!
//! A slice is the conditional automaton of some atoms that hold at the hole. The hole is explained
//! once it lies beyond a face of a slice. Until then the slice is cut down further: to the hole's
//! residue class, which costs no dimension, and else to the hole's own distance from a face nearby.
//! The fewer such cuts, the more holes the explanation covers, and three leave the hole alone.
//!
//! On six values, `nb_increasing_terrace` obeys 5·R <= 2·n, and (n, R) = (25, 10)
//! is a hole on that face. The cut 2·n - 5·R = 0 leaves a slice whose cycles all have length 10, and
//! the part of it with n mod 10 = 5 is empty. So no series has 2·n = 5·R and n mod 10 = 5.

use std::cmp::Ordering;
use std::collections::VecDeque;

use tsinv_model::internal::{Atom, Budget, Limit, Query, Vector, WeightedAutomaton};

use super::lattice::congruences;
use crate::conditional::restrict;
use crate::cone;

/// How many of the faces of a slice, the nearest, are cut along.
const NEAREST: usize = 3;
/// The most congruences that one slice is cut down by.
const MAX_CONGRUENCES: usize = 3;
/// The steps that building one slice may take.
const SLICE_STEPS: u64 = 2_000_000;
/// The same for a slice that is tried on the chance that it is empty.
const UNCOUNTED_STEPS: u64 = 500_000;
/// The steps that one pass over a slice costs for each arc, and that trying all small forms does.
const ARC_STEPS: usize = 4;
const LATTICE_STEPS: usize = 2_000;

/// A face of a slice, as seen from the hole.
#[derive(Clone, Copy)]
struct Wall {
    form: Vector,
    /// The least value of the form in the slice.
    least: i64,
    /// How far above that the hole lies.
    slack: i64,
}

impl Wall {
    /// Compares the distances from the hole. A form with large coefficients takes large steps.
    fn nearer(&self, other: &Self) -> Ordering {
        (self.slack * other.form.norm()).cmp(&(other.slack * self.form.norm()))
    }
}

/// A slice that does not explain the hole, which lies within all its walls.
struct Slice {
    atoms: Vec<Atom>,
    /// Nearest first.
    walls: Vec<Wall>,
    /// The hole's residue classes that its cycles keep to.
    congruences: Vec<Atom>,
}

/// What a slice shows of the hole.
enum View {
    /// These atoms hold at the hole, and of no series.
    Explained(Vec<Atom>),
    Inside(Slice),
    /// The slice is too large.
    Unknown,
}

/// Explains one hole of an automaton.
pub struct Slicer<'a> {
    pub automaton: &'a WeightedAutomaton,
    pub results: usize,
    pub hole: Vector,
}

impl Slicer<'_> {
    /// Atoms that hold at the hole and of no series, with as few cuts among them as can be found.
    pub fn explain(&self, budget: &mut Budget) -> Result<Option<Vec<Atom>>, Limit> {
        if let Some(atoms) = self.by_uncounted(budget)? {
            return Ok(Some(atoms));
        }
        let mut pending: VecDeque<Vec<Atom>> = VecDeque::from([Vec::new()]);
        while let Some(cuts) = pending.pop_front() {
            let slice = match self.view(cuts, budget)? {
                View::Explained(atoms) => return Ok(Some(atoms)),
                View::Inside(slice) => slice,
                View::Unknown => continue,
            };
            for narrowing in [Self::by_residues, Self::off_the_walls] {
                if let Some(atoms) = narrowing(self, &slice, budget)? {
                    return Ok(Some(atoms));
                }
            }
            if slice.atoms.len() <= self.results {
                pending.extend(self.next_cuts(&slice, budget)?);
            }
        }
        Ok(None)
    }

    /// An explanation by the number of values that one result does not count, alone. That is no
    /// face if runs have a greatest width, but it is what a least width between them speaks of.
    fn by_uncounted(&self, budget: &mut Budget) -> Result<Option<Vec<Atom>>, Limit> {
        for axis in 1..=self.results {
            let form = Vector::LENGTH - Vector::unit(axis);
            let atoms = vec![Atom::equal(form, form.dot(self.hole))];
            let slice = budget.share(UNCOUNTED_STEPS, |b| restrict(self.automaton, &atoms, b));
            if slice.is_ok_and(|(slice, _)| slice.states().is_empty()) {
                return Ok(Some(atoms));
            }
        }
        budget.check().map(|()| None)
    }

    /// Builds the slice of `atoms`, and looks at the hole from its faces.
    fn view(&self, mut atoms: Vec<Atom>, budget: &mut Budget) -> Result<View, Limit> {
        let built = budget.share(SLICE_STEPS, |budget| {
            let (automaton, _) = restrict(self.automaton, &atoms, budget).ok()?;
            Some((cone::faces(&automaton, self.results, budget).ok()?, automaton))
        });
        budget.check()?;
        let Some((faces, automaton)) = built else { return Ok(View::Unknown) };
        if automaton.states().is_empty() {
            return Ok(View::Explained(atoms));
        }
        let mut walls = Vec::new();
        for form in faces {
            budget.spend(automaton.arcs().len() * ARC_STEPS)?;
            let Ok(distances) = automaton.distances(form) else { continue };
            let Some(least) = automaton.least(form, &distances) else { continue };
            let slack = form.dot(self.hole) - least;
            if slack < 0 {
                atoms.push(Atom::at_most(form, least - 1));
                return Ok(View::Explained(atoms));
            }
            walls.push(Wall { form, least, slack });
        }
        walls.sort_by(Wall::nearer);
        budget.spend(automaton.arcs().len() * ARC_STEPS + LATTICE_STEPS)?;
        let congruences = congruences(&automaton, self.results, self.hole);
        Ok(View::Inside(Slice { atoms, walls, congruences }))
    }

    /// Cuts `slice` down to the hole's residue classes, one by one, until that explains the hole.
    fn by_residues(&self, slice: &Slice, budget: &mut Budget) -> Result<Option<Vec<Atom>>, Limit> {
        let (mut atoms, mut options) = (slice.atoms.clone(), slice.congruences.clone());
        for _ in 0..MAX_CONGRUENCES {
            let Some(congruence) = self.first_new(&atoms, options, budget)? else { break };
            atoms.push(congruence);
            match self.view(atoms, budget)? {
                View::Explained(atoms) => return Ok(Some(atoms)),
                View::Inside(smaller) => (atoms, options) = (smaller.atoms, smaller.congruences),
                View::Unknown => break,
            }
        }
        Ok(None)
    }

    /// Leaves out the series that lie on a wall which the hole does not. They often keep to a part
    /// of the automaton of their own, and hide the shape of the rest.
    fn off_the_walls(
        &self,
        slice: &Slice,
        budget: &mut Budget,
    ) -> Result<Option<Vec<Atom>>, Limit> {
        let apart = slice.walls.iter().filter(|wall| wall.slack > 0).take(NEAREST);
        let mut atoms = slice.atoms.clone();
        atoms.extend(apart.map(|wall| Atom::at_least(wall.form, wall.least + 1)));
        match self.view(atoms, budget)? {
            View::Explained(atoms) => Ok(Some(atoms)),
            View::Inside(smaller) => self.by_residues(&smaller, budget),
            View::Unknown => Ok(None),
        }
    }

    /// The atoms of the slices that one more cut through the hole gives, along each of the nearest
    /// walls. A cut that gives the same as none, or as another, is left out.
    fn next_cuts(&self, slice: &Slice, budget: &mut Budget) -> Result<Vec<Vec<Atom>>, Limit> {
        let mut next: Vec<Vec<Atom>> = Vec::new();
        for wall in &slice.walls {
            let cut = Atom::equal(wall.form, wall.least + wall.slack);
            let mut new = next.len() < NEAREST;
            for other in [&slice.atoms].into_iter().chain(&next) {
                new = new && !self.follows(other, cut, budget)?;
            }
            if new {
                next.push([&slice.atoms[..], &[cut]].concat());
            }
        }
        Ok(next)
    }

    /// The first of `options` that does not follow from `atoms`.
    fn first_new(
        &self,
        atoms: &[Atom],
        options: Vec<Atom>,
        budget: &mut Budget,
    ) -> Result<Option<Atom>, Limit> {
        for option in options {
            if !self.follows(atoms, option, budget)? {
                return Ok(Some(option));
            }
        }
        Ok(None)
    }

    fn follows(&self, atoms: &[Atom], atom: Atom, budget: &mut Budget) -> Result<bool, Limit> {
        let query = Query::new(self.results).require(atoms).require(&[atom.negated()]);
        Ok(query.any_point(budget)?.is_none())
    }
}
