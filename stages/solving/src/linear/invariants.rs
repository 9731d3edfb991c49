//! Invariants as rows.
//!
//! An invariant forbids some atoms together. The length is known, so atoms on n alone drop out, and
//! so do those that the bounds of the results settle. Each of the others is a sum of indicators of
//! inequalities: "R1 = 3" is [R1 ≥ 3] − [R1 ≥ 4]. A congruence is an equation on a remainder.
//!
//! The last atom needs no indicator if it is an inequality. For R1 in 0..5 and R2 in 0..9,
//! "R2 ≥ 1 ⇒ R1 ≥ 2" becomes R1 + 2·(1 − [R2 ≥ 1]) ≥ 2.
//!
//! Each new variable is a function of the results, so a solver that lists all solutions still
//! lists each series once.

use rustc_hash::FxHashMap;
use tsinv_model::internal::{Atom, Formula, ProductFormula, Relation};

use super::program::{Program, Sense, Sum, VariableId};

const ROLE: &str = "invariant";

/// An invariant that multiplies results. It is no row, so only a solver such as CP-SAT can take it.
#[derive(Debug)]
pub struct ProductRow {
    /// The variable that is 1 where it applies, unless it always does.
    pub when: Option<VariableId>,
    /// Products of variables, each with a coefficient. One with no factor is a constant. Their sum is
    /// at least 0.
    pub terms: Vec<(Vec<VariableId>, i64)>,
}

/// The variables that invariants have needed so far.
#[derive(Debug)]
pub(super) struct Invariants {
    length: i64,
    /// For a sum and a bound, the indicator that the sum is at least the bound.
    thresholds: FxHashMap<(Sum, i64), VariableId>,
    /// For a sum and a modulus, the remainder.
    remainders: FxHashMap<(Sum, i64), VariableId>,
}

impl Invariants {
    pub fn new(length: usize) -> Self {
        let (thresholds, remainders) = Default::default();
        Self { length: length as i64, thresholds, remainders }
    }

    /// Adds the rows of `formula`, whose R1, R2, ... are `results`.
    pub fn post(&mut self, program: &mut Program, formula: &Formula, results: &[VariableId]) {
        let mut open: Vec<(Sum, Relation)> = Vec::new();
        for &atom in formula.atoms() {
            let sum = self.sum(atom, results);
            match settled(atom.relation(), program.range(&sum)) {
                Some(false) => return,
                Some(true) => {}
                None => open.push((sum, atom.relation())),
            }
        }
        let Some((last, relation)) = open.pop() else { return program.contradiction() };
        let mut failing = Sum::default();
        for (sum, relation) in open {
            failing += self.truth(program, sum, relation.negated());
        }
        match relation.negated() {
            Relation::AtLeast(bound) => program.at_least_unless(ROLE, last, bound, failing),
            Relation::AtMost(bound) => program.at_least_unless(ROLE, last * -1, -bound, failing),
            Relation::Equal(value) => {
                program.at_least_unless(ROLE, last.clone(), value, failing.clone());
                program.at_least_unless(ROLE, last * -1, -value, failing);
            }
            conclusion => {
                let holds = self.truth(program, last, conclusion);
                program.at_least_unless(ROLE, holds + failing, 1, Sum::default());
            }
        }
    }

    /// `formula` at this length, unless it says nothing there or its numbers are too large.
    pub fn product(
        &mut self,
        program: &mut Program,
        formula: &ProductFormula,
        results: &[VariableId],
    ) -> Option<ProductRow> {
        let mut terms = vec![(Vec::new(), formula.polynomial().constant())];
        for &(monomial, coefficient) in formula.polynomial().terms() {
            let factors =
                monomial.variables().filter_map(|axis| Some(results[axis.checked_sub(1)?]));
            let lengths = monomial.variables().filter(|&axis| axis == 0).count() as u32;
            terms.push((
                factors.collect(),
                self.length.checked_pow(lengths)?.checked_mul(coefficient)?,
            ));
        }
        let mut failing = Sum::default();
        for &guard in formula.guards() {
            failing += self.truth(program, self.sum(guard, results), guard.relation().negated());
        }
        let applies = self.at_least(program, failing.simplified() * -1, 0);
        let when = applies.terms().first().map(|term| term.0);
        (applies.as_constant() != Some(0)).then_some(ProductRow { when, terms })
    }

