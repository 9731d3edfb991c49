//! The rule `family`: a word with loops reaches all the points that it claims.
//!
//! The automaton is run over the pieces. At each loop it either reads the loop, and is charged the
//! period, or moves on. The family is right if every choice of moves is accepted, and if every
//! accepting path then weighs the base.

use std::ops::{Add, Sub};

use tsinv_model::{Atom, Family, Letter, Numbering, StateId, Vector, WeightedAutomaton};

use crate::Reason;

/// The two moves: read the current loop, or read the next fixed word.
const REPEAT: Letter = 0;
const ADVANCE: Letter = 1;

/// The atoms that hold at exactly the points of `family`, all of which are feasible.
pub fn check(automaton: &WeightedAutomaton, family: &Family) -> Result<Vec<Atom>, Reason> {
    let Family { pieces, points } = family;
    let Some((first, (turns, []))) =
        pieces.split_first().map(|(first, rest)| (first, rest.as_chunks::<2>()))
    else {
        return Err(Reason::Malformed("fixed words and loops do not alternate"));
    };
    if turns.len() != points.periods.len() {
        return Err(Reason::Malformed("it does not have one period for each loop"));
    }
    let mut reader = Reader { automaton, paths: Vec::new(), spare: Vec::new() };
    let initial: Vec<_> = reader
        .read(automaton.initial(), first)
        .map(|(state, weight)| ((0, state), weight))
        .collect();
    let moves = WeightedAutomaton::build(initial, |(place, state): (usize, StateId), arcs| {
        let Some([turn, fixed]) = turns.get(place) else { return Ok(automaton.accepting(state)) };
        let (start, period, next) =
            ([(state, Vector::ZERO)], points.periods[place], place.strict_add(1));
        arcs.extend(
            reader.read(&start, turn).map(|(to, weight)| (REPEAT, (place, to), weight.sub(period))),
        );
        arcs.extend(reader.read(&start, fixed).map(|(to, weight)| (ADVANCE, (next, to), weight)));
        Ok(None)
    })?;
    if !accepts_every_choice(&moves, turns.len())? {
        return Err(Reason::NotAccepted);
    }
    if !always_weighs(&moves, points.base) {
        return Err(Reason::WrongWeight);
    }
    points.atoms().ok_or(Reason::Malformed("its periods are not linearly independent"))
}

/// Whether every sequence of moves past this many `loops` is accepted, by the subset construction.
fn accepts_every_choice(moves: &WeightedAutomaton, loops: usize) -> Result<bool, Reason> {
    let mut subsets: Numbering<(usize, Vec<StateId>)> = Numbering::default();
    subsets.id((loops, moves.initial().iter().map(|start| start.0).collect()))?;
    while let Some((_, (left, states))) = subsets.visit() {
        if let Some(fewer) = left.checked_sub(1) {
            subsets.id((left, moves.successors(&states, REPEAT)))?;
            subsets.id((fewer, moves.successors(&states, ADVANCE)))?;
        } else if states.iter().all(|&state| moves.accepting(state).is_none()) {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Whether all paths into a state weigh the same, and all accepting ones `base`. States are
/// numbered as they are reached, so one pass meets each after a way into it.
fn always_weighs(moves: &WeightedAutomaton, base: Vector) -> bool {
    let mut weights = vec![None; moves.states().len()];
    let agrees = |known: &mut Option<Vector>, weight| *known.get_or_insert(weight) == weight;
    moves.initial().iter().all(|&(state, weight)| agrees(&mut weights[state], weight))
        && moves.states().all(|state| {
            weights[state].is_some_and(|here| {
                moves.accepting(state).is_none_or(|ending| here.add(ending) == base)
                    && moves
                        .leaving(state)
                        .iter()
                        .all(|arc| agrees(&mut weights[arc.to], here.add(arc.weight)))
            })
        })
}

struct Reader<'a> {
    automaton: &'a WeightedAutomaton,
    paths: Vec<(StateId, Vector)>,
    spare: Vec<(StateId, Vector)>,
}

impl Reader<'_> {
    /// Where `word` leads from each of `starts`, with the weights added up.
    fn read(
        &mut self,
        starts: &[(StateId, Vector)],
        word: &[Letter],
    ) -> impl Iterator<Item = (StateId, Vector)> {
        self.paths.extend(starts);
        for &letter in word {
            for (state, weight) in self.paths.drain(..) {
                for arc in self.automaton.leaving(state).iter().filter(|arc| arc.letter == letter) {
                    let path = (arc.to, weight.add(arc.weight));
                    if !self.spare.contains(&path) {
                        self.spare.push(path);
                    }
                }
            }
            std::mem::swap(&mut self.paths, &mut self.spare);
        }
        self.paths.drain(..)
    }
}
