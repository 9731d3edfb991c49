//! Simulated annealing. It can find solutions, but never show that there is none.
//!
//! The *energy* of a candidate is how far its results are from their ranges: with `nb_peak=5`, a word
//! with 3 peaks has the energy 2. A move changes a short stretch of a segment that has energy. Most
//! moves only rearrange it, since that keeps most of the results. A move that adds energy is kept
//! with a chance that falls with the temperature. A term that stays unmet may gain weight, until it is
//! worth mending at the cost of others.

mod series;
mod words;

use std::collections::BTreeSet;
use std::ops::Range;

use fastrand::Rng;

pub use self::series::Series;
pub use self::words::Words;

use super::euler::transpose;
use super::method::{MILLISECOND, Method, Turn, Work, luby};
use super::options::Cooling;

/// What a move costs, beside the energies.
const MOVE_WORK: Work = 80;
/// The work between two measurements of the whole candidate, for each place.
const MEASURING_GAP: Work = 5000;

/// A candidate solution. Its energy is a sum of terms, each of which reads a range of its places.
pub trait Candidate {
    type Solution;

    /// The number of its places, and those that each term reads.
    fn terms(&self) -> (usize, Vec<Range<usize>>);
    /// Starts afresh.
    fn restart(&mut self, random: &mut Rng);
    /// Makes a random move within `stretch`, and gives the places that it changed, if any.
    fn change(&mut self, stretch: Range<usize>, random: &mut Rng) -> Option<Range<usize>>;
    /// The energy of `term` after the move that `changed` those places.
    fn energy(&mut self, term: usize, changed: &Range<usize>, work: &mut Work) -> f32;
    /// Keeps what [`energy`](Self::energy) last worked out for `term`.
    fn keep(&mut self, term: usize);
    /// Takes back the last move.
    fn undo(&mut self);
    /// The solution that it gives, if any, now that it has no energy.
    fn solution(&mut self, random: &mut Rng, work: &mut Work) -> Option<Self::Solution>;
}

pub struct Annealing<C> {
    candidate: C,
    cooling: Cooling,
    longest_move: usize,
    random: Rng,
    /// The number of places, and those of each term.
    length: usize,
    terms: Vec<Range<usize>>,
    /// The terms that read each stretch of `longest_move` places, or the one after it.
    nearby: Vec<Vec<usize>>,
    /// The energy of each term, and the terms that have any.
    energies: Vec<f32>,
    unmet: BTreeSet<usize>,
    /// How many times the energy of each term counts.
    weights: Vec<f32>,
    /// The moves made since the temperature was last at its highest, and how often that has been.
    moves: u64,
    coolings: u64,
    since_measured: Work,
    /// The terms that the current move touches, with their new energies.
    touched: Vec<(usize, f32)>,
}

impl<C: Candidate> Annealing<C> {
    pub fn new(candidate: C, cooling: Cooling, longest_move: usize, random: Rng) -> Self {
        let (length, terms) = candidate.terms();
        let mut nearby = vec![Vec::new(); length.div_ceil(longest_move)];
        for (term, places) in terms.iter().enumerate() {
            let first = (places.start / longest_move).saturating_sub(1);
            nearby[first..places.end.div_ceil(longest_move)].iter_mut().for_each(|n| n.push(term));
        }
        let energies = vec![0.0; terms.len()];
        Self {
            candidate,
            cooling,
            longest_move,
            random,
            length,
            terms,
            nearby,
            weights: vec![1.0; energies.len()],
            energies,
            unmet: BTreeSet::new(),
            moves: 0,
            coolings: 0,
            since_measured: 0,
            touched: Vec::new(),
        }
    }

    /// Works out each energy from the whole candidate.
    fn measure(&mut self, work: &mut Work) {
        for term in 0..self.terms.len() {
            let energy = self.candidate.energy(term, &(0..self.length), work);
            self.keep(term, energy);
        }
    }

