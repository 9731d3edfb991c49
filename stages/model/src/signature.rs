//! Signatures: the words that automata read in place of a series.

use std::cmp::Ordering;
use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

/// An index into an alphabet. For comparisons, 0 is `<`, 1 is `=` and 2 is `>`.
pub type Letter = u8;

/// How a series becomes a word. Constraints can share a job only if they share this.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Signature {
    /// The names of the letters.
    pub alphabet: Vec<String>,
    /// How many neighbouring values make one letter: 1 or 2.
    pub arity: u8,
}

impl Signature {
    /// The signature of the patterns: `<`, `=` or `>` between neighbours.
    pub fn comparisons() -> Self {
        Self { alphabet: ["<", "=", ">"].map(String::from).into(), arity: 2 }
    }

    /// Whether this is the signature of the patterns.
    pub fn is_comparisons(&self) -> bool {
        self.arity == 2 && self.alphabet == ["<", "=", ">"]
    }

    /// The comparison that each letter stands for, if the letters are among `<`, `=` and `>`.
    pub fn orders(&self) -> Option<Vec<Ordering>> {
        self.meanings(2, |name| match name {
            "<" => Some(Ordering::Less),
            "=" => Some(Ordering::Equal),
            ">" => Some(Ordering::Greater),
            _ => None,
        })
    }

    /// The value that each letter stands for, if the letters are integers.
    pub fn values(&self) -> Option<Vec<i64>> {
        self.meanings(1, |name| name.parse::<i32>().ok().map(i64::from))
    }

    /// The `meaning` of each letter, if the signature has this `arity` and all have distinct ones.
    fn meanings<T: Ord>(&self, arity: u8, meaning: impl Fn(&str) -> Option<T>) -> Option<Vec<T>> {
        let meanings: Vec<T> = self.alphabet.iter().filter_map(|name| meaning(name)).collect();
        let distinct = BTreeSet::from_iter(&meanings).len() == self.alphabet.len();
        (self.arity == arity && distinct).then_some(meanings)
    }

    /// The word that it reads `series` as, or `None` if a value or a comparison has no letter.
    pub fn word_of(&self, series: &[i64]) -> Option<Vec<Letter>> {
        fn place<T: PartialEq>(meanings: &[T], wanted: T) -> Option<Letter> {
            meanings.iter().position(|meaning| *meaning == wanted).map(|place| place as Letter)
        }
        if let Some(values) = self.values() {
            return series.iter().map(|&value| place(&values, value)).collect();
        }
        let orders = self.orders()?;
        series.windows(2).map(|pair| place(&orders, pair[0].cmp(&pair[1]))).collect()
    }

    /// The text of `word`. Letters are set apart by spaces if any has a longer name.
    pub fn spell(&self, word: &[Letter]) -> String {
        let short = self.alphabet.iter().all(|name| name.chars().count() == 1);
        let name = |&letter: &Letter| self.alphabet.get(usize::from(letter)).map_or("?", |s| s);
        word.iter().map(name).collect::<Vec<_>>().join(if short { "" } else { " " })
    }
}

/// The letter for the comparison of a value with the next one.
pub fn letter_of(order: Ordering) -> Letter {
    (order as i8 + 1) as Letter
}

/// The comparisons between the neighbours of `series`.
pub fn signature_of<T: Ord>(series: &[T]) -> Vec<Letter> {
    series.windows(2).map(|pair| letter_of(pair[0].cmp(&pair[1]))).collect()
}

/// The least series of natural numbers whose comparisons are `word`.
pub fn series_of(word: &[Letter]) -> Vec<i64> {
    let mut series = vec![0; word.len() + 1];
    for (i, &letter) in word.iter().enumerate() {
        if letter <= 1 {
            series[i + 1] = series[i] + i64::from(1 - letter);
        }
    }
    for (i, &letter) in word.iter().enumerate().rev() {
        if letter >= 1 {
            series[i] = series[i].max(series[i + 1] + i64::from(letter - 1));
        }
    }
    series
}
