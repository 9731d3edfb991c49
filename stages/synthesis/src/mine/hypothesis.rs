//! The stage `mine`: the conjunctions of the paper's atomic relations that hold on some hole and on
//! no feasible point of the mined lengths. The paper calls them consistent functions.
//!
//! A relation is the bit set of the points at which it holds, and a depth-first search intersects
//! these. A conjunction that is consistent is not extended, since it subsumes its extensions.

use std::ops::Range;

use tsinv_model::internal::{Atom, Budget, Formula, Limit, Maximum};

use super::data::Data;
use super::relations::relations;
use crate::settings::Settings;
use crate::solution::Solution;

/// The most memory for the functions of one job.
const MAX_MEGABYTES: usize = 64;

/// The consistent functions of a sample.
#[derive(Default)]
pub struct Hypothesis {
    relations: Vec<Vec<Atom>>,
    /// The indices of the relations of each function, end to end.
    members: Vec<usize>,
    /// Where each function lies in `members`.
    functions: Vec<Range<usize>>,
    /// The holes on which each function holds, end to end.
    holes: Vec<u64>,
}

struct Search {
    /// The first word of the holes in a set of points. The feasible points come before it.
    boundary: usize,
    /// For each relation, the points at which it holds.
    truths: Vec<Vec<u64>>,
    /// The relations of the conjunction that is being extended.
    chosen: Vec<usize>,
    /// A step combines two words of bit sets.
    budget: Budget,
    found: Hypothesis,
}

fn meet(a: &[u64], b: &[u64]) -> bool {
    a.iter().zip(b).any(|(a, b)| a & b != 0)
}

fn is_subset(part: &[u64], whole: &[u64]) -> bool {
    part.iter().zip(whole).all(|(part, whole)| part & !whole == 0)
}

fn common<'a>(a: &'a [u64], b: &'a [u64]) -> impl Iterator<Item = u64> + 'a {
    a.iter().zip(b).map(|(a, b)| a & b)
}

impl Search {
    /// Extends the chosen relations, which hold on `points`, by up to `room` of `options`.
    fn extend(&mut self, points: &[u64], options: &[usize], room: u32) -> Result<(), Limit> {
        self.budget.spend(options.len() * points.len())?;
        let (feasible, holes) = points.split_at(self.boundary);
        let mut narrowing = Vec::new();
        for &option in options {
            let truth = &self.truths[option];
            let (on_feasible, on_holes) = truth.split_at(self.boundary);
            if !meet(holes, on_holes) {
                continue;
            }
            if !meet(feasible, on_feasible) {
                self.found.push(&self.chosen, option, common(holes, on_holes))?;
            } else if room > 1 && !is_subset(points, truth) {
                narrowing.push(option);
            }
        }
        let mut narrowed = Vec::new();
        for (index, &option) in narrowing.iter().enumerate() {
            narrowed.clear();
            narrowed.extend(common(points, &self.truths[option]));
            self.chosen.push(option);
            self.extend(&narrowed, &narrowing[index + 1..], room - 1)?;
            self.chosen.pop();
        }
        Ok(())
    }
}

impl Hypothesis {
    /// Mines the `data` of results with these `maxima`. At a limit it keeps the functions that it has.
    pub fn mine(
        data: &Data,
        maxima: &[Option<&Maximum>],
        settings: &Settings,
        found: &mut Solution,
    ) -> Self {
        let (sample, bounds) = (&data.sample, &settings.mining);
        if bounds.atoms == 0 {
            return Self::default();
        }
        let relations = relations(maxima, bounds);
        let options: Vec<usize> = (0..relations.len()).collect();
        let mut search = Search {
            boundary: sample.boundary,
            truths: relations.iter().map(|atoms| sample.truth(atoms)).collect(),
            chosen: Vec::new(),
            budget: settings.stage_budget(),
            found: Self { relations, ..Self::default() },
        };
        found.note("mine", search.extend(sample.everything(), &options, bounds.atoms));
        found.description.tally.mined = search.found.len() as u64;
        search.found
    }

    /// Adds the function of the relations `first` and `last`, which holds on `holes`.
    fn push(
        &mut self,
        first: &[usize],
        last: usize,
        holes: impl Iterator<Item = u64>,
    ) -> Result<(), Limit> {
        let start = self.members.len();
        self.members.extend_from_slice(first);
        self.members.push(last);
        self.functions.push(start..self.members.len());
        self.holes.extend(holes);
        let bytes = size_of_val(&self.members[..])
            + size_of_val(&self.functions[..])
            + size_of_val(&self.holes[..]);
        if bytes > MAX_MEGABYTES << 20 { Err(Limit::Memory(MAX_MEGABYTES)) } else { Ok(()) }
    }

    /// The number of functions.
    pub fn len(&self) -> usize {
        self.functions.len()
    }

    /// The number of relations in function `index`.
    pub fn size(&self, index: usize) -> usize {
        self.functions[index].len()
    }

    /// The holes on which function `index` holds.
    pub fn holes(&self, index: usize) -> &[u64] {
        let words = self.holes.len() / self.len();
        &self.holes[index * words..][..words]
    }

    /// The invariant that function `index` holds of no series.
    pub fn formula(&self, index: usize) -> Formula {
        let members = &self.members[self.functions[index].clone()];
        Formula::new(members.iter().flat_map(|&relation| self.relations[relation].iter().copied()))
    }
}
