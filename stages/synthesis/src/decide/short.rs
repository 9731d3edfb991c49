//! All short series, one length after another.
//!
//! Two prefixes that leave every constraint in the same states with the same weights have the same
//! results whatever follows, so only one of them is extended. For `nb_peak` that leaves some twenty
//! prefixes of 20 values, out of a billion. Where an automaton guesses a match, each state keeps
//! its best guess, so the results are the true ones.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use tsinv_model::internal::statement::Subject;
use tsinv_model::internal::{
    Aggregator, Budget, Constraint, Dfa, Letter, Limit, StateId, Statement, WeightedAutomaton,
};

use super::effort::{Question, Stop};

/// The longest series that count as short.
const LONGEST: usize = 400;
/// So many counter-examples of each length are tried for a piece that can be repeated.
const MOST_PUMPED: usize = 8;

/// The states that one automaton can be in, each with its weight less that of the first.
type Situation = Rc<[(StateId, i64)]>;
/// The number of a situation, and the weight of its first state.
type Progress = (usize, i64);

/// The automaton of one constraint, made deterministic as far as it is used.
struct Reader {
    automaton: WeightedAutomaton,
    /// Which of two guesses is the better.
    best: fn(i64, i64) -> i64,
    /// Each with what ending in it adds, if a word may end there.
    situations: Vec<(Situation, Option<i64>)>,
    numbers: FxHashMap<Situation, usize>,
    moves: FxHashMap<(usize, Letter), Option<Progress>>,
}

/// What matters of a prefix: its state among the allowed words, and its progress in each reader.
type Prefix = (StateId, Rc<[Progress]>);

/// The series of one length, and how to spell each.
pub struct ShortSeries<'a> {
    subject: &'a Subject,
    allowed: Option<&'a Dfa>,
    readers: Vec<Reader>,
    prefixes: Vec<Prefix>,
    /// For each letter read and each prefix then, the place of its parent and its last letter.
    spellings: Vec<Vec<(usize, Letter)>>,
    /// Every series of up to this many values has been tried.
    tried: usize,
}

/// The lengths at which a statement is seen to fail.
pub enum Failures {
    /// The greatest of them, or 0.
    LastAt(usize),
    /// One of them is long.
    AlsoLong,
}

impl Reader {
    fn new(subject: &Subject, constraint: &Constraint) -> Result<Self, Limit> {
        let (own, automaton) = constraint.own_automaton();
        let is_least = constraint.measure().is_some_and(|it| it.aggregator == Aggregator::Min);
        Ok(Self {
            automaton: automaton.reading(own, subject.alphabet())?.into_owned(),
            best: if is_least { i64::min } else { i64::max },
            situations: Vec::new(),
            numbers: FxHashMap::default(),
            moves: FxHashMap::default(),
        })
    }

    fn start(&mut self) -> Option<Progress> {
        let initial = self.automaton.initial().iter();
        self.progress(initial.map(|(state, weight)| (*state, weight[1])).collect())
    }

    fn read(&mut self, (situation, weight): Progress, letter: Letter) -> Option<Progress> {
        if !self.moves.contains_key(&(situation, letter)) {
            let mut paths = Vec::new();
            for &(state, so_far) in self.situations[situation].0.iter() {
                let arcs = self.automaton.leaving(state).iter().filter(|arc| arc.letter == letter);
                paths.extend(arcs.map(|arc| (arc.to, so_far + arc.weight[1])));
            }
            let next = self.progress(paths);
            self.moves.insert((situation, letter), next);
        }
        self.moves[&(situation, letter)].map(|(next, gain)| (next, weight + gain))
    }

    /// The progress that these `paths` amount to, unless there is none.
    fn progress(&mut self, mut paths: Vec<(StateId, i64)>) -> Option<Progress> {
        paths.sort_unstable();
        paths.dedup_by(|later, kept| {
            let is_same_state = later.0 == kept.0;
            if is_same_state {
                kept.1 = (self.best)(kept.1, later.1);
            }
            is_same_state
        });
        let first = paths.first()?.1;
        let situation: Situation = paths.iter().map(|path| (path.0, path.1 - first)).collect();
        let number = *self.numbers.entry(situation.clone()).or_insert(self.situations.len());
        if number == self.situations.len() {
            let ending = |path: &(StateId, i64)| Some(path.1 + self.automaton.ending(path.0)?[1]);
            let ending = situation.iter().filter_map(ending).reduce(self.best);
            self.situations.push((situation, ending));
        }
        Some((number, first))
    }
}

impl<'a> ShortSeries<'a> {
    /// Starts with the empty word.
    pub fn new(subject: &'a Subject) -> Result<Self, Limit> {
        let readers = subject.named().iter().map(|constraint| Reader::new(subject, constraint));
        let (readers, allowed) = (readers.collect::<Result<_, _>>()?, subject.allowed());
        let (prefixes, spellings) = (Vec::new(), Vec::new());
        let mut short = Self { subject, allowed, readers, prefixes, spellings, tried: 0 };
        short.prefixes = Vec::from_iter(short.empty_prefix());
        Ok(short)
    }

