//! The allowed series as a deterministic automaton, over comparisons or over values.

use super::ends::{dropped, is_factor};
use crate::alphabet::{Alphabet, Letter};
use crate::automata::dfa::Dfa;
use crate::definition::{Definition, letters};
use crate::error::DefinitionError;
use crate::given::Given;
use crate::given::rule::Sight;
use crate::limit::Limit;

const RISE: Letter = 0;
const FALL: Letter = 2;

/// What the rules make of a history.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Past<'a> {
    /// Its longest end that can begin an allowed series. The rest is not looked at.
    pub kept: &'a [i64],
    /// Whether the whole history breaks a rule, whatever came before it.
    pub broke_a_rule: bool,
}

impl Given {
    /// The alphabet in which constraints with these `definitions` are read together.
    #[doc(hidden)]
    pub fn alphabet(&self, definitions: &[&Definition]) -> Result<Alphabet, DefinitionError> {
        let own: Vec<Alphabet> =
            definitions.iter().map(|d| d.alphabet(self.range())).collect::<Result<_, _>>()?;
        if let [first, others @ ..] = &own[..]
            && self.assumes_nothing()
            && others.iter().all(|other| other == first)
        {
            return Ok(first.clone());
        }
        if let Some(named) = own.iter().find(|alphabet| !alphabet.has_meaning()) {
            return Err(DefinitionError::Malformed(format!(
                "the letters {:?} are neither comparisons nor whole numbers, so they do not go \
                 with values, with rules, or with constraints that read other letters",
                named.names()
            )));
        }
        if self.reads_values() || own.iter().any(|alphabet| alphabet.values().is_some()) {
            return Ok(letters(self.range())?.alphabet());
        }
        Ok(Alphabet::comparisons())
    }

    /// The words that it allows, or `None` if it assumes nothing. `alphabet` is one that
    /// [`alphabet`](Self::alphabet) gave.
    #[doc(hidden)]
    pub fn allowed(&self, alphabet: &Alphabet) -> Result<Option<&Dfa>, DefinitionError> {
        if self.assumes_nothing() {
            return Ok(None);
        }
        let cache = if alphabet.values().is_some() { &self.0.series } else { &self.0.comparisons };
        cache.get_or_init(|| self.words(alphabet)).as_ref().map(Some).map_err(Clone::clone)
    }

    /// What the rules make of its history.
    #[doc(hidden)]
    pub fn past(&self) -> Result<Past<'_>, DefinitionError> {
        let history = &self.ends().history;
        if history.is_empty() {
            return Ok(Past { kept: history, broke_a_rule: false });
        }
        let alphabet = letters(self.range())?.alphabet();
        let words = self.obeying(&alphabet, |sight| sight == Sight::BothWays)?;
        let word = alphabet.word_of(history).unwrap_or_default();
        Ok(Past {
            kept: &history[dropped(&words, &word)..],
            broke_a_rule: !is_factor(&words, &word),
        })
    }

    fn words(&self, alphabet: &Alphabet) -> Result<Dfa, DefinitionError> {
        if self.ends().are_closed() {
            return self.obeying(alphabet, |_| true);
        }
        let seeing = |wanted| self.obeying(alphabet, |sight| sight == wanted);
        let history = alphabet.word_of(&self.ends().history).unwrap_or_default();
        let (ongoing, placed) = (seeing(Sight::BothWays)?, seeing(Sight::Forwards)?);
        let with_ends = self.ends().allow(&history, ongoing, placed)?;
        Ok(with_ends.intersection(&seeing(Sight::Within)?)?)
    }

    /// The words of the series that obey, with closed ends, each rule whose sight is `wanted`.
    fn obeying(
        &self,
        alphabet: &Alphabet,
        wanted: impl Fn(Sight) -> bool,
    ) -> Result<Dfa, DefinitionError> {
        let (mut signatures, mut on_values) = (Dfa::everything(3), Vec::new());
        for (rule, condition) in self.conditions().filter(|(_, c)| wanted(c.sight())) {
            let words = condition.automaton(self.range()).map_err(|error| match error {
                DefinitionError::TooLarge(_) if rule.pattern().is_some() => error,
                _ => rule.refused(error),
            })?;
            match condition.reads_values() {
                true => on_values.push(words),
                false => signatures = signatures.intersection(&words)?,
            }
        }
        let Some(values) = alphabet.values() else {
            let Some(range) = self.range() else { return Ok(signatures) };
            return Ok(signatures.intersection(&drawable(range.narrow()?.count())?)?);
        };
        let signatures = signatures.weighted((), ())?;
        let mut series = signatures.reading(&Alphabet::comparisons(), alphabet)?.into_owned();
        for words in &on_values {
            series = series.merged()?.within(words)?;
        }
        Ok(series.words(values.len())?)
    }
}

/// The signatures that can be drawn with this many `values`.
///
/// A rise may be as steep as one likes, and so may a fall. So only an unbroken climb or descent
/// needs room: one value more than it has steps. With three values `<=<><` can be drawn, as
/// 0 1 1 2 0 1, and `<=<<` cannot. The state is the number of rises since the last fall, or,
/// negated, of falls since the last rise.
fn drawable(values: usize) -> Result<Dfa, Limit> {
    let step = |climb: &Option<i64>, letter| {
        let climb = climb.map(|climb| match letter {
            RISE => climb.max(0) + 1,
            FALL => climb.min(0) - 1,
            _ => climb,
        });
        Ok(climb.filter(|climb| climb.abs() < values as i64))
    };
    Dfa::build(3, Some(0), step, Option::is_some)
}
