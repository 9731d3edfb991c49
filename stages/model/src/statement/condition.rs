//! A statement with nothing left in it but "and", "or", and polynomials that are at least zero.
//!
//! Each `if`, `min`, `max`, `abs` and quotient becomes an *auxiliary* variable. In
//! `R1 <= max(0, n div 2)` they are x = `n div 2` and y = `if 0 >= x then 0 else x`, which leaves
//! y - R1 >= 0. The definition of each is a choice among conditions, and one integer always meets it.

use super::expression::{Comparison, Expression, Operator, Rounding, Statement};
use crate::limit::Limit;
use crate::linear::polynomial::Polynomial;

/// A condition on integer variables.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Condition {
    /// The polynomial is at least zero.
    Fact(Polynomial),
    /// All of these hold.
    All(Vec<Condition>),
    /// Some of these holds.
    Any(Vec<Condition>),
}

/// What an auxiliary variable stands for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Auxiliary {
    /// The first polynomial if the condition holds, and else the second.
    If(Condition, Polynomial, Polynomial),
    /// The first divided by the second, or 0 if the second is zero.
    Quotient(Rounding, Polynomial, Polynomial),
}

impl Condition {
    const TRUE: Self = Self::All(Vec::new());
    const FALSE: Self = Self::Any(Vec::new());

    /// `polynomial >= 0`.
    pub fn fact(polynomial: Polynomial) -> Self {
        match (polynomial.degree(), polynomial.constant()) {
            (0, 0..) => Self::TRUE,
            (0, _) => Self::FALSE,
            _ => Self::Fact(polynomial),
        }
    }

    /// `left >= right`.
    pub fn at_least(left: &Polynomial, right: &Polynomial) -> Result<Self, Limit> {
        left.plus(-1, right).map(Self::fact)
    }

    /// `left = right`.
    pub fn equal(left: &Polynomial, right: &Polynomial) -> Result<Self, Limit> {
        Ok(Self::all([Self::at_least(left, right)?, Self::at_least(right, left)?]))
    }

    /// All of `conditions`, with no needless nesting.
    pub fn all(conditions: impl IntoIterator<Item = Self>) -> Self {
        let mut parts = Vec::new();
        for condition in conditions {
            match condition {
                Self::All(inner) => parts.extend(inner),
                _ if condition == Self::FALSE => return Self::FALSE,
                _ => parts.push(condition),
            }
        }
        if parts.len() == 1 { parts.remove(0) } else { Self::All(parts) }
    }

    /// Some of `conditions`, likewise.
    pub fn any(conditions: impl IntoIterator<Item = Self>) -> Self {
        Self::all(conditions.into_iter().map(|condition| condition.negated())).negated()
    }

    /// All polynomials in it.
    pub fn facts(&self) -> Vec<&Polynomial> {
        match self {
            Self::Fact(polynomial) => vec![polynomial],
            Self::All(parts) | Self::Any(parts) => parts.iter().flat_map(Self::facts).collect(),
        }
    }

    /// The condition that holds at exactly the other integer points.
    pub fn negated(&self) -> Self {
        match self {
            Self::Fact(polynomial) => Self::Fact(polynomial.opposite()),
            Self::All(parts) => Self::Any(parts.iter().map(Self::negated).collect()),
            Self::Any(parts) => Self::All(parts.iter().map(Self::negated).collect()),
        }
    }
}

impl Auxiliary {
    /// The ways in which `variable` can be what it stands for.
    pub fn definition(&self, variable: &Polynomial) -> Result<Vec<Condition>, Limit> {
        let mut ways = match self {
            Self::If(condition, first, second) => vec![
                Condition::all([condition.clone(), Condition::equal(variable, first)?]),
                Condition::all([condition.negated(), Condition::equal(variable, second)?]),
            ],
            Self::Quotient(rounding, dividend, divisor) => {
                let zero = Polynomial::default();
                let by_zero =
                    [Condition::equal(divisor, &zero)?, Condition::equal(variable, &zero)?];
                let mut ways = rounding.ways(variable, dividend, divisor)?;
                ways.extend(rounding.ways(variable, &dividend.negative(), &divisor.negative())?);
                ways.push(Condition::all(by_zero));
                ways
            }
        };
        ways.retain(|way| *way != Condition::FALSE);
        Ok(ways)
    }
}

