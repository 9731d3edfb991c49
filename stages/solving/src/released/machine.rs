//! The released machine of a rule.

use tsinv_model::internal::{DefinitionError, Given, Rule, Signature, Values, Vector};

use crate::machine::Machine;

impl Machine {
    /// The machine that accepts the series which obey `rule`, and its letters. It has no result.
    /// A rule on comparisons is read on those, however many `values` there are.
    pub fn of_rule(
        rule: &Rule,
        values: Option<Values>,
    ) -> Result<(Signature, Self), DefinitionError> {
        let alone = Given::new(values, vec![rule.clone()])?;
        let (_, condition) = alone.conditions().next().expect("it has one rule");
        let words = condition.automaton(alone.range())?;
        let machine = Self::new(&words.weighted(Vector::ZERO, Vector::LENGTH)?, words.letters())?;
        Ok((alone.alphabet(&[])?.signature().clone(), machine))
    }
}
