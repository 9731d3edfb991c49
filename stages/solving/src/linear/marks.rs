//! Where the matches of a pattern are: a mark for each value, read off a flow.
//!
//! Results are those of the series as it is written, but the start of a run looks past its ends.
//! A history is read beforehand, so that the automaton starts in a later state. A cycle is read with
//! a margin of its other end on each side: one value for `on`, and some whole rounds for `peak`, of
//! which a plateau of any width can stand between the rise and the fall.

use rustc_hash::FxHashSet;
use tsinv_model::internal::{
    DefinitionError, Ends, Limit, Mark, Matcher, Places, StateId, WeightedAutomaton,
};

use super::flow::Flow;
use super::network::{Axis, Content, Piece};
use super::program::{Program, Sum};

/// An automaton with more arcs is not searched for a short margin.
const MOST_ARCS_TO_SEARCH: usize = 2000;

/// How many values before the series and after it a flow reads.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Margin {
    pub before: usize,
    pub after: usize,
}

/// The piece for the marks with this `number`, on a series of this `length` with these `ends`.
pub(super) fn piece(
    number: usize,
    name: &str,
    matcher: &Matcher,
    (length, ends): (usize, &Ends),
) -> Result<(Piece, Margin), DefinitionError> {
    let refuse = |problem: &str| Err(DefinitionError::Malformed(problem.into()));
    let (alphabet, is_placed) = (matcher.alphabet(), matcher.places() != Places::ALL);
    if !matcher.keeps_a_value() {
        return refuse("`before` and `after` leave its shortest match no value to start or end at");
    } else if is_placed && ends.cyclic {
        return refuse("a pattern at fixed places has no starts and ends on a cycle");
    }
    let (mut cores, mut margin) = (matcher.cores()?, Margin::default());
    if ends.cyclic {
        // Within this many rounds the pattern comes back to a state at the same place of the cycle.
        // That bounds both a match with an end, and how far it is to a match that holds it.
        let rounds = matcher.language().dfa.states();
        let values = sight(&cores).map_or(2 * rounds * length, |letters| letters + 1);
        margin = Margin { before: values, after: values };
    } else if !ends.history.is_empty() && !is_placed {
        let starts = cores.initial().iter().map(|start| start.0).collect();
        let word = alphabet.word_of(&ends.history).unwrap_or_default();
        let states = word.iter().fold(starts, |at: Vec<_>, &letter| cores.successors(&at, letter));
        cores = started_in(&cores, states)?;
        margin.before = alphabet.extra_values();
    }
    let reads_values = matcher.reads_values();
    let content = Content::Marks(number, alphabet, cores);
    Ok((Piece { name: name.into(), reads_values, content }, margin))
}

fn started_in(
    cores: &WeightedAutomaton<Mark>,
    states: Vec<StateId>,
) -> Result<WeightedAutomaton<Mark>, Limit> {
    WeightedAutomaton::build(states.into_iter().map(|q| (q, Mark::default())), |state, arcs| {
        arcs.extend(cores.leaving(state).iter().map(|arc| (arc.letter, arc.to, arc.weight)));
        Ok(cores.accepting(state))
    })
}

/// How many letters on each side settle the mark of an arc, if few do.
fn sight(cores: &WeightedAutomaton<Mark>) -> Option<usize> {
    let arcs = Some(cores.arcs()).filter(|arcs| arcs.len() <= MOST_ARCS_TO_SEARCH)?;
    // Two arcs with one letter, as long as two paths can take them with the same letters around.
    let mut pairs: Vec<_> = (arcs.iter())
        .flat_map(|a| arcs.iter().filter(|b| a.letter == b.letter).map(move |b| (a, b)))
        .collect();
    for letters in 0..=cores.states().len() {
        if pairs.iter().all(|(a, b)| a.weight == b.weight) {
            return Some(letters);
        }
        let entered: FxHashSet<_> = pairs.iter().map(|(a, b)| (a.to, b.to)).collect();
        let left: FxHashSet<_> = pairs.iter().map(|(a, b)| (a.from, b.from)).collect();
        pairs.retain(|(a, b)| entered.contains(&(a.from, b.from)) && left.contains(&(a.to, b.to)));
    }
    None
}

/// What the cores of one pattern do at each value. Each sum is 0 or 1.
pub(super) struct Marks {
    pub opens: Vec<Sum>,
    pub closes: Vec<Sum>,
    /// For each value and each k from 0, whether more than k cores hold it.
    pub inside: Vec<Vec<Sum>>,
}

impl Marks {
    /// The one core that holds all of this many values.
    pub fn whole(length: usize) -> Self {
        let only_at = |wanted| (0..length).map(|i| Sum::constant((i == wanted).into())).collect();
        let inside = vec![vec![Sum::constant(1)]; length];
        Self { opens: only_at(0), closes: only_at(length - 1), inside }
    }

    /// Those with this `number`, if `flow` has them. It reads `length` values and a `margin`.
    pub fn of(flow: &Flow, number: usize, length: usize, margin: Margin) -> Option<Self> {
        let (opens, inside) = (flow.find(Axis::Opens(number))?, flow.find(Axis::Inside(number))?);
        let along = |axis: usize, layer| flow.at(layer, |weight| weight[axis]);
        // The cores that hold a value either close at it, or are older ones at the next.
        let closes = |layer| match layer + 1 < margin.before + length + margin.after {
            true => along(inside, layer) + along(opens, layer + 1) - along(inside, layer + 1),
            false => along(inside, layer),
        };
        let most = flow.heaviest(inside).max(1);
        let more_than = |layer| (0..most).map(move |k| flow.at(layer, |w| (w[inside] > k).into()));
        let layers = margin.before..margin.before + length;
        Some(Self {
            opens: layers.clone().map(|layer| along(opens, layer)).collect(),
            closes: layers.clone().map(|layer| closes(layer).simplified()).collect(),
            inside: layers.map(|layer| more_than(layer).collect()).collect(),
        })
    }

    /// Gives each long sum a variable, since features use it in many rows.
    pub fn shorten(&mut self, program: &mut Program) {
        let all =
            self.opens.iter_mut().chain(&mut self.closes).chain(self.inside.iter_mut().flatten());
        for sum in all.filter(|sum| sum.terms().len() > 1) {
            let name = program.numbered("mark");
            *sum = Sum::of(program.indicator(name, sum.clone()));
        }
    }
}
