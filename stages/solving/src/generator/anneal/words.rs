//! Words as candidates, with a term for each track. It pays on overlapping segments that are too
//! long to search.

use std::ops::Range;
use std::rc::Rc;

use fastrand::Rng;
use tsinv_model::internal::Letter;

use super::{Candidate, rearrange};
use crate::generator::method::{Word, Work};
use crate::generator::problem::{Problem, Track};
use crate::generator::trace::{Tracer, Visit};

/// What it costs to trace a letter again.
const LETTER_WORK: Work = 25;
/// The energy of a track that does not accept its letters.
const REJECTED: f32 = 1000.0;

pub struct Words {
    alphabet: usize,
    runs: Vec<Run>,
    word: Word,
    /// What the stretch of the last move held before it, and where that starts.
    replaced: (usize, Word),
}

/// The run of a track on a word that changes.
struct Run {
    track: Track,
    table: Rc<Table>,
    /// The path, which is empty if there is none, and the sum of its weights but the last.
    path: Vec<Visit>,
    sums: Vec<i32>,
    /// The same after a move, for the visits from `first` on that it changed.
    first: usize,
    new_visits: Vec<Visit>,
    new_sums: Vec<i32>,
}

/// The tracer of an automaton, and its weights in 32 bits.
struct Table {
    tracer: Tracer,
    rows: Vec<Vec<i32>>,
}

impl Words {
    /// The words of `problem`, unless an automaton is too large to trace.
    pub fn new(problem: Rc<Problem>) -> Option<Self> {
        let tables = problem.per_automaton(|track| {
            i32::try_from(track.reach).ok()?;
            let tracer = Tracer::new(&track.automaton.graph, problem.letters())?;
            let rows = track.automaton.rows.iter();
            let rows = rows.map(|row| (1..track.ranges.len()).map(|i| row[i] as i32).collect());
            Some(Table { tracer, rows: rows.collect() })
        })?;
        let run = |(track, table): (&Track, Rc<Table>)| {
            let (path, sums, new_visits, new_sums) = Default::default();
            Run { track: track.clone(), table, path, sums, first: 0, new_visits, new_sums }
        };
        let runs = problem.tracks.iter().zip(tables).map(run).collect();
        let word = vec![0; problem.length];
        Some(Self { alphabet: problem.letters(), runs, word, replaced: Default::default() })
    }
}

impl Candidate for Words {
    type Solution = Word;

    fn terms(&self) -> (usize, Vec<Range<usize>>) {
        (self.word.len(), self.runs.iter().map(|run| run.track.letters.clone()).collect())
    }

    fn restart(&mut self, random: &mut Rng) {
        self.word.fill_with(|| random.usize(..self.alphabet) as Letter);
    }

    fn change(&mut self, stretch: Range<usize>, random: &mut Rng) -> Option<Range<usize>> {
        let letters = &mut self.word[stretch.clone()];
        self.replaced.0 = stretch.start;
        letters.clone_into(&mut self.replaced.1);
        if random.u8(..8) == 0 {
            let start = random.usize(..letters.len());
            let few = letters[start..].iter_mut().take(random.usize(1..=3));
            few.for_each(|letter| *letter = random.usize(..self.alphabet) as Letter);
        } else {
            rearrange(letters, random);
        }
        let differs = |&place: &usize| self.word[place] != self.replaced.1[place - stretch.start];
        Some(stretch.clone().find(differs)?..stretch.clone().rfind(differs)? + 1)
    }

    fn energy(&mut self, term: usize, changed: &Range<usize>, work: &mut Work) -> f32 {
        let run = &mut self.runs[term];
        let is_afresh = run.path.is_empty();
        let energy = run.energy(&self.word, changed);
        let traced = if is_afresh { run.track.letters.len() } else { run.new_visits.len() };
        *work += LETTER_WORK * (1 + traced) as Work;
        energy.unwrap_or(REJECTED)
    }

    fn keep(&mut self, term: usize) {
        self.runs[term].keep();
    }

    fn undo(&mut self) {
        let (start, letters) = &self.replaced;
        self.word[*start..][..letters.len()].copy_from_slice(letters);
    }

    fn solution(&mut self, _: &mut Rng, _: &mut Work) -> Option<Word> {
        Some(self.word.clone())
    }
}

impl Run {
    /// How far the results are from their ranges, now that these letters of `word` have `changed`.
    fn energy(&mut self, word: &[Letter], changed: &Range<usize>) -> Option<f32> {
        let Range { start, end } = self.track.letters;
        let (Table { tracer, rows }, word) = (&*self.table, &word[start..end]);
        let changed = changed.start.max(start) - start..changed.end.min(end) - start;
        self.first = usize::MAX;
        if self.path.is_empty() {
            self.sums = vec![0; self.track.automaton.results];
            (self.new_visits, self.first) = (tracer.trace(word)?, 0);
        } else {
            self.first = tracer.retrace(word, &self.path, changed, &mut self.new_visits)?;
        }
        self.new_sums.clone_from(&self.sums);
        let mut add = |row: usize, sign: i32| {
            let terms = self.new_sums.iter_mut().zip(&rows[row]);
            terms.for_each(|(sum, gain)| *sum = sum.wrapping_add(gain.wrapping_mul(sign)));
        };
        for (place, new) in (self.first..).zip(&self.new_visits) {
            let old = self.path.get(place).map(|old| old.row);
            if old != Some(new.row) {
                add(new.row as usize, 1);
                old.inspect(|&row| add(row as usize, -1));
            }
        }
        let last = self.new_visits.get(word.len() - self.first).or(self.path.last())?;
        let ending = &rows[*self.track.automaton.graph.ending(last.state as usize)?];
        let results = self.new_sums.iter().zip(ending).map(|(sum, gain)| i64::from(sum + gain));
        let gaps = results.zip(&self.track.ranges[1..]);
        let gaps =
            gaps.map(|(result, range)| (range.start() - result).max(result - range.end()).max(0));
        Some(gaps.sum::<i64>() as f32)
    }

    fn keep(&mut self) {
        std::mem::swap(&mut self.sums, &mut self.new_sums);
        match self.path.get_mut(self.first..) {
            None => self.path.clear(),
            Some([]) => self.path.clone_from(&self.new_visits),
            Some(old) => old[..self.new_visits.len()].copy_from_slice(&self.new_visits),
        }
    }
}
