//! Alphabets: how a series becomes the word that an automaton reads.

use std::cmp::Ordering;
use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

/// An index into an alphabet. For comparisons, 0 is `<`, 1 is `=` and 2 is `>`.
pub type Letter = u8;

const COMPARISONS: [(&str, Ordering); 3] =
    [("<", Ordering::Less), ("=", Ordering::Equal), (">", Ordering::Greater)];

/// An alphabet as it is written down. Constraints can share a job only if they share this.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Signature {
    /// The names of the letters.
    pub alphabet: Vec<String>,
    /// How many neighbouring values make one letter: 1 or 2.
    pub arity: u8,
}

/// Letters, and what they mean.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Alphabet {
    written: Signature,
    meaning: Meaning,
}

/// What each letter of an alphabet stands for.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Meaning {
    /// How a value compares with the next.
    Comparisons(Vec<Ordering>),
    /// A value.
    Values(Vec<i64>),
    /// Something that only the user knows.
    Names,
}

impl Alphabet {
    /// The alphabet of the built-in patterns: `<`, `=` or `>` between neighbours.
    pub fn comparisons() -> Self {
        let (names, orders) = COMPARISONS.into_iter().map(|(n, o)| (n.to_string(), o)).unzip();
        let written = Signature { alphabet: names, arity: 2 };
        Self { written, meaning: Meaning::Comparisons(orders) }
    }

    /// The alphabet whose letters are these distinct `values`.
    pub fn of_values(values: impl IntoIterator<Item = i64>) -> Self {
        let values: Vec<i64> = values.into_iter().collect();
        let written = Signature { alphabet: values.iter().map(i64::to_string).collect(), arity: 1 };
        Self { written, meaning: Meaning::Values(values) }
    }

    /// What its letters stand for.
    pub fn meaning(&self) -> &Meaning {
        &self.meaning
    }

    /// Whether its letters are comparisons or values, so that a series has a word.
    pub fn has_meaning(&self) -> bool {
        self.meaning != Meaning::Names
    }

    /// How it is written down.
    pub fn signature(&self) -> &Signature {
        &self.written
    }

    /// The names of its letters.
    pub fn names(&self) -> &[String] {
        &self.written.alphabet
    }

    /// How many more values than letters a series has: 1 if a letter stands for two neighbours.
    pub fn extra_values(&self) -> usize {
        usize::from(self.written.arity > 1)
    }

    /// Whether it is [`comparisons`](Self::comparisons), in that order.
    pub fn is_comparisons(&self) -> bool {
        self.orders() == Some(&COMPARISONS.map(|(_, order)| order))
    }

    /// The comparison that each letter stands for, if they are comparisons.
    pub fn orders(&self) -> Option<&[Ordering]> {
        if let Meaning::Comparisons(orders) = &self.meaning { Some(orders) } else { None }
    }

    /// The value that each letter stands for, if they are values.
    pub fn values(&self) -> Option<&[i64]> {
        if let Meaning::Values(values) = &self.meaning { Some(values) } else { None }
    }

    /// The word that it reads `series` as, or `None` if a value or a comparison has no letter.
    pub fn word_of(&self, series: &[i64]) -> Option<Vec<Letter>> {
        fn place<T: PartialEq>(meanings: &[T], wanted: T) -> Option<Letter> {
            meanings.iter().position(|meaning| *meaning == wanted).map(|place| place as Letter)
        }
        match &self.meaning {
            Meaning::Values(values) => series.iter().map(|&value| place(values, value)).collect(),
            Meaning::Comparisons(orders) => {
                series.windows(2).map(|pair| place(orders, pair[0].cmp(&pair[1]))).collect()
            }
            Meaning::Names => None,
        }
    }

    /// A series that it reads as `word`, or `None` if its letters are names. For comparisons it is
    /// the lowest with no value below `least`.
    pub fn series_of(&self, word: &[Letter], least: i64) -> Option<Vec<i64>> {
        let places = word.iter().map(|&letter| usize::from(letter));
        match &self.meaning {
            Meaning::Values(values) => places.map(|place| values.get(place).copied()).collect(),
            Meaning::Comparisons(orders) => {
                let usual = places.map(|place| orders.get(place).copied().map(letter_of));
                let series = series_of(&usual.collect::<Option<Vec<_>>>()?);
                Some(series.into_iter().map(|value| value + least).collect())
            }
            Meaning::Names => None,
        }
    }

    /// The text of `word`. Letters are set apart by spaces if any has a longer name.
    pub fn spell(&self, word: &[Letter]) -> String {
        let short = self.names().iter().all(|name| name.chars().count() == 1);
        let name = |&letter: &Letter| self.names().get(usize::from(letter)).map_or("?", |s| s);
        word.iter().map(name).collect::<Vec<_>>().join(if short { "" } else { " " })
    }
}

/// The one place where the names of letters are read for their meaning.
impl From<&Signature> for Alphabet {
    fn from(written: &Signature) -> Self {
        fn distinct<T: Ord>(names: &[String], read: impl Fn(&str) -> Option<T>) -> Option<Vec<T>> {
            let meanings: Vec<T> = names.iter().filter_map(|name| read(name)).collect();
            (BTreeSet::from_iter(&meanings).len() == names.len()).then_some(meanings)
        }
        let order = |name: &str| COMPARISONS.iter().find(|known| known.0 == name).map(|c| c.1);
        let value = |name: &str| name.parse::<i32>().ok().map(i64::from);
        let meaning = match written.arity {
            1 => distinct(&written.alphabet, value).map(Meaning::Values),
            2 => distinct(&written.alphabet, order).map(Meaning::Comparisons),
            _ => None,
        };
        Self { written: written.clone(), meaning: meaning.unwrap_or(Meaning::Names) }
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
