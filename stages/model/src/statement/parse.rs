//! The one parser of formulas. It reads MiniZinc, and the notation that `show` prints.
//!
//! | Operators, from the loosest | Between |
//! |---|---|
//! | `<->` | Conditions |
//! | `->`, `<-` | Conditions |
//! | `\/`, `xor` | Conditions |
//! | `/\` | Conditions |
//! | `<`, `<=`, `=`, `!=`, `>=`, `>`, and `even` or `odd` after a number | Numbers |
//! | `+`, `-` | Numbers |
//! | `*`, `div`, `mod` | Numbers |
//!
//! As in MiniZinc, all group to the left but the comparisons, which do not chain, and a condition
//! may stand for the number 1 or 0. An operand is a number, a name, `true`, `false`, `-a`, `not a`,
//! `(a)`, `⌊a/b⌋`, `⌈a/b⌉`, an `if`, or a call of `min`, `max`, `abs` or `bool2int`.

use super::expression::{Comparison, Expression, Operator, Rounding, Statement};
use super::tokens::{Token, tokens};
use crate::error::DefinitionError;

/// The most brackets and operators around any part of a statement. A run of one operator, such as
/// a long sum, counts once.
pub const MAX_NESTING: usize = 100;

/// How tightly an operator binds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Anything,
    Equivalence,
    Implication,
    Disjunction,
    Conjunction,
    Comparison,
    Sum,
    Product,
}

/// A part of the text that has been read.
struct Part {
    expression: Expression,
    is_condition: bool,
    /// Where it starts, from 0.
    column: usize,
    /// The height of its tree.
    height: usize,
}

/// Gives the axis of the result with some name, or says why there is none.
type Axes<'a> = &'a mut dyn FnMut(&str) -> Result<usize, String>;
type Parsed<T = Part> = Result<T, DefinitionError>;

struct Parser<'a> {
    text: &'a str,
    /// The tokens that are not yet read, with their columns. The end always stays.
    rest: &'a [(usize, Token)],
    axes: Axes<'a>,
    nesting: usize,
}

impl Statement {
    /// Reads `text`. `axis_of` gives the axis of each name but `n`, or says why it has none.
    pub fn parse(
        text: &str,
        mut axis_of: impl FnMut(&str) -> Result<usize, String>,
    ) -> Result<Self, DefinitionError> {
        let tokens = tokens(text)?;
        let mut parser = Parser { text, rest: &tokens, axes: &mut axis_of, nesting: 0 };
        let whole = parser.tighter_than(Level::Anything)?;
        if parser.rest[0].1 != Token::End {
            return Err(parser.error("expected an operator or the end"));
        }
        Ok(Self(parser.condition(whole)?.expression))
    }
}

/// The level of an operator that follows an operand, and what it applies.
fn infix(symbol: &str) -> Option<(Level, Operator)> {
    let compare = |comparison| (Level::Comparison, Operator::Compare(comparison));
    Some(match symbol {
        "<->" => (Level::Equivalence, Operator::Compare(Comparison::Equal)),
        "->" | "<-" => (Level::Implication, Operator::Or),
        "\\/" => (Level::Disjunction, Operator::Or),
        "xor" => (Level::Disjunction, Operator::Compare(Comparison::NotEqual)),
        "/\\" => (Level::Conjunction, Operator::And),
        "<" => compare(Comparison::Less),
        "<=" => compare(Comparison::AtMost),
        "=" | "even" | "odd" => compare(Comparison::Equal),
        "!=" => compare(Comparison::NotEqual),
        ">=" => compare(Comparison::AtLeast),
        ">" => compare(Comparison::Greater),
        "+" | "-" => (Level::Sum, Operator::Sum),
        "*" => (Level::Product, Operator::Product),
        "div" => (Level::Product, Operator::Quotient(Rounding::TowardsZero)),
        "mod" => (Level::Product, Operator::Remainder(Rounding::TowardsZero)),
        _ => return None,
    })
}

