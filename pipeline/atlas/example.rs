//! An example series for a constraint's page.
//!
//! Every state of its automaton leads to acceptance, and a state inside a guessed match can only
//! go on to finish that match. So random walks meet even rare patterns, and the clearest is kept.
//! The random bytes are a digest of the definition, so the atlas is the same every time.

use std::ops::Range;

use tsinv_model::{Constraint, Letter, Vector, WeightedAutomaton};

const WALKS: usize = 400;
/// The letters of a walk, before it heads for acceptance.
const LETTERS: usize = 19;
/// The number of matches that makes a good picture.
const MATCHES: usize = 3;

/// An accepted word, with its maximal matches if the constraint has a pattern.
pub(super) struct Example {
    pub word: Vec<Letter>,
    pub matches: Vec<Range<usize>>,
}

/// The example of `constraint`.
pub(super) fn example(constraint: &Constraint) -> Example {
    let automaton = constraint.automaton();
    let distances = automaton.distances(Vector::LENGTH).expect("no cycle has a negative length");
    let mut bytes = blake3::Hasher::new().update(&constraint.fingerprint()).finalize_xof();
    let candidates = (0..WALKS).map(|_| {
        let mut choices = [0; LETTERS + 1];
        bytes.fill(&mut choices);
        let word = walk(automaton, &distances, &choices);
        let matches = constraint.language().map(|(_, language)| language.maximal_matches(&word));
        Example { word, matches: matches.unwrap_or_default() }
    });
    let flaws = |Example { word, matches }: &Example| {
        let touching = matches.windows(2).filter(|pair| pair[0].end >= pair[1].start).count();
        let alike = matches.windows(2).filter(|pair| pair[0].len() == pair[1].len()).count();
        let zero = automaton.evaluate(word).is_none_or(|point| point[1] == 0);
        let longest = matches.iter().map(Range::len).max().unwrap_or(0);
        (zero, matches.len().abs_diff(MATCHES), touching, alike, longest.abs_diff(6), word.len())
    };
    candidates.min_by_key(flaws).expect("there are walks")
}

/// Follows `choices` as far as they go, and then a shortest path to acceptance.
fn walk(automaton: &WeightedAutomaton, distances: &[i64], choices: &[u8]) -> Vec<Letter> {
    let starts = automaton.initial();
    let mut state = starts[usize::from(choices[0]) % starts.len()].0;
    let mut word = Vec::new();
    loop {
        let arcs = automaton.leaving(state);
        let arc = match choices.get(word.len() + 1) {
            Some(&choice) if !arcs.is_empty() => arcs.get(usize::from(choice) % arcs.len()),
            _ if automaton.accepting(state).is_some() => None,
            _ => arcs.iter().min_by_key(|arc| distances[arc.to]),
        };
        let Some(arc) = arc else { return word };
        word.push(arc.letter);
        state = arc.to;
    }
}
