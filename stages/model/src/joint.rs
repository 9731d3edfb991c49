//! Any number of constraints as one automaton, on the series that their values and rules allow.
//!
//! They need one alphabet. Comparisons are enough, and much cheaper, as long as no constraint and no
//! rule looks at a value itself. Otherwise the letters are the values. An automaton of comparisons
//! must then remember the last one, which multiplies its arcs by the square of their number. So the
//! constraints on comparisons are multiplied first, while they are small, and only their product is
//! made to read values.

use rustc_hash::FxHashMap;

use crate::alphabet::Alphabet;
use crate::automata::dfa::Dfa;
use crate::automata::weighted::WeightedAutomaton;
use crate::constraint::Constraint;
use crate::definition::Definition;
use crate::error::DefinitionError;
use crate::given::Given;
use crate::limit::Limit;
use crate::linear::Linear;
use crate::linear::form::Form;

/// A product that has more states than this is reduced on the way, whenever it has doubled.
const FEW_STATES: usize = 500;
/// Reducing one with no more states takes longer than checking a job on it.
const VERY_FEW_STATES: usize = 32;
/// An automaton with more arcs is left as it is. Reducing it would take longer than using it.
const MOST_ARCS: usize = 150_000;

/// The automaton whose paths weigh (n, R1, R2, ...), for some constraints in that order. If they
/// are all exact, so is it.
#[derive(Clone, Debug)]
pub struct Joint<W = Form> {
    alphabet: Alphabet,
    results: usize,
    automaton: WeightedAutomaton<W>,
}

impl<W: Linear> Joint<W> {
    /// The automaton of `constraints`, of which there may be any number but none.
    ///
    /// # Panics
    ///
    /// If `W` cannot hold that many results.
    pub fn of(constraints: &[&Constraint]) -> Result<Self, DefinitionError> {
        let (given, alphabet) = common_to(constraints)?;
        Ok(Self::over(&alphabet, constraints, given.allowed(&alphabet)?)?)
    }

    /// The automaton of `constraints`, or of none, on the `allowed` words or on all. Their own rules
    /// are not applied. The letters of each must follow from those of `alphabet`.
    pub fn over(
        alphabet: &Alphabet,
        constraints: &[&Constraint],
        allowed: Option<&Dfa>,
    ) -> Result<Self, Limit> {
        Self::of_factors(alphabet, constraints.iter().map(|c| c.own_automaton()).collect(), allowed)
    }

    /// The same for automata of one result, each with the letters that it reads.
    pub fn of_factors(
        alphabet: &Alphabet,
        factors: Vec<(&Alphabet, &WeightedAutomaton)>,
        allowed: Option<&Dfa>,
    ) -> Result<Self, Limit> {
        let results = factors.len();
        let automaton = reduced_if_small(product(alphabet, factors, allowed)?)?;
        Ok(Self { alphabet: alphabet.clone(), results, automaton })
    }

    /// The automaton of `constraints` for a few uses, which would not repay reducing a small one.
    pub fn for_few_uses(
        constraints: &[&Constraint],
    ) -> Result<WeightedAutomaton<W>, DefinitionError> {
        let (given, alphabet) = common_to(constraints)?;
        let factors = constraints.iter().map(|constraint| constraint.own_automaton()).collect();
        let automaton = product(&alphabet, factors, given.allowed(&alphabet)?)?;
        Ok(if automaton.states().len() <= VERY_FEW_STATES {
            automaton
        } else {
            automaton.reduced()?
        })
    }

    /// Its part whose words `allowed` accepts too.
    pub fn within(&self, allowed: &Dfa) -> Result<Self, Limit> {
        let automaton = reduced_if_small(self.automaton.within(allowed)?)?;
        Ok(Self { alphabet: self.alphabet.clone(), results: self.results, automaton })
    }

    /// The letters that it reads.
    pub fn alphabet(&self) -> &Alphabet {
        &self.alphabet
    }

    /// The number of constraints.
    pub fn results(&self) -> usize {
        self.results
    }

