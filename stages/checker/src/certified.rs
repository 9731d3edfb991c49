//! The claims about the widest and the narrowest match that need more than its guessed automaton:
//! invariants with a certificate, and the rule `enumerated`.

use std::cell::OnceCell;
use std::fmt::Display;

use tsinv_model::internal::statement::{Inference, Subject};
use tsinv_model::internal::{
    Budget, Constraint, DefinitionError, Exactness, Limit, ProductInvariant, ShortPoints, Statement,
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

/// The rule `enumerated`, for what is claimed of the short points: that the invariants and the
/// `products` admit only feasible ones up to some length, or that they admit one that is not.
pub fn enumerated(
    constraints: &[&Constraint],
    evidence: &Evidence,
    products: &[ProductInvariant],
    claim: Exactness,
) -> Result<(), Reason> {
    let excluded = |point| {
        evidence.known.iter().any(|known| known.excludes(point))
            || products.iter().any(|product| product.formula.excludes(point))
    };
    let budget = &mut evidence.meter.budget();
    match claim {
        Exactness::Sound => Ok(()),
        Exactness::Complete => {
            Err(Reason::Malformed("enumeration cannot show it for every length"))
        }
        Exactness::Inexact(point) if !evidence.is_point(point) => {
            Err(Reason::Malformed("its example is not a point of its results"))
        }
        Exactness::Inexact(point) if excluded(point) => Err(Reason::Excluded(point)),
        Exactness::Inexact(point) => match points(constraints, point[0], budget)?.contains(point) {
            true => Err(Reason::Feasible(point)),
            false => Ok(()),
        },
        Exactness::UpTo(length) => {
            let points = points(constraints, length.into(), budget)?;
            let outside = points.beyond(evidence.admitted(), budget)?;
            let hole = outside.or_else(|| points.holes(points.last(), excluded).first().copied());
            hole.map_or(Ok(()), |point| Err(Reason::Infeasible(point)))
        }
    }
}

fn points(
    constraints: &[&Constraint],
    last: i64,
    budget: &mut Budget,
) -> Result<ShortPoints, Reason> {
    let last = usize::try_from(last).ok().filter(|&last| last <= MAX_ENUMERATED);
    ShortPoints::of(constraints, last.ok_or(Limit::Length(MAX_ENUMERATED))?, budget)
        .map_err(unbuilt)
}

fn unbuilt(error: DefinitionError) -> Reason {
    match error {
        DefinitionError::TooLarge(limit) => limit.into(),
        _ => Reason::Malformed("its constraints cannot be followed together"),
    }
}
