//! Collecting as many series as are wanted, spread over those that exist.
//!
//! Series that are drawn are the best. Meanwhile they are listed, since that is the only way to learn
//! that there are no more. If drawing is slow, those that are too rough make up the rest, and in the
//! last resort the listed ones.

use std::rc::Rc;
use std::sync::atomic::Ordering;

use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::context::Context;
use super::method::{Clash, Method, Solution, Stop, Turn, Word};
use super::near::roughness;
use super::request::{Distinct, Extent, GenerateError, most_series};
use super::solver::solver;
use super::task::Task;

/// How the collection ended.
pub enum Collected {
    Solutions(Vec<Solution>, Extent),
    Infeasible(Clash),
    /// The deadline came before the first series.
    TimedOut,
}

/// How a series was come by, the best first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Source {
    Drawn,
    /// Drawn, but much rougher than the reference.
    Rough,
    Listed,
}

/// What two series of one answer may not share.
#[derive(PartialEq, Eq, Hash)]
enum Key {
    Shape(Word),
    Values(Vec<i64>),
}

/// The solutions so far, each with its source.
#[derive(Default)]
struct Pool {
    solutions: Vec<(Source, Solution)>,
    places: FxHashMap<Key, usize>,
    /// The number of solutions from each source.
    counts: [usize; 3],
}

/// Looks for the series of the request, until there are enough, or no more, or the deadline comes.
pub fn collect<'a>(context: &'a Context<'a>, random: &mut Rng) -> Result<Collected, GenerateError> {
    let (request, options) = (context.request, context.options);
    let task = match Task::whole(context) {
        Ok(task) => Rc::new(task),
        Err(clash) => return Ok(Collected::Infeasible(clash)),
    };
    let room = most_series(request.length);
    // One more than there is room for shows that the answer does not fit.
    let wanted = request.count.min(room + 1);
    let (mut solver, mut work) = (solver(&task, options, random), 0);
    let (mut pool, mut extent) = (Pool::default(), Extent::CutShort);
    while pool.solutions.len() <= room && !context.is_late() {
        let accepted = match work / options.drawing_work {
            0 => Source::Drawn,
            1 | 2 => Source::Rough,
            _ => Source::Listed,
        };
        if pool.counts[..=accepted as usize].iter().sum::<usize>() >= wanted {
            break;
        }
        let is_first = pool.solutions.is_empty();
        match solver.turn(&mut work) {
            Turn::Undecided if !is_first || work < options.deciding_work / 4 => {}
            // With no automata nothing can be ruled out, so the other methods do not go on for ever.
            Turn::Undecided => context.refusal.get().cloned().map_or(Ok(()), Err)?,
            Turn::Listed(solution) => pool.add(solution, Source::Listed, request.distinct),
            Turn::Drawn(solution) => {
                let is_rough = task.near.as_ref().is_some_and(|n| !n.is_smooth(&solution.series));
                pool.add(
                    solution,
                    if is_rough { Source::Rough } else { Source::Drawn },
                    request.distinct,
                );
            }
            Turn::Stopped(Stop::AllListed { proved }) => {
                extent = Extent::All { proved };
                break;
            }
            Turn::Stopped(Stop::Infeasible(clash)) if is_first => {
                return Ok(Collected::Infeasible(clash));
            }
            Turn::Stopped(Stop::Infeasible(_)) => {
                return Err(GenerateError::Wrong("its targets were also proved impossible".into()));
            }
            Turn::Stopped(Stop::GaveUp) => {
                return Err(context
                    .refusal
                    .get()
                    .cloned()
                    .map_or(GenerateError::NoMethod, Into::into));
            }
        }
        if pool.solutions.len() > (4 * wanted + 1000).min(room / 2).max(wanted) {
            solver.stop_listing();
        }
        context.progress.found.store(pool.solutions.len().min(wanted), Ordering::Relaxed);
    }
    match pool.solutions.len() {
        0 => return Ok(Collected::TimedOut),
        found if found.min(wanted) > room => return Err(GenerateError::TooMany(room)),
        found if found > wanted || found == wanted && extent == Extent::CutShort => {
            extent = Extent::Enough
        }
        _ => {}
    }
    Ok(Collected::Solutions(pool.best(wanted, random), extent))
}

impl Pool {
    /// Adds `solution`, unless it has one that is the same and from as good a source.
    fn add(&mut self, solution: Solution, source: Source, distinct: Distinct) {
        let key = match distinct {
            Distinct::Values if !solution.series.is_empty() => Key::Values(solution.series.clone()),
            _ => Key::Shape(solution.word.clone()),
        };
        let place = *self.places.entry(key).or_insert(self.solutions.len());
        match self.solutions.get_mut(place) {
            Some(known) if known.0 <= source => return,
            Some(known) => {
                self.counts[std::mem::replace(known, (source, solution)).0 as usize] -= 1
            }
            None => self.solutions.push((source, solution)),
        }
        self.counts[source as usize] += 1;
    }

    /// The best `count` solutions. Of the rough ones the smoothest come first.
    fn best(self, count: usize, random: &mut Rng) -> Vec<Solution> {
        let mut solutions = self.solutions;
        random.shuffle(&mut solutions);
        solutions.sort_by_cached_key(|(source, solution)| {
            (*source, (*source == Source::Rough).then(|| roughness(&solution.series).to_bits()))
        });
        solutions.into_iter().take(count).map(|(_, solution)| solution).collect()
    }
}
