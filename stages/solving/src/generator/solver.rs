//! The methods that work on a task.

use std::rc::Rc;

use fastrand::Rng;

use super::anneal::{Annealing, Series};
use super::encode::cost_on_values;
use super::fit::totals_clash;
use super::method::{Clash, MILLISECOND, Method, Solution, Stop, Turn, Work};
use super::options::{Options, Share};
use super::portfolio::Portfolio;
use super::reach::is_out_of_reach;
use super::refute::KnownInvariants;
use super::shape_first::ShapeFirst;
use super::task::Task;

/// All methods that `options` have switched on, at work on `task`.
pub fn solver<'a>(
    task: &Rc<Task<'a>>,
    options: Options,
    random: &mut Rng,
) -> Portfolio<'a, Solution> {
    let (context, mut portfolio) = (task.context, Portfolio::new());
    let has_value_goals = task.value_goals().next().is_some();
    let mut alphabets =
        vec![("shapes", context.alphabet.clone(), Some(Share { price: 1, delay: 0 }))];
    if let Some(values) = task.given().values()
        && has_value_goals
        && context.alphabet.values().is_none()
    {
        alphabets.push(("values", values.alphabet(), options.on_values));
    }
    for (name, alphabet, share) in alphabets {
        let cost = alphabet.values().map_or(0, |values| cost_on_values(task, values.len()));
        let (task, seed) = (task.clone(), random.fork());
        portfolio.add(name, share, cost, move |work| {
            ShapeFirst::new(task, &alphabet, options, seed, work)
        });
    }

    // A move is held against each goal on its own, so it suits segments with few.
    let segments = task.goals.chunk_by(|a, b| a.places == b.places);
    let crowding = segments.map(<[_]>::len).max().unwrap_or(0) as Work / options.goals_a_price;
    let dearer =
        |Share { price, delay }| Share { price: price + crowding, delay: delay * (1 + crowding) };
    let share = options.series_annealing.map(dearer);
    let (own, seed) = (task.clone(), random.fork());
    portfolio.add("series annealing", share, 0, move |_| {
        Some(Annealing::new(Series::new(own)?, options.series_cooling, options.longest_move, seed))
    });
    portfolio.add_refuter("known invariants", options.refutation, KnownInvariants::new(task));
    if has_value_goals {
        portfolio.add_refuter("relaxations", options.refutation, Relaxations(Some(task.clone())));
    }
    portfolio
}

/// The method that looks, once, for goals on values that no series meets, whatever its shape.
struct Relaxations<'a>(Option<Rc<Task<'a>>>);

impl Method<Solution> for Relaxations<'_> {
    fn turn(&mut self, work: &mut Work) -> Turn<Solution> {
        *work += self.next_cost();
        let Some(task) = self.0.take() else { return Turn::Stopped(Stop::GaveUp) };
        let proved = task.value_goals().any(|(goal, _)| is_out_of_reach(&task, goal));
        if !proved && !totals_clash(&task, work) {
            return Turn::Undecided;
        }
        Turn::Stopped(Stop::Infeasible(Clash { targets: task.targets.clone(), proved }))
    }

    fn next_cost(&self) -> Work {
        self.0.as_ref().map_or(0, |task| MILLISECOND * (1 + task.length / 100) as Work)
    }
}
