//! A depth-first search along the letters of the word, which tries them in a random order.
//!
//! It runs in two ways, which share their dead ends. One *draws*: it backs up when it is stuck, and
//! starts afresh after each word. The other *lists*: it never gives up a branch, so it meets every
//! word. All its arithmetic is in integers, so a search that ends is a proof.

mod bounds;
mod forms;
mod glance;
mod space;

use std::cell::{LazyCell, RefCell};
use std::collections::VecDeque;
use std::rc::Rc;

use fastrand::Rng;
use tsinv_model::internal::Letter;

pub use self::glance::Glance;

use self::bounds::{Bounds, Lanes};
use self::space::{Paths, Space};
use super::problem::Problem;
use super::work::{Event, Method, Word, Work, luby};

/// The letters tried in one turn.
const TRIES_A_TURN: u64 = 2000;
/// What trying a letter costs, beside one unit for each lane of each path.
const TRY_WORK: Work = 40;
/// A dead end is remembered if it took this many tries to find out.
const WORTH_REMEMBERING: u64 = 12;
/// A search that draws backs up by this many letters after this many tries that led no deeper, both
/// times a term of the Luby sequence.
const RETREAT: usize = 64;
const PATIENCE: u64 = 1000;
/// The most bytes in the levels of one search. Beyond that it drops the oldest.
const STACK_BYTES: usize = 48 << 20;

type Shared = Rc<LazyCell<Option<RefCell<Space>>, Box<dyn FnOnce() -> Option<RefCell<Space>>>>>;

/// A prefix of the current word.
#[derive(Default)]
struct Level {
    paths: Paths,
    untried: Vec<Letter>,
    /// The numbers of tries and of words when the search came here.
    tries: u64,
    words: u64,
}

pub struct Search {
    space: Shared,
    /// What it costs to build the space, until that is paid.
    setup: Work,
    lists: bool,
    random: Rng,
    word: Word,
    /// The last prefixes of `word`, up to the whole of it, and levels kept for their memory.
    levels: VecDeque<Level>,
    spare: Vec<Level>,
    stack_bytes: usize,
    tries: u64,
    words: u64,
    /// The length of the longest prefix since the search last backed up, and the try that reached it.
    deepest: (usize, u64),
    retreats: u64,
}

impl Search {
    /// The search that draws and the one that lists.
    pub fn both(problem: &Rc<Problem>, random: &mut Rng) -> [Self; 2] {
        Self::both_with(Lanes::All, problem, random)
    }

    fn both_with(lanes: Lanes, problem: &Rc<Problem>, random: &mut Rng) -> [Self; 2] {
        let mut setup = 0;
        problem.for_each_joint(|joint, letters| {
            setup += Bounds::cost(joint, letters);
            Some(())
        });
        let problem = problem.clone();
        let space: Shared =
            Rc::new(LazyCell::new(Box::new(move || Space::new(problem, lanes).map(RefCell::new))));
        [false, true].map(|lists| Self {
            space: space.clone(),
            setup,
            lists,
            random: random.fork(),
            word: Word::new(),
            levels: VecDeque::new(),
            spare: Vec::new(),
            stack_bytes: 0,
            tries: 0,
            words: 0,
            deepest: (0, 0),
            retreats: 0,
        })
    }

    /// Goes back to the empty word.
    fn restart(&mut self, space: &mut Space) {
        self.spare.extend(self.levels.drain(..));
        self.word.clear();
        (self.stack_bytes, self.deepest) = (0, (0, self.tries));
        let mut root = self.spare.pop().unwrap_or_default();
        root.paths.clear();
        self.enter(root, space);
    }

    /// Makes `level`, which has the paths of the current word, the last.
    fn enter(&mut self, mut level: Level, space: &mut Space) {
        space.start_tracks(self.word.len(), &mut level.paths);
        level.untried.clear();
        level.untried.extend((0..space.problem.alphabet).map(|letter| letter as Letter));
        (level.tries, level.words) = (self.tries, self.words);
        self.stack_bytes += level.bytes(space);
        self.levels.push_back(level);
        while self.stack_bytes > STACK_BYTES && self.levels.len() > 1 {
            self.stack_bytes -= self.levels.pop_front().map_or(0, |oldest| oldest.bytes(space));
        }
        if self.word.len() > self.deepest.0 {
            self.deepest = (self.word.len(), self.tries);
        }
    }

