//! Finding the accepting path of a word in two passes, with one look-up for each letter in each.
//!
//! The first pass runs the subset construction backwards, and finds for each suffix the set of the
//! states that accept it. The second goes forwards, and always takes the arc into the next set. An
//! automaton that never guesses needs no sets, and has a single one that holds every state.
//!
//! After a change to the word, each pass stops as soon as it agrees with the old path. For `nb_peak`,
//! a change in a word of any length is thus traced only about as far as the peaks around it.

use std::ops::Range;

use tsinv_model::internal::{Letter, Numbering, WeightedAutomaton};

/// The most entries in the table of arcs.
const MOST_ENTRIES: usize = 4_000_000;

pub struct Tracer {
    states: usize,
    alphabet: usize,
    /// For each set and letter, the set before that letter. Set 0 is that of the empty suffix.
    before: Vec<u32>,
    /// For each set, letter and state, the arc that leads into that set: its target and its weight.
    arcs: Vec<Option<(u32, u32)>>,
    /// For each set, an initial state in it, with its weight.
    starts: Vec<Option<(u32, u32)>>,
}

/// A place on a path. A path has one before the first letter, and one after each.
#[derive(Clone, Copy, Default)]
pub struct Visit {
    pub state: u32,
    /// The weight on the way into the state.
    pub row: u32,
    /// The set of the states that accept the rest of the word.
    set: u32,
}

impl Tracer {
    /// The tracer of `graph`, which has this many letters, unless its tables are too large.
    pub fn new(graph: &WeightedAutomaton<usize>, alphabet: usize) -> Option<Self> {
        let (states, guesses) = (graph.states().len(), guesses(graph));
        let (mut before, mut arcs, mut starts) = (Vec::new(), Vec::new(), Vec::new());
        let mut sets = Numbering::default();
        sets.id(Vec::from_iter(graph.states().map(|q| !guesses || graph.ending(q).is_some())))
            .ok()?;
        while let Some((_, set)) = sets.visit() {
            let mut into = vec![None; alphabet * states];
            for arc in graph.arcs().iter().filter(|arc| set[arc.to]) {
                let entry = usize::from(arc.letter) * states + arc.from;
                into[entry] = Some((arc.to as u32, arc.weight as u32));
            }
            for on_letter in into.chunks(states.max(1)) {
                let earlier = on_letter.iter().map(|arc| !guesses || arc.is_some()).collect();
                before.push(sets.id(earlier).ok()? as u32);
            }
            let start = graph.initial().iter().find(|&&(state, _)| set[state]);
            starts.push(start.map(|&(state, row)| (state as u32, row as u32)));
            arcs.extend(into);
            if arcs.len() > MOST_ENTRIES || states == 0 {
                return None;
            }
        }
        Some(Self { states, alphabet, before, arcs, starts })
    }

    /// The path of `word`, if it has one. Its last state may fail to accept.
    pub fn trace(&self, word: &[Letter]) -> Option<Vec<Visit>> {
        let mut path = Vec::new();
        self.retrace(word, &vec![Visit::default(); word.len() + 1], 0..word.len(), &mut path)?;
        Some(path)
    }

    /// Traces `word`, which had the `old` path before its `changed` letters were others. It puts the
    /// visits that may differ in `new`, and gives the place of the first.
    #[inline]
    pub fn retrace(
        &self,
        word: &[Letter],
        old: &[Visit],
        changed: Range<usize>,
        new: &mut Vec<Visit>,
    ) -> Option<usize> {
        let entry = |set: u32, letter: Letter| set as usize * self.alphabet + usize::from(letter);
        let (mut first, mut set) = (changed.end, old[changed.end].set);
        new.clear();
        new.push(old[first]);
        while first > 0 && (first > changed.start || set != old[first].set) {
            first -= 1;
            set = self.before[entry(set, word[first])];
            new.push(Visit { set, ..old[first] });
        }
        new.reverse();
        if first == 0 {
            (new[0].state, new[0].row) = self.starts[set as usize]?;
        }
        let mut state = new[0].state;
        for place in first..word.len() {
            if place >= changed.end && state == old[place].state {
                break;
            } else if place >= changed.end {
                new.push(old[place + 1]);
            }
            let next = &mut new[place + 1 - first];
            (state, next.row) =
                self.arcs[entry(next.set, word[place]) * self.states + state as usize]?;
            next.state = state;
        }
        Some(first)
    }
}

fn guesses(graph: &WeightedAutomaton<usize>) -> bool {
    let has_twin = |arc: &tsinv_model::internal::Arc<usize>| {
        graph.arcs_on(arc.from, arc.letter).nth(1).is_some()
    };
    graph.initial().len() > 1 || graph.arcs().iter().any(has_twin)
}
