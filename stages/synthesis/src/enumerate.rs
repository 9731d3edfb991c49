//! Stage 1: the feasible points of each length, by dynamic programming.
//!
//! Each state has a bit set of the results of the paths that reach it. A cell's index is linear in
//! the results, so following an arc is one shift and one OR of whole words.

use std::ops::RangeInclusive;

use tsinv_model::{DIMENSION, Limit, StateId, Vector, WeightedAutomaton};

/// The most 64-bit words that an enumeration may hold: 128 MB.
const MAX_WORDS: usize = 1 << 24;

/// Numbers the results of one length. The last result varies fastest.
#[derive(Clone, Debug)]
pub struct Grid {
    results: usize,
    /// For each result, the position of its lowest bit in an index, and its number of bits.
    fields: [(u32, u32); DIMENSION],
    /// For each length, the words that its cells take.
    words: Vec<usize>,
}

impl Grid {
    /// A grid with room for every path of `automaton` up to length `last`.
    fn new(automaton: &WeightedAutomaton, results: usize, last: usize) -> Result<Self, Limit> {
        let larger = |a: Vector, b: Vector| Vector(std::array::from_fn(|i| a[i].max(b[i])));
        let mut reach: Vec<Option<Vector>> = vec![None; automaton.states().len()];
        let (mut next, mut corners, mut corner) = (reach.clone(), Vec::new(), Vector::ZERO);
        for length in 0..=last as i64 {
            let steps = automaton
                .arcs()
                .iter()
                .filter_map(|arc| Some((arc.to, reach[arc.from]? + arc.weight)));
            let starts = automaton.initial().iter().copied().filter(|start| start.1[0] == length);
            for (state, weight) in steps.chain(starts) {
                next[state] = Some(larger(next[state].unwrap_or_default(), weight));
                corner = larger(corner, weight + automaton.accepting(state).unwrap_or_default());
            }
            corners.push(corner);
            std::mem::swap(&mut reach, &mut next);
            next.fill(None);
        }
        let (mut fields, mut used) = ([(0, 0); DIMENSION], 0);
        for axis in (1..=results).rev() {
            fields[axis] = (used, i64::BITS - corner[axis].leading_zeros());
            used += fields[axis].1;
        }
        if used > MAX_WORDS.ilog2() + 6 {
            return Err(Limit::Memory(MAX_WORDS >> 17));
        }
        let mut grid = Self { results, fields, words: Vec::new() };
        grid.words = corners.into_iter().map(|corner| grid.offset(corner) / 64 + 2).collect();
        Ok(grid)
    }

    /// How far adding `weight` moves a cell.
    #[inline]
    pub fn offset(&self, weight: Vector) -> usize {
        (1..=self.results).map(|axis| (weight[axis] as usize) << self.fields[axis].0).sum()
    }

    /// The length and the cell of `point`, if the grid has one for it.
    #[inline]
    pub fn locate(&self, point: Vector) -> Option<(usize, usize)> {
        let words = self.words.get(usize::try_from(point[0]).ok()?)?;
        let fits = (1..=self.results).all(|axis| (point[axis] as u64) >> self.fields[axis].1 == 0);
        fits.then(|| (point[0] as usize, self.offset(point))).filter(|(_, cell)| cell / 64 < *words)
    }