impl Rounding {
    /// The ways in which `quotient` comes of dividing `dividend` by a positive `divisor`.
    fn ways(
        self,
        quotient: &Polynomial,
        dividend: &Polynomial,
        divisor: &Polynomial,
    ) -> Result<Vec<Condition>, Limit> {
        let largest = divisor.shifted(-1)?;
        let remainder = dividend.plus(-1, &quotient.times(divisor)?)?;
        let in_range = |remainder: &Polynomial| {
            let ends = [largest.clone(), remainder.clone(), largest.plus(-1, remainder)?];
            Ok::<_, Limit>(Condition::all(ends.map(Condition::fact)))
        };
        let is_natural = Condition::fact(dividend.clone());
        Ok(match self {
            Self::Down => vec![in_range(&remainder)?],
            Self::TowardsZero => vec![
                Condition::all([is_natural.clone(), in_range(&remainder)?]),
                Condition::all([is_natural.negated(), in_range(&remainder.negative())?]),
            ],
        })
    }
}

impl Statement {
    /// The condition that says the same, and its auxiliary variables. They are numbered from
    /// `first`, which must be past every axis that it names.
    pub fn condition(&self, first: usize) -> Result<(Condition, Vec<Auxiliary>), Limit> {
        let mut translation = Translation { first, auxiliaries: Vec::new() };
        Ok((translation.condition(&self.0)?, translation.auxiliaries))
    }
}

struct Translation {
    first: usize,
    auxiliaries: Vec<Auxiliary>,
}

impl Translation {
    fn condition(&mut self, expression: &Expression) -> Result<Condition, Limit> {
        let mut each = |parts: &[Expression]| {
            parts.iter().map(|part| self.condition(part)).collect::<Result<Vec<_>, _>>()
        };
        match expression {
            Expression::Apply(Operator::And, parts) => each(parts).map(Condition::all),
            Expression::Apply(Operator::Or, parts) => each(parts).map(Condition::any),
            Expression::Apply(Operator::Not, part) => Ok(self.condition(&part[0])?.negated()),
            Expression::Apply(Operator::Compare(comparison), sides) => {
                self.comparison(&sides[0], *comparison, &sides[1])
            }
            // `true`, `false`, or an `if` between conditions: each is 0 or 1, and has a value.
            _ => Ok(Condition::fact(self.number(expression, &mut Vec::new())?.shifted(-1)?)),
        }
    }

    fn comparison(
        &mut self,
        left: &Expression,
        comparison: Comparison,
        right: &Expression,
    ) -> Result<Condition, Limit> {
        let mut needs = Vec::new();
        let (left, right) = (self.number(left, &mut needs)?, self.number(right, &mut needs)?);
        needs.push(match comparison {
            Comparison::Less => Condition::at_least(&left, &right)?.negated(),
            Comparison::AtMost => Condition::at_least(&right, &left)?,
            Comparison::Equal => Condition::equal(&left, &right)?,
            Comparison::NotEqual => Condition::equal(&left, &right)?.negated(),
            Comparison::AtLeast => Condition::at_least(&left, &right)?,
            Comparison::Greater => Condition::at_least(&right, &left)?.negated(),
        });
        Ok(Condition::all(needs))
    }

