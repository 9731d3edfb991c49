//! Cutting the text of a statement into names, numbers and symbols.

use crate::error::DefinitionError;

/// The most characters in a statement.
pub const MAX_CHARACTERS: usize = 20_000;
/// The largest number in one.
pub const MAX_NUMBER: i64 = 1_000_000_000_000;

/// Each symbol and reserved word as MiniZinc spells it, then as `show`, Prolog and people do.
const SPELLINGS: &[&[&str]] = &[
    &["<->", "⇔", "↔", "<=>"],
    &["->", "⇒", "→", "=>"],
    &["<-"],
    &["\\/", "∨", "||", "or"],
    &["xor"],
    &["/\\", "∧", "&&", "and"],
    &["not", "¬"],
    &["<"],
    &["<=", "≤", "=<"],
    &["=", "==", "=:="],
    &["!=", "≠", "=\\="],
    &[">=", "≥"],
    &[">"],
    &["even"],
    &["odd"],
    &["+"],
    &["-", "−"],
    &["*", "·", "×"],
    &["div"],
    &["mod"],
    &["/"],
    &["("],
    &[")"],
    &["["],
    &["]"],
    &["⌊"],
    &["⌋"],
    &["⌈"],
    &["⌉"],
    &[","],
    &["if"],
    &["then"],
    &["elseif"],
    &["else"],
    &["endif"],
];

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Token {
    Name(String),
    Number(i64),
    /// A symbol or a reserved word, in its first spelling.
    Symbol(&'static str),
    End,
}

/// The tokens of `text`, each with its column from 0. The last is [`Token::End`].
pub fn tokens(text: &str) -> Result<Vec<(usize, Token)>, DefinitionError> {
    let characters = text.chars().count();
    if characters > MAX_CHARACTERS {
        let problem = format!("it has {characters} characters; the limit is {MAX_CHARACTERS}");
        return Err(DefinitionError::Malformed(problem));
    }
    let (mut tokens, mut rest, mut column) = (Vec::new(), text, 0);
    while let Some(first) = rest.chars().next() {
        let mut bytes = first.len_utf8();
        if !first.is_whitespace() {
            let blame = |problem| DefinitionError::syntax(text, column, problem);
            let (token, length) = first_token(rest, first).map_err(blame)?;
            tokens.push((column, token));
            bytes = length;
        }
        column += rest[..bytes].chars().count();
        rest = &rest[bytes..];
    }
    tokens.push((column, Token::End));
    Ok(tokens)
}

/// The token at the start of `text`, whose `first` character is no space, and its length in bytes.
fn first_token(text: &str, first: char) -> Result<(Token, usize), String> {
    let leading = |fits: fn(char) -> bool| &text[..text.find(|c| !fits(c)).unwrap_or(text.len())];
    let mut symbols = SPELLINGS.iter().flat_map(|all| all.iter().map(|&one| (one, all[0])));
    if first.is_ascii_digit() {
        let digits = leading(|c| c.is_ascii_digit());
        let number = digits.parse().ok().filter(|&number| number <= MAX_NUMBER);
        let number = number.ok_or_else(|| format!("the limit on a number is {MAX_NUMBER}"))?;
        return Ok((Token::Number(number), digits.len()));
    }
    let word = leading(|c| c.is_alphanumeric() || c == '_');
    if !word.is_empty() {
        let reserved = symbols.find(|&(spelling, _)| spelling == word);
        let token = reserved.map_or_else(|| Token::Name(word.into()), |it| Token::Symbol(it.1));
        return Ok((token, word.len()));
    }
    let fitting = symbols.filter(|(spelling, _)| text.starts_with(spelling));
    match fitting.max_by_key(|(spelling, _)| spelling.len()) {
        Some((spelling, symbol)) => Ok((Token::Symbol(symbol), spelling.len())),
        None if first == '.' => Err("unexpected `.`; all numbers are whole".into()),
        None => Err(format!("unexpected `{}`", first.escape_debug())),
    }
}
