//! The definitions, as plainly as they can be written, with another engine for the expressions.

use regex_lite::Regex;
use tsinv_model::internal::Pattern;

/// A pattern over comparisons or over digits, which may have fixed places.
pub struct Naive {
    regex: Regex,
    reads_values: bool,
    before: usize,
    after: usize,
    pub places: (usize, usize),
}

pub fn pattern(regex: &str, before: u32, after: u32) -> Pattern {
    Pattern { regex: regex.into(), before, after }
}

impl Naive {
    pub fn new(pattern: &Pattern) -> Self {
        let (places, expression) = pattern.placed().unwrap();
        Self {
            regex: Regex::new(&format!("^(?:{expression})$")).unwrap(),
            reads_values: !expression.contains(['<', '=', '>']),
            before: pattern.before as usize,
            after: pattern.after as usize,
            places: (places.at() as usize, places.every().unwrap_or(1_000) as usize),
        }
    }

    /// The values that each maximal match keeps.
    pub fn cores<'a>(&self, series: &'a [i64]) -> Vec<&'a [i64]> {
        let compared = |pair: &[i64]| ["<", "=", ">"][(pair[0].cmp(&pair[1]) as i8 + 1) as usize];
        let word: String = match self.reads_values {
            true => series.iter().map(i64::to_string).collect(),
            false => series.windows(2).map(compared).collect(),
        };
        let starts = (self.places.0 - 1..word.len()).step_by(self.places.1);
        let factors =
            starts.flat_map(|start| (start + 1..=word.len()).map(move |end| (start, end)));
        let matches: Vec<_> = factors.filter(|&(i, j)| self.regex.is_match(&word[i..j])).collect();
        let is_maximal =
            |&&(i, j): &&_| !matches.iter().any(|&(a, b)| (a, b) != (i, j) && a <= i && j <= b);
        let extra = usize::from(!self.reads_values);
        let core = |&(i, j): &(usize, usize)| &series[i + self.before..j + extra - self.after];
        matches.iter().filter(is_maximal).map(core).collect()
    }
}

/// All series of this `length` over `least..=greatest`.
pub fn all_series(least: i64, greatest: i64, length: usize) -> Vec<Vec<i64>> {
    let longer = |shorter: Vec<Vec<i64>>, _| {
        let with = |series: Vec<i64>| (least..=greatest).map(move |v| [&series[..], &[v]].concat());
        shorter.into_iter().flat_map(with).collect()
    };
    (0..length).fold(vec![Vec::new()], longer)
}
