//! The allowed series as a deterministic automaton, over comparisons or over values.

use crate::{Dfa, Given, Letter, Limit, Matcher, Rule, StateId, letter_of};

const RISE: Letter = 0;
const FALL: Letter = 2;

impl Given {
    /// The signatures of the allowed series. It is `None` if that does not say which series are
    /// allowed, since a rule [reads values](Self::reads_values).
    pub fn allowed_comparisons(&self) -> Result<Option<&Dfa>, Limit> {
        if self.reads_values() {
            return Ok(None);
        }
        let build = || {
            let obeying = self.obeying(Dfa::everything(3), |matcher| !matcher.reads_values())?;
            match self.values() {
                Some(values) => obeying.intersection(&drawable(values.count())?),
                None => Ok(obeying),
            }
        };
        self.0.comparisons.get_or_init(build).as_ref().map(Some).map_err(|&limit| limit)
    }

    /// The allowed series themselves, with the values as letters. It is `None` if the values are
    /// unbounded.
    pub fn allowed_series(&self) -> Result<Option<&Dfa>, Limit> {
        let Some(values) = self.values() else { return Ok(None) };
        let build = || {
            let signatures = self.obeying(Dfa::everything(3), |matcher| !matcher.reads_values())?;
            let series = drawings(&signatures, values.count(), self.largest_step())?;
            self.obeying(series, Matcher::reads_values)
        };
        self.0.series.get_or_init(build).as_ref().map(Some).map_err(|&limit| limit)
    }

    /// The `words` that obey each rule whose pattern is `wanted`.
    fn obeying(&self, mut words: Dfa, wanted: impl Fn(&Matcher) -> bool) -> Result<Dfa, Limit> {
        for (rule, matcher) in self.compiled_rules() {
            if let Some(matcher) = matcher.filter(|matcher| wanted(matcher)) {
                words = words.intersection(&matcher.with_widths(rule.allows())?)?;
            }
        }
        Ok(words)
    }

    fn largest_step(&self) -> u32 {
        let bounds = self.rules().iter().filter_map(|rule| match rule {
            Rule::Step { bound } => Some(*bound),
            _ => None,
        });
        bounds.min().unwrap_or(u32::MAX)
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

/// How far a series has been read by an automaton of signatures.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Drawing {
    Empty,
    At { state: StateId, last: Letter },
    Rejected,
}

/// The series over this many `values` that have one of `signatures`, and no step above the largest.
fn drawings(signatures: &Dfa, values: usize, largest_step: u32) -> Result<Dfa, Limit> {
    let step = |drawing: &Drawing, value: Letter| {
        let state = match *drawing {
            Drawing::Empty => Some(0),
            Drawing::At { state, last } if u32::from(last.abs_diff(value)) <= largest_step => {
                signatures.next(state, letter_of(last.cmp(&value)))
            }
            _ => None,
        };
        Ok(state.map_or(Drawing::Rejected, |state| Drawing::At { state, last: value }))
    };
    let accepts = |drawing: &Drawing| matches!(*drawing, Drawing::At { state, .. } if signatures.accepting(state));
    Dfa::build(values, Drawing::Empty, step, accepts)
}
