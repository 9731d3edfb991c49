//! Turning a task into a [`Problem`]: automata that read comparisons, or that read values.
//!
//! On values the problem says all that the task does. On comparisons it cannot speak of a feature
//! such as `surf`, so such a goal gives only what it [implies](Task::implied) of the shape.

use std::ops::Range;
use std::rc::Rc;

use tsinv_model::internal::{Alphabet, DefinitionError, Dfa, Joint, Limit};

use super::context::Recipe;
use super::domains::Domains;
use super::extremes;
use super::goal::Goal;
use super::method::Work;
use super::problem::{Problem, Tabulated, Track};
use super::task::Task;

/// The most megabytes in the automata of one problem, and what an arc takes.
const AUTOMATA_MEGABYTES: usize = 192;
const ARC_BYTES: usize = 80;
/// What it costs to build an automaton, for each arc and each result.
const BUILD_WORK: Work = 400;

struct Encoder<'a> {
    task: &'a Task<'a>,
    alphabet: &'a Alphabet,
    work: &'a mut Work,
}

/// The problem of `task` over `alphabet`.
pub fn encode(
    task: &Task,
    alphabet: &Alphabet,
    work: &mut Work,
) -> Result<Problem, DefinitionError> {
    let mut encoder = Encoder { task, alphabet, work };
    if encoder.megabytes() > AUTOMATA_MEGABYTES / 8 {
        task.context.automata.borrow_mut().clear();
    }
    let everything = encoder.letters(&(0..task.length));
    let (mut tracks, mut rules) = (Vec::new(), encoder.rules()?);
    for segment in task.goals.chunk_by(|a, b| a.places == b.places) {
        let (together, apart) = encoder.split(segment)?;
        if !together.is_empty() {
            tracks.push(encoder.track_taking(&together, &mut rules)?);
        }
        for goal in apart {
            tracks.push(encoder.track(&[goal], None)?);
        }
    }
    if rules.is_some() || tracks.is_empty() {
        let automaton = encoder.automaton(&[], rules.as_ref())?;
        tracks.insert(0, Track::new(everything.clone(), automaton, &[]));
    }
    let mut problem =
        Problem::new(everything.len(), alphabet.clone(), tracks, task.context.options);
    problem.domains = task.domains.clone().filter(|domains| match task.given().values() {
        Some(_) => !domains.is_uniform(),
        None => !domains.hold_every_shape(),
    });
    problem.preferred = task.near.as_ref().and_then(|near| alphabet.word_of(&near.reference));
    Ok(problem)
}

/// The track of `goals`, which share a segment and have exact automata, with nothing implied.
pub fn plain_track(
    task: &Task,
    goals: &[Goal],
    alphabet: &Alphabet,
) -> Result<Track, DefinitionError> {
    let mut encoder = Encoder { task, alphabet, work: &mut 0 };
    let mut rules = encoder.rules()?.filter(|_| {
        goals[0].places.len() == task.context.request.length || task.given().rules().is_empty()
    });
    encoder.track_taking(goals, &mut rules)
}

/// About what [`encode`] costs on this many `values`: each arc on comparisons becomes one for each
/// pair of values.
pub fn cost_on_values(task: &Task, values: usize) -> Work {
    let states = |rule: Result<Option<&Dfa>, _>| rule.ok().flatten().map_or(1, Dfa::states);
    let rule_states = states(task.context.on_comparisons.allowed(&Alphabet::comparisons()));
    let memories = task.value_goals().count().min(16) * values;
    let arcs = values * values * (rule_states + memories + 4);
    8 * BUILD_WORK * arcs as Work
}

