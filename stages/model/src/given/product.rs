//! Several constraints on one series, under what is given.
//!
//! They need one alphabet. Comparisons are enough, and much cheaper, as long as no constraint and
//! no rule looks at a value itself. Otherwise the letters are the values, and an automaton of
//! comparisons remembers the last one: on 0 2 2 it reads nothing, then `<`, then `=`.

use std::cmp::Ordering;

use crate::{
    Constraint, Definition, DefinitionError, Dfa, Given, Letter, Limit, Signature, StateId, Values,
    Vector, WeightedAutomaton, letter_of, series_of,
};

/// The automata of some constraints over one alphabet, and the words that are allowed.
#[derive(Clone, Debug)]
pub struct Product {
    signature: Signature,
    factors: Vec<WeightedAutomaton>,
    allowed: Option<Dfa>,
}

impl Product {
    /// Brings `constraints`, of which there may be any number but none, to one alphabet.
    pub fn of(constraints: &[&Constraint]) -> Result<Self, DefinitionError> {
        let (given, signature) = Given::common_to(constraints)?;
        let mut factors = Vec::new();
        for constraint in constraints {
            let (own, automaton) = constraint.unrestricted();
            factors.push(match given.values() {
                _ if *own == signature => automaton.clone(),
                Some(values) if signature.arity == 1 => on_values(automaton, own, values)?,
                _ => on_comparisons(automaton, own)?,
            });
        }
        let allowed = given.allowed_words(&signature)?;
        Ok(Self { signature, factors, allowed: allowed.cloned() })
    }

    /// The alphabet that they all read.
    pub fn signature(&self) -> &Signature {
        &self.signature
    }

    /// For each constraint, an automaton whose paths weigh (n, R). It knows nothing of the rules.
    pub fn factors(&self) -> &[WeightedAutomaton] {
        &self.factors
    }

    /// The words that the values and the rules allow, or `None` if nothing is given.
    pub fn allowed(&self) -> Option<&Dfa> {
        self.allowed.as_ref()
    }

    /// The automaton whose accepting paths weigh exactly the feasible points.
    ///
    /// # Panics
    ///
    /// If there are more than [`MAX_RESULTS`](crate::MAX_RESULTS) constraints.
    pub fn automaton(&self) -> Result<WeightedAutomaton, Limit> {
        WeightedAutomaton::exact_product(&Vec::from_iter(&self.factors), self.allowed())
    }
}

impl Given {
    /// What all `constraints` assume, and the alphabet in which they are read together.
    pub fn common_to<'a>(
        constraints: &[&'a Constraint],
    ) -> Result<(&'a Self, Signature), DefinitionError> {
        let malformed = |problem: &str| DefinitionError::Malformed(problem.into());
        let given = constraints.first().ok_or_else(|| malformed("no constraint is named"))?.given();
        if constraints.iter().any(|constraint| constraint.given() != given) {
            return Err(malformed("the constraints assume different values or rules"));
        }
        let definitions: Vec<&Definition> = constraints.iter().map(|c| c.definition()).collect();
        Ok((given, given.signature(&definitions)?))
    }

    /// The words over `signature` that it allows, or `None` if it assumes nothing.
    pub fn allowed_words(&self, signature: &Signature) -> Result<Option<&Dfa>, Limit> {
        match signature.arity {
            _ if self.assumes_nothing() => Ok(None),
            1 => self.allowed_series(),
            _ => self.allowed_comparisons(),
        }
    }

    /// The alphabet in which constraints with these `definitions` are read together.
    pub fn signature(&self, definitions: &[&Definition]) -> Result<Signature, DefinitionError> {
        let own: Vec<Signature> =
            definitions.iter().map(|d| d.signature(self.values())).collect::<Result<_, _>>()?;
        if let [first, others @ ..] = &own[..]
            && self.assumes_nothing()
            && others.iter().all(|other| other == first)
        {
            return Ok(first.clone());
        }
        if let Some(named) = own.iter().find(|s| s.orders().is_none() && s.values().is_none()) {
            return Err(DefinitionError::Malformed(format!(
                "the letters {:?} are neither comparisons nor whole numbers, so they do not go \
                 with values, with rules, or with constraints that read other letters",
                named.alphabet
            )));
        }
        if self.reads_values() || own.iter().any(|signature| signature.arity == 1) {
            return self.values().map(Values::signature).ok_or(DefinitionError::NeedsValues);
        }
        Ok(Signature::comparisons())
    }

    /// The lowest series that `signature` reads as `word`, or `None` if its letters are names. If
    /// the word is allowed, so is the series.
    pub fn series(&self, signature: &Signature, word: &[Letter]) -> Option<Vec<i64>> {
        if let Some(values) = signature.values() {
            return word.iter().map(|&letter| values.get(usize::from(letter)).copied()).collect();
        }
        let orders = signature.orders()?;
        let comparison = |&letter: &Letter| orders.get(usize::from(letter)).copied().map(letter_of);
        let comparisons: Vec<Letter> = word.iter().map(comparison).collect::<Option<_>>()?;
        let least = self.values().map_or(0, Values::least);
        Some(series_of(&comparisons).into_iter().map(|value| value + least).collect())
    }
}

/// `automaton`, whose `own` letters are comparisons in any order, over `<`, `=` and `>`.
fn on_comparisons(
    automaton: &WeightedAutomaton,
    own: &Signature,
) -> Result<WeightedAutomaton, Limit> {
    let orders = own.orders().unwrap_or_default();
    relabelled(automaton, |letter| orders.get(usize::from(letter)).copied().map(letter_of))
}

/// `automaton`, whose `own` letters are numbers or comparisons, with `values` as its letters.
fn on_values(
    automaton: &WeightedAutomaton,
    own: &Signature,
    values: Values,
) -> Result<WeightedAutomaton, Limit> {
    match own.values() {
        Some(numbers) => relabelled(automaton, |l| values.letter(numbers[usize::from(l)])),
        None => remembering(automaton, &own.orders().unwrap_or_default(), values.count()),
    }
}

/// `automaton` with each letter replaced by its `image`. Arcs whose letter has none are dropped.
fn relabelled(
    automaton: &WeightedAutomaton,
    image: impl Fn(Letter) -> Option<Letter>,
) -> Result<WeightedAutomaton, Limit> {
    WeightedAutomaton::build(automaton.initial().iter().copied(), |state, arcs| {
        for arc in automaton.leaving(state) {
            arcs.extend(image(arc.letter).map(|letter| (letter, arc.to, arc.weight)));
        }
        Ok(automaton.accepting(state))
    })
}

/// An automaton whose letters are `orders`, made to read this many `values` by keeping the last.
fn remembering(
    automaton: &WeightedAutomaton,
    orders: &[Ordering],
    values: usize,
) -> Result<WeightedAutomaton, Limit> {
    // The first value now counts towards n when it is read.
    let start = |&(state, weight): &(StateId, Vector)| ((state, None), weight - Vector::LENGTH);
    let initial = automaton.initial().iter().map(start);
    WeightedAutomaton::build(initial, |(state, last): (StateId, Option<Letter>), arcs| {
        for value in 0..values as Letter {
            let Some(last) = last else {
                arcs.push((value, (state, Some(value)), Vector::LENGTH));
                continue;
            };
            for arc in automaton.leaving(state) {
                if orders[usize::from(arc.letter)] == last.cmp(&value) {
                    arcs.push((value, (arc.to, Some(value)), arc.weight));
                }
            }
        }
        Ok(automaton.accepting(state).filter(|_| last.is_some()))
    })
}
