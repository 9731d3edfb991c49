//! Between statements and stored formulas, which are statements of one narrow shape.

use super::expression::{Comparison, Expression, Operator, Statement};
use crate::linear::vector::{DIMENSION, MAX_STORED, Vector};
use crate::logic::atom::{Atom, Relation};
use crate::logic::formula::Formula;

/// A linear form plus a constant.
type Affine = (Vector, i64);

impl From<&Formula> for Statement {
    /// The statement that the atoms of `formula` do not all hold.
    fn from(formula: &Formula) -> Self {
        let atoms = formula.atoms().iter().map(Expression::of_atom).collect();
        Self(Expression::Apply(Operator::And, atoms).negation())
    }
}

impl Statement {
    /// The invariant that it is, if it is one atom, or one under some guards.
    pub fn as_invariant(&self) -> Option<Formula> {
        self.0.atoms(false).map(Formula::new)
    }

    /// Its atoms, if it is a conjunction of them.
    pub fn as_conjunction(&self) -> Option<Formula> {
        self.0.atoms(true).map(Formula::new)
    }
}

impl Expression {
    fn of_atom(atom: &Atom) -> Self {
        let (form, relation) = (atom.form(), atom.relation());
        let term = |axis: usize| {
            Self::Apply(Operator::Product, vec![Self::Number(form[axis]), Self::Variable(axis)])
        };
        let terms = form.support().map(term).chain([Self::Number(0)]);
        let sum = Self::Apply(Operator::Sum, terms.collect());
        let left = relation.modulus().into_iter().fold(sum, Self::residue);
        let comparison = match relation {
            Relation::AtLeast(_) => Comparison::AtLeast,
            Relation::AtMost(_) => Comparison::AtMost,
            Relation::Equal(_) | Relation::Congruent { .. } => Comparison::Equal,
            Relation::NotEqual(_) | Relation::Incongruent { .. } => Comparison::NotEqual,
        };
        left.compared(comparison, Self::Number(relation.constant()))
    }

    /// Atoms that all hold exactly if this condition has the value `truth`.
    fn atoms(&self, truth: bool) -> Option<Vec<Atom>> {
        let Self::Apply(operator, operands) = self else { return None };
        match (operator, truth) {
            (Operator::Not, _) => operands[0].atoms(!truth),
            (Operator::And, true) | (Operator::Or, false) => {
                let each = operands.iter().map(|operand| operand.atoms(truth));
                Some(each.collect::<Option<Vec<_>>>()?.concat())
            }
            (Operator::Compare(comparison), _) => {
                let atom = atom(&operands[0], *comparison, &operands[1])?;
                Some(vec![if truth { atom } else { atom.negated() }])
            }
            _ => None,
        }
    }

    /// All that stands before a final `mod`, and the modulus. In an atom the brackets of
    /// `(R1 + R2) mod 2` may be left out, since no atom adds a remainder to something.
    fn before_mod(&self) -> Option<(Self, &Self)> {
        match self {
            Self::Apply(Operator::Remainder(_), sides) => Some((sides[0].clone(), &sides[1])),
            Self::Apply(operator @ (Operator::Sum | Operator::Negative), terms) => {
                let (last, others) = terms.split_last()?;
                let (last, modulus) = last.before_mod()?;
                Some((Self::Apply(*operator, [others, &[last]].concat()), modulus))
            }
            _ => None,
        }
    }

    /// `None` if it is not linear, or if a database could not hold its numbers.
    fn affine(&self) -> Option<Affine> {
        let add = |a: Affine, b: Affine| Some((a.0 + b.0, a.1 + b.1));
        let multiply = |a: Affine, b: Affine| {
            let is_linear = a.0 == Vector::ZERO || b.0 == Vector::ZERO;
            is_linear.then(|| (a.0 * b.1 + b.0 * a.1, a.1 * b.1))
        };
        let small =
            |&(form, constant): &Affine| form.norm().max(constant.abs()) as u64 <= MAX_STORED;
        let fold = |all: &[Self], start: i64, join: fn(Affine, Affine) -> Option<Affine>| {
            all.iter().try_fold((Vector::ZERO, start), |a, b| join(a, b.affine()?).filter(small))
        };
        match self {
            Self::Number(number) => Some((Vector::ZERO, *number)).filter(small),
            Self::Variable(axis) => (*axis < DIMENSION).then(|| (Vector::unit(*axis), 0)),
            Self::Apply(Operator::Sum, terms) => fold(terms, 0, add),
            Self::Apply(Operator::Product, factors) => fold(factors, 1, multiply),
            Self::Apply(Operator::Negative, operand) => fold(operand, -1, multiply),
            Self::Apply(..) => None,
        }
    }
}

fn atom(left: &Expression, comparison: Comparison, right: &Expression) -> Option<Atom> {
    let (right_form, right_constant) = right.affine()?;
    if let Some((sum, modulus)) = left.before_mod() {
        let ((form, constant), modulus) = (sum.affine()?, modulus.affine()?);
        let are_numbers = [modulus.0, right_form] == [Vector::ZERO; 2];
        let atom = (are_numbers && (0..modulus.1).contains(&right_constant))
            .then(|| Atom::congruent(form, modulus.1, right_constant - constant))?;
        return match comparison {
            Comparison::Equal => Some(atom),
            Comparison::NotEqual => Some(atom.negated()),
            _ => None,
        };
    }
    let (form, constant) = left.affine()?;
    let bound = right_constant - constant;
    let relation = match comparison {
        Comparison::Less => Relation::AtMost(bound - 1),
        Comparison::AtMost => Relation::AtMost(bound),
        Comparison::Equal => Relation::Equal(bound),
        Comparison::NotEqual => Relation::NotEqual(bound),
        Comparison::AtLeast => Relation::AtLeast(bound),
        Comparison::Greater => Relation::AtLeast(bound + 1),
    };
    Some(Atom::new(form - right_form, relation))
}