    /// The automaton itself. It is reduced unless it is very large.
    pub fn automaton(&self) -> &WeightedAutomaton<W> {
        &self.automaton
    }

    /// The automaton itself, reduced however large it is.
    pub fn into_reduced(self) -> Result<WeightedAutomaton<W>, Limit> {
        let is_reduced = self.automaton.arcs().len() <= MOST_ARCS;
        if is_reduced { Ok(self.automaton) } else { self.automaton.reduced() }
    }
}

/// What all `constraints` assume, and the alphabet in which they are read together.
pub fn common_to<'a>(
    constraints: &[&'a Constraint],
) -> Result<(&'a Given, Alphabet), DefinitionError> {
    let malformed = |problem: &str| DefinitionError::Malformed(problem.into());
    let given = constraints.first().ok_or_else(|| malformed("no constraint is named"))?.given();
    if constraints.iter().any(|constraint| constraint.given() != given) {
        return Err(malformed("the constraints assume different values or rules"));
    }
    let definitions: Vec<&Definition> =
        constraints.iter().map(|constraint| constraint.function().definition()).collect();
    Ok((given, given.alphabet(&definitions)?))
}

/// The product of `factors`, each with the letters that it reads, on the `allowed` words or on all.
/// It is not yet reduced.
fn product<W: Linear>(
    alphabet: &Alphabet,
    factors: Vec<(&Alphabet, &WeightedAutomaton)>,
    allowed: Option<&Dfa>,
) -> Result<WeightedAutomaton<W>, Limit> {
    let (comparing, others): (Vec<_>, Vec<_>) =
        (1..).zip(factors).partition(|(_, (own, _))| own.orders().is_some());
    let mut automaton = lengths(alphabet)?;
    if !comparing.is_empty() {
        let comparisons = Alphabet::comparisons();
        let product = multiplied(lengths(&comparisons)?, &comparisons, &comparing)?;
        if allowed.is_none() && others.is_empty() && alphabet.is_comparisons() {
            return Ok(product);
        }
        automaton = reduced_if_small(product)?.reading(&comparisons, alphabet)?.into_owned();
    }
    if let Some(allowed) = allowed {
        automaton = automaton.within(allowed)?;
    }
    multiplied(automaton, alphabet, &others)
}

/// The automaton that accepts every word over `alphabet`, and counts its values.
fn lengths<W: Linear>(alphabet: &Alphabet) -> Result<WeightedAutomaton<W>, Limit> {
    let first = W::from_slice(&[alphabet.extra_values() as i64]);
    Dfa::everything(alphabet.names().len()).weighted(first, W::unit(0))
}

/// The product of `automaton`, which reads `alphabet`, with `factors`. Each has the axis of its
/// result, its own alphabet and its automaton.
fn multiplied<W: Linear>(
    mut automaton: WeightedAutomaton<W>,
    alphabet: &Alphabet,
    factors: &[(usize, (&Alphabet, &WeightedAutomaton))],
) -> Result<WeightedAutomaton<W>, Limit> {
    let mut reduced_at = FEW_STATES.max(automaton.states().len());
    for &(axis, (own, factor)) in factors {
        if automaton.states().len() > 2 * reduced_at {
            automaton = reduced_if_small(automaton)?;
            reduced_at = FEW_STATES.max(automaton.states().len());
        }
        // Few arcs differ in their weights, so each weight is made once.
        let mut made = FxHashMap::default();
        automaton =
            automaton.times(&*factor.reading(own, alphabet)?, |left, right| match right[1] {
                0 => left.clone(),
                gain => made
                    .entry((left.clone(), gain))
                    .or_insert_with(|| left.with(axis, gain))
                    .clone(),
            })?;
    }
    Ok(automaton)
}

fn reduced_if_small<W: Linear>(
    automaton: WeightedAutomaton<W>,
) -> Result<WeightedAutomaton<W>, Limit> {
    if automaton.arcs().len() > MOST_ARCS { Ok(automaton) } else { automaton.reduced() }
}