    /// Every series of up to this many values has been tried.
    pub fn length(&self) -> usize {
        self.tried
    }

    /// Goes on while the `budget` of prefixes lasts, and stops at a series that breaks the statement.
    pub fn search(&mut self, question: &Question, budget: &mut Budget) -> Result<(), Stop> {
        while self.next_length(budget) {
            question.check_time()?;
            if let Some(word) = self.breaking(question.statement).next() {
                question.try_word(word)?;
            }
            self.tried += 1;
        }
        Ok(())
    }

    /// Goes on while the `budget` lasts, and says at which lengths `statement` fails. A series is long
    /// if it has more than `long` values.
    pub fn failures(&mut self, statement: &Statement, long: i64, budget: &mut Budget) -> Failures {
        let mut last = 0;
        while self.next_length(budget) {
            self.tried += 1;
            let words = Vec::from_iter(self.breaking(statement).take(MOST_PUMPED));
            if words.iter().any(|word| self.breaks_when_pumped(statement, word, long) == Some(true))
            {
                return Failures::AlsoLong;
            } else if !words.is_empty() {
                last = self.tried;
            }
        }
        Failures::LastAt(last)
    }

    /// Whether `word` still breaks `statement` with some piece repeated this many `times`. If a piece
    /// leads back to the same situations, each turn adds the same to the results.
    fn breaks_when_pumped(
        &mut self,
        statement: &Statement,
        word: &[Letter],
        times: i64,
    ) -> Option<bool> {
        let mut prefixes = vec![self.empty_prefix()?];
        for &letter in word {
            prefixes.push(self.extended(prefixes.last()?, letter)?);
        }
        let point = self.point(prefixes.last()?)?;
        let breaks = |(start, end): (usize, usize)| {
            let ((state, before), (later_state, after)) = (&prefixes[start], &prefixes[end]);
            let both = || before.iter().zip(after.iter());
            let turn = [(end - start) as i64].into_iter().chain(both().map(|(a, b)| b.1 - a.1));
            let pumped =
                point.iter().zip(turn).map(|(x, gain)| x.checked_add(gain.checked_mul(times)?));
            state == later_state
                && both().all(|(a, b)| a.0 == b.0)
                && pumped
                    .collect::<Option<Vec<_>>>()
                    .is_some_and(|it| statement.holds(&it) == Ok(false))
        };
        Some(
            (0..prefixes.len()).flat_map(|end| (0..end).map(move |start| (start, end))).any(breaks),
        )
    }

    fn empty_prefix(&mut self) -> Option<Prefix> {
        Some((0, self.readers.iter_mut().map(Reader::start).collect::<Option<_>>()?))
    }

    /// Makes the prefixes those of the first length that is not tried, if the budget allows.
    fn next_length(&mut self, budget: &mut Budget) -> bool {
        let alphabet = self.subject.alphabet();
        if self.spellings.len() + alphabet.extra_values() > self.tried {
            return true;
        }
        let letters = alphabet.names().len();
        if self.tried == LONGEST || budget.spend(self.prefixes.len() * letters).is_err() {
            return false;
        }
        let (mut seen, mut longer, mut spelling) = (FxHashSet::default(), Vec::new(), Vec::new());
        for (place, prefix) in std::mem::take(&mut self.prefixes).iter().enumerate() {
            for letter in (0..=Letter::MAX).take(letters) {
                if let Some(next) = self.extended(prefix, letter)
                    && seen.insert(next.clone())
                {
                    longer.push(next);
                    spelling.push((place, letter));
                }
            }
        }
        self.prefixes = longer;
        self.spellings.push(spelling);
        true
    }

    fn extended(&mut self, (state, progress): &Prefix, letter: Letter) -> Option<Prefix> {
        let state = self.allowed.map_or(Some(0), |allowed| allowed.next(*state, letter))?;
        let each = self.readers.iter_mut().zip(progress.iter());
        Some((
            state,
            each.map(|(reader, &so_far)| reader.read(so_far, letter)).collect::<Option<_>>()?,
        ))
    }

    /// The length and the results of a `prefix` of the present length, if a series may end with it.
    fn point(&self, (state, progress): &Prefix) -> Option<Vec<i64>> {
        let mut point = Vec::with_capacity(progress.len() + 1);
        point.push((self.spellings.len() + self.subject.alphabet().extra_values()) as i64);
        for (reader, &(situation, weight)) in self.readers.iter().zip(progress.iter()) {
            point.push(weight + reader.situations[situation].1?);
        }
        self.allowed.is_none_or(|allowed| allowed.accepting(*state)).then_some(point)
    }

    /// The words of some series of the present length that break `statement`, if any does.
    fn breaking(&self, statement: &Statement) -> impl Iterator<Item = Vec<Letter>> {
        let breaks = |&place: &usize| {
            self.point(&self.prefixes[place]).is_some_and(|it| statement.holds(&it) == Ok(false))
        };
        (0..self.prefixes.len()).filter(breaks).map(|mut place| {
            let mut word = vec![0; self.spellings.len()];
            for (letter, spelling) in word.iter_mut().zip(&self.spellings).rev() {
                (place, *letter) = spelling[place];
            }
            word
        })
    }
}
