//! Finding series that have given results, or the reason why there is none.
//!
//! A [`Request`] names a length and [`Target`]s, each a range for one result on one segment. The
//! *shape* of a series is the word that its patterns read. Mostly we look for a shape, and then choose
//! values for it. Each series is checked against the definitions.
//!
//! | Module | Its job |
//! |---|---|
//! | `task`, `goal`, `domains`, `near` | What is asked: results, the values of each place, and a reference |
//! | `encode`, `extremes`, `problem` | That as *tracks*: automata that read parts of one word |
//! | `search` | A depth-first search along the letters. It is complete, so it also proves |
//! | `flow` | An integer program over how often each arc is taken, whatever the length |
//! | `anneal` | Simulated annealing, on words and on values |
//! | `shuffle`, `euler`, `trace` | Other words with the same results |
//! | `realise`, `fit` | Values for a shape, by a linear program if targets read them |
//! | `refute`, `reach` | An invariant that the targets violate, or a value out of reach |
//! | `solver`, `shape_first`, `portfolio` | Those methods, taking turns |
//! | `collect`, `conflict` | Many series that are spread out, or a few targets that clash |
//!
//! Work is counted in steps, never in time, so a seed gives the same answer on every run, unless
//! the deadline cuts it short.

mod anneal;
mod collect;
mod conflict;
mod context;
mod domains;
mod encode;
mod euler;
mod extremes;
mod fit;
mod flow;
mod goal;
mod method;
mod near;
mod options;
mod portfolio;
mod problem;
mod reach;
mod realise;
mod refute;
mod request;
mod search;
mod shape_first;
mod shuffle;
mod solver;
mod task;
mod trace;

use std::time::Duration;

use tsinv_model::internal::Definition;

pub use self::options::Options;
pub use self::request::{
    Conflict, Distinct, Extent, Found, GenerateError, Invariants, MAX_OUTPUT, Outcome, Progress,
    Reason, Request, Target, most_series,
};

use self::collect::{Collected, collect};
use self::context::Context;
use self::method::Solution;

/// How long after the deadline the series that were found by then are still checked.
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
    let (solutions, mut extent) = match collect(&context, &mut random)? {
        Collected::Solutions(solutions, extent) => (solutions, extent),
        Collected::Infeasible(clash) => {
            return Ok(Outcome::Impossible(conflict::narrow(&context, clash)));
        }
        Collected::TimedOut => return Ok(Outcome::Undecided),
    };
    let (mut words, mut series) = (Vec::new(), Vec::new());
    for solution in solutions {
        if !words.is_empty() && request.deadline.is_some_and(|end| end.elapsed() > TIME_TO_CONFIRM)
        {
            extent = Extent::CutShort;
            break;
        }
        confirm(&context, &solution)?;
        words.push(solution.word);
        series.extend(Some(solution.series).filter(|values| !values.is_empty()));
    }
    let signature = context.alphabet.signature().clone();
    Ok(Outcome::Found(Found { signature, words, series, extent }))
}

/// Holds a solution against the request, by the definitions and in integers.
fn confirm(context: &Context, Solution { word, series }: &Solution) -> Result<(), GenerateError> {
    let (request, extra_values) = (context.request, context.alphabet.extra_values());
    let wrong = |problem: String| Err(GenerateError::Wrong(problem));
    if word.len() + extra_values != request.length {
        return wrong("it has another length".into());
    } else if let Some(breach) = request.given.first_breach(series)? {
        return wrong(breach.to_string());
    } else if request
        .band
        .iter()
        .flat_map(|band| band.iter().zip(series))
        .any(|(&(least, most), x)| !(least..=most).contains(x))
    {
        return wrong("it leaves the band".into());
    }
    for Target { constraint, places, range } in &request.targets {
        let (name, function) = &request.functions[*constraint];
        let result = match function.definition() {
            Definition::Automaton(own) if series.is_empty() => own
                .run(&word[places.start..places.end - extra_values])
                .and_then(|mut all| all.pop()),
            _ => function.result_of(&series[places.clone()]),
        };
        if !result.is_some_and(|result| range.contains(&result)) {
            return wrong(format!("it misses the target for `{name}`"));
        }
    }
    Ok(())
}
