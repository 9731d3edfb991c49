//! The automata of rules on sums: on the whole series, and on every window.
//!
//! A *counter* follows all paths of the sum's automaton, each with its result so far. If the result
//! never falls, then all results past the rule's bound are alike, so there are finitely many
//! counters. For `sum_width_on <= 2` they stand for 0, 1, 2 and "more".
//!
//! A rule on windows starts a counter at each value, and judges it when its window is full. For
//! `sum_width_on <= 2 per 3`, after 1 1 the counters are 2 and 1. Another 1 takes the first to
//! "more" as it ends, so that word is refused. A 0 leaves 1 and 0.

use rustc_hash::FxHashMap;

use crate::alphabet::{Alphabet, Letter};
use crate::automata::dfa::Dfa;
use crate::automata::explore::{Numbering, StateId};
use crate::automata::weighted::WeightedAutomaton;
use crate::definition::Function;
use crate::error::DefinitionError;
use crate::limit::{Budget, Limit, MAX_STATES};
use crate::logic::atom::Relation;

/// The words over `alphabet` on which the result of `function` is in `relation`.
pub fn with_result(
    function: &Function,
    alphabet: &Alphabet,
    relation: Relation,
) -> Result<Dfa, DefinitionError> {
    let mut counters = Counters::new(function, alphabet, relation)?;
    if counters.cap.is_none() {
        return Err(DefinitionError::Malformed(
            "with negative values this sum can fall as well as rise, so no automaton can count it"
                .into(),
        ));
    }
    let first = counters.first()?;
    // A state is a counter, and whether it meets the relation.
    let initial = (first, counters.holds(first));
    let step = |&(counter, _): &(Counter, bool), letter| {
        counters.next(counter, letter).map(|next| (next, counters.holds(next)))
    };
    Ok(Dfa::build(alphabet.names().len(), initial, step, |&(_, holds)| holds)?)
}

/// The words over `alphabet` on which that holds of any `width` values in a row.
pub fn with_windows(
    function: &Function,
    alphabet: &Alphabet,
    relation: Relation,
    width: usize,
) -> Result<Dfa, DefinitionError> {
    let mut counters = Counters::new(function, alphabet, relation)?;
    let (first, letters) = (counters.first()?, width - alphabet.extra_values());
    // A state is the counters of the windows that are not full, oldest first, or `None` if a full
    // one has broken the rule. One value has no comparison, so such a window is full at once.
    let initial = (letters > 0 || counters.holds(first)).then(Vec::new);
    let step = |open: &Option<Vec<Counter>>, letter| {
        let Some(open) = open.as_ref().filter(|_| letters > 0) else { return Ok(open.clone()) };
        let moved = open.iter().chain([&first]).map(|&counter| counters.next(counter, letter));
        let mut open = moved.collect::<Result<Vec<_>, Limit>>()?;
        let is_broken = open.len() == letters && !counters.holds(open.remove(0));
        Ok((!is_broken).then_some(open))
    };
    Ok(Dfa::build(alphabet.names().len(), initial, step, Option::is_some)?)
}

/// The number of a counter.
type Counter = u32;

/// The counters of one sum, made as they are needed.
struct Counters {
    automaton: WeightedAutomaton,
    relation: Relation,
    /// The result from which on all are alike, if results never fall.
    cap: Option<i64>,
    /// A counter is a sorted list of states, each with the result of the paths into it.
    numbers: Numbering<Vec<(StateId, i64)>>,
    successors: FxHashMap<(Counter, Letter), Counter>,
    budget: Budget,
}

impl Counters {
    fn new(
        function: &Function,
        alphabet: &Alphabet,
        relation: Relation,
    ) -> Result<Self, DefinitionError> {
        let (own, _) = function.automaton()?;
        let automaton = own.reading(&function.alphabet()?, alphabet)?.reduced()?;
        let falls = automaton
            .weights()
            .any(|(weight, passage)| weight[1] < 0 && passage.states().0.is_some());
        let cap = (!falls).then_some(relation.constant() + 1);
        let (numbers, successors) = Default::default();
        Ok(Self { automaton, relation, cap, numbers, successors, budget: Budget::for_automaton() })
    }

    /// The counter that has read nothing.
    fn first(&mut self) -> Result<Counter, Limit> {
        self.number(self.automaton.initial().iter().map(|(state, w)| (*state, w[1])).collect())
    }

    fn next(&mut self, counter: Counter, letter: Letter) -> Result<Counter, Limit> {
        self.budget.spend(1)?;
        if let Some(&known) = self.successors.get(&(counter, letter)) {
            return Ok(known);
        }
        let mut paths = Vec::new();
        for &(state, result) in self.numbers.key(counter as usize) {
            let arcs = self.automaton.arcs_on(state, letter);
            paths.extend(arcs.map(|arc| (arc.to, result + arc.weight[1])));
        }
        self.budget.spend(paths.len())?;
        let next = self.number(paths)?;
        self.successors.insert((counter, letter), next);
        Ok(next)
    }

    fn number(&mut self, mut paths: Vec<(StateId, i64)>) -> Result<Counter, Limit> {
        const { assert!(MAX_STATES <= Counter::MAX as usize) };
        paths.iter_mut().for_each(|path| path.1 = path.1.min(self.cap.unwrap_or(i64::MAX)));
        paths.sort_unstable();
        paths.dedup();
        Ok(self.numbers.id(paths)? as Counter)
    }

    /// Whether the word that `counter` has read has a result, and that is in the relation.
    fn holds(&self, counter: Counter) -> bool {
        let mut paths = self.numbers.key(counter as usize).iter();
        let result = paths.find_map(|&(state, sum)| Some(sum + self.automaton.ending(state)?[1]));
        result.is_some_and(|result| self.relation.holds(result))
    }
}
