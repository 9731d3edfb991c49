//! What a model must give, the networks for that, and how each output is read off their flows.
//!
//! A result is the weight of a path if its automaton is exact and small. That is always so for `nb`,
//! `sum_width` and own automata. Any other is computed from the marks of its pattern, as
//! [`features`](super::features) says.

use rustc_hash::FxHashMap;
use tsinv_model::internal::{
    Constraint, DefinitionError, Ends, Function, Given, Matcher, Measure, Range,
};

use super::features::Features;
use super::flow::Flow;
use super::grouping;
use super::layers::Layers;
use super::limits::{FEW_VALUES, MAX_SIZE, ModelError};
use super::marks::{self, Margin, Marks};
use super::network::{Axis, Content, Piece};
use super::program::{Program, Sum};
use super::rules::Rules;
use super::series::{Place, Series};

/// With more features of values than this, one automaton for all is too large to be worth a try.
const FEW_FEATURES: usize = 8;
/// The variables of a feature at one place count as this many arcs towards the limit.
const ARCS_FOR_A_FEATURE: usize = 4;
/// Values of a greater magnitude are too large to be the weights of arcs.
const SMALL_VALUE: i64 = 1000;

/// Results, and patterns whose starts or ends are wanted, each with what an error calls it.
pub(super) struct Outputs<'a> {
    pub results: Vec<(&'a str, &'a Function)>,
    pub edges: Vec<(&'a str, &'a Matcher)>,
    pub range: Range,
    pub length: usize,
    pub ends: &'a Ends,
}

/// The networks of a model.
#[derive(Default)]
pub(super) struct Plan {
    pub networks: Vec<(Layers, Margin)>,
    /// For each result that is a feature of a pattern, the number of its marks.
    marks_of_results: Vec<Option<usize>>,
    marks_of_edges: Vec<usize>,
}

impl Plan {
    /// The number of the network that has the result with this `number` as a weight.
    pub fn network_of(&self, number: usize) -> Option<usize> {
        self.networks.iter().position(|found| found.0.network.axes.contains(&Axis::Result(number)))
    }
}

/// The pieces of some outputs, while they are being collected.
#[derive(Default)]
struct Pieces<'a> {
    shared: Vec<Piece>,
    /// Those that read more than the series, and so cannot share a flow.
    with_margins: Vec<(Piece, Margin)>,
    /// For the marks of each number, their pattern, and the ends that they see.
    marked: Vec<(&'a Matcher, Ends)>,
}

impl<'a> Outputs<'a> {
    /// Networks for the outputs and for the automata of `rules`.
    pub fn plan(&self, rules: &Rules) -> Result<Plan, ModelError> {
        let (values, length) = (self.range.narrow().ok(), self.length);
        let features = self.results.iter().filter(|result| by_features(result.1).is_some()).count();
        if features * ARCS_FOR_A_FEATURE * length > MAX_SIZE {
            return Err(ModelError::TooLarge { arcs: features * ARCS_FOR_A_FEATURE, length });
        }
        if let Some(values) = values.filter(|values| values.count() <= FEW_VALUES) {
            let together =
                |all: &[&Piece]| Ok(grouping::together(all, &rules.optional, values, length));
            let is_small = values.least().abs().max(values.greatest().abs()) <= SMALL_VALUE;
            let as_weights = is_small && features <= FEW_FEATURES;
            if let Ok(Some(plan)) = self.plan_with(rules, as_weights, together) {
                return Ok(plan);
            }
        }
        let apart = |all: &[&Piece]| grouping::apart(all, values, length).map(Some);
        Ok(self.plan_with(rules, false, apart)?.expect("pieces can always be kept apart"))
    }

    /// The plan with the networks that `group` chooses, if it does. Features whose automata are exact
    /// are taken `as_weights` or not.
    fn plan_with(
        &self,
        rules: &Rules,
        as_weights: bool,
        group: impl Fn(&[&Piece]) -> Result<Option<Vec<Layers>>, ModelError>,
    ) -> Result<Option<Plan>, ModelError> {
        let (mut plan, mut pieces) = (Plan::default(), Pieces::default());
        for (number, &(name, function)) in self.results.iter().enumerate() {
            let is_weight = by_features(function).is_none() || as_weights && function.is_exact();
            plan.marks_of_results.push(match function.matcher() {
                None if function.measure().is_some() => None,
                Some(matcher) if !is_weight => {
                    Some(pieces.marks(name, matcher, self.length, Ends::default())?)
                }
                _ => {
                    pieces.shared.push(weight(number, name, function, self.range)?);
                    None
                }
            });
        }
        let past = Ends { open_start: false, open_end: false, ..self.ends.clone() };
        for &(name, matcher) in &self.edges {
            plan.marks_of_edges.push(pieces.marks(name, matcher, self.length, past.clone())?);
        }

        let all: Vec<&Piece> = pieces.shared.iter().chain(&rules.automata).collect();
        let Some(networks) = group(&all)? else { return Ok(None) };
        plan.networks.extend(networks.into_iter().map(|layers| (layers, Margin::default())));
        for (piece, margin) in &pieces.with_margins {
            let length = margin.before + self.length + margin.after;
            plan.networks
                .push((grouping::alone(piece, self.range.narrow().ok(), length)?, *margin));
        }
        Ok(Some(plan))
    }
}

