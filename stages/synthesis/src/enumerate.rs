//! The stage `enumerate`: the feasible points of each length, by dynamic programming.
//!
//! Each state has a bit set of the results of the paths that reach it. A cell's index is linear in
//! the results, so following an arc is one shift and one OR of whole words. If R2 takes four
//! bits, then (R1, R2) = (2, 5) is cell 37, and an arc that adds (1, 1) shifts a set by 17.

use std::ops::RangeInclusive;

use tsinv_model::internal::{Arc, Budget, DIMENSION, Limit, StateId, Vector, WeightedAutomaton};

/// The most that an enumeration may hold, and the same in 64-bit words.
const MAX_MEGABYTES: usize = 128;
const MAX_WORDS: usize = (MAX_MEGABYTES << 20) / 8;
/// So many words are shifted in one step of a budget.
const WORDS_IN_STEP: usize = 8;

/// Numbers the results of one length. The last result varies fastest.
#[derive(Clone, Debug)]
struct Grid {
    results: usize,
    /// For each result, the position of its lowest bit in an index, and its number of bits.
    fields: [(u32, u32); DIMENSION],
    /// For each length, the words that its cells take.
    words: Vec<usize>,
}

impl Grid {
    /// A grid with room for every path of `automaton` up to length `last`.
    fn new(automaton: &WeightedAutomaton, results: usize, last: usize) -> Result<Self, Limit> {
        let corners = corners(automaton, last);
        let corner = corners[last];
        let (mut fields, mut used) = ([(0, 0); DIMENSION], 0);
        for axis in (1..=results).rev() {
            fields[axis] = (used, i64::BITS - corner[axis].leading_zeros());
            used += fields[axis].1;
        }
        if used > MAX_WORDS.ilog2() + 6 {
            return Err(Limit::Memory(MAX_MEGABYTES));
        }
        let mut grid = Self { results, fields, words: Vec::new() };
        grid.words = corners.into_iter().map(|corner| grid.offset(corner) / 64 + 2).collect();
        Ok(grid)
    }

    /// How far adding `weight` moves a cell.
    #[inline]
    fn offset(&self, weight: Vector) -> usize {
        (1..=self.results).map(|axis| (weight[axis] as usize) << self.fields[axis].0).sum()
    }

    /// The length and the cell of `point`, if the grid has one for it.
    #[inline]
    fn locate(&self, point: Vector) -> Option<(usize, usize)> {
        let words = self.words.get(usize::try_from(point[0]).ok()?)?;
        let fits = (1..=self.results).all(|axis| (point[axis] as u64) >> self.fields[axis].1 == 0);
        fits.then(|| (point[0] as usize, self.offset(point))).filter(|(_, cell)| cell / 64 < *words)
    }

    /// The point in `cell` at `length`.
    #[inline]
    fn point(&self, length: usize, cell: usize) -> Vector {
        let field = |(lowest, bits): (u32, u32)| (cell >> lowest & ((1 << bits) - 1)) as i64;
        let mut point = Vector(self.fields.map(field));
        point[0] = length as i64;
        point
    }

    /// The bit set of each state at `length`, end to end, from those of the length `before`.
    fn reached(
        &self,
        automaton: &WeightedAutomaton,
        moves: &[Move],
        length: usize,
        before: &[u64],
    ) -> Vec<u64> {
        let words = self.words[length];
        let mut reached = vec![0; words * automaton.states().len()];
        for (state, weight) in starts(automaton, length) {
            or_shifted(&mut reached[state * words..][..words], &[1, 0], self.offset(weight));
        }
        if length > 0 {
            let words_before = self.words[length - 1];
            for &(from, to, shift) in moves {
                let source = &before[from * words_before..][..words_before];
                or_shifted(&mut reached[to * words..][..words], source, shift);
            }
        }
        reached
    }

    /// The bit set of the feasible cells of `length`, from those that each state has `reached`.
    fn feasible(&self, automaton: &WeightedAutomaton, length: usize, reached: &[u64]) -> Vec<u64> {
        let mut feasible = vec![0; self.words[length]];
        for (state, cells) in reached.chunks_exact(feasible.len()).enumerate() {
            if let Some(weight) = automaton.accepting(state) {
                or_shifted(&mut feasible, cells, self.offset(weight));
            }
        }
        feasible
    }
}

/// For each length up to `last`, the greatest value of each result on any path that is no longer.
fn corners(automaton: &WeightedAutomaton, last: usize) -> Vec<Vector> {
    let larger = |a: Vector, b: Vector| Vector(std::array::from_fn(|i| a[i].max(b[i])));
    let mut reach: Vec<Option<Vector>> = vec![None; automaton.states().len()];
    let (mut next, mut corners, mut corner) = (reach.clone(), Vec::new(), Vector::ZERO);
    for length in 0..=last as i64 {
        let arcs = automaton.arcs().iter();
        let steps = arcs.filter_map(|arc| Some((arc.to, reach[arc.from]? + arc.weight)));
        for (state, weight) in steps.chain(starts(automaton, length as usize)) {
            next[state] = Some(larger(next[state].unwrap_or_default(), weight));
            corner = larger(corner, weight + automaton.accepting(state).unwrap_or_default());
        }
        corners.push(corner);
        std::mem::swap(&mut reach, &mut next);
        next.fill(None);
    }
    corners
}

