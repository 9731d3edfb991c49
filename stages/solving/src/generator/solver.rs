//! The methods that work on a set of targets.

use std::rc::Rc;

use fastrand::Rng;

use super::anneal::{Annealing, Words};
use super::context::Context;
use super::flow::Flow;
use super::method::{Clash, Method, Stop, Turn, Work};
use super::options::Options;
use super::portfolio::Portfolio;
use super::problem::Problem;
use super::refute::Refutation;
use super::search::Search;

/// All methods that `options` have switched on, at work on `problem`.
pub fn solver<'a>(
    context: &'a Context<'a>,
    problem: &Rc<Problem>,
    options: Options,
    random: &mut Rng,
) -> Portfolio<'a> {
    let mut portfolio = Portfolio::new();
    if let Some(targets) = problem.refuted.clone() {
        let clash = Clash { targets, proved: true };
        portfolio.add_refuter("start", options.search, Stop::Infeasible(clash));
        return portfolio;
    }
    let (own, seed) = (problem.clone(), random.fork());
    portfolio.add("search", options.search, Search::cost(problem), || Search::new(own, seed));
    if problem.length == 0 {
        return portfolio;
    }
    let (own, seed) = (problem.clone(), random.fork());
    portfolio.add("annealing", options.annealing, 0, move || {
        Some(Annealing::new(Words::new(own)?, options.cooling, options.longest_move, seed))
    });
    for (name, share, relaxes) in
        [("flow", options.flow, false), ("relaxed flow", options.relaxed_flow, true)]
    {
        let (own, seed, deadline) = (problem.clone(), random.fork(), context.request.deadline);
        portfolio.add(name, share, Flow::COST, move || Flow::new(&own, relaxes, deadline, seed));
    }
    portfolio.add_refuter("refutation", options.refutation, Refutation::new(context, problem));
    portfolio.add_refuter("parts", options.parts, Parts::new(context, problem, options, random));
    portfolio
}

/// The method that tries the segments one at a time, then two neighbours at a time, then four, and
/// so on. A search of the whole would come to a clash near the end only after all that precedes it.
struct Parts<'a> {
    context: &'a Context<'a>,
    options: Options,
    /// The targets of each segment.
    segments: Vec<Vec<usize>>,
    /// The next part is `size` segments from `first` on.
    first: usize,
    size: usize,
    current: Option<Portfolio<'a>>,
    random: Rng,
}

impl<'a> Parts<'a> {
    fn new(
        context: &'a Context<'a>,
        problem: &Problem,
        options: Options,
        random: &mut Rng,
    ) -> Self {
        let segments = problem.tracks.iter().map(|track| track.targets.clone());
        let segments = segments.filter(|targets| !targets.is_empty()).collect();
        let options = Options { parts: None, ..options };
        Self { context, options, segments, first: 0, size: 1, current: None, random: random.fork() }
    }

    fn next_part(&mut self, work: &mut Work) -> Option<Portfolio<'a>> {
        if self.first + self.size > self.segments.len() {
            (self.first, self.size) = (0, 2 * self.size);
        }
        if self.size >= self.segments.len() {
            return None;
        }
        let targets = self.segments[self.first..][..self.size].concat();
        self.first += 1;
        let problem = self.context.part(&targets, work).ok()?;
        Some(solver(self.context, &problem, self.options, &mut self.random))
    }
}

impl Method for Parts<'_> {
    fn turn(&mut self, work: &mut Work) -> Turn {
        let Some(mut part) = self.current.take().or_else(|| self.next_part(work)) else {
            return Turn::Stopped(Stop::GaveUp);
        };
        match part.turn(work) {
            clash @ Turn::Stopped(Stop::Infeasible(_)) => return clash,
            Turn::Undecided => self.current = Some(part),
            _ => {}
        }
        Turn::Undecided
    }

    fn next_cost(&self) -> Work {
        self.current.as_ref().map_or(0, Portfolio::next_cost)
    }
}
