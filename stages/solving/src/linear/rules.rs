//! How each rule enters a model: as its automaton, or as rows where those are smaller.
//!
//! | Rule | As rows |
//! |---|---|
//! | One that only forbids some neighbours | See [`neighbours`] |
//! | A count | A bound on a result, unless it is small enough for the states |
//! | A count in every window | That bound on each window |
//!
//! With an open end or a history, rules cannot be taken one at a time. `min_width_on >= 3` and
//! `sum_width_on <= 3 per 6` each allow 1 1 1 0 1, but the first needs the run to go on, and the
//! second forbids that. So they share one automaton, and a rule leaves it for rows only if that
//! allows the same series.

use std::ptr;

use tsinv_model::internal::{
    Alphabet, Condition, DefinitionError, Dfa, Ends, Function, Given, Relation, Rule, Sight,
};

use super::layers::Layers;
use super::limits::{FEW_VALUES, MAX_SIZE, ModelError};
use super::neighbours::{self, Forbidden};
use super::network::{Content, Network, Piece};
use super::program::Program;
use super::series::Series;

/// Counts go into the states while the flow of the rules grows by at most this factor.
const MOST_GROWTH: usize = 4;
/// A count with a greater bound is not even tried in the states.
const MOST_TRIED: i64 = 32;
/// The most values in a window, and the most counts, of rules whose one automaton is quick to build.
const SMALL_WINDOW: usize = 7;
const FEW_COUNTS: usize = 2;

/// Where a model keeps the counts that rules bound.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Counts {
    /// In the states while that leaves the flow of the rules at most four times as large.
    #[default]
    Auto,
    /// In the states, which makes the tightest model.
    States,
    /// In rows, which makes the smallest.
    Rows,
}

/// A bound on a sum, of the whole series or of each window of some width.
pub(super) struct Count<'a> {
    pub name: String,
    pub function: &'a Function,
    pub relation: Relation,
    pub width: Option<usize>,
}

/// The rows that can stand for a rule.
enum Rows<'a> {
    Steps(i64),
    Pairs(Forbidden),
    Count(Count<'a>),
}

/// A rule that can be rows.
struct Candidate<'a> {
    rule: &'a Rule,
    condition: &'a Condition,
    rows: Rows<'a>,
}

/// The rules, sorted by how they enter.
#[derive(Default)]
pub(super) struct Rules<'a> {
    /// The automata that the model must follow.
    pub automata: Vec<Piece>,
    /// Those of the rules on neighbours. A flow is tighter with them, and right without.
    pub optional: Vec<Piece>,
    /// The counts that are rows.
    pub counts: Vec<Count<'a>>,
    /// How many values of the history the rules see.
    pub past: usize,
    forbidden: Option<Forbidden>,
    steps: Vec<i64>,
}

impl<'a> Rules<'a> {
    pub fn of(given: &'a Given, length: usize, counts: Counts) -> Result<Self, ModelError> {
        let past = given.past().map_err(|problem| ModelError::refused(given, problem))?.kept;
        let mut candidates = Vec::new();
        for (rule, condition) in given.conditions() {
            let rows =
                rows_for(rule, condition, given).map_err(|e| ModelError::refused(rule, e))?;
            let rows =
                rows.filter(|rows| counts != Counts::States || !matches!(rows, Rows::Count(_)));
            candidates.extend(rows.map(|rows| Candidate { rule, condition, rows }));
        }
        let (totals, mut ongoing): (Vec<_>, Vec<_>) =
            candidates.into_iter().partition(|rule| rule.condition.sight() == Sight::Within);

        let mut rules = Self { past: past.len(), ..Self::default() };
        if given.ends().are_closed() || given.ends().cyclic {
            for (_, wanted) in given.conditions() {
                if !is_among(wanted, &totals) && !is_among(wanted, &ongoing) {
                    rules.automata.push(automaton(&alone(given, wanted))?);
                }
            }
        } else {
            let shared = shared(given, &totals, &mut ongoing, past)
                .map_err(|problem| ModelError::refused(given, problem))?;
            if !shared.rules().is_empty() {
                rules.automata.push(automaton(&shared)?);
            }
        }
        for rule in ongoing {
            rules.add_rows(given, rule)?;
        }
        rules.place_totals(given, totals, length, counts)?;
        Ok(rules)
    }

    fn add_rows(&mut self, given: &Given, rule: Candidate<'a>) -> Result<(), ModelError> {
        match rule.rows {
            Rows::Count(count) => {
                self.counts.push(count);
                return Ok(());
            }
            Rows::Steps(largest) => self.steps.push(largest),
            Rows::Pairs(pairs) => self.forbidden.get_or_insert_default().extend(pairs),
        }
        if given.ends().are_closed() && given.values().is_some_and(|v| v.count() <= FEW_VALUES) {
            self.optional.push(automaton(&alone(given, rule.condition))?);
        }
        Ok(())
    }

    /// Puts each count on the whole series into the states or among the rows, the smallest first.
    fn place_totals(
        &mut self,
        given: &Given,
        mut totals: Vec<Candidate<'a>>,
        length: usize,
        counts: Counts,
    ) -> Result<(), ModelError> {
        let bound = |rule: &Candidate| match &rule.rows {
            Rows::Count(count) => count.relation.constant().abs(),
            _ => 0,
        };
        totals.sort_by_key(bound);
        let mut most_arcs = None;
        for rule in totals {
            if counts == Counts::Auto && bound(&rule) <= MOST_TRIED && !self.automata.is_empty() {
                let without = || self.arcs(given, length).map_or(0, |arcs| arcs * MOST_GROWTH);
                let most_arcs = *most_arcs.get_or_insert_with(without);
                if let Ok(piece) = automaton(&alone(given, rule.condition)) {
                    self.automata.push(piece);
                    if self.arcs(given, length).is_some_and(|arcs| arcs <= most_arcs) {
                        continue;
                    }
                    self.automata.pop();
                }
            }
            self.add_rows(given, rule)?;
        }
        Ok(())
    }