    /// The point in `cell` at `length`.
    #[inline]
    pub fn point(&self, length: usize, cell: usize) -> Vector {
        let field = |(lowest, bits): (u32, u32)| (cell >> lowest & ((1 << bits) - 1)) as i64;
        let mut point = Vector(self.fields.map(field));
        point[0] = length as i64;
        point
    }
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
#[inline]
pub fn bit(words: &[u64], index: usize) -> bool {
    words[index / 64] >> (index % 64) & 1 == 1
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

/// The feasible points of an automaton with natural weights, for a range of lengths.
#[derive(Clone, Debug)]
pub struct Enumeration {
    grid: Grid,
    /// The last length whose states' bit sets are kept, to find paths with.
    paths: usize,
    /// For each length, the bit set of each state and then the feasible one, end to end. Past
    /// `paths` there is only the feasible one, and before the first length asked for, nothing.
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
        Self::with_paths(automaton, results, first..=last, 0)
    }

    /// Enumerates these `lengths`, and keeps what it takes to find paths up to length `paths`.
    pub(crate) fn with_paths(
        automaton: &WeightedAutomaton,
        results: usize,
        lengths: RangeInclusive<usize>,
        paths: usize,
    ) -> Result<Self, Limit> {
        let (first, last) = lengths.into_inner();
        let grid = Grid::new(automaton, results, last)?;
        let states = automaton.states().len();
        let sets = |length: usize| {
            usize::from(length >= first)
                + if length <= paths || length + 1 >= last { states } else { 0 }
        };
        if (0..=last).map(|length| grid.words[length] * sets(length)).sum::<usize>() > MAX_WORDS {
            return Err(Limit::Memory(MAX_WORDS >> 17));
        }
        let mut moves: Vec<_> = automaton
            .arcs()
            .iter()
            .map(|arc| (arc.from, arc.to, grid.offset(arc.weight)))
            .collect();
        moves.sort_unstable();
        moves.dedup();
        let mut levels: Vec<Vec<u64>> = Vec::with_capacity(last + 1);
        for (length, &words) in grid.words.iter().enumerate() {
            let mut level = vec![0; words * (states + 1)];
            for &(state, weight) in
                automaton.initial().iter().filter(|start| start.1[0] == length as i64)
            {
                or_shifted(&mut level[state * words..][..words], &[1, 0], grid.offset(weight));
            }
            if let Some(previous) = levels.last_mut() {
                let before = grid.words[length - 1];
                for &(from, to, shift) in &moves {
                    or_shifted(
                        &mut level[to * words..][..words],
                        &previous[from * before..][..before],
                        shift,
                    );
                }
                if length <= first {
                    *previous = Vec::new();
                } else if length > paths + 1 {
                    *previous = previous[states * before..].to_vec();
                }
            }
            let (reached, feasible) = level.split_at_mut(states * words);
            for (state, cells) in reached.chunks_exact(words).enumerate() {
                if let Some(weight) = automaton.accepting(state) {
                    or_shifted(feasible, cells, grid.offset(weight));
                }
            }
            levels.push(level);
        }
        Ok(Self { grid, paths, levels })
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

    /// The infeasible points of `length` within the range of the feasible ones, in increasing order,
    /// for one or two results.
    pub(crate) fn unreached(&self, length: usize) -> impl Iterator<Item = Vector> {
        let (grid, cells) = (&self.grid, self.cells(length));
        let row = 1 << grid.fields[grid.results].1;
        let (end, width) =
            ones(cells).fold((0, 0), |(_, width), cell| (cell + 1, width.max(cell % row + 1)));
        let rows = (0..end).step_by(row).flat_map(move |start| start..start + width);
        rows.filter(move |&cell| cell / 64 >= cells.len() || !bit(cells, cell))
            .map(move |cell| grid.point(length, cell))
    }

    /// The feasible points of `length` from which one of `steps`, or its opposite, leads to an
    /// infeasible point.
    pub(crate) fn border(&self, length: usize, steps: &[Vector]) -> impl Iterator<Item = Vector> {
        let cells = self.cells(length);
        let has = move |cell: usize| cell / 64 < cells.len() && bit(cells, cell);
        let steps: Vec<usize> = steps.iter().map(|&step| self.grid.offset(step)).collect();
        let inner = move |&cell: &usize| {
            steps.iter().all(|&step| has(cell + step) && has(cell.wrapping_sub(step)))
        };
        ones(cells).filter(move |cell| !inner(cell)).map(move |cell| self.grid.point(length, cell))
    }

    /// The last length for which [`reaches`](Self::reaches) can answer.
    pub(crate) fn paths(&self) -> usize {
        self.paths
    }

    pub(crate) fn grid(&self) -> &Grid {
        &self.grid
    }

    /// The bit set of the feasible cells of `length`.
    #[inline]
    pub(crate) fn cells(&self, length: usize) -> &[u64] {
        let level = &self.levels[length];
        &level[level.len().saturating_sub(self.grid.words[length])..]
    }

    /// Whether some path from an initial state to `state` has this `weight`.
    #[inline]
    pub(crate) fn reaches(&self, state: StateId, weight: Vector) -> bool {
        let located = self.grid.locate(weight);
        located.is_some_and(|(length, cell)| {
            bit(&self.levels[length][state * self.grid.words[length]..], cell)
        })
    }
}