    fn keep(&mut self, term: usize, energy: f32) {
        self.candidate.keep(term);
        let was_unmet = std::mem::replace(&mut self.energies[term], energy) > 0.0;
        match (was_unmet, energy > 0.0) {
            (false, true) => _ = self.unmet.insert(term),
            (true, false) => _ = self.unmet.remove(&term),
            _ => {}
        }
    }

    /// A random stretch that overlaps a term with energy.
    fn stretch(&mut self) -> Option<Range<usize>> {
        let from = self.random.usize(..self.terms.len());
        let term = *self.unmet.range(from..).next().or(self.unmet.first())?;
        self.weights[term] += self.cooling.weight_gain;
        let places = &self.terms[term];
        let size = self.random.usize(1..=self.longest_move.min(self.length));
        let starts = places.start.saturating_sub(size - 1)..places.end.min(self.length - size + 1);
        let start = self.random.usize(starts);
        Some(start..start + size)
    }

    fn try_move(&mut self, temperature: f32, work: &mut Work) -> Option<()> {
        let stretch = self.stretch()?;
        let changed = self.candidate.change(stretch, &mut self.random)?;
        let nearby = self.nearby[changed.start / self.longest_move].iter();
        let reads =
            |places: &Range<usize>| places.start < changed.end && changed.start < places.end;
        self.touched.clear();
        self.touched
            .extend(nearby.filter(|&&t| reads(&self.terms[t])).map(|&t| (t, self.energies[t])));

        // The most energy that the touched terms may have, if the move is to be kept.
        let mut allowance = -temperature * self.random.f32().ln();
        allowance +=
            self.touched.iter().map(|&(term, energy)| self.weights[term] * energy).sum::<f32>();
        for (term, energy) in &mut self.touched {
            *energy = self.candidate.energy(*term, &changed, work);
            allowance -= self.weights[*term] * *energy;
            if allowance < 0.0 {
                self.candidate.undo();
                return None;
            }
        }
        while let Some((term, energy)) = self.touched.pop() {
            self.keep(term, energy);
        }
        Some(())
    }
}

impl<C: Candidate> Method<C::Solution> for Annealing<C> {
    fn turn(&mut self, work: &mut Work) -> Turn<C::Solution> {
        let Cooling { hot, cold, moves_per_place, weight_decay, .. } = self.cooling;
        let moves = moves_per_place * self.length as u64 * luby(self.coolings);
        if self.unmet.is_empty() || self.moves >= moves {
            self.coolings += u64::from(!self.unmet.is_empty());
            self.moves = 0;
            self.candidate.restart(&mut self.random);
            self.measure(work);
        }
        let temperature = hot * (cold / hot).powf(self.moves as f32 / moves as f32);
        let end = *work + MILLISECOND;
        while !self.unmet.is_empty() && *work < end {
            self.try_move(temperature, work);
            self.moves += 1;
            *work += MOVE_WORK;
        }
        self.weights.iter_mut().for_each(|weight| *weight = 1.0 + (*weight - 1.0) * weight_decay);
        // The energies may have drifted, so they are measured again from time to time.
        self.since_measured += MILLISECOND;
        if self.unmet.is_empty() || self.since_measured > MEASURING_GAP * self.length as Work {
            self.since_measured = 0;
            self.measure(work);
        }
        let solution =
            self.unmet.is_empty().then(|| self.candidate.solution(&mut self.random, work));
        solution.flatten().map_or(Turn::Undecided, Turn::Drawn)
    }
}

/// Puts the items of `stretch` in another order.
fn rearrange<T>(stretch: &mut [T], random: &mut Rng) {
    let size = stretch.len();
    match random.u8(..7) {
        0 => stretch.swap(0, size - 1),
        1 => stretch.rotate_left(1),
        2 => stretch.rotate_right(1),
        3 => stretch.reverse(),
        4 => stretch.rotate_left(random.usize(..size)),
        _ => {
            let (a, b) = (random.usize(..=size), random.usize(..=size));
            transpose(stretch, a.min(b), a.abs_diff(b));
        }
    }
}
