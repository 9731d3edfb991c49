//! Checks a description against the definitions of its constraints.
//!
//! It shares no code with the synthesiser, and takes nothing from a description on trust: the
//! automaton is built from the definitions, and every stored proof is replayed on it. There is no
//! floating point, and integer arithmetic that could wrap does not compile.
//!
//! ```
//! use tsinv_checker::Checker;
//! use tsinv_model::{
//!     Atom, Constraint, Definition, Description, Facet, Feature, Formula, Invariant, Origin,
//!     Pattern, Step, Vector,
//! };
//!
//! let pattern = Pattern { regex: "<(<|=)*(>|=)*>".into(), before: 1, after: 1 };
//! let peaks = Constraint::new("nb_peak", Definition::Pattern(Feature::Count, pattern))?;
//! let slack = Vector::new(&[1, -2]);
//! let check = |least| {
//!     let formula = Formula::implication(&[], Atom::at_least(slack, least));
//!     let (origin, proof, facet) = (Origin::Linear, vec![Step::Slack(slack)], Facet::NotApplicable);
//!     let invariants = vec![Invariant { formula, origin, proof, facet }];
//!     Checker::default().check(&[&peaks], &[], &Description { invariants, ..Default::default() })
//! };
//! assert!(check(1).is_ok()); // 2·R1 <= n - 1
//! assert!(check(2).is_err()); // 2·R1 <= n - 2
//! # Ok::<(), tsinv_model::DefinitionError>(())
//! ```

#![deny(clippy::arithmetic_side_effects, clippy::float_arithmetic)]

mod covering;
mod extremes;
mod families;
mod proofs;
mod rejection;
pub mod suffixes;

use tsinv_model::{
    Constraint, DefinitionError, Description, Formula, MAX_RESULTS, Product, WeightedAutomaton,
};

use covering::{Covered, Evidence};
pub use rejection::{Claim, Reason, Rejection};

/// Checks descriptions. Share one between threads and jobs: it remembers the covering questions
/// that it has settled, which symmetric jobs repeat.
#[derive(Debug, Default)]
pub struct Checker {
    covered: Covered,
}

impl Checker {
    /// Checks every claim of `description`, which is about `constraints` in this order.
    /// `inherited` holds the invariants of its parts, embedded; they are checked with their own jobs.
    pub fn check(
        &self,
        constraints: &[&Constraint],
        inherited: &[Formula],
        description: &Description,
    ) -> Result<(), Rejection> {
        let automaton = product(constraints).map_err(|reason| reason.against(Claim::Job))?;
        let names: Vec<&str> = constraints.iter().map(|constraint| constraint.name()).collect();
        let invariants = &description.invariants;
        let named = |formula: &Formula| format!("{} `{formula}`", formula.id(&names));

        for invariant in invariants {
            proofs::check(&automaton, names.len(), inherited, invariants, invariant).map_err(
                |(step, reason)| {
                    reason.against(Claim::Invariant { invariant: named(&invariant.formula), step })
                },
            )?;
        }
        let mut reached = Vec::new();
        for (number, family) in (1..).zip(&description.families) {
            reached.push(
                families::check(&automaton, family)
                    .map_err(|reason| reason.against(Claim::Family(number)))?,
            );
        }

        let known =
            inherited.iter().chain(invariants.iter().map(|invariant| &invariant.formula)).collect();
        let evidence = Evidence { results: names.len(), known, reached };
        self.covered
            .check(&evidence, description)
            .map_err(|reason| reason.against(Claim::Exactness))?;
        if let Some(maximum) = &description.maximum {
            extremes::maximum(&evidence, maximum)
                .map_err(|reason| reason.against(Claim::Maximum))?;
        }
        for invariant in invariants {
            extremes::facet(&evidence, invariant)
                .map_err(|reason| reason.against(Claim::Facet(named(&invariant.formula))))?;
        }
        for refutation in &description.refutations {
            if !automaton
                .evaluate(&refutation.word)
                .is_some_and(|point| refutation.formula.excludes(point))
            {
                return Err(
                    Reason::NoCounterExample.against(Claim::Refutation(named(&refutation.formula)))
                );
            }
        }
        Ok(())
    }
}

/// The automaton whose accepting paths weigh exactly the feasible points of `constraints`.
fn product(constraints: &[&Constraint]) -> Result<WeightedAutomaton, Reason> {
    if !(1..=MAX_RESULTS).contains(&constraints.len()) {
        return Err(Reason::Malformed("a job has one to four constraints"));
    }
    if constraints.iter().any(|constraint| constraint.given() != constraints[0].given()) {
        return Err(Reason::Malformed("its constraints assume different values or rules"));
    }
    match Product::of(constraints) {
        Ok(product) => Ok(product.automaton()?),
        Err(DefinitionError::TooLarge(limit)) => Err(limit.into()),
        Err(_) => Err(Reason::Malformed("its constraints read different signatures")),
    }
}