impl<'a> Pieces<'a> {
    /// The number of the marks of `matcher` with these `ends`. All that need the same share them.
    fn marks(
        &mut self,
        name: &str,
        matcher: &'a Matcher,
        length: usize,
        ends: Ends,
    ) -> Result<usize, ModelError> {
        let is_same = |(known, seen): &(&Matcher, Ends)| {
            (known.language(), known.places(), seen)
                == (matcher.language(), matcher.places(), &ends)
                && known.reads_values() == matcher.reads_values()
        };
        if let Some(number) = self.marked.iter().position(is_same) {
            return Ok(number);
        }
        let number = self.marked.len();
        match marks::piece(number, name, matcher, (length, &ends)) {
            Ok((piece, margin)) if margin == Margin::default() => self.shared.push(piece),
            Ok(with_margin) => self.with_margins.push(with_margin),
            Err(problem) => return Err(ModelError::refused(name, problem)),
        }
        self.marked.push((matcher, ends));
        Ok(number)
    }
}

/// The measure of `function`, unless that is always the weight of a path.
fn by_features(function: &Function) -> Option<&Measure> {
    function.measure().filter(|_| function.summed().is_none())
}

/// The piece for the result with this `number`, as the weight of a path.
pub(super) fn weight(
    number: usize,
    name: &str,
    function: &Function,
    range: Range,
) -> Result<Piece, ModelError> {
    let reads_values = function.definition().reads_values();
    let constraint = || {
        let alphabet = function.alphabet()?;
        if !alphabet.has_meaning() {
            return Err(DefinitionError::Malformed(format!(
                "its letters {:?} are neither comparisons nor whole numbers",
                alphabet.names()
            )));
        }
        let given = Given::new(reads_values.then(|| range.narrow()).transpose()?, Vec::new())?;
        Constraint::define(name, function.definition().clone(), &given)
    };
    let constraint = constraint().map_err(|problem| ModelError::refused(name, problem))?;
    Ok(Piece {
        name: name.into(),
        reads_values,
        content: Content::Weight(number, constraint.into()),
    })
}

/// The flows of a plan, once they are in a program.
pub(super) struct Flows<'a> {
    plan: &'a Plan,
    flows: Vec<(Flow<'a>, Margin)>,
    /// The marks that features have used so far, by their number.
    marks: FxHashMap<Option<usize>, Marks>,
    heights: Vec<Sum>,
    range: Range,
}

impl<'a> Flows<'a> {
    /// Each network of `plan` must hold a path.
    pub fn post(plan: &'a Plan, program: &mut Program, series: &mut Series) -> Self {
        let post = |(layers, margin): &'a (Layers, Margin)| {
            (Flow::post(layers, -(margin.before as Place), program, series), *margin)
        };
        let flows = plan.networks.iter().map(post).collect();
        let heights = (0..series.length()).map(|place| series.height(place)).collect();
        Self { plan, flows, marks: Default::default(), heights, range: series.range }
    }

    /// A sum that equals the result with this `number`, and the least and the greatest that it can be.
    pub fn result(
        &mut self,
        program: &mut Program,
        number: usize,
        function: &Function,
    ) -> (Sum, (i64, i64)) {
        let as_weight = |(flow, _): &(Flow, _)| Some(flow.total(flow.find(Axis::Result(number))?));
        if let Some(weight) = self.flows.iter().find_map(as_weight) {
            return weight;
        }
        let key = self.plan.marks_of_results[number];
        if !self.marks.contains_key(&key) {
            let mut marks =
                key.map_or_else(|| Marks::whole(self.heights.len()), |key| self.read(key));
            marks.shorten(program);
            self.marks.insert(key, marks);
        }
        let measure = function.measure().expect("an automaton is always a weight");
        let (marks, heights, range) = (&self.marks[&key], &self.heights[..], self.range);
        let result = Features { program, marks, heights, range }.result(measure).simplified();
        let bounds = program.range(&result);
        (result, bounds)
    }

    /// The marks of the pattern of the edge with this `number`.
    pub fn of_edge(&self, number: usize) -> Marks {
        self.read(self.plan.marks_of_edges[number])
    }

    fn read(&self, number: usize) -> Marks {
        let marks =
            |(flow, margin): &(Flow, _)| Marks::of(flow, number, self.heights.len(), *margin);
        self.flows.iter().find_map(marks).expect("each piece is in a network")
    }
}
