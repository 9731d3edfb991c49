//! The definition, with an independent regular-expression engine and no automaton of ours.

use regex_lite::Regex;
use tsinv_model::{Letter, Pattern};

/// All words of `length` letters over an alphabet of this many `letters`.
pub fn words(letters: usize, length: usize) -> impl Iterator<Item = Vec<Letter>> {
    let digits = move |code: usize| {
        (0..length as u32).map(move |i| (code / letters.pow(i) % letters) as Letter)
    };
    (0..letters.pow(length as u32)).map(move |code| digits(code).collect())
}

pub struct Naive {
    whole: Regex,
    trim: i64,
}

impl Naive {
    pub fn new(pattern: &Pattern) -> Self {
        let whole = Regex::new(&format!("^(?:{})$", pattern.regex.replace('ε', "()"))).unwrap();
        Self { whole, trim: i64::from(pattern.before + pattern.after) }
    }

    /// The number of maximal matches and the sum of their widths.
    pub fn results(&self, word: &[Letter]) -> [i64; 2] {
        let text: String =
            word.iter().map(|&letter| ['<', '=', '>'][usize::from(letter)]).collect();
        let factors = (0..text.len()).flat_map(|i| (i + 1..=text.len()).map(move |j| (i, j)));
        let matches: Vec<_> = factors.filter(|&(i, j)| self.whole.is_match(&text[i..j])).collect();
        let inside = |a: &(usize, usize), b: &(usize, usize)| a != b && b.0 <= a.0 && a.1 <= b.1;
        let maximal = matches.iter().filter(|a| !matches.iter().any(|b| inside(a, b)));
        maximal
            .fold([0, 0], |[count, sum], (i, j)| [count + 1, sum + (j - i) as i64 + 1 - self.trim])
    }
}
