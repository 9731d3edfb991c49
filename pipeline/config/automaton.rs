//! A user's register automaton, as an `[[automaton]]` table writes it.
//!
//! Letters are sorted and transitions ordered by state and letter, so the order in which they are
//! written changes neither which constraints share a signature nor any key.

use std::collections::{BTreeMap, HashMap};

use anyhow::{Result, bail, ensure};
use serde::Deserialize;
use toml::{Spanned, Value};
use tsinv_model::internal::{
    Alphabet, Constraint, Definition, DefinitionError, Given, Letter, Register, RegisterAutomaton,
    Signature, Transition, Update,
};

use super::text::Text;
use crate::names;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct AutomatonTable {
    pub name: Spanned<String>,
    pub meaning: Option<Spanned<String>>,
    alphabet: Option<Spanned<Value>>,
    arity: Option<u8>,
    states: Spanned<Value>,
    initial: Option<Spanned<Value>>,
    accepting: Option<Spanned<Value>>,
    registers: Spanned<BTreeMap<String, i64>>,
    result: Option<Spanned<String>>,
    transitions: Vec<TransitionTable>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct TransitionTable {
    from: Spanned<Value>,
    on: Spanned<Value>,
    to: Spanned<Value>,
    #[serde(default)]
    update: BTreeMap<String, Spanned<Value>>,
}

/// The declared names of one kind: states, letters or registers.
struct Declared<'a> {
    kind: &'static str,
    names: Vec<String>,
    places: HashMap<String, usize>,
    source: &'a Text<'a>,
}

impl AutomatonTable {
    /// Its definition, whose automaton has been built once so that an error in it has a line.
    pub fn definition(&self, source: &Text) -> Result<Definition> {
        let letters = self.letters(source)?;
        let states = Declared::new("state", labels(&self.states, source)?, &self.states, source)?;
        let registers = self.register_names(source)?;
        let mut accepting = vec![self.accepting.is_none(); states.names.len()];
        if let Some(listed) = &self.accepting {
            states.all(listed)?.into_iter().for_each(|state| accepting[state] = true);
        }
        let mut transitions = Vec::new();
        for table in &self.transitions {
            let (from, to) = (states.one(&table.from)?, states.one(&table.to)?);
            let updates = table.updates(&registers)?;
            let on = letters.all(&table.on)?;
            ensure!(!on.is_empty(), source.error(&table.on, "`on` names no letter"));
            for letter in on {
                let (letter, updates) = (letter as Letter, updates.clone());
                transitions.push((Transition { from, letter, to, updates }, &table.from));
            }
        }
        transitions.sort_by_key(|(transition, _)| (transition.from, transition.letter));
        let (transitions, places): (Vec<_>, Vec<_>) = transitions.into_iter().unzip();
        let register = |name: String| Register { initial: self.registers.get_ref()[&name], name };
        let automaton = RegisterAutomaton {
            signature: Signature { alphabet: letters.names, arity: self.arity.unwrap_or(2) },
            initial: self.initial.as_ref().map_or(Ok(0), |initial| states.one(initial))?,
            states: states.names,
            accepting,
            registers: registers.names.into_iter().map(register).collect(),
            transitions,
        };
        let definition = Definition::Automaton(automaton);
        let built = Constraint::define(self.name.get_ref(), definition.clone(), &Given::default());
        built.map(|_| definition).map_err(|error| {
            let problem = format!("the automaton `{}`: {error}", self.name);
            match error {
                DefinitionError::Transition { index, .. } => source.error(places[index], problem),
                _ => source.error(&self.name, problem),
            }
        })
    }

    fn letters<'a>(&self, source: &'a Text) -> Result<Declared<'a>> {
        let Some(alphabet) = &self.alphabet else {
            return Declared::new(
                "letter",
                Alphabet::comparisons().names().into(),
                &self.name,
                source,
            );
        };
        let mut names = labels(alphabet, source)?;
        names.sort();
        Declared::new("letter", names, alphabet, source)
    }

    /// The registers, with the main one last.
    fn register_names<'a>(&self, source: &'a Text) -> Result<Declared<'a>> {
        let mut names: Vec<String> = self.registers.get_ref().keys().cloned().collect();
        if let Some(name) = names.iter().find(|name| !names::is_identifier(name)) {
            let problem = format!("the register `{name}` needs a name such as R or D_1");
            bail!(source.error(&self.registers, problem));
        }
        if let Some(result) = &self.result {
            Declared::new("register", names.clone(), result, source)?
                .find(result.get_ref(), result)?;
            names.sort_by_key(|name| name == result.get_ref());
        } else if names.len() > 1 {
            let problem = "with several registers, `result` must name the main one";
            bail!(source.error(&self.registers, problem));
        }
        Declared::new("register", names, &self.registers, source)
    }
}