    /// The size of one flow for all its automata, if that can be built.
    fn arcs(&self, given: &Given, length: usize) -> Option<usize> {
        let alphabet = match self.automata.iter().any(|piece| piece.reads_values) {
            true => given.values()?.alphabet(),
            false => Alphabet::comparisons(),
        };
        let network = Network::of(&Vec::from_iter(&self.automata), &alphabet).ok()?;
        Some(Layers::of(network, length, MAX_SIZE).ok()?.arcs())
    }

    /// Whether the rules that are rows leave no series of this `length`, if that is quick to see.
    pub fn leave_none(&self, given: &Given, length: usize) -> bool {
        let has_rows =
            !self.counts.is_empty() || !self.steps.is_empty() || self.forbidden.is_some();
        let is_small = |count: &Count| {
            count.relation.constant().abs() <= MOST_TRIED && count.width <= Some(SMALL_WINDOW)
        };
        let is_quick = given.values().is_some_and(|values| values.count() <= FEW_VALUES)
            && self.counts.len() <= FEW_COUNTS
            && self.counts.iter().all(is_small);
        has_rows && is_quick && given.allowed_lengths().is_ok_and(|all| !all.contains(length))
    }

    /// Sees that `series` has the indicators that the rows on neighbours need.
    pub fn prepare(&self, series: &mut Series) {
        self.forbidden.iter().for_each(|forbidden| series.tell_apart(&forbidden.classes()));
    }

    pub fn post_neighbours(&self, program: &mut Program, series: &mut Series) {
        let places = series.windows(2, self.past);
        if let Some(&largest) = self.steps.iter().min() {
            neighbours::post_steps(program, series, largest, places.clone());
        }
        if let (Some(forbidden), Ok(values)) = (&self.forbidden, series.range.narrow()) {
            forbidden.post(program, series, &values.alphabet(), places);
        }
    }
}

/// The rows for a rule, if any are known. Every other rule enters as its automaton.
fn rows_for<'a>(
    rule: &Rule,
    condition: &'a Condition,
    given: &Given,
) -> Result<Option<Rows<'a>>, DefinitionError> {
    let count = |function, relation, width| {
        Some(Rows::Count(Count { name: rule.to_string(), function, relation, width }))
    };
    Ok(match *condition {
        Condition::Step(largest) => Some(Rows::Steps(largest.into())),
        Condition::Count(ref function, relation) => count(function, relation, None),
        Condition::Window(ref function, relation, width) => count(function, relation, Some(width)),
        _ if condition.reads_values() && condition.sight() == Sight::BothWays => {
            Forbidden::by(&condition.automaton(given.range())?)?.map(Rows::Pairs)
        }
        _ => None,
    })
}

fn is_among(condition: &Condition, rules: &[Candidate]) -> bool {
    rules.iter().any(|rule| ptr::eq(rule.condition, condition))
}

fn alone(given: &Given, wanted: &Condition) -> Given {
    given.only(|condition| ptr::eq(condition, wanted))
}

/// The automaton of all rules of `given`, with its ends.
fn automaton(given: &Given) -> Result<Piece, ModelError> {
    let name = Vec::from_iter(given.rules().iter().map(Rule::to_string)).join(", ");
    // The bounds of the series keep it in its range, so an automaton of comparisons need not.
    let reads_values = given.reads_values();
    let given = if reads_values { given.clone() } else { given.on_comparisons() };
    let content = given.alphabet(&[]).and_then(|alphabet| {
        let words = allowed(&given, &alphabet)?;
        let counts = given.conditions().any(|(_, condition)| condition.sight() == Sight::Within);
        Ok(Content::Words { alphabet, words, counts })
    });
    let content = content.map_err(|problem| ModelError::refused(&name, problem))?;
    Ok(Piece { name, reads_values, content })
}

fn allowed(given: &Given, alphabet: &Alphabet) -> Result<Dfa, DefinitionError> {
    Ok(given.allowed(alphabet)?.cloned().unwrap_or_else(|| Dfa::everything(alphabet.names().len())))
}

/// The rules of `given` that must share an automaton. They are all but the `totals` and those that are
/// `as_rows`. That list is shortened, windows first, until rows after the `past` lose nothing.
fn shared(
    given: &Given,
    totals: &[Candidate],
    as_rows: &mut Vec<Candidate>,
    past: &[i64],
) -> Result<Given, DefinitionError> {
    let whole = given.only(|condition| !is_among(condition, totals));
    as_rows.sort_by_key(|rule| matches!(rule.rows, Rows::Count(_)));
    while let Some(values) = given.values().filter(|_| !as_rows.is_empty()) {
        let alphabet = values.alphabet();
        let lean = given.only(|c| !is_among(c, totals) && !is_among(c, as_rows));
        let rules = as_rows.iter().map(|candidate| candidate.rule.clone()).collect();
        let rows =
            Given::over(given.range(), rules, Ends { history: past.into(), ..Ends::default() })?;
        let not_empty = Dfa::build(values.count(), false, |_, _| Ok(true), |&has_read| has_read)?;
        let series_of =
            |given| Ok::<_, DefinitionError>(allowed(given, &alphabet)?.intersection(&not_empty)?);
        if series_of(&whole)? == series_of(&lean)?.intersection(&series_of(&rows)?)? {
            return Ok(lean);
        }
        as_rows.pop();
    }
    as_rows.clear();
    Ok(whole)
}