    /// The form of `atom`, at this length.
    fn sum(&self, atom: Atom, results: &[VariableId]) -> Sum {
        let form = atom.form();
        let terms = results.iter().copied().zip(form.0[1..].iter().copied());
        Sum::weighted(terms) + Sum::constant(form[0].strict_mul(self.length))
    }

    /// A sum that is 1 if `sum` is in the `relation`, and 0 otherwise.
    fn truth(&mut self, program: &mut Program, sum: Sum, relation: Relation) -> Sum {
        match relation {
            Relation::AtLeast(bound) => self.at_least(program, sum, bound),
            Relation::Equal(value) => {
                self.at_least(program, sum.clone(), value) - self.at_least(program, sum, value + 1)
            }
            Relation::Congruent { modulus, residue } => {
                let remainder = self.remainder(program, sum, modulus);
                self.truth(program, Sum::of(remainder), Relation::Equal(residue))
            }
            Relation::AtMost(_) | Relation::NotEqual(_) | Relation::Incongruent { .. } => {
                Sum::constant(1) - self.truth(program, sum, relation.negated())
            }
        }
    }

    fn at_least(&mut self, program: &mut Program, sum: Sum, bound: i64) -> Sum {
        if let Some(truth) = settled(Relation::AtLeast(bound), program.range(&sum)) {
            return Sum::constant(truth.into());
        }
        let indicator = self.thresholds.entry((sum.clone(), bound)).or_insert_with(|| {
            let name = program.numbered("holds");
            let holds = program.binary(name);
            program.at_least_unless(ROLE, sum.clone(), bound, Sum::constant(1) - Sum::of(holds));
            program.at_least_unless(ROLE, sum * -1, 1 - bound, Sum::of(holds));
            holds
        });
        Sum::of(*indicator)
    }

    fn remainder(&mut self, program: &mut Program, sum: Sum, modulus: i64) -> VariableId {
        let number = self.remainders.len() + 1;
        *self.remainders.entry((sum.clone(), modulus)).or_insert_with(|| {
            let (least, greatest) = program.range(&sum);
            let (lower, upper) = (least.div_euclid(modulus), greatest.div_euclid(modulus));
            let quotient = program.variable(format!("quotient.{number}"), lower, upper);
            let remainder = program.variable(format!("remainder.{number}"), 0, modulus - 1);
            let parts = Sum::weighted([(quotient, modulus), (remainder, 1)]);
            program.row(ROLE, sum - parts, Sense::Equal, 0);
            remainder
        })
    }
}

/// Whether `formula` is one linear inequality or equation, once the length is known.
pub(super) fn is_linear(formula: &Formula) -> bool {
    let on_results = |atom: &&Atom| atom.form().0[1..].iter().any(|&coefficient| coefficient != 0);
    let relations = Vec::from_iter(formula.atoms().iter().filter(on_results).map(|a| a.relation()));
    matches!(relations[..], [Relation::AtLeast(_) | Relation::AtMost(_) | Relation::NotEqual(_)])
}

/// Whether the integers from `least` to `greatest` are in the `relation`, if it is plain that they
/// all agree.
fn settled(relation: Relation, (least, greatest): (i64, i64)) -> Option<bool> {
    let agree = match relation {
        Relation::AtLeast(_) | Relation::AtMost(_) => {
            relation.holds(least) == relation.holds(greatest)
        }
        Relation::Equal(value) | Relation::NotEqual(value) => !(least..=greatest).contains(&value),
        Relation::Congruent { .. } | Relation::Incongruent { .. } => false,
    };
    (agree || least == greatest).then(|| relation.holds(least))
}
