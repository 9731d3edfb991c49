//! What can be tuned. No option changes which answers are right, only how soon one comes.

use super::method::{MILLISECOND, SECOND, Work};

/// The tuning of the generator. A method that is `None` is switched off.
#[derive(Clone, Copy, Debug)]
pub struct Options {
    /// The depth-first search.
    pub search: Option<Share>,
    /// Integer flows through the automata.
    pub flow: Option<Share>,
    /// Flows that leave out the rules, which are checked afterwards.
    pub relaxed_flow: Option<Share>,
    /// Simulated annealing on words.
    pub annealing: Option<Share>,
    /// The search for an invariant that the targets violate.
    pub refutation: Option<Share>,

    /// The rules are multiplied into an automaton if the product has at most this many states.
    pub states_with_rules: usize,
    /// The random walks on which simple forms are sought. With none, only results are bounded.
    pub sampled_walks: usize,
    /// A dead end is remembered if it took this many steps to find out.
    pub dead_end_steps: u64,
    /// The nodes of HiGHS's search tree in one call, times a term of the Luby sequence.
    pub flow_nodes: u64,
    /// The longest stretch that a move of annealing changes.
    pub longest_move: usize,
    /// How annealing cools. It is tuned on three segments of 48 values with 44 targets each.
    pub cooling: Cooling,

    /// Series are drawn independently for this long, before shuffles of them make up the rest.
    pub drawing_work: Work,
    /// The most work on whether some targets can hold together.
    pub deciding_work: Work,
    /// The most work on a step that would only make a conflict smaller, or find it sooner.
    pub optional_work: Work,
    /// Among this many targets, all sets are tried for a smallest conflict.
    pub few_targets: usize,
}

/// How much of the work a method gets.
#[derive(Clone, Copy, Debug)]
pub struct Share {
    /// Its work counts this many times, so it gets that much less.
    pub price: Work,
    /// It waits until each of the others has had this much.
    pub delay: Work,
}

/// A temperature that falls from `hot` to `cold`, again and again.
#[derive(Clone, Copy, Debug)]
pub struct Cooling {
    /// A move that adds this much energy is at first kept about once in three times.
    pub hot: f32,
    /// The same at the end.
    pub cold: f32,
    /// The moves of the shortest fall, for each place. Later falls follow the Luby sequence.
    pub moves_per_place: u64,
}

impl Default for Options {
    fn default() -> Self {
        let share = |price, delay| Some(Share { price, delay: delay * MILLISECOND });
        Self {
            search: share(1, 0),
            flow: share(2, 0),
            relaxed_flow: share(2, 0),
            annealing: share(1, 5),
            refutation: share(8, 0),
            states_with_rules: 1200,
            sampled_walks: 60,
            dead_end_steps: 12,
            flow_nodes: 300,
            longest_move: 24,
            cooling: Cooling { hot: 3.0, cold: 1.0, moves_per_place: 2000 },
            drawing_work: 2 * SECOND,
            deciding_work: 30 * SECOND,
            optional_work: SECOND / 3,
            few_targets: 6,
        }
    }
}

impl Options {
    /// The same options without the method `name`, to measure what that is worth.
    pub fn without(mut self, name: &str) -> Option<Self> {
        match name {
            "search" => self.search = None,
            "flow" => self.flow = None,
            "relaxed-flow" => self.relaxed_flow = None,
            "annealing" => self.annealing = None,
            "refutation" => self.refutation = None,
            "simple-forms" => self.sampled_walks = 0,
            "dead-ends" => self.dead_end_steps = u64::MAX,
            _ => return None,
        }
        Some(self)
    }
}
