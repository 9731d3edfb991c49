//! A depth-first search along the letters of the word, which tries them in a random order.
//!
//! It gives up a prefix as soon as the [bounds] show that no way to finish meets the targets. For
//! `nb_peak=2` on 5 values the rest after `=` has 3 letters and at most one peak, so that is given
//! up at once, and only `<><>` is ever spelled out. It remembers the dead ends that took long to find.
//!
//! Two cursors share those tables. One *lists*: it goes on after each word, so it meets them all.
//! Once there is a word, another *draws*: it starts afresh after each. All arithmetic is in integers,
//! so a search that ends is a proof.
//!
//! Choosing [forms] to bound takes longer than solving most short segments. So those first get
//! one turn with bounds on the results alone, and then the search starts again.

mod bounds;
mod forms;
mod prefix;

use std::collections::VecDeque;
use std::rc::Rc;

use fastrand::Rng;
use tsinv_model::internal::Letter;

use self::bounds::Bounds;
use self::prefix::{Paths, Space};
use super::method::{Method, Stop, Turn, Word, Work};
use super::problem::Problem;

/// The steps of one turn, and what one costs beside a unit for each form of each path.
const STEPS_A_TURN: u64 = 2000;
const STEP_WORK: Work = 40;
/// The most bytes in the stack of a cursor. Beyond that it drops the oldest nodes.
const STACK_BYTES: usize = 48 << 20;

pub struct Search {
    space: Space,
    /// It is `None` once the list is given up.
    listing: Option<Cursor>,
    drawing: Cursor,
    /// Whether the bounds are still those on the results alone.
    is_first_try: bool,
}

/// A place in the tree of prefixes.
#[derive(Default)]
struct Cursor {
    lists: bool,
    random: Rng,
    word: Word,
    /// The last prefixes of `word`, up to the whole of it, and nodes kept for their memory.
    stack: VecDeque<Node>,
    spare: Vec<Node>,
    stack_bytes: usize,
    steps: u64,
    words: u64,
}

/// A prefix of the current word.
#[derive(Default)]
struct Node {
    paths: Paths,
    untried: Vec<Letter>,
    /// The numbers of steps and of words when the cursor came here.
    steps: u64,
    words: u64,
}

impl Search {
    /// About what [`new`](Self::new) costs.
    pub fn cost(problem: &Problem) -> Work {
        let mut cost = 0;
        problem.per_automaton(|track| {
            cost += Bounds::cost(track);
            Some(())
        });
        cost
    }

    /// The search for `problem`, if its bounds fit in memory.
    pub fn new(problem: Rc<Problem>, mut random: Rng) -> Option<Self> {
        let listing = Some(Cursor { lists: true, random: random.fork(), ..Cursor::default() });
        let drawing = Cursor { random, ..Cursor::default() };
        let mut lengths = problem.tracks.iter().map(|track| track.letters.len());
        let is_first_try = lengths.all(|letters| letters <= problem.options.first_try_letters);
        let walks = if is_first_try { 0 } else { problem.options.sampled_walks };
        Some(Self { space: Space::new(problem, walks)?, listing, drawing, is_first_try })
    }

    /// Starts again with bounds on the simple forms too, if they fit in memory.
    fn sharpen(&mut self, work: &mut Work) {
        let problem = self.space.problem.clone();
        self.is_first_try = false;
        *work += Self::cost(&problem);
        let Some(space) = Space::new(problem.clone(), problem.options.sampled_walks) else {
            return;
        };
        self.space = space;
        for cursor in self.listing.iter_mut().chain([&mut self.drawing]) {
            *cursor =
                Cursor { lists: cursor.lists, random: cursor.random.fork(), ..Cursor::default() };
        }
    }
}

impl Method for Search {
    fn turn(&mut self, work: &mut Work) -> Turn {
        let steps = self.drawing.steps + self.listing.as_ref().map_or(0, |listing| listing.steps);
        if self.is_first_try && steps >= STEPS_A_TURN {
            self.sharpen(work);
        }
        let space = &mut self.space;
        if let Some(clash) = space.infeasible_track.take() {
            return Turn::Stopped(Stop::Infeasible(clash));
        } else if space.problem.length == 0 {
            let end = Turn::Stopped(Stop::AllListed { proved: true });
            return self.listing.take().map_or(end, |_| Turn::Listed(Word::new()));
        }
        let is_due =
            |listing: &&mut Cursor| listing.words == 0 || listing.steps < self.drawing.steps;
        let turn = match self.listing.as_mut().filter(is_due) {
            Some(listing) => listing.turn(space, work),
            None => self.drawing.turn(space, work),
        };
        if matches!(turn, Turn::Stopped(Stop::GaveUp)) {
            self.stop_listing();
            return Turn::Undecided;
        }
        turn
    }

