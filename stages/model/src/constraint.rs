//! A constraint: a name, a definition, and the automaton built from that definition.

use crate::alphabet::Alphabet;
use crate::automata::weighted::WeightedAutomaton;
use crate::definition::stored;
use crate::definition::{Definition, Function};
use crate::digest::digest;
use crate::error::DefinitionError;
use crate::given::Given;
use crate::logic::domain::{Domain, Line};
use crate::measure::Measure;

/// A constraint that is ready to use.
#[derive(Clone, Debug)]
pub struct Constraint {
    name: String,
    function: Function,
    given: Given,
    baseline: Line,
    /// What the definition alone says, in its own letters.
    unrestricted: (Alphabet, WeightedAutomaton),
    /// The same on the allowed series, unless nothing is given.
    restricted: Option<(Alphabet, WeightedAutomaton)>,
    /// Its definition as formats 1 and 2 store it, if they can.
    pub(crate) stored: Option<stored::Definition>,
}

impl Constraint {
    /// Checks `definition` and builds its automaton, for the series that `given` allows.
    #[doc(hidden)]
    pub fn define(
        name: impl Into<String>,
        definition: Definition,
        given: &Given,
    ) -> Result<Self, DefinitionError> {
        // Which comparisons can be drawn depends on the number of values, so it must be small.
        given.range().map(|range| range.narrow()).transpose()?;
        let function = Function::new(definition, given.range())?;
        let (own, (automaton, baseline)) = (function.alphabet()?, function.automaton()?);
        if automaton.states().is_empty() {
            return Err(DefinitionError::Malformed("it accepts no series".into()));
        }
        let alphabet = given.alphabet(&[function.definition()])?;
        let restricted = match given.allowed(&alphabet)? {
            Some(allowed) => Some(automaton.reading(&own, &alphabet)?.within(allowed)?.reduced()?),
            None => None,
        };
        Ok(Self {
            name: name.into(),
            stored: function.definition().clone().try_into().ok(),
            function,
            given: given.clone(),
            baseline,
            unrestricted: (own, automaton),
            restricted: restricted.map(|automaton| (alphabet, automaton)),
        })
    }

    /// Its name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its checked definition.
    #[doc(hidden)]
    pub fn function(&self) -> &Function {
        &self.function
    }

    /// Its measure, unless it is an own automaton.
    #[doc(hidden)]
    pub fn measure(&self) -> Option<&Measure> {
        self.function.measure()
    }

    /// The values and the rules that it assumes.
    pub fn given(&self) -> &Given {
        &self.given
    }

    /// What its automaton reads.
    #[doc(hidden)]
    pub fn alphabet(&self) -> &Alphabet {
        &self.restricted.as_ref().unwrap_or(&self.unrestricted).0
    }

    /// The automaton whose paths weigh (n, R), for the allowed series. Use a
    /// [`Product`](crate::Product) to run several together, since their alphabets may differ.
    pub fn automaton(&self) -> &WeightedAutomaton {
        &self.restricted.as_ref().unwrap_or(&self.unrestricted).1
    }

    /// The letters of its definition, and its automaton over them with no rule applied.
    #[doc(hidden)]
    pub fn own_automaton(&self) -> (&Alphabet, &WeightedAutomaton) {
        (&self.unrestricted.0, &self.unrestricted.1)
    }

    /// Whether every path of its automaton weighs the result. Otherwise the automaton guesses a
    /// match, and only some path of each word does: it proves invariants, but no point feasible.
    #[doc(hidden)]
    pub fn is_exact(&self) -> bool {
        self.function.is_exact()
    }

    /// A line that no path of its automaton weighs less than.
    #[doc(hidden)]
    pub fn baseline(&self) -> Line {
        self.baseline
    }

    /// Its result on `series`, straight from the definition, or `None` if that does not accept the
    /// series. The rules are not looked at: that is [`Given::breach`].
    pub fn result_of(&self, series: &[i64]) -> Option<i64> {
        self.function.result_of(series)
    }

    /// A digest of all that results can depend on, with what is given. The name is left out, and so
    /// are the spelling of an expression and the names of states and registers.
    pub fn fingerprint(&self) -> [u8; 32] {
        let own = self.definition_fingerprint();
        if self.given.assumes_nothing() {
            return own;
        }
        digest(own.into_iter().chain(self.given.fingerprint()).map(i64::from))
    }

    /// The [`fingerprint`](Self::fingerprint) of its definition alone, whatever is given.
    pub fn definition_fingerprint(&self) -> [u8; 32] {
        self.function.fingerprint()
    }
}

impl Domain {
    /// Where the points of `constraints` lie.
    pub fn of(constraints: &[&Constraint]) -> Self {
        constraints.iter().map(|constraint| constraint.baseline).collect()
    }
}
