//! The method that finds a word with the automata, and then gives it values.
//!
//! Three activities share its work. The methods on words draw and list them. The listed words are
//! decided one by one, which is how we learn that there are no more series. And the words found so far
//! are varied: that is the main source near a reference, and otherwise it steps in when drawing is slow.

use std::collections::VecDeque;
use std::rc::Rc;

use fastrand::Rng;
use rustc_hash::FxHashSet;
use tsinv_model::internal::Alphabet;

use super::anneal::{Annealing, Words};
use super::encode::encode;
use super::fit::NoFit;
use super::flow::Flow;
use super::method::{Clash, Method, Solution, Stop, Turn, Word, Work};
use super::options::Options;
use super::portfolio::Portfolio;
use super::problem::Problem;
use super::refute::Inequalities;
use super::request::Distinct;
use super::search::Search;
use super::shuffle::Shuffler;
use super::task::Task;

/// The most letters in the words that wait to be decided, and in those that are kept to be varied.
const MOST_LETTERS: usize = 20_000_000;
/// What it costs to vary a letter.
const VARY_WORK: Work = 200;

pub struct ShapeFirst<'a> {
    task: Rc<Task<'a>>,
    problem: Rc<Problem>,
    options: Options,
    /// The methods on words, until their list has ended.
    methods: Option<Portfolio<'a>>,
    shuffler: Option<Shuffler>,
    /// Words that meet all that the automata say.
    parents: Vec<Word>,
    /// The variations so far that have come out smooth.
    smooth: FxHashSet<Word>,
    /// The listed words that are still to be decided, and the last series given of the first.
    listed: VecDeque<Word>,
    last_listed: Vec<i64>,
    /// Whether all that the list has left out is proved to be no solution. It is `None` once the list
    /// has a gap.
    list_is_proved: Option<bool>,
    has_solution: bool,
    /// The work on each [`Activity`].
    spent: [Work; 3],
    random: Rng,
}

#[derive(Clone, Copy)]
enum Activity {
    Varying,
    Deciding,
    Finding,
}

impl<'a> ShapeFirst<'a> {
    /// The method for words over `alphabet`, unless its automata are too large.
    pub fn new(
        task: Rc<Task<'a>>,
        alphabet: &Alphabet,
        options: Options,
        mut random: Rng,
        work: &mut Work,
    ) -> Option<Self> {
        let problem = match encode(&task, alphabet, work) {
            Ok(problem) => Rc::new(problem),
            Err(_) if *alphabet != task.context.alphabet => return None,
            Err(error) => return task.context.refusal.set(error).ok().and(None),
        };
        let is_met = |word: &Word| {
            problem.refuted.is_none() && problem.tracks.iter().all(|t| t.accepts(word))
        };
        Some(Self {
            methods: Some(methods(&task, &problem, options, &mut random)),
            parents: Vec::from_iter(problem.preferred.clone().filter(is_met)),
            smooth: FxHashSet::default(),
            shuffler: None,
            listed: VecDeque::new(),
            last_listed: Vec::new(),
            list_is_proved: Some(true),
            has_solution: false,
            spent: [0; 3],
            task,
            problem,
            options,
            random,
        })
    }

    fn next_activity(&self) -> Option<Activity> {
        let (price, delay) = match self.task.near {
            Some(_) => (self.options.likeness.search_price, 0),
            None => (1, self.options.drawing_work),
        };
        let has_list = !self.listed.is_empty();
        let varies = !self.parents.is_empty()
            && (self.methods.is_some() || has_list || self.list_is_proved.is_none());
        let [varying, deciding, finding] = self.spent;
        let due = [
            varies.then_some((
                varying + if self.methods.is_some() { delay } else { 0 },
                Activity::Varying,
            )),
            has_list.then_some((price * deciding, Activity::Deciding)),
            self.methods.as_ref().map(|m| (price * (finding + m.next_cost()), Activity::Finding)),
        ];
        Some(due.into_iter().flatten().min_by_key(|due| due.0)?.1)
    }

    fn find(&mut self, work: &mut Work) -> Turn<Solution> {
        let Some(methods) = &mut self.methods else { return Turn::Undecided };
        let word = match methods.turn(work) {
            Turn::Undecided => return Turn::Undecided,
            Turn::Drawn(word) => word,
            Turn::Listed(word) => {
                self.listed.extend(self.list_is_proved.map(|_| word.clone()));
                if self.listed.len() * (word.len() + 32) > MOST_LETTERS {
                    self.stop_listing();
                }
                if !self.parents.is_empty() {
                    return Turn::Undecided;
                }
                word
            }
            Turn::Stopped(Stop::AllListed { proved }) => {
                self.list_is_proved = self.list_is_proved.map(|so_far| so_far && proved);
                self.methods = None;
                return Turn::Undecided;
            }
            Turn::Stopped(Stop::Infeasible(clash)) if !self.task.is_separable => {
                return self.infeasible(clash.proved);
            }
            Turn::Stopped(stop) => return Turn::Stopped(stop),
        };
        let drawn = self.vary(&word, work);
        self.add_parent(word);
        drawn
    }

    fn add_parent(&mut self, word: Word) {
        if self.parents.len() * (word.len() + 32) > MOST_LETTERS {
            self.parents.swap_remove(self.random.usize(..self.parents.len()));
        }
        self.parents.push(word);
    }

