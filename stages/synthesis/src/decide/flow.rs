//! A series of any length that meets the linear facts of a case, by integer programming.
//!
//! An integer counts the uses of each arc. Flow is conserved, so the arcs in use are one accepting
//! path and some cycles, and their weights add up to the results. If every cycle touches the rest,
//! one path takes them all. Otherwise the program is asked again: the stray cycles must be entered,
//! or, if that cannot be, left out.

use tsinv_model::internal::statement::Case;
use tsinv_model::internal::{Form, Letter, Linear, StateId, WeightedAutomaton};

use super::effort::{MAX_LENGTH, Question};
use crate::lp::{Options, Program, Variable};

/// The most nodes that HiGHS may take for one program.
const MOST_NODES: i32 = 200;
/// The most values in a series that is asked for first. HiGHS is far quicker on small bounds.
const FIRST_HORIZON: usize = 40;

/// What is asked of a set of states that an earlier flow used but never entered.
struct Stray {
    states: Vec<bool>,
    is_entered: bool,
}

/// A start, an arc or an ending, and how often the flow uses it.
#[derive(Clone, Copy)]
struct Use {
    from: Option<StateId>,
    to: Option<StateId>,
    letter: Option<Letter>,
    count: i64,
}

/// The word of a short path of `automaton` whose weight meets the linear facts of `case`. Each call
/// of HiGHS takes one off `calls`.
pub fn word(
    question: &Question,
    automaton: &WeightedAutomaton<Form>,
    case: &Case,
    calls: &mut usize,
) -> Option<Vec<Letter>> {
    let within = |horizon| word_within(horizon, question, automaton, case, calls);
    [FIRST_HORIZON, MAX_LENGTH].into_iter().find_map(within)
}

/// The same for a series of at most `horizon` values.
fn word_within(
    horizon: usize,
    question: &Question,
    automaton: &WeightedAutomaton<Form>,
    case: &Case,
    calls: &mut usize,
) -> Option<Vec<Letter>> {
    let mut strays: Vec<Stray> = Vec::new();
    loop {
        *calls = calls.checked_sub(1)?;
        let Some(mut uses) = solve(horizon, automaton, case, &strays, question.seconds_left())
        else {
            strays.last_mut().filter(|stray| stray.is_entered)?.is_entered = false;
            continue;
        };
        let word = walk(&mut uses, automaton.states().len());
        let mut states = vec![false; automaton.states().len()];
        let left = uses.iter().filter(|it| it.count > 0);
        left.filter_map(|it| it.from).for_each(|state| states[state] = true);
        if !states.contains(&true) {
            return Some(word);
        }
        strays.push(Stray { states, is_entered: true });
    }
}

/// A flow with the least length.
fn solve(
    horizon: usize,
    automaton: &WeightedAutomaton<Form>,
    case: &Case,
    strays: &[Stray],
    seconds: Option<f64>,
) -> Option<Vec<Use>> {
    let mut program = Program::default();
    let mut variables = vec![program.integer(1.0, 1.0..=horizon as f64)];
    let count = case.first_auxiliary() + case.auxiliaries().len();
    variables.extend((1..count).map(|_| program.integer(0.0, ..)));
    require_facts(&mut program, case, &variables);

    let mut results =
        Vec::from_iter(variables[..case.first_auxiliary()].iter().map(|&it| vec![(it, -1.0)]));
    let (mut balances, mut starts) = (vec![Vec::new(); automaton.states().len()], Vec::new());
    let mut passages = Vec::new();
    for (weight, passage @ Use { from, to, .. }) in Use::all(automaton) {
        let uses = program.integer(0.0, 0.0..=horizon as f64);
        weight.support().for_each(|axis| results[axis].push((uses, weight[axis] as f64)));
        if from != to {
            from.map_or(&mut starts, |state| &mut balances[state]).push((uses, -1.0));
            to.into_iter().for_each(|state| balances[state].push((uses, 1.0)));
        }
        passages.push((uses, passage));
    }
    program.require(-1.0..=-1.0, starts);
    for row in results.into_iter().chain(balances) {
        program.require(0.0..=0.0, row);
    }
    strays.iter().for_each(|stray| stray.require(&mut program, &passages));

    let options = Options { seconds, nodes: Some(MOST_NODES), ..Options::default() };
    let point = program.minimise(&options).solve().point()?;
    let used = |(uses, passage): (Variable, Use)| Use { count: point.integer(uses), ..passage };
    Some(passages.into_iter().map(used).filter(|it| it.count > 0).collect())
}

fn require_facts(program: &mut Program, case: &Case, variables: &[Variable]) {
    for fact in case.facts() {
        let Some(form) = fact.form() else { continue };
        let terms = form.support().map(|axis| (variables[axis], form[axis] as f64));
        program.require(-fact.constant() as f64.., terms);
    }
    for (axis, value) in case.solved().iter().filter(|solved| solved.1.degree() == 0) {
        let value = value.constant() as f64;
        program.require(value..=value, [(variables[*axis], 1.0)]);
    }
}

impl Use {
    /// All starts, arcs and endings of `automaton`, unused, each after its weight.
    fn all(automaton: &WeightedAutomaton<Form>) -> impl Iterator<Item = (&Form, Self)> {
        let unused = |from, to, letter| Self { from, to, letter, count: 0 };
        let starts =
            automaton.initial().iter().map(move |(to, it)| (it, unused(None, Some(*to), None)));
        let arcs = automaton.arcs().iter();
        let arcs =
            arcs.map(move |it| (&it.weight, unused(Some(it.from), Some(it.to), Some(it.letter))));
        let ending = move |from| Some((automaton.ending(from)?, unused(Some(from), None, None)));
        starts.chain(arcs).chain(automaton.states().filter_map(ending))
    }
}

impl Stray {
    fn require(&self, program: &mut Program, passages: &[(Variable, Use)]) {
        let inside = |state: Option<StateId>| state.is_some_and(|state| self.states[state]);
        // If the states are never entered, no passage to one of them is used at all.
        let counted = passages
            .iter()
            .filter(|(_, it)| inside(it.to) && !(self.is_entered && inside(it.from)));
        let range = if self.is_entered { 1.0..=f64::INFINITY } else { 0.0..=0.0 };
        program.require(range, counted.map(|&(uses, _)| (uses, 1.0)));
    }
}

/// The word of a path that takes all `uses` that can be reached from the start, by Hierholzer's
/// method. Those are counted down to zero.
fn walk(uses: &mut [Use], states: usize) -> Vec<Letter> {
    // The state before the start, and after the end, comes after all others.
    let mut leaving = vec![Vec::new(); states + 1];
    for (place, it) in uses.iter().enumerate().filter(|(_, it)| it.to.is_some()) {
        leaving[it.from.unwrap_or(states)].push(place);
    }
    uses.iter_mut().filter(|it| it.to.is_none()).for_each(|ending| ending.count = 0);
    let (mut path, mut word) = (vec![(states, None)], Vec::new());
    while let Some(&(state, letter)) = path.last() {
        if let Some(&place) = leaving[state].iter().find(|&&place| uses[place].count > 0) {
            uses[place].count -= 1;
            path.extend(uses[place].to.map(|to| (to, uses[place].letter)));
        } else {
            word.extend(letter);
            path.pop();
        }
    }
    word.reverse();
    word
}
