//! The rule `family`: a word with loops reaches all the points that it claims.
//!
//! The automaton is run over the pieces. At each loop it either reads the loop, and is charged the
//! period, or moves on. The family is right if every choice of moves is accepted, and if every
//! accepting path then weighs the base.
//!
//! Take `(<>)*` for `nb_peak`, with the base (1, 0) and the period (2, 1) in (n, R). One turn of the
//! loop weighs (2, 1), so after the charge it weighs nothing. However often it is taken, the path
//! then weighs what the empty word does, which is the base. So k turns reach (1 + 2·k, k).

use std::ops::{Add, Sub};

use tsinv_model::internal::{
    Atom, Budget, Family, Letter, Limit, Numbering, StateId, Vector, WeightedAutomaton,
};

use crate::Reason;
use crate::meter::Meter;

/// The two moves: read the current loop, or read the next fixed word.
const REPEAT: Letter = 0;
const ADVANCE: Letter = 1;
/// The most states in all the sets of one subset construction: 128 MB, as each is held twice.
const SUBSET_STATES: u64 = 8_000_000;

/// The atoms that hold at exactly the points of `family`, all of which are feasible.
/// `automaton` weighs this many `results`.
pub fn check(
    automaton: &WeightedAutomaton,
    results: usize,
    family: &Family,
    meter: &Meter,
) -> Result<Vec<Atom>, Reason> {
    let Family { pieces, points } = family;
    if pieces.len() % 2 == 0 {
        return Err(Reason::Malformed("fixed words and loops do not alternate"));
    }
    let loops = pieces.len() / 2;
    if loops != points.periods.len() {
        return Err(Reason::Malformed("it does not have one period for each loop"));
    }
    let moves = moves(automaton, family, meter)?;
    if !accepts_every_choice(&moves, loops, meter)? {
        return Err(Reason::NotAccepted);
    }
    if !always_weighs(&moves, points.base) {
        return Err(Reason::WrongWeight);
    }
    points.atoms_over(results).ok_or(Reason::Malformed("its periods are not linearly independent"))
}

/// The automaton that reads the moves of `family`. Its state is the number of loops that are
/// behind it, and a state of `automaton`.
fn moves(
    automaton: &WeightedAutomaton,
    Family { pieces, points }: &Family,
    meter: &Meter,
) -> Result<WeightedAutomaton, Limit> {
    let mut reader = Reader { automaton, meter, paths: Vec::new(), next: Vec::new() };
    let (loops_and_words, _) = pieces[1..].as_chunks::<2>();
    let after_first_word = reader.read(automaton.initial(), &pieces[0])?;
    let initial: Vec<_> = after_first_word.iter().map(|&(q, weight)| ((0, q), weight)).collect();
    WeightedAutomaton::build(initial, |(behind, state): (usize, StateId), arcs| {
        let Some([turn, word]) = loops_and_words.get(behind) else {
            return Ok(automaton.accepting(state));
        };
        let here = [(state, Vector::ZERO)];
        for &(to, weight) in reader.read(&here, turn)? {
            arcs.push((REPEAT, (behind, to), weight.sub(points.periods[behind])));
        }
        for &(to, weight) in reader.read(&here, word)? {
            arcs.push((ADVANCE, (behind.strict_add(1), to), weight));
        }
        Ok(None)
    })
}

/// Whether every sequence of moves past this many `loops` is accepted, by the subset construction.
///
/// The weights alone would not do: under `max_width_on <= 5`, the word `1*` has the right weight
/// whenever it is accepted, and with six turns it is not.
fn accepts_every_choice(
    moves: &WeightedAutomaton,
    loops: usize,
    meter: &Meter,
) -> Result<bool, Limit> {
    let mut room = Budget::new(SUBSET_STATES);
    let mut subsets: Numbering<(usize, Vec<StateId>)> = Numbering::default();
    subsets.id((loops, moves.initial().iter().map(|start| start.0).collect()))?;
    while let Some((_, (loops_ahead, states))) = subsets.visit() {
        let Some(fewer) = loops_ahead.checked_sub(1) else {
            if states.iter().all(|&state| moves.accepting(state).is_none()) {
                return Ok(false);
            }
            continue;
        };
        for (ahead, choice) in [(loops_ahead, REPEAT), (fewer, ADVANCE)] {
            let next = moves.successors(&states, choice);
            room.spend(next.len())?;
            meter.spend(states.len(), 1)?;
            subsets.id((ahead, next))?;
        }
    }
    Ok(true)
}

/// Whether all paths into a state weigh the same, and all accepting ones `base`. States are
/// numbered as they are reached, so one pass meets each after a way into it.
fn always_weighs(moves: &WeightedAutomaton, base: Vector) -> bool {
    let mut weights: Vec<Option<Vector>> = vec![None; moves.states().len()];
    for &(state, weight) in moves.initial() {
        if *weights[state].get_or_insert(weight) != weight {
            return false;
        }
    }
    for state in moves.states() {
        let Some(here) = weights[state] else { return false };
        if moves.accepting(state).is_some_and(|ending| here.add(ending) != base) {
            return false;
        }
        for arc in moves.leaving(state) {
            let there = here.add(arc.weight);
            if *weights[arc.to].get_or_insert(there) != there {
                return false;
            }
        }
    }
    true
}

/// Follows words through an automaton, and reuses its buffers.
struct Reader<'a> {
    automaton: &'a WeightedAutomaton,
    meter: &'a Meter,
    paths: Vec<(StateId, Vector)>,
    next: Vec<(StateId, Vector)>,
}

impl Reader<'_> {
    /// Where `word` leads from each of `starts`, with the weights added up.
    fn read(
        &mut self,
        starts: &[(StateId, Vector)],
        word: &[Letter],
    ) -> Result<&[(StateId, Vector)], Limit> {
        self.paths.clear();
        self.paths.extend(starts);
        for &letter in word {
            if self.paths.is_empty() {
                break;
            }
            self.meter.spend(self.paths.len(), self.paths.len())?;
            for (state, weight) in self.paths.drain(..) {
                for arc in self.automaton.leaving(state).iter().filter(|arc| arc.letter == letter) {
                    let path = (arc.to, weight.add(arc.weight));
                    if !self.next.contains(&path) {
                        self.next.push(path);
                    }
                }
            }
            std::mem::swap(&mut self.paths, &mut self.next);
        }
        Ok(&self.paths)
    }
}
