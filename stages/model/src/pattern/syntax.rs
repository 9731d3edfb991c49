//! The parser of regular expressions over `<`, `=` and `>`, or over values.
//!
//! A value is a digit, `.` for any, or a class: `[1-4]`, `[^0]` for all others, and `[10..20]` for
//! a range of any integers.

use std::ops::RangeInclusive;

use crate::alphabet::Letter;
use crate::error::DefinitionError;
use crate::values::{Values, parse_range};

/// The most characters in an expression.
const MAX_CHARACTERS: usize = 1_000;
/// The deepest nesting of brackets.
const MAX_DEPTH: usize = 64;
/// The largest bound of a repetition.
const MAX_REPEAT: usize = crate::MAX_STATES;
/// The quotes that may surround a pasted expression.
const QUOTES: [(char, char); 7] =
    [('"', '"'), ('\'', '\''), ('`', '`'), ('`', '\''), ('‘', '’'), ('“', '”'), ('$', '$')];

/// A parsed expression.
#[derive(Debug)]
pub enum Expression {
    /// Any one of these letters.
    Letters(Vec<Letter>),
    Sequence(Vec<Expression>),
    Choice(Vec<Expression>),
    Repeat {
        body: Box<Expression>,
        least: usize,
        most: Option<usize>,
    },
}

struct Parser<'a> {
    text: &'a str,
    /// The characters that matter, each with its column from 0.
    tokens: Vec<(usize, char)>,
    next: usize,
    /// The values that are the letters, or `None` for comparisons.
    values: Option<Values>,
}

/// Whether the first letter in `text` is a value. The digits of a repetition do not count.
pub fn reads_values(text: &str) -> bool {
    let outside_braces = text.split('}').flat_map(|part| part.chars().take_while(|&c| c != '{'));
    let mut letters = outside_braces.filter(|&c| is_value(c) || letter(c).is_some());
    letters.next().is_some_and(is_value)
}

fn is_value(character: char) -> bool {
    character.is_ascii_digit() || character == '.'
}

/// Parses `text`, over `values` or else comparisons. Spaces and surrounding quotes are ignored.
pub fn parse(text: &str, values: Option<Values>) -> Result<Expression, DefinitionError> {
    let characters = text.chars().count();
    if characters > MAX_CHARACTERS {
        return Err(DefinitionError::Malformed(format!(
            "the expression has {characters} characters; the limit is {MAX_CHARACTERS}"
        )));
    }
    let mut tokens: Vec<_> = text.chars().enumerate().filter(|(_, c)| !c.is_whitespace()).collect();
    while let [(_, first), inside @ .., (_, last)] = &tokens[..]
        && QUOTES.contains(&(*first, *last))
    {
        tokens = inside.to_vec();
    }
    let mut parser = Parser { text, tokens, next: 0, values };
    let expression = parser.choice(0)?;
    match parser.peek() {
        None => Ok(expression),
        Some(_) => Err(parser.error(parser.next, "this `)` closes nothing")),
    }
}

fn letter(character: char) -> Option<Letter> {
    "<=>".find(character).map(|index| index as Letter)
}

/// The ranges in a class such as `013` or `1-46`.
fn digit_ranges(mut class: &[char]) -> Option<Vec<RangeInclusive<i64>>> {
    let digit = |character: &char| character.to_digit(10).map(i64::from);
    let mut ranges = Vec::new();
    loop {
        let (low, high, rest) = match class {
            [] => return Some(ranges),
            [low, '-', high, rest @ ..] => (low, high, rest),
            [only, rest @ ..] => (only, only, rest),
        };
        ranges.push(digit(low)?..=digit(high)?);
        class = rest;
    }
}