    /// Takes back the last letter.
    fn leave(&mut self, space: &Space) {
        if let Some(level) = self.levels.pop_back() {
            self.stack_bytes -= level.bytes(space);
            self.spare.push(level);
        }
        self.word.pop();
    }

    /// Backs up, if the search has been stuck for long enough.
    fn retreat_if_stuck(&mut self, space: &Space) {
        let scale = luby(self.retreats + 1);
        if self.lists || self.tries - self.deepest.1 < PATIENCE * scale {
            return;
        }
        for _ in 0..(RETREAT * scale as usize).min(self.levels.len() - 1) {
            self.leave(space);
        }
        if let Some(level) = self.levels.back_mut() {
            level.untried = (0..space.problem.alphabet).map(|letter| letter as Letter).collect();
        }
        (self.retreats, self.deepest) = (self.retreats + 1, (self.word.len(), self.tries));
    }

    /// Tries one more letter, or takes one back.
    fn advance(&mut self, space: &mut Space, work: &mut Work) -> Event {
        let read = self.word.len();
        let level = self.levels.back_mut().expect("the current word has a level");
        if level.untried.is_empty() {
            return self.exhaust(space);
        }
        let letter = level.untried.swap_remove(self.random.usize(..level.untried.len()));
        self.tries += 1;
        *work += TRY_WORK + level.paths.size() as Work;

        let mut next = self.spare.pop().unwrap_or_default();
        let hopeful = space.extend(&level.paths, letter, read + 1, &mut next.paths);
        let complete = read + 1 == space.problem.length;
        if hopeful && !complete && !space.is_dead_end(read + 1, &next.paths) {
            self.word.push(letter);
            self.enter(next, space);
            return Event::Nothing;
        }
        self.spare.push(next);
        if !(hopeful && complete) {
            return Event::Nothing;
        }
        let word = [&self.word[..], &[letter]].concat();
        *work += word.len() as Work;
        self.words += 1;
        if self.lists {
            return Event::Listed(word);
        }
        self.restart(space);
        Event::Drawn(word)
    }

    /// Leaves a level whose letters have all been tried.
    fn exhaust(&mut self, space: &mut Space) -> Event {
        let read = self.word.len();
        let level = self.levels.back_mut().expect("the current word has a level");
        if level.words == self.words && self.tries - level.tries >= WORTH_REMEMBERING {
            space.note_dead_end(read, &level.paths);
        }
        self.leave(space);
        match (read, self.words) {
            (0, 0) => Event::Impossible(space.problem.clash(true)),
            (0, _) => Event::AllListed { proved: true },
            _ if !self.levels.is_empty() => Event::Nothing,
            // The levels before this one were dropped.
            _ if self.lists => Event::Retired,
            _ => {
                self.restart(space);
                Event::Nothing
            }
        }
    }
}

impl Level {
    fn bytes(&self, space: &Space) -> usize {
        // A vector may have grown to twice its length.
        size_of::<Self>() + 64 + space.problem.alphabet + 2 * size_of::<i32>() * self.paths.size()
    }
}

impl Method for Search {
    fn next_cost(&self) -> Work {
        self.setup
    }

    fn turn(&mut self, work: &mut Work) -> Event {
        *work += std::mem::take(&mut self.setup);
        let shared = self.space.clone();
        let Some(space) = &**shared else { return Event::Retired };
        let space = &mut space.borrow_mut();
        if self.tries == 0 {
            if let Some(clash) = space.hopeless_track() {
                return Event::Impossible(clash);
            }
            self.restart(space);
        }
        self.retreat_if_stuck(space);
        let last_try = self.tries + TRIES_A_TURN;
        while self.tries < last_try {
            match self.advance(space, work) {
                Event::Nothing => {}
                event => return event,
            }
        }
        Event::Nothing
    }
}
