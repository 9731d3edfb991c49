//! Goals: what one result must be on one segment, be that for a target or for a rule.

use std::cell::OnceCell;
use std::ops::{Range, RangeInclusive};
use std::rc::Rc;

use tsinv_model::internal::{
    Aggregator, Condition, Constraint, Definition, DefinitionError, Feature, Function, Given,
    Match, Measure, Relation, Rule,
};

use super::domains::Interval;

/// A function of a series, with what is built from it on demand.
pub struct Quantity {
    pub function: Function,
    /// Two quantities with the same key have the same results.
    pub key: [u8; 32],
    constraint: OnceCell<Result<Constraint, DefinitionError>>,
    /// `nb` and `sum_width` of its pattern.
    sizes: [OnceCell<Option<Rc<Quantity>>>; 2],
}

#[derive(Clone)]
pub struct Goal {
    pub quantity: Rc<Quantity>,
    pub places: Range<usize>,
    pub range: RangeInclusive<i64>,
    /// The place in the request of the target that it stands for, unless it stands for a rule.
    pub target: Option<usize>,
}

impl Quantity {
    pub fn new(function: Function) -> Rc<Self> {
        let (key, constraint, sizes) =
            (function.fingerprint(), OnceCell::new(), Default::default());
        Rc::new(Self { function, key, constraint, sizes })
    }

    /// Its automaton, which knows the values of `given` if it reads them, and never the rules.
    pub fn constraint(&self, given: &Given) -> Result<&Constraint, DefinitionError> {
        let build = || {
            let definition = self.function.definition().clone();
            let values = given.values().filter(|_| definition.reads_values());
            Constraint::define("", definition, &Given::new(values, Vec::new())?)
        };
        self.constraint.get_or_init(build).as_ref().map_err(Clone::clone)
    }

    /// The sum of `feature`, which is `One` or `Width`, over the matches of its pattern.
    pub fn sum_of(&self, feature: Feature, given: &Given) -> Option<Rc<Self>> {
        let build = || {
            let pattern = self.function.measure()?.pattern.clone()?;
            let definition = Definition::Measure(Measure::new(Aggregator::Sum, feature, pattern));
            Function::new(definition, given.range()).ok().map(Self::new)
        };
        self.sizes[usize::from(feature == Feature::Width)].get_or_init(build).clone()
    }

    /// Its measure, if the feature of that reads the values, so that no shape settles it.
    pub fn on_values(&self) -> Option<&Measure> {
        self.function.measure().filter(|measure| measure.feature.reads_values())
    }

    /// The places of the values that a match keeps.
    pub fn core(&self, found: &Match) -> Range<usize> {
        let before = self.function.matcher().map_or(0, |matcher| matcher.language().before);
        let first = found.places.start + before as usize;
        first..first + found.width as usize
    }
}

impl Goal {
    pub fn is_met(&self, series: &[i64]) -> bool {
        let result = self.quantity.function.result_of(&series[self.places.clone()]);
        result.is_some_and(|result| self.range.contains(&result))
    }

    /// The result with no match, if there is one. It needs the range of the values.
    pub fn with_no_match(&self) -> Option<i64> {
        let function = &self.quantity.function;
        let line = function.measure()?.with_no_match(function.range())?;
        Some(line.at(self.places.len() as i64))
    }

    /// Whether a series with no match meets it.
    pub fn allows_no_match(&self) -> bool {
        self.with_no_match().is_some_and(|result| self.range.contains(&result))
    }

    /// Where the feature of every match must lie. If the widest is at most 5, so is each.
    pub fn each(&self) -> Interval {
        match self.quantity.function.measure().map(|measure| measure.aggregator) {
            Some(Aggregator::Max) => (i64::MIN, *self.range.end()),
            Some(Aggregator::Min) => (*self.range.start(), i64::MAX),
            _ => (i64::MIN, i64::MAX),
        }
    }

    /// Goals that say the same as the rules of `given`, for a series of this `length` with closed
    /// ends. A bound on steps has none.
    pub fn of_rules(given: &Given, length: usize) -> Vec<Self> {
        let mut goals = Vec::new();
        for (rule, condition) in given.conditions() {
            let Some((function, range)) = as_target(rule, condition, given) else { continue };
            let width = if let Condition::Window(.., width) = condition { *width } else { length };
            let quantity = Quantity::new(function);
            goals.extend((width..=length).map(|end| {
                let (quantity, range) = (quantity.clone(), range.clone());
                Self { quantity, places: end - width..end, range, target: None }
            }));
        }
        goals
    }
}

fn as_target(
    rule: &Rule,
    condition: &Condition,
    given: &Given,
) -> Option<(Function, RangeInclusive<i64>)> {
    let (aggregator, feature, range) = match condition {
        Condition::Step(_) => return None,
        Condition::Count(function, relation) | Condition::Window(function, relation, _) => {
            let range = match *relation {
                Relation::AtMost(most) => i64::MIN..=most,
                Relation::AtLeast(least) => least..=i64::MAX,
                other => other.constant()..=other.constant(),
            };
            return Some((function.clone(), range));
        }
        Condition::Widths(_, widths) if widths.is_empty() => (Aggregator::Sum, Feature::One, 0..=0),
        Condition::Widths(_, widths) if *widths.start() == 0 => {
            (Aggregator::Max, Feature::Width, widths.clone())
        }
        Condition::Widths(_, widths) => (Aggregator::Min, Feature::Width, widths.clone()),
    };
    let measure = Measure::new(aggregator, feature, rule.pattern()?.1.clone());
    Some((Function::new(Definition::Measure(measure), given.range()).ok()?, range))
}
