//! One turn of a search that has bounds on the results alone. Easy questions need no more, and are
//! answered before the full bounds would be ready.

use std::rc::Rc;

use fastrand::Rng;

use super::{Lanes, Search};
use crate::generator::problem::Problem;
use crate::generator::work::{Event, Method, Work};

/// For a longer word, one turn is seldom enough.
const MOST_LETTERS: usize = 100;

/// The search, until it has had its turn.
pub struct Glance(Option<Search>);

impl Glance {
    pub fn new(problem: &Rc<Problem>, random: &mut Rng) -> Self {
        let [draws, _lists] = Search::both_with(Lanes::Results, problem, random);
        Self((problem.length <= MOST_LETTERS).then_some(draws))
    }
}

impl Method for Glance {
    fn next_cost(&self) -> Work {
        self.0.as_ref().map_or(0, Search::next_cost)
    }

    fn turn(&mut self, work: &mut Work) -> Event {
        self.0.take().map_or(Event::Retired, |mut search| search.turn(work))
    }
}
