//! Finding the accepting path of a word in two passes, with one look-up for each letter in each.
//!
//! The first pass goes backwards, and finds for each suffix its *prospect*: the set of the states
//! that accept it. The second goes forwards, and always takes the arc into the next prospect. An
//! automaton that never guesses needs no prospects, and has a single one that holds every state.

use tsinv_model::internal::{Letter, Numbering};

use crate::joint::Joint;

/// The most entries in the table of moves.
const MOST_MOVES: usize = 4_000_000;
const NONE: u32 = u32::MAX;

/// A state, and the row of the weights on the way into it.
#[derive(Clone, Copy, PartialEq)]
pub struct Move {
    pub to: u32,
    pub row: u32,
}

pub struct Tracer {
    states: usize,
    alphabet: usize,
    /// For each prospect and letter, the prospect before that letter. Prospect 0 is the last.
    before: Vec<u32>,
    /// For each prospect, letter and state, the arc that leads into that prospect.
    moves: Vec<Move>,
    /// For each prospect, an initial state in it.
    starts: Vec<Option<u32>>,
}

impl Tracer {
    /// The tracer of `joint`, unless its tables are too large.
    pub fn new(joint: &Joint) -> Option<Self> {
        let (states, alphabet) = (joint.states().len(), joint.signature().alphabet.len());
        let guesses = guesses(joint);
        let mut tracer =
            Self { states, alphabet, before: Vec::new(), moves: Vec::new(), starts: Vec::new() };
        let mut prospects = Numbering::default();
        let at_the_end = joint.states().map(|state| !guesses || joint.accepting(state).is_some());
        prospects.id(Vec::from_iter(at_the_end)).ok()?;
        while let Some((_, prospect)) = prospects.visit() {
            let mut moves = vec![Move { to: NONE, row: NONE }; alphabet * states];
            for arc in joint.arcs().filter(|arc| prospect[arc.to]) {
                moves[usize::from(arc.letter) * states + arc.from] =
                    Move { to: arc.to as u32, row: arc.row as u32 };
            }
            for letter in 0..alphabet {
                let moves = &moves[letter * states..][..states];
                let earlier = moves.iter().map(|step| !guesses || step.to != NONE).collect();
                tracer.before.push(prospects.id(earlier).ok()? as u32);
            }
            let mut initial = joint.initial().map(|(state, _)| state);
            tracer.starts.push(initial.find(|&state| prospect[state]).map(|state| state as u32));
            tracer.moves.extend(moves);
            if tracer.moves.len() > MOST_MOVES {
                return None;
            }
        }
        Some(tracer)
    }

    /// Shows `visit` each move of the path of `word`, and gives its first and its last state, or
    /// `None` if it has no path. The last state may fail to accept. `scratch` is only for its memory.
    #[inline]
    pub fn trace(
        &self,
        word: &[Letter],
        scratch: &mut Vec<u32>,
        mut visit: impl FnMut(Move),
    ) -> Option<(usize, usize)> {
        scratch.resize(word.len(), 0);
        let mut prospect = 0;
        for (entry, &letter) in scratch.iter_mut().zip(word).rev() {
            let place = prospect * self.alphabet + usize::from(letter);
            *entry = (place * self.states) as u32;
            prospect = self.before[place] as usize;
        }
        let first = self.starts[prospect]?;
        let mut state = first;
        for &entry in scratch.iter() {
            let step = self.moves[entry as usize + state as usize];
            if step.to == NONE {
                return None;
            }
            visit(step);
            state = step.to;
        }
        Some((first as usize, state as usize))
    }
}

fn guesses(joint: &Joint) -> bool {
    let has_two_ways = |state| {
        let mut letters: Vec<Letter> = joint.leaving(state).map(|arc| arc.letter).collect();
        letters.sort_unstable();
        letters.windows(2).any(|pair| pair[0] == pair[1])
    };
    joint.initial().len() > 1 || joint.states().any(has_two_ways)
}