/// The initial states whose paths start with this `length`.
fn starts(automaton: &WeightedAutomaton, length: usize) -> impl Iterator<Item = (StateId, Vector)> {
    automaton.initial().iter().copied().filter(move |start| start.1[0] == length as i64)
}

/// The positions of the bits set in `words`, in increasing order.
#[inline]
pub fn ones(words: &[u64]) -> impl Iterator<Item = usize> {
    let (mut read, mut rest) = (0, 0u64);
    std::iter::from_fn(move || {
        while rest == 0 {
            rest = *words.get(read)?;
            read += 1;
        }
        let position = (read - 1) * 64 + rest.trailing_zeros() as usize;
        rest &= rest - 1;
        Some(position)
    })
}

/// Whether bit `index` of `words` is set.
fn bit(words: &[u64], index: usize) -> bool {
    words.get(index / 64).is_some_and(|word| word >> (index % 64) & 1 == 1)
}

/// ORs `source`, moved up by `shift` bits, into `target`. The top word of a source is empty.
#[inline]
fn or_shifted(target: &mut [u64], source: &[u64], shift: usize) {
    let (Some([first, rest @ ..]), bits) = (target.get_mut(shift / 64..), shift % 64) else {
        return;
    };
    *first |= source[0] << bits;
    for ((word, low), high) in rest.iter_mut().zip(source).zip(&source[1..]) {
        *word |= high << bits | (low >> 1) >> (63 - bits);
    }
}

/// An arc as the state that it leaves, the state that it enters, and how far it shifts a cell.
type Move = (StateId, StateId, usize);

/// The feasible points of an automaton with natural weights, for a range of lengths.
#[derive(Clone, Debug)]
pub struct Enumeration {
    grid: Grid,
    /// For each length, the bit set of its feasible cells. It is empty before the first length asked for.
    levels: Vec<Vec<u64>>,
}

impl Enumeration {
    /// Enumerates the points with this many `results` for the lengths `first` to `last`.
    pub fn new(
        automaton: &WeightedAutomaton,
        results: usize,
        first: usize,
        last: usize,
    ) -> Result<Self, Limit> {
        Self::within(automaton, results, first..=last, &mut Budget::new(u64::MAX))
    }

    /// Enumerates these `lengths` within a `budget`.
    pub(crate) fn within(
        automaton: &WeightedAutomaton,
        results: usize,
        lengths: RangeInclusive<usize>,
        budget: &mut Budget,
    ) -> Result<Self, Limit> {
        let (first, last) = lengths.into_inner();
        let (states, arcs) = (automaton.states().len(), automaton.arcs().len());
        budget.spend(arcs.saturating_mul(last))?;
        let grid = Grid::new(automaton, results, last)?;
        // The sets of the states are held for two lengths at once.
        let kept: usize = grid.words.iter().skip(first).sum();
        if kept + 2 * states * grid.words[last] > MAX_WORDS {
            return Err(Limit::Memory(MAX_MEGABYTES));
        }
        budget.spend(grid.words.iter().sum::<usize>() * (arcs + states) / WORDS_IN_STEP)?;

        let shift = |arc: &Arc| (arc.from, arc.to, grid.offset(arc.weight));
        let mut moves: Vec<Move> = automaton.arcs().iter().map(shift).collect();
        moves.sort_unstable();
        moves.dedup();
        let (mut levels, mut reached) = (Vec::with_capacity(last + 1), Vec::new());
        for length in 0..=last {
            reached = grid.reached(automaton, &moves, length, &reached);
            levels.push(if length < first {
                Vec::new()
            } else {
                grid.feasible(automaton, length, &reached)
            });
        }
        Ok(Self { grid, levels })
    }

    /// The last length.
    pub fn last(&self) -> usize {
        self.levels.len() - 1
    }

    /// The feasible points of one of its lengths, in increasing order.
    pub fn points(&self, length: usize) -> impl Iterator<Item = Vector> {
        ones(self.cells(length)).map(move |cell| self.grid.point(length, cell))
    }

    /// Whether some series reaches `point`, whose length must be one of those enumerated.
    #[inline]
    pub fn contains(&self, point: Vector) -> bool {
        self.grid.locate(point).is_some_and(|(length, cell)| bit(self.cells(length), cell))
    }

    /// The bit set of the feasible cells of `length`.
    pub(crate) fn cells(&self, length: usize) -> &[u64] {
        &self.levels[length]
    }
}