    /// The value of `expression`. It adds to `needs` the conditions under which there is one.
    fn number(
        &mut self,
        expression: &Expression,
        needs: &mut Vec<Condition>,
    ) -> Result<Polynomial, Limit> {
        match expression {
            Expression::Number(number) => Polynomial::number(*number),
            Expression::Variable(axis) if *axis < self.first => Polynomial::variable(*axis),
            Expression::Variable(_) => Err(Limit::Overflow),
            Expression::Apply(Operator::If, parts) => self.conditional(parts, needs),
            Expression::Apply(
                Operator::And | Operator::Or | Operator::Not | Operator::Compare(_),
                _,
            ) => self.condition(expression).and_then(|condition| self.indicator(condition)),
            Expression::Apply(operator, operands) => {
                let mut value = self.number(&operands[0], needs)?;
                for operand in &operands[1..] {
                    let other = self.number(operand, needs)?;
                    value = self.binary(*operator, value, other, needs)?;
                }
                match operator {
                    Operator::Negative => Ok(value.negative()),
                    Operator::Absolute => {
                        self.binary(Operator::Greatest, value.negative(), value, needs)
                    }
                    _ => Ok(value),
                }
            }
        }
    }

    fn binary(
        &mut self,
        operator: Operator,
        a: Polynomial,
        b: Polynomial,
        needs: &mut Vec<Condition>,
    ) -> Result<Polynomial, Limit> {
        match operator {
            Operator::Sum => a.plus(1, &b),
            Operator::Product => a.times(&b),
            Operator::Least => self.either(Condition::at_least(&a, &b)?, b, a),
            Operator::Greatest => self.either(Condition::at_least(&b, &a)?, b, a),
            Operator::Quotient(rounding) => {
                needs.push(Condition::equal(&b, &Polynomial::default())?.negated());
                self.variable_for(Auxiliary::Quotient(rounding, a, b))
            }
            Operator::Remainder(rounding) => {
                let quotient =
                    self.binary(Operator::Quotient(rounding), a.clone(), b.clone(), needs)?;
                a.plus(-1, &quotient.times(&b)?)
            }
            _ => unreachable!("{operator:?} does not join two numbers"),
        }
    }

    /// The value of an `if`. Only the branch that is taken needs one.
    fn conditional(
        &mut self,
        parts: &[Expression],
        needs: &mut Vec<Condition>,
    ) -> Result<Polynomial, Limit> {
        let condition = self.condition(&parts[0])?;
        let mut branch = |part| {
            let mut needs = Vec::new();
            let value = self.number(part, &mut needs)?;
            Ok::<_, Limit>((value, self.indicator(Condition::all(needs))?))
        };
        let ((first, first_exists), (second, second_exists)) =
            (branch(&parts[1])?, branch(&parts[2])?);
        let exists = self.either(condition.clone(), first_exists, second_exists)?;
        needs.push(Condition::fact(exists.shifted(-1)?));
        self.either(condition, first, second)
    }

    /// 1 if `condition` holds, and else 0.
    fn indicator(&mut self, condition: Condition) -> Result<Polynomial, Limit> {
        self.either(condition, Polynomial::number(1)?, Polynomial::default())
    }

    /// `first` if `condition` holds, and else `second`.
    fn either(
        &mut self,
        condition: Condition,
        first: Polynomial,
        second: Polynomial,
    ) -> Result<Polynomial, Limit> {
        if condition == Condition::TRUE || first == second {
            Ok(first)
        } else if condition == Condition::FALSE {
            Ok(second)
        } else {
            self.variable_for(Auxiliary::If(condition, first, second))
        }
    }

    /// The variable that stands for `auxiliary`. A term that is written twice has one.
    fn variable_for(&mut self, auxiliary: Auxiliary) -> Result<Polynomial, Limit> {
        let known = self.auxiliaries.iter().position(|known| *known == auxiliary);
        let place = known.unwrap_or_else(|| {
            self.auxiliaries.push(auxiliary);
            self.auxiliaries.len() - 1
        });
        Polynomial::variable(self.first + place)
    }
}