    /// A solution whose word is a variation of `parent`, or else is `parent`.
    fn vary(&mut self, parent: &Word, work: &mut Work) -> Turn<Solution> {
        let (task, random) = (self.task.clone(), &mut self.random);
        let shuffler = self.shuffler.get_or_insert_with(|| Shuffler::new(self.problem.clone()));
        let guide = task.guide(random);
        let child = match guide.as_deref().zip(task.near.as_ref()) {
            Some((guide, near)) => shuffler.towards(parent, guide, near, random, work),
            None => shuffler.shuffle(parent, random),
        };
        *work += VARY_WORK * parent.len() as Work;
        let is_known = child.as_ref().is_some_and(|word| self.smooth.contains(word));
        if is_known && task.context.request.distinct == Distinct::Shapes {
            return Turn::Undecided;
        }
        let alphabet = &self.problem.alphabet;
        let mut realise = |word: &Word| {
            task.realise((alphabet, word), guide.as_deref(), false, random, work).ok()
        };
        let of_child = child.as_ref().and_then(&mut realise);
        let is_smooth =
            |s: &Solution| task.near.as_ref().is_some_and(|near| near.is_smooth(&s.series));
        let heir = child.filter(|_| of_child.as_ref().is_some_and(is_smooth));
        let solution = of_child.or_else(|| realise(parent));
        if let Some(word) = heir.filter(|word| self.smooth.insert(word.clone())) {
            self.add_parent(word);
        }
        solution.map_or(Turn::Undecided, Turn::Drawn)
    }

    /// Tries the next series that has the shape of the first listed word.
    fn enumerate(&mut self, work: &mut Work) -> Turn<Solution> {
        let (task, word) = (&*self.task, &self.listed[0]);
        *work += VARY_WORK * (task.length * (1 + task.value_goals().count())) as Work;
        let Some(series) = task.shaped(word).and_then(|all| all.successor(&self.last_listed))
        else {
            self.listed.pop_front();
            self.last_listed.clear();
            return Turn::Undecided;
        };
        self.last_listed.clone_from(&series);
        let is_met = task.meets_value_goals(&series);
        is_met.then(|| task.solution(series)).flatten().map_or(Turn::Undecided, Turn::Listed)
    }

    /// Gives a solution of the first listed word. Once there is any, and the series need differ only
    /// in their values, it lists them all.
    fn decide(&mut self, work: &mut Work) -> Turn<Solution> {
        let (task, word) = (&*self.task, &self.listed[0]);
        let lists_values = task.context.request.distinct == Distinct::Values
            && self.problem.alphabet.orders().is_some();
        if lists_values && self.has_solution {
            return self.enumerate(work);
        }
        let guide = task.guide(&mut self.random);
        let decided = task.realise(
            (&self.problem.alphabet, word),
            guide.as_deref(),
            true,
            &mut self.random,
            work,
        );
        if !lists_values || decided.is_err() {
            self.listed.pop_front();
        }
        match decided {
            Ok(solution) => return Turn::Listed(solution),
            Err(NoFit::Infeasible { proved }) => {
                self.list_is_proved = self.list_is_proved.map(|so_far| so_far && proved);
            }
            Err(NoFit::Unknown) => self.list_is_proved = None,
        }
        Turn::Undecided
    }

    fn infeasible(&self, proved: bool) -> Turn<Solution> {
        Turn::Stopped(Stop::Infeasible(Clash { targets: self.task.targets.clone(), proved }))
    }
}

impl Method<Solution> for ShapeFirst<'_> {
    fn turn(&mut self, work: &mut Work) -> Turn<Solution> {
        let Some(activity) = self.next_activity() else {
            return match self.list_is_proved {
                Some(proved) if self.has_solution => Turn::Stopped(Stop::AllListed { proved }),
                Some(proved) => self.infeasible(proved),
                None => Turn::Stopped(Stop::GaveUp),
            };
        };
        let before = *work;
        let turn = match activity {
            Activity::Finding => self.find(work),
            Activity::Deciding => self.decide(work),
            Activity::Varying => {
                let parent = self.parents[self.random.usize(..self.parents.len())].clone();
                self.vary(&parent, work)
            }
        };
        self.spent[activity as usize] += *work - before + 1;
        self.has_solution |= matches!(turn, Turn::Drawn(_) | Turn::Listed(_));
        turn
    }

    fn next_cost(&self) -> Work {
        match (self.next_activity(), &self.methods) {
            (Some(Activity::Finding), Some(methods)) => methods.next_cost(),
            _ => 0,
        }
    }

    fn stop_listing(&mut self) {
        self.methods.iter_mut().for_each(Portfolio::stop_listing);
        self.listed.clear();
        self.list_is_proved = None;
    }
}

/// The methods on words that `options` have switched on.
fn methods<'a>(
    task: &Task,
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
    portfolio.add("search", options.search, Search::cost(problem), |_| Search::new(own, seed));
    if problem.length == 0 {
        return portfolio;
    }
    let (own, seed) = (problem.clone(), random.fork());
    portfolio.add("word annealing", options.word_annealing, 0, move |_| {
        Some(Annealing::new(Words::new(own)?, options.word_cooling, options.longest_move, seed))
    });
    for (name, share, relaxes) in
        [("flow", options.flow, false), ("relaxed flow", options.relaxed_flow, true)]
    {
        let (own, seed, deadline) = (problem.clone(), random.fork(), task.context.request.deadline);
        portfolio.add(name, share, Flow::COST, move |_| Flow::new(&own, relaxes, deadline, seed));
    }
    portfolio.add_refuter("inequalities", options.refutation, Inequalities::new(problem));
    portfolio
}
