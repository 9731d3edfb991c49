//! The parser of rules.

use super::rule::{MAX_BOUND, MAX_COUNT, MAX_STEP, MAX_WINDOW, is_of_name};
use crate::definition::Definition;
use crate::error::DefinitionError;
use crate::given::rule::Rule;
use crate::logic::atom::Relation;
use crate::measure::{Aggregator, Feature, Measure};

pub(crate) const FORMS: &str = "a rule is `max_width_P <= c`, `min_width_P >= c`, `nb_P = 0`, \
    `step <= c`, or a bound on a sum such as `sum_width_P <= c` or `nb_P >= c per W`";

const AT_MOST: [&str; 2] = ["<=", "≤"];
const AT_LEAST: [&str; 2] = [">=", "≥"];
const EQUAL: [&str; 2] = ["=", "=="];

impl Rule {
    /// Reads a rule such as `min_width_on >= 3`. `find` gives the definition of a constraint's name,
    /// or says why there is none.
    #[doc(hidden)]
    pub fn read(
        text: &str,
        find: impl FnOnce(&str) -> Result<Definition, String>,
    ) -> Result<Self, DefinitionError> {
        let mut words = Words { text, read: 0 };
        let subject = words.take(is_of_name);
        let relation = words.take(|c| "<=>!≤≥".contains(c));
        let number = words.take(|c| !c.is_whitespace());
        let mut parts = Parts { subject, relation, number, words };
        let rule = match subject.text {
            "step" => Self::Step { bound: parts.bound(AT_MOST, MAX_STEP)? },
            "" => return Err(subject.error(FORMS)),
            name => parts.rule_on(find(name).map_err(|problem| parts.pattern().error(problem))?)?,
        };
        match parts.words.take(|_| true) {
            Word { text: "", .. } => Ok(rule),
            rest => Err(rest.error("the rule has ended; give each rule on its own")),
        }
    }
}

/// The first three words of a rule, and the rest.
struct Parts<'a> {
    subject: Word<'a>,
    relation: Word<'a>,
    number: Word<'a>,
    words: Words<'a>,
}

impl<'a> Parts<'a> {
    /// The name of the pattern in the subject, or else all of it.
    fn pattern(&self) -> Word<'a> {
        let Word { text, start, .. } = self.subject;
        let name = Measure::read_name(text).map_or(text, |(.., pattern)| pattern);
        Word { text: name, start: start + text.len() - name.len(), ..self.subject }
    }

    /// The rule whose subject has this `definition`.
    fn rule_on(&mut self, definition: Definition) -> Result<Rule, DefinitionError> {
        let name = self.pattern().text.to_string();
        let Some(Measure { aggregator, feature, pattern }) = definition.measure().cloned() else {
            return self.count(definition);
        };
        match (aggregator, feature, pattern) {
            (Aggregator::Max, Feature::Width, Some(pattern)) => {
                Ok(Rule::MaxWidth { name, pattern, bound: self.bound(AT_MOST, MAX_BOUND)? })
            }
            (Aggregator::Min, Feature::Width, Some(pattern)) => {
                Ok(Rule::MinWidth { name, pattern, bound: self.bound(AT_LEAST, MAX_BOUND)? })
            }
            (Aggregator::Sum, Feature::One, Some(pattern)) => Ok(match self.count(definition)? {
                Rule::Count { relation: Relation::Equal(0), .. } => Rule::NoMatch { name, pattern },
                count => count,
            }),
            (Aggregator::Sum, ..) => self.count(definition),
            _ => Err(self.subject.error(FORMS)),
        }
    }

    /// The number, if the relation is one of `spellings`.
    fn bound(&self, spellings: [&str; 2], most: u32) -> Result<u32, DefinitionError> {
        if !spellings.contains(&self.relation.text) {
            let problem = format!("expected `{}` after `{}`", spellings[0], self.subject.text);
            return Err(self.relation.error(problem));
        }
        Ok(self.number.number("bound", 0, most.into())? as u32)
    }

    /// A rule on a sum, with its window if it has one.
    fn count(&mut self, definition: Definition) -> Result<Rule, DefinitionError> {
        let relation = match self.relation.text {
            text if AT_MOST.contains(&text) => Relation::AtMost,
            text if AT_LEAST.contains(&text) => Relation::AtLeast,
            text if EQUAL.contains(&text) => Relation::Equal,
            _ => {
                let problem = format!("expected `<=`, `>=` or `=` after `{}`", self.subject.text);
                return Err(self.relation.error(problem));
            }
        };
        let relation = relation(self.number.number("bound", -MAX_COUNT, MAX_COUNT)?);
        let (name, mut ahead) = (self.subject.text.to_string(), self.words);
        if ahead.take(char::is_alphabetic).text != "per" {
            return Ok(Rule::Count { name, definition, relation });
        }
        let width = ahead.take(|c| !c.is_whitespace()).number("window", 1, MAX_WINDOW.into())?;
        self.words = ahead;
        Ok(Rule::Window { name, definition, relation, width: width as u32 })
    }
}

/// Cuts a rule into words.
#[derive(Clone, Copy)]
struct Words<'a> {
    text: &'a str,
    /// How many bytes have been taken.
    read: usize,
}

/// A part of a rule, which may be empty.
#[derive(Clone, Copy)]
struct Word<'a> {
    text: &'a str,
    rule: &'a str,
    /// Where it starts in the rule, in bytes.
    start: usize,
}

impl<'a> Words<'a> {
    /// Skips spaces, and takes the characters that `fit`.
    fn take(&mut self, fit: impl Fn(char) -> bool) -> Word<'a> {
        let rest = self.text[self.read..].trim_start();
        let start = self.text.len() - rest.len();
        self.read = start + rest.find(|c| !fit(c)).unwrap_or(rest.len());
        Word { text: &self.text[start..self.read], rule: self.text, start }
    }
}

impl Word<'_> {
    fn error(self, problem: impl Into<String>) -> DefinitionError {
        DefinitionError::syntax(self.rule, self.rule[..self.start].chars().count(), problem)
    }

    /// A whole number from `least` to `most`, which is called `what`.
    fn number(self, what: &str, least: i64, most: i64) -> Result<i64, DefinitionError> {
        let digits = self.text.strip_prefix('-').filter(|_| least < 0).unwrap_or(self.text);
        if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
            let kind = if least < 0 { "" } else { " that is not negative" };
            return Err(self.error(format!("expected a whole number{kind}")));
        }
        let limit = match self.text.parse() {
            Ok(number) if (least..=most).contains(&number) => return Ok(number),
            Ok(number) if number < least => least,
            _ => most,
        };
        Err(self.error(format!("the {what} is {}; the limit is {limit}", self.text)))
    }
}