impl Parser<'_> {
    fn peek(&self) -> Option<char> {
        self.tokens.get(self.next).map(|token| token.1)
    }

    fn eat(&mut self, expected: char) -> bool {
        let found = self.peek() == Some(expected);
        self.next += usize::from(found);
        found
    }

    fn error(&self, token: usize, problem: impl Into<String>) -> DefinitionError {
        let end = self.tokens.last().map_or(0, |last| last.0 + 1);
        let column = self.tokens.get(token).map_or(end, |token| token.0);
        DefinitionError::syntax(self.text, column, problem)
    }

    fn choice(&mut self, depth: usize) -> Result<Expression, DefinitionError> {
        let mut options = Vec::new();
        loop {
            let mut items = Vec::new();
            while let Some(first) = self.peek().filter(|c| !"|)".contains(*c)) {
                let item = self.item(first, depth)?;
                items.push(self.repetitions(item)?);
            }
            options.push(Expression::Sequence(items));
            if !self.eat('|') {
                return Ok(Expression::Choice(options));
            }
        }
    }

    fn item(&mut self, first: char, depth: usize) -> Result<Expression, DefinitionError> {
        let start = self.next;
        self.next += 1;
        match first {
            'ε' | 'ϵ' => Ok(Expression::Sequence(Vec::new())),
            '(' if depth == MAX_DEPTH => {
                let problem =
                    format!("brackets are nested {} deep; the limit is {MAX_DEPTH}", depth + 1);
                Err(self.error(start, problem))
            }
            '(' => {
                let inside = self.choice(depth + 1)?;
                self.eat(')')
                    .then_some(inside)
                    .ok_or_else(|| self.error(start, "this `(` is never closed"))
            }
            '[' if !self.tokens[start..].iter().any(|token| token.1 == ']') => {
                Err(self.error(start, "this `[` is never closed"))
            }
            '*' | '+' | '?' | '{' => {
                Err(self.error(start, format!("`{first}` has nothing to repeat")))
            }
            _ => Ok(Expression::Letters(match self.values {
                Some(values) => self.value_letters(first, values)?,
                None => self.comparison_letters(first)?,
            })),
        }
    }

    /// The comparisons that the item which began with `first` stands for.
    fn comparison_letters(&mut self, first: char) -> Result<Vec<Letter>, DefinitionError> {
        if first != '[' {
            let known = letter(first).ok_or_else(|| self.unexpected(first, "`<`, `=` and `>`"))?;
            return Ok(vec![known]);
        }
        let mut letters = Vec::new();
        while let Some(next) = self.peek().and_then(letter) {
            letters.push(next);
            self.next += 1;
        }
        if letters.is_empty() || !self.eat(']') {
            return Err(self.error(self.next, "expected `<`, `=` or `>` inside `[ ]`"));
        }
        Ok(letters)
    }

    /// Those of `values` that the item which began with `first` stands for.
    fn value_letters(
        &mut self,
        first: char,
        values: Values,
    ) -> Result<Vec<Letter>, DefinitionError> {
        let start = self.next - 1;
        let (negated, ranges) = match (first, first.to_digit(10).map(i64::from)) {
            ('.', _) => (true, Vec::new()),
            ('[', _) => (self.eat('^'), self.class()?),
            (_, Some(digit)) => (false, vec![digit..=digit]),
            _ => return Err(self.unexpected(first, "digits, `.` and classes such as `[1-4]`")),
        };
        let wanted = |value: &i64| ranges.iter().any(|range| range.contains(value)) != negated;
        let all = values.least()..=values.greatest();
        let letters: Vec<Letter> = all.filter(wanted).filter_map(|v| values.letter(v)).collect();
        if letters.is_empty() && !negated {
            return Err(self.error(start, format!("this is not among the values {values}")));
        }
        Ok(letters)
    }

    /// Reads the rest of a class of values, up to its `]`.
    fn class(&mut self) -> Result<Vec<RangeInclusive<i64>>, DefinitionError> {
        let start = self.next;
        let rest = self.tokens[start..].iter().map(|token| token.1);
        let inside: Vec<char> = rest.take_while(|&c| c != ']').collect();
        self.next += inside.len() + 1;
        let ranges = match parse_range(&String::from_iter(&inside)) {
            Some((low, high)) => low.zip(high).map(|(low, high)| vec![low..=high]),
            None => digit_ranges(&inside),
        };
        let proper = |ranges: &Vec<RangeInclusive<i64>>| {
            !ranges.is_empty() && !ranges.iter().any(RangeInclusive::is_empty)
        };
        ranges.filter(proper).ok_or_else(|| {
            self.error(start, "a class of values is written [013], [1-4] or [10..20], lowest first")
        })
    }

    /// The error for `character`, just read, where one of `letters` should be.
    fn unexpected(&self, character: char, letters: &str) -> DefinitionError {
        let mut problem = format!("unexpected {character:?}; the letters are {letters}");
        if is_value(character) || letter(character).is_some() {
            problem += ", since an expression has either comparisons or values";
        }
        self.error(self.next - 1, problem)
    }

    fn repetitions(&mut self, mut body: Expression) -> Result<Expression, DefinitionError> {
        loop {
            let (least, most) = if self.eat('*') {
                (0, None)
            } else if self.eat('+') {
                (1, None)
            } else if self.eat('?') {
                (0, Some(1))
            } else if self.eat('{') {
                self.bounds()?
            } else {
                return Ok(body);
            };
            body = Expression::Repeat { body: Box::new(body), least, most };
        }
    }

    /// Reads `m}`, `m,}`, `,n}` or `m,n}`.
    fn bounds(&mut self) -> Result<(usize, Option<usize>), DefinitionError> {
        let start = self.next - 1;
        let least = self.number()?;
        let most = if self.eat(',') { self.number()? } else { least };
        if least.or(most).is_none() || !self.eat('}') {
            return Err(self.error(self.next, "a repetition is written {m}, {m,} or {m,n}"));
        }
        match (least.unwrap_or(0), most) {
            (least, Some(most)) if most < least => {
                Err(self.error(start, format!("at least {least} and at most {most} repetitions")))
            }
            bounds => Ok(bounds),
        }
    }

    fn number(&mut self) -> Result<Option<usize>, DefinitionError> {
        let start = self.next;
        let digits: String = self.tokens[start..]
            .iter()
            .map(|token| token.1)
            .take_while(char::is_ascii_digit)
            .collect();
        self.next += digits.len();
        match digits.parse() {
            _ if digits.is_empty() => Ok(None),
            Ok(number) if number <= MAX_REPEAT => Ok(Some(number)),
            _ => Err(self.error(start, format!("{digits} repetitions; the limit is {MAX_REPEAT}"))),
        }
    }
}