impl Encoder<'_> {
    fn letters(&self, places: &Range<usize>) -> Range<usize> {
        places.start..places.end - self.alphabet.extra_values()
    }

    /// The words that the values and the rules allow, unless all are.
    fn rules(&self) -> Result<Option<Dfa>, DefinitionError> {
        let given = self.task.given();
        if self.alphabet.orders().is_none() {
            return Ok(if given.rules().is_empty() {
                None
            } else {
                given.allowed(self.alphabet)?.cloned()
            });
        }
        let obeying = self.task.context.on_comparisons.allowed(self.alphabet)?;
        let Some(values) = given.values() else { return Ok(obeying.cloned()) };
        let range = (values.least(), values.greatest());
        let domains = Domains::new(self.task.length, range, given.largest_step());
        Ok(match obeying {
            _ if domains.hold_every_shape() => obeying.cloned(),
            Some(obeying) => Some(obeying.intersection(&domains.drawable()?)?),
            None => Some(domains.drawable()?),
        })
    }

    /// The goals of a `segment` that go into one automaton, and those that each need their own.
    fn split(&self, segment: &[Goal]) -> Result<(Vec<Goal>, Vec<Goal>), DefinitionError> {
        let (mut together, mut apart, mut implied) = (Vec::new(), Vec::new(), Vec::new());
        // How many times as many states the features on values make of an automaton.
        let mut growth = 1;
        for goal in segment.iter().filter(|goal| goal.target.is_some()) {
            let (quantity, values) = (&goal.quantity, self.alphabet.values().map(<[_]>::len));
            let is_on_values = quantity.on_values().is_some();
            if is_on_values && values.is_none() || !quantity.function.is_exact() {
                implied.extend(self.task.implied(goal, segment));
                apart.extend((!is_on_values || values.is_some()).then(|| goal.clone()));
                continue;
            }
            let values = values.filter(|_| is_on_values);
            let states = quantity.constraint(self.task.given())?.own_automaton().1.states().len();
            let grown = values.map_or(growth, |values| growth * states.div_ceil(values));
            if grown * values.unwrap_or(0) <= self.task.context.options.states_with_rules {
                together.push(goal.clone());
                growth = grown;
            } else {
                apart.push(goal.clone());
            }
        }
        for goal in implied {
            let says_as_much = |other: &Goal| {
                other.quantity.key == goal.quantity.key
                    && goal.range.contains(other.range.start())
                    && goal.range.contains(other.range.end())
            };
            together.extend((!together.iter().any(says_as_much)).then(|| goal.clone()));
        }
        Ok((together, apart))
    }

    /// The track of `goals`. If it reads the whole word, it takes in the `rules` where the product is
    /// small, since bounds and invariants are then tighter.
    fn track_taking(
        &mut self,
        goals: &[Goal],
        rules: &mut Option<Dfa>,
    ) -> Result<Track, DefinitionError> {
        let track = self.track(goals, None)?;
        let states = track.automaton.graph.states().len();
        let most = self.task.context.options.states_with_rules;
        let is_whole = goals[0].places.len() == self.task.length;
        match rules.take_if(|rules| is_whole && rules.states() * states <= most) {
            Some(rules) => self.track(goals, Some(&rules)),
            None => Ok(track),
        }
    }

    fn track(&mut self, goals: &[Goal], rules: Option<&Dfa>) -> Result<Track, DefinitionError> {
        Ok(Track::new(self.letters(&goals[0].places), self.automaton(goals, rules)?, goals))
    }

    fn automaton(
        &mut self,
        goals: &[Goal],
        rules: Option<&Dfa>,
    ) -> Result<Rc<Tabulated>, DefinitionError> {
        let (given, automata) = (self.task.given(), &self.task.context.automata);
        let extreme = goals.first().filter(|goal| !goal.quantity.function.is_exact());
        let recipe = Recipe {
            quantities: goals.iter().map(|goal| goal.quantity.key).collect(),
            alphabet: self.alphabet.clone(),
            rules: rules.map(Dfa::fingerprint),
            extreme: extreme
                .map(|goal| (*goal.range.start(), *goal.range.end(), goal.places.len())),
        };
        if let Some(known) = automata.borrow().get(&recipe) {
            return Ok(known.clone());
        }
        let automaton = Rc::new(match extreme {
            Some(goal) => Tabulated::new(extremes::automaton(goal, self.alphabet)?, 0),
            None => {
                let constraints = goals.iter().map(|goal| goal.quantity.constraint(given));
                let constraints = constraints.collect::<Result<Vec<_>, _>>()?;
                let joint = Joint::over(self.alphabet, &constraints, rules)?;
                Tabulated::new(joint.automaton().clone(), goals.len())
            }
        });
        *self.work += BUILD_WORK * (automaton.graph.arcs().len() * (goals.len() + 4)) as Work;
        automata.borrow_mut().insert(recipe, automaton.clone());
        match self.megabytes() > AUTOMATA_MEGABYTES {
            true => Err(Limit::Memory(AUTOMATA_MEGABYTES).into()),
            false => Ok(automaton),
        }
    }

    fn megabytes(&self) -> usize {
        let automata = self.task.context.automata.borrow();
        automata.values().map(|known| known.graph.arcs().len() * ARC_BYTES).sum::<usize>() >> 20
    }
}