impl TransitionTable {
    /// One update for each register. A register that is not named keeps its value.
    fn updates(&self, registers: &Declared) -> Result<Vec<Update>> {
        let count = registers.names.len();
        let mut updates: Vec<Update> =
            (0..count).map(|own| Update::sum(count, &[own], 0)).collect();
        for (name, sum) in &self.update {
            updates[registers.find(name, sum)?] = parse_sum(sum, registers)?;
        }
        Ok(updates)
    }
}

/// Reads an integer, or a sum of terms such as `2`, `R` and `2*D`. A minus is read too, so that the
/// check of the incremental-automaton property can say what is wrong with it.
fn parse_sum(value: &Spanned<Value>, registers: &Declared) -> Result<Update> {
    let malformed = || {
        let problem =
            format!("the update {value} must be an integer or a sum such as \"R + D + 2\"");
        registers.source.error(value, problem)
    };
    let text = label(value.get_ref()).ok_or_else(malformed)?.replace('-', "+-1*");
    let mut update = Update::sum(registers.names.len(), &[], 0);
    for term in text.trim().strip_prefix('+').unwrap_or(&text).split('+') {
        let (mut factor, mut register) = (1_i64, None);
        for part in term.split('*').map(str::trim) {
            match part.parse::<i64>() {
                Ok(number) => factor = factor.checked_mul(number).ok_or_else(malformed)?,
                Err(_) if names::is_identifier(part) && register.is_none() => {
                    register = Some(registers.find(part, value)?);
                }
                Err(_) => return Err(malformed()),
            }
        }
        let sum = register.map_or(&mut update.constant, |place| &mut update.coefficients[place]);
        *sum = sum.checked_add(factor).ok_or_else(malformed)?;
    }
    Ok(update)
}

fn label(value: &Value) -> Option<String> {
    let text = value.as_str().map(String::from).or(value.as_integer().map(|n| n.to_string()));
    text.filter(|text| !text.trim().is_empty() && !text.contains(char::is_control))
}

/// One name or a list of names. A name is a string or an integer.
fn labels(value: &Spanned<Value>, source: &Text) -> Result<Vec<String>> {
    let values =
        value.get_ref().as_array().map_or(std::slice::from_ref(value.get_ref()), |list| list);
    let name =
        |item| label(item).ok_or_else(|| source.error(value, format!("{item} is not a name")));
    values.iter().map(name).collect()
}

impl<'a> Declared<'a> {
    fn new<T>(
        kind: &'static str,
        names: Vec<String>,
        at: &Spanned<T>,
        source: &'a Text,
    ) -> Result<Self> {
        let mut places = HashMap::new();
        for (place, name) in names.iter().enumerate() {
            if places.insert(name.clone(), place).is_some() {
                bail!(source.error(at, format!("the {kind} `{name}` is listed twice")));
            }
        }
        Ok(Self { kind, names, places, source })
    }

    fn find<T>(&self, name: &str, at: &Spanned<T>) -> Result<usize> {
        self.places.get(name).copied().ok_or_else(|| {
            let near = names::suggestion(name, &self.names);
            self.source.error(at, format!("unknown {} `{name}`{near}", self.kind))
        })
    }

    fn all(&self, value: &Spanned<Value>) -> Result<Vec<usize>> {
        labels(value, self.source)?.iter().map(|name| self.find(name, value)).collect()
    }

    fn one(&self, value: &Spanned<Value>) -> Result<usize> {
        match self.all(value)?[..] {
            [place] => Ok(place),
            _ => Err(self.source.error(value, format!("{value} must be one {}", self.kind))),
        }
    }
}
