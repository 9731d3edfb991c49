//! Example words that show what a constraint computes.

use std::collections::VecDeque;

use tsinv_model::internal::{
    Aggregator, Constraint, Definition, Feature, Function, Letter, Match, Measure, Pattern, Vector,
    WeightedAutomaton,
};

/// The random walks that a [`picture`] is chosen from.
const WALKS: usize = 400;
/// The letters of a walk, before it heads for acceptance.
const LETTERS: usize = 19;
/// The number of matches that makes a good picture, and the values in the longest of them.
const MATCHES: usize = 3;
const LONGEST_MATCH: usize = 7;

/// The walks that a [`sample`] is chosen from, and the most letters in one.
const SAMPLES: usize = 600;
const SAMPLE_LETTERS: usize = 12;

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
    // The automaton of another measure need not know every match, so the count leads the way.
    let count = counted(constraint.function())
        .map(|count| Constraint::define("", count, constraint.given()));
    let count = count.transpose().ok()?;
    let guide = count.as_ref().unwrap_or(constraint);
    let candidates = walks(guide, std::iter::repeat_n(LETTERS, WALKS))?.map(|word| {
        let matches = matches(guide, &word);
        (word, matches)
    });
    let (word, matches) =
        candidates.min_by_key(|(word, matches)| flaws(guide.automaton(), word, matches))?;
    match guide.given().series_of(guide.alphabet(), &word) {
        Some(series) if count.is_some() => Some((constraint.alphabet().word_of(&series)?, matches)),
        _ => Some((word, matches)),
    }
}

/// The count of the matches of `function`, if that is a measure other than a count or a summed width.
/// For one of the whole series, it is the count of the steps that are not level.
#[doc(hidden)]
pub fn counted(function: &Function) -> Option<Definition> {
    let measure = function.measure().filter(|_| function.summed().is_none())?;
    let steps = || Pattern { regex: "<|>".into(), before: 0, after: 0 };
    let pattern = measure.pattern.clone().unwrap_or_else(steps);
    Some(Definition::Measure(Measure::new(Aggregator::Sum, Feature::One, pattern)))
}

/// A short word of `count` that shows what `function` takes of each match and over them: it has two
/// matches whose features differ, if one is met. `count` is the constraint of [`counted`].
#[doc(hidden)]
pub fn sample(function: &Function, count: &Constraint) -> Option<Vec<Letter>> {
    let (feature, pattern) = (function.measure()?.feature, count.function().matcher()?.language());
    walks(count, (1..=SAMPLE_LETTERS).cycle().take(SAMPLES))?.min_by_key(|word| {
        let series = count.given().series_of(count.alphabet(), word).unwrap_or_default();
        let kept = |found: &Match| {
            &series[found.places.start + pattern.before as usize..][..found.width as usize]
        };
        let features: Vec<i64> =
            matches(count, word).iter().map(|found| feature.of(kept(found))).collect();
        let is_telling = matches!(features[..], [a, b] if a != b && a != 0 && b != 0);
        (features.is_empty(), !is_telling, features.len() != 2, word.len())
    })
}

/// Random allowed words of about these `lengths`, which are the same every time, and the [`tiny`] one.
fn walks(
    constraint: &Constraint,
    lengths: impl Iterator<Item = usize>,
) -> Option<impl Iterator<Item = Vec<Letter>>> {
    let (automaton, tiny) = (constraint.automaton(), tiny(constraint)?);
    let distances = automaton.distances(Vector::LENGTH).expect("no cycle has a negative length");
    let mut random = fastrand::Rng::with_seed(0);
    Some(
        lengths.map(move |letters| walk(automaton, &distances, letters, &mut random)).chain([tiny]),
    )
}

fn matches(constraint: &Constraint, word: &[Letter]) -> Vec<Match> {
    let series = constraint.given().series_of(constraint.alphabet(), word);
    constraint
        .function()
        .matcher()
        .zip(series)
        .map_or(Vec::new(), |(matcher, series)| matcher.matches(&series))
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

/// Takes random arcs for this many `letters`, and then a shortest path to acceptance.
fn walk(
    automaton: &WeightedAutomaton,
    distances: &[i64],
    letters: usize,
    random: &mut fastrand::Rng,
) -> Vec<Letter> {
    let starts = automaton.initial();
    let mut state = starts[random.usize(..starts.len())].0;
    let mut word = Vec::new();
    loop {
        let arcs = automaton.leaving(state);
        let arc = if word.len() < letters && !arcs.is_empty() {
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
