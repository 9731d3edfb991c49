//! Example words that show what a constraint computes.

use std::collections::VecDeque;

use tsinv_model::internal::{Constraint, Letter, Match, Vector, WeightedAutomaton};

/// The random walks that a [`picture`] is chosen from.
const WALKS: usize = 400;
/// The letters of a walk, before it heads for acceptance.
const LETTERS: usize = 19;
/// The number of matches that makes a good picture, and the values in the longest of them.
const MATCHES: usize = 3;
const LONGEST_MATCH: usize = 7;

/// A shortest allowed word on which `constraint` has a result above 0, or else any shortest one.
/// It is `None` if no word is allowed.
pub fn tiny(constraint: &Constraint) -> Option<Vec<Letter>> {
    let automaton = constraint.automaton();
    // No weight is negative, so the result is above 0 as soon as one weight is.
    let gains = |weight: Vector| weight[1] > 0;
    let mut seen = vec![[false; 2]; automaton.states().len()];
    let starts = automaton.initial().iter();
    let mut queue: VecDeque<_> =
        starts.map(|&(q, weight)| (q, gains(weight), Vec::new())).collect();
    let mut shortest = None;
    while let Some((state, gained, word)) = queue.pop_front() {
        if std::mem::replace(&mut seen[state][usize::from(gained)], true) {
            continue;
        }
        match automaton.accepting(state) {
            Some(weight) if gained || gains(weight) => return Some(word),
            Some(_) if shortest.is_none() => shortest = Some(word.clone()),
            _ => {}
        }
        for arc in automaton.leaving(state) {
            let longer = [&word[..], &[arc.letter]].concat();
            queue.push_back((arc.to, gained || gains(arc.weight), longer));
        }
    }
    shortest
}

/// An allowed word that makes a clear picture of `constraint`, with its maximal matches if it has a
/// pattern. It is the same every time, and `None` if no word is allowed.
///
/// Every state of the automaton leads to acceptance, and a state inside a guessed match can only go
/// on to finish that match. So random walks meet even rare patterns, and the clearest is kept.
pub fn picture(constraint: &Constraint) -> Option<(Vec<Letter>, Vec<Match>)> {
    let automaton = constraint.automaton();
    let tiny = tiny(constraint)?;
    let distances = automaton.distances(Vector::LENGTH).expect("no cycle has a negative length");
    let mut random = fastrand::Rng::with_seed(0);
    let walks = (0..WALKS).map(|_| walk(automaton, &distances, &mut random));
    let candidates = walks.chain([tiny]).map(|word| {
        let matches = matches(constraint, &word);
        (word, matches)
    });
    candidates.min_by_key(|(word, matches)| flaws(automaton, word, matches))
}

fn matches(constraint: &Constraint, word: &[Letter]) -> Vec<Match> {
    match (constraint.matcher(), constraint.given().series(constraint.signature(), word)) {
        (Some((_, matcher)), Some(series)) => matcher.matches(&series),
        _ => Vec::new(),
    }
}

/// What speaks against a picture, the worst first.
fn flaws(automaton: &WeightedAutomaton, word: &[Letter], matches: &[Match]) -> impl Ord + use<> {
    let is_zero = automaton.evaluate(word).is_none_or(|point| point[1] == 0);
    let neighbours = || matches.windows(2).map(|pair| (&pair[0].places, &pair[1].places));
    let touching = neighbours().filter(|(left, right)| left.end > right.start).count();
    let alike = neighbours().filter(|(left, right)| left.len() == right.len()).count();
    let longest = matches.iter().map(|found| found.places.len()).max().unwrap_or(0);
    let miscount = matches.len().abs_diff(MATCHES);
    (
        is_zero,
        miscount,
        touching,
        alike,
        longest.abs_diff(LONGEST_MATCH),
        word.len().abs_diff(LETTERS),
    )
}

/// Takes random arcs for a while, and then a shortest path to acceptance.
fn walk(
    automaton: &WeightedAutomaton,
    distances: &[i64],
    random: &mut fastrand::Rng,
) -> Vec<Letter> {
    let starts = automaton.initial();
    let mut state = starts[random.usize(..starts.len())].0;
    let mut word = Vec::new();
    loop {
        let arcs = automaton.leaving(state);
        let arc = if word.len() < LETTERS && !arcs.is_empty() {
            random.choice(arcs)
        } else if automaton.accepting(state).is_none() {
            arcs.iter().min_by_key(|arc| distances[arc.to])
        } else {
            None
        };
        let Some(arc) = arc else { return word };
        word.push(arc.letter);
        state = arc.to;
    }
}
