//! The parser of regular expressions over `<`, `=` and `>`.

use crate::{DefinitionError, Letter};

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
}

/// Parses `text`. Spaces and surrounding quotes are ignored.
pub fn parse(text: &str) -> Result<Expression, DefinitionError> {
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
    let mut parser = Parser { text, tokens, next: 0 };
    let expression = parser.choice(0)?;
    match parser.peek() {
        None => Ok(expression),
        Some(_) => Err(parser.error(parser.next, "this `)` closes nothing")),
    }
}

fn letter(character: char) -> Option<Letter> {
    "<=>".find(character).map(|index| index as Letter)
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
        let visible = |c: char| if c.is_control() { ' ' } else { c };
        DefinitionError::Syntax {
            text: self.text.chars().map(visible).collect(),
            column: self.tokens.get(token).map_or(end, |token| token.0) + 1,
            problem: problem.into(),
        }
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
            '[' => {
                let mut letters = Vec::new();
                while let Some(next) = self.peek().and_then(letter) {
                    letters.push(next);
                    self.next += 1;
                }
                match self.peek() {
                    None => Err(self.error(start, "this `[` is never closed")),
                    Some(_) if !letters.is_empty() && self.eat(']') => {
                        Ok(Expression::Letters(letters))
                    }
                    Some(_) => Err(self.error(self.next, "expected `<`, `=` or `>` inside `[ ]`")),
                }
            }
            '*' | '+' | '?' | '{' => {
                Err(self.error(start, format!("`{first}` has nothing to repeat")))
            }
            _ => letter(first).map(|letter| Expression::Letters(vec![letter])).ok_or_else(|| {
                self.error(start, format!("unexpected {first:?}; the letters are `<`, `=` and `>`"))
            }),
        }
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
