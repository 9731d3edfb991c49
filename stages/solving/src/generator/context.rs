//! What all work on one request shares.

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;
use std::time::Instant;

use rustc_hash::FxHashMap;
use tsinv_model::internal::{Alphabet, Condition, Definition, DefinitionError, Feature, Given};

use super::goal::{Goal, Quantity};
use super::options::Options;
use super::problem::Tabulated;
use super::request::{GenerateError, Progress, Request};

pub struct Context<'a> {
    pub request: &'a Request<'a>,
    pub options: Options,
    pub progress: &'a Progress,
    /// The letters of a shape. They are values only if a pattern, an own automaton or a rule reads
    /// those. A bound on steps does not count: it is enough to know which comparisons can be drawn.
    pub alphabet: Alphabet,
    /// The goal of each target.
    pub goals: Vec<Goal>,
    /// The rules on sums of values, if the values are too many to be letters.
    pub wide_rules: Vec<Goal>,
    /// The other rules, as far as they speak of comparisons.
    pub on_comparisons: Given,
    /// The automata built so far.
    pub automata: RefCell<FxHashMap<Recipe, Rc<Tabulated>>>,
    /// Why the automata of the shapes cannot be built, if that has been tried in vain.
    pub refusal: OnceCell<DefinitionError>,
}

/// All that an automaton is built from.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Recipe {
    pub quantities: Vec<[u8; 32]>,
    pub alphabet: Alphabet,
    /// The fingerprint of the rules that it obeys.
    pub rules: Option<[u8; 32]>,
    /// The range and the length that it is made for, if it is on an extreme that is no sum.
    pub extreme: Option<(i64, i64, usize)>,
}

impl<'a> Context<'a> {
    pub fn new(
        request: &'a Request<'a>,
        options: Options,
        progress: &'a Progress,
    ) -> Result<Self, GenerateError> {
        let given = request.given;
        let quantities =
            request.functions.iter().map(|(_, function)| Quantity::new(function.clone()));
        let quantities: Vec<Rc<Quantity>> = quantities.collect();
        let goals = request.targets.iter().enumerate().map(|(place, target)| Goal {
            quantity: quantities[target.constraint].clone(),
            places: target.places.clone(),
            range: target.range.clone(),
            target: Some(place),
        });
        let goals: Vec<Goal> = goals.collect();

        let is_wide_sum = |condition: &Condition| match condition {
            Condition::Count(function, _) | Condition::Window(function, ..) => {
                given.values().is_none()
                    && function.measure().is_some_and(|m| m.feature.reads_values())
            }
            _ => false,
        };
        let is_step = |c: &Condition| matches!(c, Condition::Step(_)) && given.ends().are_closed();
        let mut shape_readers = Vec::new();
        for (place, quantity) in quantities.iter().enumerate() {
            match quantity.on_values() {
                _ if request.targets.iter().all(|target| target.constraint != place) => {}
                Some(_) if given.range().is_none() => {
                    return Err(DefinitionError::NeedsValues.into());
                }
                Some(_) => shape_readers.extend(quantity.sum_of(Feature::One, given)),
                None => shape_readers.push(quantity.clone()),
            }
        }
        let definitions: Vec<&Definition> =
            shape_readers.iter().map(|q| q.function.definition()).collect();
        Ok(Self {
            alphabet: given.only(|c| !is_step(c) && !is_wide_sum(c)).alphabet(&definitions)?,
            wide_rules: Goal::of_rules(&given.only(is_wide_sum), request.length),
            on_comparisons: given.on_comparisons(),
            automata: RefCell::default(),
            refusal: OnceCell::new(),
            request,
            options,
            progress,
            goals,
        })
    }

    pub fn is_late(&self) -> bool {
        self.request.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    /// The name of the constraint of a target.
    pub fn name(&self, target: usize) -> &str {
        &self.request.functions[self.request.targets[target].constraint].0
    }
}
