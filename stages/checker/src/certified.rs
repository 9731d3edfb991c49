//! The claims about the widest and the narrowest match that need more than its guessed automaton:
//! invariants with a certificate, and the rule `enumerated`.

use std::cell::OnceCell;
use std::fmt::Display;

use tsinv_model::internal::statement::{Inference, Subject};
use tsinv_model::internal::{
    Constraint, DefinitionError, Limit, ProductInvariant, ShortPoints, Statement,
};

use crate::covering::Evidence;
use crate::rejection::Reason;
use crate::statement::check_statement;

/// The longest series that the rule `enumerated` follows.
const MAX_ENUMERATED: usize = 64;

/// Checks the certificates of one job.
pub struct Certificates<'a> {
    constraints: &'a [&'a Constraint],
    subject: OnceCell<Result<Subject, Reason>>,
}

impl<'a> Certificates<'a> {
    pub fn new(constraints: &'a [&'a Constraint]) -> Self {
        Self { constraints, subject: OnceCell::new() }
    }

    /// Checks that `certificate` proves `formula` as it is printed. An error holds the number of
    /// the inference, from 1.
    pub fn check(
        &self,
        formula: &impl Display,
        certificate: &[Inference],
    ) -> Result<(), (usize, Reason)> {
        let subject = self.subject.get_or_init(|| {
            let owned = self.constraints.iter().map(|&constraint| constraint.clone()).collect();
            Subject::new(self.constraints[0].given(), owned).map_err(unbuilt)
        });
        let subject = subject.as_ref().map_err(|reason| (1, reason.clone()))?;
        let statement = Statement::written(formula, self.constraints.len());
        let statement =
            statement.map_err(|_| (1, Reason::Malformed("it is no statement about its job")))?;
        let places = check_statement(subject, &statement, certificate);
        places.map(drop).map_err(|(number, flaw)| (number, Reason::Inference(flaw.to_string())))
    }
}

/// The rule `enumerated`: each point up to `length` that the invariants and the `products` admit is
/// one of those that the checker enumerates.
pub fn enumerated(
    constraints: &[&Constraint],
    evidence: &Evidence,
    products: &[ProductInvariant],
    length: usize,
) -> Result<(), Reason> {
    if length > MAX_ENUMERATED {
        return Err(Limit::Length(MAX_ENUMERATED).into());
    }
    let budget = &mut evidence.meter.budget();
    let points = ShortPoints::of(constraints, length, budget).map_err(unbuilt)?;
    let outside = points.beyond(evidence.admitted(), budget)?;
    let excluded = |point| {
        evidence.known.iter().any(|known| known.excludes(point))
            || products.iter().any(|product| product.formula.excludes(point))
    };
    match outside.or_else(|| points.holes(length, excluded).first().copied()) {
        Some(point) => Err(Reason::Infeasible(point)),
        None => Ok(()),
    }
}

fn unbuilt(error: DefinitionError) -> Reason {
    match error {
        DefinitionError::TooLarge(limit) => limit.into(),
        _ => Reason::Malformed("its constraints cannot be followed together"),
    }
}
