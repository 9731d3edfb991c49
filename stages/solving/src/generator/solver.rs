//! The methods that work on a set of targets.

use std::rc::Rc;

use fastrand::Rng;

use super::anneal::{Annealing, Words};
use super::context::Context;
use super::flow::Flow;
use super::method::{Clash, Stop};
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
    portfolio
}
