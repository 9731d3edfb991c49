//! Checks a description against the definitions of its constraints.
//!
//! It takes nothing from a description on trust but the counts in its tally: the automaton is built
//! from the definitions, and every stored proof is replayed on it. There is no floating point, and
//! in this crate integer arithmetic that could wrap does not compile.
//!
//! It does not use the synthesiser, but both rest on `tsinv-model`. That crate turns definitions
//! into automata, finds shortest paths and decides formulas, so a fault in it could mislead both.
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

mod certified;
mod covering;
mod example;
mod extremes;
mod families;
mod meter;
mod proofs;
mod rejection;
mod released;
mod statement;
pub mod suffixes;

use tsinv_model::internal::{
    Constraint, DefinitionError, Description, Domain, Exactness, Formula, Joint, MAX_RESULTS,
    ProductInvariant, Refutation, Step, WeightedAutomaton,
};

use certified::Certificates;
use covering::{Covered, Evidence};
use meter::Meter;
pub use rejection::{Claim, Reason, Rejection};
#[doc(hidden)]
pub use statement::{Assumption, Flaw, Place, check_statement};

/// Checks descriptions. Share one between threads and jobs: it remembers the covering questions
/// that it has settled, which symmetric jobs repeat.
#[derive(Debug, Default)]
pub struct Checker {
    covered: Covered,
}

const GUESSED: Reason = Reason::Malformed(
    "its automaton guesses a match, so a path does not show a point to be feasible",
);

impl Checker {
    /// Checks every claim of `description`, which is about `constraints` in this order.
    /// `inherited` holds the invariants of its parts, embedded; they are checked with their own jobs.
    #[doc(hidden)]
    pub fn confirm(
        &self,
        constraints: &[&Constraint],
        inherited: &[Formula],
        description: &Description,
    ) -> Result<(), Rejection> {
        let automaton = product(constraints).map_err(|reason| reason.against(Claim::Job))?;
        let names: Vec<&str> = constraints.iter().map(|constraint| constraint.name()).collect();
        let named = |formula: &Formula| format!("{} `{formula}`", formula.id(&names));
        let (results, own, meter) = (names.len(), &description.invariants[..], &Meter::new());

        let is_exact = constraints.iter().all(|constraint| constraint.is_exact());
        let has_words = !description.families.is_empty() || !description.refutations.is_empty();
        if has_words && !is_exact {
            return Err(GUESSED.against(Claim::Job));
        }

        let domain = &Domain::of(constraints);
        let setting = proofs::Setting { automaton: &automaton, domain, meter };
        check_invariants(constraints, &setting, inherited, description)?;
        let mut reached = Vec::new();
        for (number, family) in (1..).zip(&description.families) {
            let atoms = families::check(&automaton, results, family, meter);
            reached.push(atoms.map_err(|reason| reason.against(Claim::Family(number)))?);
        }

        let known = inherited.iter().chain(own.iter().map(|own| &own.formula)).collect();
        let evidence = Evidence { results, domain, known, reached, meter };
        let exactness = match description.exactness {
            claim if !is_exact => {
                certified::enumerated(constraints, &evidence, &description.products, claim)
            }
            Exactness::Sound => Ok(()),
            Exactness::Inexact(point) => example::check(&automaton, &evidence, point),
            Exactness::UpTo(length) => evidence.exact_up_to(length),
            Exactness::Complete => self.covered.complete(&evidence, description),
        };
        exactness.map_err(|reason| reason.against(Claim::Exactness))?;
        if let Some(maximum) = &description.maximum {
            extremes::maximum(&evidence, maximum)
                .map_err(|reason| reason.against(Claim::Maximum))?;
        }
        for invariant in own {
            extremes::facet(&evidence, invariant)
                .map_err(|reason| reason.against(Claim::Facet(named(&invariant.formula))))?;
        }
        for Refutation { formula, word } in &description.refutations {
            if !automaton.evaluate(word).is_some_and(|point| formula.excludes(point)) {
                return Err(Reason::NoCounterExample.against(Claim::Refutation(named(formula))));
            }
        }
        Ok(())
    }
}

/// Checks the proof of each invariant of `description`, with products or without.
fn check_invariants(
    constraints: &[&Constraint],
    setting: &proofs::Setting,
    inherited: &[Formula],
    description: &Description,
) -> Result<(), Rejection> {
    let names: Vec<&str> = constraints.iter().map(|constraint| constraint.name()).collect();
    let blame = |id: String, formula: &dyn std::fmt::Display, (step, reason): (usize, Reason)| {
        reason.against(Claim::Invariant { invariant: format!("{id} `{formula}`"), step })
    };
    let (own, certificates) = (&description.invariants, Certificates::new(constraints));
    for invariant in own {
        let formula = &invariant.formula;
        let proved = |()| match &invariant.proof[..] {
            [Step::Cases(certificate)] => certificates.check(formula, certificate),
            _ => proofs::check_invariant(setting, invariant, own, inherited),
        };
        let outcome = setting.check_signs(formula.atoms(), formula.signs()).and_then(proved);
        outcome.map_err(|failure| blame(formula.id(&names), formula, failure))?;
    }
    for ProductInvariant { formula, certificate } in &description.products {
        let proved = |()| certificates.check(formula, certificate);
        let outcome = setting.check_signs(formula.guards(), formula.signs()).and_then(proved);
        outcome.map_err(|failure| blame(formula.id(&names), formula, failure))?;
    }
    Ok(())
}

/// The automaton whose accepting paths weigh the feasible points of `constraints`, and no others
/// if they are all exact.
fn product(constraints: &[&Constraint]) -> Result<WeightedAutomaton, Reason> {
    if !(1..=MAX_RESULTS).contains(&constraints.len()) {
        return Err(Reason::Malformed("a job has one to four constraints"));
    }
    if constraints.iter().any(|constraint| constraint.given() != constraints[0].given()) {
        return Err(Reason::Malformed("its constraints assume different values or rules"));
    }
    match Joint::for_few_uses(constraints) {
        Ok(automaton) => Ok(automaton),
        Err(DefinitionError::TooLarge(limit)) => Err(limit.into()),
        Err(_) => Err(Reason::Malformed("its constraints read different signatures")),
    }
}