    fn stop_listing(&mut self) {
        self.listing = None;
    }
}

impl Cursor {
    fn turn(&mut self, space: &mut Space, work: &mut Work) -> Turn {
        let last_step = self.steps + STEPS_A_TURN;
        while self.steps < last_step {
            match self.step(space, work) {
                Turn::Undecided => {}
                turn => return turn,
            }
        }
        Turn::Undecided
    }

    /// Tries one more letter, or takes one back.
    fn step(&mut self, space: &mut Space, work: &mut Work) -> Turn {
        let Some(node) = self.stack.back_mut() else { return self.restart(space) };
        if node.untried.is_empty() {
            return self.backtrack(space);
        }
        let preferred =
            space.problem.preferred.as_ref().filter(|_| self.words == 0 || self.random.u8(..8) > 0);
        let distance = |&place: &usize| {
            preferred.map(|word| word[self.word.len()].abs_diff(node.untried[place]))
        };
        let nearest = preferred.and_then(|_| (0..node.untried.len()).min_by_key(distance));
        let letter = node
            .untried
            .swap_remove(nearest.unwrap_or_else(|| self.random.usize(..node.untried.len())));
        self.steps += 1;
        *work += STEP_WORK + node.paths.size() as Work;

        let (mut next, read) = (self.spare.pop().unwrap_or_default(), self.word.len() + 1);
        let is_viable = space.extend(&node.paths, letter, read, &mut next.paths);
        let is_whole = read == space.problem.length;
        if is_viable && !is_whole && !space.is_dead_end(read, &next.paths) {
            self.word.push(letter);
            self.push(next, space);
            return Turn::Undecided;
        }
        self.spare.push(next);
        if !(is_viable && is_whole) {
            return Turn::Undecided;
        }
        let word = [&self.word[..], &[letter]].concat();
        *work += word.len() as Work;
        self.words += 1;
        if self.lists {
            return Turn::Listed(word);
        }
        self.spare.extend(self.stack.drain(..));
        Turn::Drawn(word)
    }

    /// Goes to the empty word. A list cannot go on from there once its first nodes were dropped.
    fn restart(&mut self, space: &mut Space) -> Turn {
        if self.lists && self.steps > 0 {
            return Turn::Stopped(Stop::GaveUp);
        }
        self.word.clear();
        self.stack_bytes = 0;
        self.push(Node::default(), space);
        Turn::Undecided
    }

    /// Leaves a node whose letters have all been tried.
    fn backtrack(&mut self, space: &mut Space) -> Turn {
        let (read, node) = (self.word.len(), &self.stack[self.stack.len() - 1]);
        let was_costly = self.steps - node.steps >= space.problem.options.dead_end_steps;
        if node.words == self.words && was_costly {
            space.note_dead_end(read, &node.paths);
        }
        self.pop();
        match (read, self.words) {
            (0, 0) => Turn::Stopped(Stop::Infeasible(space.problem.clash(true))),
            (0, _) => Turn::Stopped(Stop::AllListed { proved: true }),
            _ => Turn::Undecided,
        }
    }

    /// Makes `node`, which has the paths of the current word, the last.
    fn push(&mut self, mut node: Node, space: &mut Space) {
        space.start_tracks(self.word.len(), &mut node.paths);
        node.untried.clear();
        node.untried.extend(space.letters());
        (node.steps, node.words) = (self.steps, self.words);
        self.stack_bytes += node.bytes();
        self.stack.push_back(node);
        while self.stack_bytes > STACK_BYTES && self.stack.len() > 1 {
            self.stack_bytes -= self.stack.pop_front().map_or(0, |oldest| oldest.bytes());
        }
    }

    /// Takes back the last letter.
    fn pop(&mut self) {
        if let Some(node) = self.stack.pop_back() {
            self.stack_bytes -= node.bytes();
            self.spare.push(node);
        }
        self.word.pop();
    }
}

impl Node {
    /// Its size, if each of its vectors has grown to twice its length.
    fn bytes(&self) -> usize {
        2 * (size_of::<Self>() + size_of::<i32>() * self.paths.size())
    }
}
