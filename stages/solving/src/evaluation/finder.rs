//! Finds the maximal matches of a pattern in a word that comes in blocks, with one look-up a letter.
//!
//! Of the partial matches that are in one state of the pattern, only the oldest can become maximal.
//! So the list of their states, oldest first, is itself the state of an automaton, whose moves are
//! worked out when they are first needed. Each partial match keeps its start in a numbered slot. A
//! move says which slot a new one takes, and in which slot the oldest that accepts has its start.
//!
//! For `<+` on the series 1 2 3 1 2, with values counted from 0:
//!
//! | Value | Letter | Takes a slot | Found |
//! |---|---|---|---|
//! | 1 | `<` | slot 1, for the start 0 | 0..2 |
//! | 2 | `<` | none: an older one is in that state | 0..3 |
//! | 3 | `>` | none | |
//! | 4 | `<` | slot 1, for the start 3 | 3..5 |
//!
//! Read backwards, a match that is found is maximal if it starts before all later ones: 3..5 and 0..3.

use rustc_hash::FxHashMap;
use tsinv_model::internal::{Letter, Matcher, Places, StateId};

/// The most moves and partial matches that are remembered. Past that, they are worked out afresh.
const MOST_REMEMBERED: usize = 1 << 20;
/// A slot that is written when no match starts, so that no branch is needed.
const NO_SLOT: u32 = 0;

/// The values of a match: the place of the first, and the place after the last.
pub type Span = (usize, usize);

/// The state and the slot of each partial match, oldest first.
type Partials = Vec<(StateId, u32)>;

#[derive(Clone, Copy)]
struct Move {
    /// Where the moves of the next list start.
    next: u32,
    starting: u32,
    accepting: u32,
}

const UNKNOWN: Move = Move { next: u32::MAX, starting: NO_SLOT, accepting: NO_SLOT };

pub struct Finder<'a> {
    matcher: &'a Matcher,
    /// The letters, and one more that ends all matches. Each has a second move, on which none starts.
    letters: usize,
    /// How far before its last value a letter starts: a comparison has two.
    reach: usize,
    moves: Vec<Move>,
    lists: Vec<Partials>,
    rows: FxHashMap<Partials, u32>,
    remembered: usize,
    /// Where the moves of the present list start.
    row: u32,
    starts: Vec<usize>,
    found: Vec<Span>,
}

impl<'a> Finder<'a> {
    pub fn new(matcher: &'a Matcher) -> Self {
        let dfa = &matcher.language().dfa;
        let (moves, lists, rows, remembered, found) = Default::default();
        let (letters, starts) = (dfa.letters() + 1, vec![0; dfa.states() + 2]);
        let reach = usize::from(!matcher.reads_values());
        let mut finder =
            Self { matcher, letters, reach, moves, lists, rows, remembered, row: 0, starts, found };
        finder.end_all();
        finder
    }

    /// Ends all partial matches.
    pub fn end_all(&mut self) {
        self.row = self.row_of(Partials::new());
    }

    /// Reads the letters that end at the values from `place` on. The letter after the last of the
    /// alphabet is in no match. It gives the matches that end among them and lie in no longer one so
    /// far, and the starts of the partial matches, both in rising order.
    pub fn read(&mut self, word: &[Letter], place: usize) -> (&[Span], Vec<usize>) {
        let places = self.matcher.places();
        self.found.resize(self.found.len().max(word.len()), (0, 0));
        let (mut read, mut count) = (0, 0);
        while read < word.len() {
            let may_start = places.contains((place + read).saturating_sub(self.reach));
            let end = if places == Places::ALL { word.len() } else { read + 1 };
            read += self.follow(&word[read..end], place + read, may_start, &mut count);
            if read < end {
                self.learn(word[read], may_start);
            }
        }
        let starts = self.partials().iter().map(|&(_, slot)| self.starts[slot as usize]).collect();
        (keep_maximal(&mut self.found[..count]), starts)
    }

    /// Makes the moves of `word` as far as they are known, and says how many that is. `count` is the
    /// number of the matches found. The time goes here, so the loop has no branch on the letters.
    #[inline(never)]
    fn follow(
        &mut self,
        word: &[Letter],
        place: usize,
        may_start: bool,
        count: &mut usize,
    ) -> usize {
        let moves = &self.moves[self.column(0, may_start)..];
        let (starts, found, reach) = (&mut self.starts[..], &mut self.found[..], self.reach);
        let (mut row, mut filled, mut end) = (self.row, *count, place);
        for &letter in word {
            let step = moves[row as usize + usize::from(letter)];
            if step.next == UNKNOWN.next {
                break;
            }
            starts[step.starting as usize] = end.wrapping_sub(reach);
            end = end.wrapping_add(1);
            found[filled] = (starts[step.accepting as usize], end);
            filled += usize::from(step.accepting != NO_SLOT);
            row = step.next;
        }
        (self.row, *count) = (row, filled);
        end - place
    }

    fn column(&self, letter: Letter, may_start: bool) -> usize {
        usize::from(letter) + if may_start { 0 } else { self.letters }
    }

    fn partials(&self) -> &Partials {
        &self.lists[self.row as usize / (2 * self.letters)]
    }

    /// Works out the move by `letter` from the present list.
    #[cold]
    fn learn(&mut self, letter: Letter, may_start: bool) {
        let (dfa, partials) = (&self.matcher.language().dfa, self.partials().clone());
        let mut is_taken = vec![false; dfa.states()];
        let mut claim = |state| {
            let next = (usize::from(letter) < dfa.letters()).then(|| dfa.next(state, letter))??;
            (!std::mem::replace(&mut is_taken[next], true)).then_some(next)
        };
        let mut moved: Partials =
            partials.iter().filter_map(|&(state, slot)| Some((claim(state)?, slot))).collect();
        let mut starting = NO_SLOT;
        if let Some(state) = claim(0).filter(|_| may_start) {
            let mut slots: Vec<u32> = moved.iter().map(|&(_, slot)| slot).collect();
            slots.sort_unstable();
            starting = 1 + (1..).zip(slots).take_while(|(free, slot)| free == slot).count() as u32;
            moved.push((state, starting));
        }
        let oldest = moved.iter().find(|&&(state, _)| dfa.accepting(state));
        let accepting = oldest.map_or(NO_SLOT, |&(_, slot)| slot);

        if self.remembered > MOST_REMEMBERED {
            (self.moves, self.lists, self.rows, self.remembered) = Default::default();
        }
        let (row, next) = (self.row_of(partials), self.row_of(moved));
        let place = row as usize + self.column(letter, may_start);
        (self.row, self.moves[place]) = (row, Move { next, starting, accepting });
    }

    fn row_of(&mut self, partials: Partials) -> u32 {
        *self.rows.entry(partials).or_insert_with_key(|partials| {
            let row = self.moves.len();
            self.moves.resize(row + 2 * self.letters, UNKNOWN);
            self.lists.push(partials.clone());
            self.remembered += 2 * self.letters + partials.len();
            row as u32
        })
    }
}

/// Those of `found`, whose ends rise, that start before all later ones.
fn keep_maximal(found: &mut [Span]) -> &[Span] {
    let (mut first_kept, mut earliest) = (found.len(), usize::MAX);
    for index in (0..found.len()).rev() {
        let span = found[index];
        found[first_kept - 1] = span;
        first_kept -= usize::from(span.0 < earliest);
        earliest = earliest.min(span.0);
    }
    &found[first_kept..]
}
