//! A statement as a tree, and its truth at one point. This file is what a user's formula means.
//!
//! The meaning is MiniZinc's. `div` rounds towards zero, and `mod` has the sign of its left side. A
//! division by zero has no value, which makes the nearest comparison around it false: `n div 0 = 1`
//! and `n div 0 != 1` are both false. Of an `if`, only the branch that is taken needs a value.

use crate::limit::Limit;

/// A condition on n and some results.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Statement(pub(super) Expression);

/// A number or a condition. A condition counts as 1 if it holds, and else as 0.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Expression {
    Number(i64),
    /// The length on axis 0, or a result.
    Variable(usize),
    Apply(Operator, Vec<Expression>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Operator {
    // Any number of operands.
    Sum,
    Product,
    Least,
    Greatest,
    And,
    Or,
    // One operand.
    Negative,
    Absolute,
    Not,
    // Two operands.
    Quotient(Rounding),
    Remainder(Rounding),
    Compare(Comparison),
    /// A condition, the value if it holds, and the value if it does not.
    If,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs, reason = "the names say it all")]
pub enum Rounding {
    TowardsZero,
    Down,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Comparison {
    Less,
    AtMost,
    Equal,
    NotEqual,
    AtLeast,
    Greater,
}

/// Why an expression has no value.
enum NoValue {
    DivisionByZero,
    Overflow,
}

impl Statement {
    /// Whether it holds at `point`, which has n and then each result that it names.
    pub fn holds(&self, point: &[i64]) -> Result<bool, Limit> {
        self.0.value(point).map(|truth| truth == 1).map_err(|_| Limit::Overflow)
    }

    /// The statement that this one holds of every series of at least `first` values.
    pub fn from_length(&self, first: i64) -> Self {
        let shorter = Expression::Variable(0).compared(Comparison::Less, Expression::Number(first));
        Self(Expression::Apply(Operator::Or, vec![shorter, self.0.clone()]))
    }
}

impl Expression {
    fn value(&self, point: &[i64]) -> Result<i128, NoValue> {
        let (operator, operands) = match self {
            Self::Number(number) => return Ok((*number).into()),
            Self::Variable(axis) => return Ok(point[*axis].into()),
            Self::Apply(operator, operands) => (*operator, operands),
        };
        let operand = |place: usize| operands[place].value(point);
        let fold = |join: fn(i128, i128) -> Option<i128>| {
            let mut rest = 1..operands.len();
            rest.try_fold(operand(0)?, |all, i| join(all, operand(i)?).ok_or(NoValue::Overflow))
        };
        match operator {
            Operator::Sum => fold(i128::checked_add),
            Operator::Product => fold(i128::checked_mul),
            Operator::Least | Operator::And => fold(|a, b| Some(a.min(b))),
            Operator::Greatest | Operator::Or => fold(|a, b| Some(a.max(b))),
            Operator::Negative => operand(0)?.checked_neg().ok_or(NoValue::Overflow),
            Operator::Absolute => operand(0)?.checked_abs().ok_or(NoValue::Overflow),
            Operator::Not => Ok(1 - operand(0)?),
            Operator::Quotient(rounding) => Ok(rounding.divide(operand(0)?, operand(1)?)?.0),
            Operator::Remainder(rounding) => Ok(rounding.divide(operand(0)?, operand(1)?)?.1),
            Operator::Compare(comparison) => match (operand(0), operand(1)) {
                (Ok(left), Ok(right)) => Ok(comparison.holds(left, right).into()),
                (Err(NoValue::Overflow), _) | (_, Err(NoValue::Overflow)) => Err(NoValue::Overflow),
                _ => Ok(0),
            },
            Operator::If => operand(if operand(0)? == 1 { 1 } else { 2 }),
        }
    }

    pub fn negative(self) -> Self {
        Self::Apply(Operator::Negative, vec![self])
    }

    pub fn negation(self) -> Self {
        Self::Apply(Operator::Not, vec![self])
    }

    pub fn compared(self, comparison: Comparison, other: Self) -> Self {
        Self::Apply(Operator::Compare(comparison), vec![self, other])
    }

    /// Its remainder from 0 to `modulus` - 1, whatever its sign.
    pub fn residue(self, modulus: i64) -> Self {
        Self::Apply(Operator::Remainder(Rounding::Down), vec![self, Self::Number(modulus)])
    }
}

impl Rounding {
    /// The quotient and the remainder.
    fn divide(self, dividend: i128, divisor: i128) -> Result<(i128, i128), NoValue> {
        if divisor == 0 {
            return Err(NoValue::DivisionByZero);
        }
        let quotient = dividend.checked_div(divisor).ok_or(NoValue::Overflow)?;
        let remainder = dividend % divisor;
        let is_rounded_up = remainder != 0 && (remainder < 0) != (divisor < 0);
        match self {
            Self::Down if is_rounded_up => Ok((quotient - 1, remainder + divisor)),
            _ => Ok((quotient, remainder)),
        }
    }
}

impl Comparison {
    fn holds(self, left: i128, right: i128) -> bool {
        match self {
            Self::Less => left < right,
            Self::AtMost => left <= right,
            Self::Equal => left == right,
            Self::NotEqual => left != right,
            Self::AtLeast => left >= right,
            Self::Greater => left > right,
        }
    }
}
