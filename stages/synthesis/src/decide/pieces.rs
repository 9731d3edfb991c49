//! Long series of repeated pieces, for statements that only those break.
//!
//! `nb_peak * min_width_peak <= 5000` needs many wide peaks. A random word with two loops, such as
//! `((<)* >)*`, is a *family*: the inner loop makes each peak wider, and the outer makes more peaks.
//! Four short members suggest the results of all the others, so a family is searched without
//! spelling it out. Only the most promising member is then held against the definitions.

use std::ops::Range;

use tsinv_model::internal::{Dfa, Letter};

use super::effort::{MAX_LENGTH, Question, Stop};

/// The most letters in a family's word, beyond two for each state of the allowed words.
const MOST_LETTERS: usize = 12;
/// From this many turns of each loop on, the results are expected to grow evenly.
const SETTLED: i64 = 3;

/// How often each of the two loops is taken.
type Turns = [i64; 2];

/// A word with two loops. The first lies inside the second, or before it.
struct Family {
    word: Vec<Letter>,
    loops: [Range<usize>; 2],
}

/// The points of the members with `SETTLED` turns of each loop, or one more.
struct Growth([[Vec<i64>; 2]; 2]);

/// Tries this many `families`, and stops with the shortest series found that breaks the statement.
pub fn search(question: &Question, families: usize) -> Result<(), Stop> {
    let everything = Dfa::everything(question.subject.alphabet().names().len());
    let allowed = question.subject.allowed().unwrap_or(&everything);
    let (mut random, mut shortest) =
        (fastrand::Rng::with_seed(families as u64), None::<Vec<Letter>>);
    for _ in (0..families).take_while(|_| question.check_time().is_ok()) {
        let longest = shortest.as_ref().map_or(MAX_LENGTH, Vec::len);
        let family = Family::random(allowed, &mut random);
        shortest = family.and_then(|family| family.breaking(question, longest as i64)).or(shortest);
    }
    shortest.map_or(Ok(()), |word| Err(Stop::Refuted(trimmed(question, word))))
}

/// `word`, which breaks the statement, without the letters near its ends that it does not need.
fn trimmed(question: &Question, mut word: Vec<Letter>) -> Vec<Letter> {
    let cuts = (0..MOST_LETTERS).rev().flat_map(|distance| [(distance, 2), (distance, 1)]);
    for ((distance, size), from_end) in cuts.flat_map(|cut| [(cut, false), (cut, true)]) {
        let Some(mirrored) = word.len().checked_sub(distance + size) else { continue };
        let start = if from_end { mirrored } else { distance };
        let shorter = [&word[..start], &word[start + size..]].concat();
        if question.check_time().is_ok() && question.is_broken_by(&shorter) {
            word = shorter;
        }
    }
    word
}

impl Family {
    /// A random walk through the `allowed` words, with two of the loops that it makes.
    fn random(allowed: &Dfa, random: &mut fastrand::Rng) -> Option<Self> {
        let (mut word, mut states) = (Vec::new(), vec![0]);
        let least = random.usize(2..MOST_LETTERS + 2 * allowed.states().min(MOST_LETTERS.pow(2)));
        let mut state = 0;
        while word.len() < least || !allowed.accepting(state) && word.len() < 2 * least {
            let letters = (0..=Letter::MAX).take(allowed.letters());
            let moves = letters.filter_map(|letter| Some((letter, allowed.next(state, letter)?)));
            let (letter, next) = random.choice(Vec::from_iter(moves))?;
            word.push(letter);
            states.push(next);
            state = next;
        }
        let factors = (0..word.len()).flat_map(|i| (i + 1..=word.len()).map(move |j| i..j));
        let loops: Vec<_> = factors.filter(|it| states[it.start] == states[it.end]).collect();
        let second = random.choice(&loops)?.clone();
        let lies_well = |first: &&Range<usize>| {
            first.end <= second.start || second.start <= first.start && first.end <= second.end
        };
        // The shorter of two draws, since a short loop more often widens a match.
        let candidates: Vec<_> = loops.iter().filter(lies_well).collect();
        let draws = [random.choice(&candidates)?, random.choice(&candidates)?];
        let first = Range::clone(draws.into_iter().min_by_key(|it| it.len())?);
        Some(Self { word, loops: [first, second] })
    }

    fn member(&self, turns: Turns) -> Vec<Letter> {
        let repeated = |word: &[Letter], piece: Range<usize>, turns: i64| {
            let (before, after) = (&word[..piece.start], &word[piece.end..]);
            [before, &word[piece].repeat(turns as usize), after].concat()
        };
        let [first, second] = self.loops.clone();
        let added = first.len() * (turns[0] as usize - 1);
        let start = second.start + if first.end <= second.start { added } else { 0 };
        repeated(&repeated(&self.word, first, turns[0]), start..second.end + added, turns[1])
    }

    /// A short member that breaks the statement, with fewer values than `longest`.
    fn breaking(&self, question: &Question, mut longest: i64) -> Option<Vec<Letter>> {
        let point = |a, b| question.subject.point(&self.member([SETTLED + a, SETTLED + b]));
        let growth = Growth([[point(0, 0)?, point(0, 1)?], [point(1, 0)?, point(1, 1)?]]);
        let breaks = |turns| question.statement.holds(&growth.at(turns)) == Ok(false);
        let counts = || std::iter::successors(Some(1), |count| Some(count + 1 + count / 3));
        let mut best = None;
        for first in counts().take_while(|&first| first <= MAX_LENGTH as i64) {
            let members = counts().map(|second| [first, second]);
            let mut shorter = members.take_while(|&turns| self.length(turns) < longest);
            if let Some(turns) = shorter.find(|&turns| breaks(turns)) {
                let turns = [1, 0].into_iter().fold(turns, |turns, i| fewest(turns, i, breaks));
                (best, longest) = (Some(turns), self.length(turns));
            }
        }
        Some(self.member(best?)).filter(|word| question.is_broken_by(word))
    }

    /// The letters of a member.
    fn length(&self, turns: Turns) -> i64 {
        let [first, second] = &self.loops;
        let added = first.len() as i64 * (turns[0] - 1);
        let inside = if first.end <= second.start { 0 } else { added };
        self.word.len() as i64 + added + (second.len() as i64 + inside) * (turns[1] - 1)
    }
}

/// `turns`, which are `enough`, with as few of the loop `which` as bisection finds to be enough.
fn fewest(mut turns: Turns, which: usize, enough: impl Fn(Turns) -> bool) -> Turns {
    let mut too_few = 0i64;
    while turns[which] - too_few > 1 {
        let mut middle = turns;
        middle[which] = too_few.midpoint(turns[which]);
        if enough(middle) {
            turns = middle;
        } else {
            too_few = middle[which];
        }
    }
    turns
}

impl Growth {
    /// The likely point of a member, if its results are linear in the turns of each loop.
    fn at(&self, turns: Turns) -> Vec<i64> {
        let along = |from: i64, to: i64, turns: i64| {
            from.saturating_add(to.saturating_sub(from).saturating_mul(turns - SETTLED))
        };
        let result = |axis: usize| {
            let [few, more] = self.0.each_ref().map(|it| along(it[0][axis], it[1][axis], turns[1]));
            along(few, more, turns[0])
        };
        (0..self.0[0][0].len()).map(result).collect()
    }
}
