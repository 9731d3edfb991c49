//! Finding series that have given results, or the reason why there is none.
//!
//! A [`Request`] names a length and [`Target`]s, each a range for one result on one segment. The
//! *shape* of a series is the word that the automata read. We look for shapes, then choose values
//! for them, and check each series against the definitions.
//!
//! | Module | Its job |
//! |---|---|
//! | `shapes` | The alphabet, the words that the rules allow, and values for a word |
//! | `context`, `problem` | The targets as *tracks*: for each segment, one joint automaton with its ranges |
//! | `search` | A depth-first search along the letters. It is complete, so it also proves |
//! | `anneal` | Simulated annealing, for overlapping segments that are too long for that |
//! | `flow` | An integer program over how often each arc is taken, whatever the length |
//! | `refute` | An invariant that the targets violate |
//! | `portfolio`, `solver` | Those methods, taking turns |
//! | `collect`, `shuffle` | Many words that are spread out |
//! | `conflict` | Narrows impossible targets down to a few |
//!
//! Work is counted in steps, never in time, so a seed gives the same answer on every run, unless
//! the deadline cuts it short.

mod anneal;
mod collect;
mod conflict;
mod context;
mod euler;
mod flow;
mod method;
mod options;
mod portfolio;
mod problem;
mod refute;
mod request;
mod search;
mod shapes;
mod shuffle;
mod solver;
mod trace;

use std::time::Duration;

use tsinv_model::internal::{Definition, Letter};

pub use self::options::Options;
pub use self::request::{
    Conflict, Extent, Found, GenerateError, Invariants, MAX_OUTPUT, Outcome, Progress, Reason,
    Request, Target, most_series,
};

use self::collect::{Collected, collect};
use self::context::{Context, letters_of};

/// How long after the deadline the words that were found by then are still given values and checked.
const TIME_TO_CONFIRM: Duration = Duration::from_secs(1);

/// Answers `request`, and keeps `progress` up to date for another thread to read.
pub fn generate(
    request: &Request,
    options: Options,
    progress: &Progress,
) -> Result<Outcome, GenerateError> {
    request.check()?;
    let context = Context::new(request, options, progress)?;
    let mut random = fastrand::Rng::with_seed(request.seed);
    let (mut words, mut extent) = match collect(&context, &mut random)? {
        Collected::Words(words, extent) => (words, extent),
        Collected::Infeasible(clash) => {
            return Ok(Outcome::Impossible(conflict::narrow(&context, clash)?));
        }
        Collected::TimedOut => return Ok(Outcome::Undecided),
    };
    let mut series = Vec::new();
    for (place, word) in words.iter().enumerate() {
        if place > 0 && request.deadline.is_some_and(|end| end.elapsed() > TIME_TO_CONFIRM) {
            words.truncate(place);
            extent = Extent::CutShort;
            break;
        }
        let values = context.shapes.draw(word, &mut random);
        confirm(request, word, values.as_deref())?;
        series.extend(values);
    }
    let signature = context.shapes.alphabet.signature().clone();
    Ok(Outcome::Found(Found { signature, words, series, extent }))
}

/// Holds a word, and its `series` if it has one, against the definitions.
fn confirm(
    request: &Request,
    word: &[Letter],
    series: Option<&[i64]>,
) -> Result<(), GenerateError> {
    if let Some(breach) = series.map(|s| request.given.first_breach(s)).transpose()?.flatten() {
        return Err(GenerateError::Wrong(breach.to_string()));
    }
    for Target { constraint, places, range } in &request.targets {
        let constraint = &request.constraints[*constraint];
        let result = match (series, constraint.function().definition()) {
            (None, Definition::Automaton(own)) => {
                let letters = letters_of(places, constraint.alphabet());
                own.run(&word[letters]).and_then(|mut registers| registers.pop())
            }
            _ => series.and_then(|series| constraint.result_of(&series[places.clone()])),
        };
        if !result.is_some_and(|result| range.contains(&result)) {
            let name = constraint.name();
            return Err(GenerateError::Wrong(format!("it misses the target for `{name}`")));
        }
    }
    Ok(())
}
