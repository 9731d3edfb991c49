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
    pub word_annealing: Option<Share>,
    /// Simulated annealing on the values themselves.
    pub series_annealing: Option<Share>,
    /// The methods on words once more, with the values as letters, for features of values.
    pub on_values: Option<Share>,
    /// The search for an invariant that the targets violate.
    pub refutation: Option<Share>,

    /// The rules are multiplied into an automaton if the product has at most this many states.
    pub states_with_rules: usize,
    /// The random walks on which simple forms are sought. With none, only results are bounded.
    pub sampled_walks: usize,
    /// Segments of at most this many letters are first tried without simple forms.
    pub first_try_letters: usize,
    /// A dead end is remembered if it took this many steps to find out.
    pub dead_end_steps: u64,
    /// The nodes of HiGHS's search tree in one call, times a term of the Luby sequence.
    pub flow_nodes: u64,
    /// The longest stretch that a move of annealing changes.
    pub longest_move: usize,
    /// How words cool. It is tuned on three segments of 48 values with 44 targets each.
    pub word_cooling: Cooling,
    /// How series cool. It is tuned on five targets for 24 values, and on years under rules.
    pub series_cooling: Cooling,
    /// Annealing on series costs 1 more for each this many goals on one segment.
    pub goals_a_price: Work,
    /// What the linear program for values pays for changing a step, where a value costs 1.
    pub step_cost: f64,
    /// The nodes of HiGHS's search tree when it chooses integer values.
    pub fit_nodes: i32,
    /// How answers stay near a reference.
    pub likeness: Likeness,

    /// Series are drawn independently for this long, before variations of them make up the rest.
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
    /// What the weight of a term gains with each move that is made for its sake.
    pub weight_gain: f32,
    /// The share of its gains that a weight keeps after each turn.
    pub weight_decay: f32,
}

/// How answers stay near a reference. Distances are shares of the room that the band leaves.
#[derive(Clone, Copy, Debug)]
pub struct Likeness {
    /// The room if there is no band, as a share of each value.
    pub usual_room: f64,
    /// The largest offset of a guide, and the largest height of its wave.
    pub offset: f64,
    /// See `offset`.
    pub wave: f64,
    /// The slope of the wave is at most about this times the roughness of the reference.
    pub bend: f64,
    /// An answer is smooth enough if it has at most this times the roughness of the reference.
    pub roughness: f64,
    /// The transpositions that are tried for each letter, when a shape is varied.
    pub moves_per_letter: usize,
    /// Looking for new words costs this many times as much as varying the known ones.
    pub search_price: Work,
}

impl Default for Options {
    fn default() -> Self {
        let share = |price, delay| Some(Share { price, delay: delay * MILLISECOND });
        Self {
            search: share(1, 0),
            flow: share(2, 0),
            relaxed_flow: share(2, 0),
            word_annealing: share(1, 5),
            series_annealing: share(1, 1),
            on_values: share(2, 0),
            refutation: share(8, 0),
            states_with_rules: 1200,
            sampled_walks: 60,
            first_try_letters: 32,
            dead_end_steps: 12,
            flow_nodes: 300,
            longest_move: 24,
            series_cooling: Cooling {
                hot: 0.5,
                cold: 0.15,
                moves_per_place: 200,
                weight_gain: 0.01,
                weight_decay: 0.97,
            },
            goals_a_price: 4,
            step_cost: 25.0,
            fit_nodes: 200,
            likeness: Likeness {
                usual_room: 0.05,
                offset: 0.3,
                wave: 0.5,
                bend: 0.25,
                roughness: 1.35,
                moves_per_letter: 10,
                search_price: 8,
            },
            word_cooling: Cooling {
                hot: 3.0,
                cold: 1.0,
                moves_per_place: 2000,
                weight_gain: 0.0,
                weight_decay: 0.0,
            },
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
            "word-annealing" => self.word_annealing = None,
            "series-annealing" => self.series_annealing = None,
            "on-values" => self.on_values = None,
            "refutation" => self.refutation = None,
            "simple-forms" => self.sampled_walks = 0,
            "dead-ends" => self.dead_end_steps = u64::MAX,
            _ => return None,
        }
        Some(self)
    }
}
