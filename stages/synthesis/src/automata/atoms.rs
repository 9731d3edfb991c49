//! Atom automata: the minimal automaton for the signatures that satisfy some atoms on n and one
//! result. Each is built once for a constraint and a symmetry, and serves all their jobs.
//!
//! | Atoms | Built from |
//! |---|---|
//! | `R = up(n) - δ`, or any comparisons with the slope of up(n) | The loss automaton |
//! | The same, if the constraint has no loss automaton | The capped slack of that form |
//! | `R = c`, `R <= c`, `R >= c`, `n >= c` | A counter that stops past c |
//! | A congruence | A counter modulo its modulus |

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use rustc_hash::FxHashMap;
use tsinv_model::internal::{
    Alphabet, Atom, Budget, Dfa, Letter, Limit, Vector, WeightedAutomaton,
};

use crate::conditional::{Stuck, restrict};

/// The steps that narrowing an automaton to some atoms may take.
const ATOM_STEPS: u64 = 5_000_000;
/// The most transitions in an automaton that is kept, which bounds the memory of them all.
const MAX_TRANSITIONS: usize = 20_000;
/// What that many take, rounded up.
const TOO_LARGE: Stuck = Stuck::Limit(Limit::Memory(1));

type Built = Result<Arc<Dfa>, Stuck>;
/// The alphabet, which for one constraint can differ from job to job, and the atoms.
type Key = (Arc<Alphabet>, Vec<Atom>);

/// The atom automata of one constraint under one symmetry.
#[derive(Debug, Default)]
pub struct AtomAutomata(Mutex<FxHashMap<Key, Arc<OnceLock<Built>>>>);

impl AtomAutomata {
    /// The automaton of `atoms`. Only the first call for them runs `build`.
    pub fn get(
        &self,
        alphabet: &Arc<Alphabet>,
        atoms: &[Atom],
        build: impl FnOnce() -> Result<Dfa, Stuck>,
    ) -> Built {
        let mut cells = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let cell = cells.entry((alphabet.clone(), atoms.to_vec())).or_default().clone();
        drop(cells);
        let kept = |dfa: Dfa| match dfa.states() * dfa.letters() {
            ..=MAX_TRANSITIONS => Ok(Arc::new(dfa)),
            _ => Err(TOO_LARGE),
        };
        cell.get_or_init(|| kept(build()?)).clone()
    }
}

/// The minimal automaton for the words of `automaton` that satisfy `atoms`, by counters.
pub fn by_counters(
    automaton: &WeightedAutomaton,
    alphabet: &Alphabet,
    atoms: &[Atom],
) -> Result<Dfa, Stuck> {
    if automaton.arcs().len() > MAX_TRANSITIONS {
        return Err(TOO_LARGE);
    }
    let (narrowed, _) = restrict(automaton, atoms, &mut Budget::new(ATOM_STEPS))?;
    Ok(narrowed.words(alphabet.names().len())?)
}

/// The automaton that accepts the signature of every series, and weighs its length.
pub fn all_series(alphabet: &Alphabet) -> Result<WeightedAutomaton, Limit> {
    // One value has no comparison, but a word of values needs a letter.
    let values_at_start = alphabet.extra_values() as i64;
    let start = (values_at_start > 0, Vector::LENGTH * values_at_start);
    WeightedAutomaton::build([start], |has_a_value, arcs| {
        let letters = (0..=Letter::MAX).take(alphabet.names().len());
        arcs.extend(letters.map(|letter| (letter, true, Vector::LENGTH)));
        Ok(has_a_value.then_some(Vector::ZERO))
    })
}