impl Parser<'_> {
    /// An operand, with all operators after it that bind tighter than `level`.
    fn tighter_than(&mut self, level: Level) -> Parsed {
        self.nesting += 1;
        self.check_nesting(self.nesting)?;
        let first = self.operand()?;
        let whole = self.extend(first, level)?;
        self.nesting -= 1;
        Ok(whole)
    }

    /// Applies to `left` the operators that follow, as long as they bind tighter than `outer`.
    fn extend(&mut self, mut left: Part, outer: Level) -> Parsed {
        let mut previous = Level::Anything;
        while let Token::Symbol(symbol) = self.rest[0].1
            && let Some((level, operator)) = infix(symbol).filter(|infix| infix.0 > outer)
        {
            if level == Level::Comparison && previous == level {
                return Err(self.error("comparisons do not chain; join them with `/\\`"));
            }
            self.take(symbol);
            let (first, second) = self.sides(left, symbol, level)?;
            left = self.join(operator, first, second)?;
            previous = level;
        }
        Ok(left)
    }

    /// Reads what follows `left` and `symbol`, and gives the operands of the [`infix`] operator.
    fn sides(&mut self, left: Part, symbol: &str, level: Level) -> Parsed<(Part, Part)> {
        if let "even" | "odd" = symbol {
            let parity = Part::leaf(Expression::Number((symbol == "odd").into()), left.column);
            return Ok((left.inside(|number| number.residue(2)), parity));
        }
        let mut sides = (left, self.tighter_than(level)?);
        if level < Level::Comparison {
            sides = (self.condition(sides.0)?, self.condition(sides.1)?);
        }
        Ok(match symbol {
            "->" => (sides.0.inside(Expression::negation), sides.1),
            "<-" => (sides.0, sides.1.inside(Expression::negation)),
            "-" => (sides.0, sides.1.inside(Expression::negative)),
            _ => sides,
        })
    }

    /// `operator` on two operands. A run of one associative operator stays one list.
    fn join(&self, operator: Operator, mut left: Part, right: Part) -> Parsed {
        use Operator::{And, Or, Product, Sum};
        match &mut left.expression {
            Expression::Apply(same @ (Sum | Product | And | Or), all) if *same == operator => {
                all.push(right.expression);
                left.height = left.height.max(right.height + 1);
                self.check_nesting(left.height).map(|()| left)
            }
            _ => self.apply(operator, vec![left, right]),
        }
    }

    fn apply(&self, operator: Operator, operands: Vec<Part>) -> Parsed {
        let is_condition = match operator {
            Operator::And | Operator::Or | Operator::Not | Operator::Compare(_) => true,
            Operator::If => operands.iter().all(|part| part.is_condition),
            _ => false,
        };
        let column = operands[0].column;
        let height = operands.iter().fold(0, |height, part| height.max(part.height + 1));
        self.check_nesting(height)?;
        let operands = operands.into_iter().map(|part| part.expression).collect();
        Ok(Part { expression: Expression::Apply(operator, operands), is_condition, column, height })
    }

    fn operand(&mut self) -> Parsed {
        let (column, token) = &self.rest[0];
        let opens = ["(", "-", "+", "not", "if", "⌊", "⌈"];
        if *token == Token::End || matches!(token, Token::Symbol(it) if !opens.contains(it)) {
            return Err(self.error("expected a number, a name or `(`"));
        }
        self.rest = &self.rest[1..];
        let part = match token {
            Token::Number(number) => Part::leaf(Expression::Number(*number), *column),
            Token::Name(name) if self.take("(") => self.call(name, *column)?,
            Token::Name(name) => self.name(name, *column)?,
            Token::Symbol("(") => self.up_to(")")?,
            Token::Symbol("-") => self.tighter_than(Level::Product)?.inside(Expression::negative),
            Token::Symbol("+") => self.tighter_than(Level::Product)?,
            Token::Symbol("not") => self.negation()?,
            Token::Symbol("if") => self.conditional()?,
            Token::Symbol("⌊") => self.floor(|it| it, "⌋")?,
            _ => self.floor(Expression::negative, "⌉")?,
        };
        Ok(Part { column: *column, ..part })
    }

    fn name(&mut self, name: &str, column: usize) -> Parsed {
        let (expression, is_condition) = match name {
            "true" | "false" => (Expression::Number((name == "true").into()), true),
            "n" => (Expression::Variable(0), false),
            _ => {
                let axis = (self.axes)(name).map_err(|problem| self.error_at(column, problem))?;
                (Expression::Variable(axis), false)
            }
        };
        Ok(Part { is_condition, ..Part::leaf(expression, column) })
    }

    /// The rest of a call, after its `(`.
    fn call(&mut self, function: &str, column: usize) -> Parsed {
        let operator = match function {
            "min" => Operator::Least,
            "max" => Operator::Greatest,
            "abs" => return self.up_to(")").and_then(|x| self.apply(Operator::Absolute, vec![x])),
            "bool2int" => {
                let condition = self.up_to(")").and_then(|part| self.condition(part))?;
                return Ok(Part { is_condition: false, ..condition });
            }
            _ => {
                let known = "there are `min`, `max`, `abs` and `bool2int`";
                return Err(self.error_at(column, format!("`{function}` is no function; {known}")));
            }
        };
        let is_list = self.take("[");
        let mut operands = vec![self.tighter_than(Level::Anything)?];
        while self.take(",") {
            operands.push(self.tighter_than(Level::Anything)?);
        }
        if is_list {
            self.expect("]")?;
        } else if operands.len() == 1 {
            self.expect(",")?;
        }
        self.expect(")")?;
        self.apply(operator, operands)
    }

    /// The rest after `not`. MiniZinc refuses `not a = b` of numbers, so it can mean `not (a = b)`.
    fn negation(&mut self) -> Parsed {
        let mut operand = self.tighter_than(Level::Product)?;
        if !operand.is_condition {
            self.nesting += 1;
            operand = self.extend(operand, Level::Conjunction)?;
            self.nesting -= 1;
        }
        self.apply(Operator::Not, vec![self.condition(operand)?])
    }

    /// The rest after `if` or `elseif`, up to its `endif`.
    fn conditional(&mut self) -> Parsed {
        let condition = self.up_to("then").and_then(|part| self.condition(part))?;
        let first = self.tighter_than(Level::Anything)?;
        let second = if self.take("elseif") {
            self.nesting += 1;
            let rest = self.conditional()?;
            self.nesting -= 1;
            rest
        } else {
            self.expect("else")?;
            self.up_to("endif")?
        };
        self.apply(Operator::If, vec![condition, first, second])
    }

    /// The rest of `⌊a/b⌋`. With a `sign` that negates, that of `⌈a/b⌉`, which is `-⌊-a/b⌋`.
    fn floor(&mut self, sign: fn(Expression) -> Expression, close: &'static str) -> Parsed {
        let dividend = self.tighter_than(Level::Sum)?.inside(sign);
        self.expect("/")?;
        let divisor = self.tighter_than(Level::Product)?;
        self.expect(close)?;
        Ok(self.apply(Operator::Quotient(Rounding::Down), vec![dividend, divisor])?.inside(sign))
    }

    /// A whole expression, and the symbol that must `close` it.
    fn up_to(&mut self, close: &'static str) -> Parsed {
        let inside = self.tighter_than(Level::Anything)?;
        self.expect(close).map(|()| inside)
    }

    /// Reads `symbol`, if it comes next.
    fn take(&mut self, symbol: &'static str) -> bool {
        let is_next = self.rest[0].1 == Token::Symbol(symbol);
        self.rest = &self.rest[usize::from(is_next)..];
        is_next
    }

    fn expect(&mut self, symbol: &'static str) -> Parsed<()> {
        if self.take(symbol) { Ok(()) } else { Err(self.error(&format!("expected `{symbol}`"))) }
    }

    fn condition(&self, part: Part) -> Parsed {
        let problem = "expected a condition, such as a comparison, but this is a number";
        if part.is_condition { Ok(part) } else { Err(self.error_at(part.column, problem.into())) }
    }

    fn check_nesting(&self, depth: usize) -> Parsed<()> {
        if depth <= MAX_NESTING {
            return Ok(());
        }
        let column = self.rest[0].0 + 1;
        let problem = format!("it is nested too deeply (column {column})");
        Err(DefinitionError::Malformed(format!("{problem}; the limit is {MAX_NESTING} levels")))
    }

    /// A `problem` at the next token.
    fn error(&self, problem: &str) -> DefinitionError {
        let (column, token) = &self.rest[0];
        let division = "`/` does not give a whole number; write `div`";
        self.error_at(*column, if *token == Token::Symbol("/") { division } else { problem }.into())
    }

    fn error_at(&self, column: usize, problem: String) -> DefinitionError {
        DefinitionError::syntax(self.text, column, problem)
    }
}

impl Part {
    fn leaf(expression: Expression, column: usize) -> Self {
        Self { expression, is_condition: false, column, height: 0 }
    }

    /// The operand of one more operator, as a number.
    fn inside(self, operator: impl FnOnce(Expression) -> Expression) -> Self {
        Self { height: self.height + 1, ..Self::leaf(operator(self.expression), self.column) }
    }
}
