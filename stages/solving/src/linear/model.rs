//! Puts the parts of a model together.

use std::ops::RangeInclusive;

use tsinv_model::internal::{
    Definition, Formula, Function, Given, Matcher, Pattern, ProductFormula, Range,
};

use super::invariants::{Invariants, ProductRow, is_linear};
use super::limits::{MAX_MAGNITUDE, MAX_SIZE, ModelError};
use super::outputs::{Flows, Outputs};
use super::program::{Program, Row, Sense, Sum, Variable, VariableId};
use super::rules::{Counts, Rules};
use super::series::{Condition, Series};
use super::windows::Windows;

/// What a model is of.
pub struct Request<'a> {
    /// The results, each with its name.
    pub constraints: &'a [(&'a str, Definition)],
    /// The edges of matches that are wanted, each with its name.
    pub edges: &'a [(&'a str, Edge, Pattern)],
    /// The rules and the ends.
    pub given: &'a Given,
    /// Bounds on the values, beside any that `given` has.
    pub range: RangeInclusive<i64>,
    /// The number of values.
    pub length: usize,
    /// Where the counts that rules bound are kept.
    pub counts: Counts,
}

/// The first or the last of the values that a match keeps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "the names say it all")]
pub enum Edge {
    Start,
    End,
}

/// Variables with bounds, and linear rows over them.
#[derive(Debug)]
pub struct LinearModel {
    program: Program,
    series: Series,
    results: Vec<VariableId>,
    edges: Vec<Vec<VariableId>>,
    /// For each result, the number of the flow whose weight it is, if it is one.
    flows: Vec<Option<usize>>,
    invariants: Invariants,
    products: Vec<ProductRow>,
}

impl Request<'_> {
    /// The bounds of the values, once the limits are checked.
    fn bounds(&self) -> Result<Range, ModelError> {
        let (mut least, mut greatest) = self.range.clone().into_inner();
        if let Some(range) = self.given.range() {
            (least, greatest) = (least.max(range.least()), greatest.min(range.greatest()));
        }
        if !(1..=MAX_SIZE).contains(&self.length) {
            return Err(ModelError::Length(self.length));
        } else if least < -MAX_MAGNITUDE || greatest > MAX_MAGNITUDE {
            return Err(ModelError::Magnitude(least, greatest));
        }
        Range::new(least, greatest).map_err(|_| ModelError::EmptyRange(least, greatest))
    }

    fn functions(&self, range: Range) -> Result<Vec<Function>, ModelError> {
        let function = |(name, definition): &(&str, Definition)| {
            Function::new(definition.clone(), Some(range)).map_err(|e| ModelError::refused(name, e))
        };
        self.constraints.iter().map(function).collect()
    }

    fn matchers(&self, range: Range) -> Result<Vec<Matcher>, ModelError> {
        let matcher = |(name, _, pattern): &(&str, Edge, Pattern)| {
            pattern.matcher_on(Some(range)).map_err(|e| ModelError::refused(name, e))
        };
        self.edges.iter().map(matcher).collect()
    }
}

impl LinearModel {
    /// The model of the series that `request` allows.
    #[doc(hidden)]
    pub fn of(request: &Request) -> Result<Self, ModelError> {
        let Request { constraints, edges, given, length, counts, .. } = *request;
        let mut model = Self::of_series(request)?;
        let range = model.series.range;
        let (functions, matchers) = (request.functions(range)?, request.matchers(range)?);
        let rules = Rules::of(given, length, counts)?;
        let totals = rules.counts.iter().filter(|count| count.width.is_none());
        let results = constraints.iter().map(|named| named.0).zip(&functions);
        let outputs = Outputs {
            results: results.chain(totals.map(|count| (&*count.name, count.function))).collect(),
            edges: edges.iter().map(|named| named.0).zip(&matchers).collect(),
            ends: given.ends(),
            range,
            length,
        };
        model.post(request, &outputs, &rules)?;
        Ok(model)
    }

    /// A model with the variables of the values and of the results, and no row.
    fn of_series(request: &Request) -> Result<Self, ModelError> {
        let mut program = Program::default();
        let series = Series::new(&mut program, request.given, request.bounds()?, request.length);
        let results =
            request.constraints.iter().map(|named| program.variable(named.0.into(), 0, 0));
        Ok(Self {
            results: results.collect(),
            edges: Vec::new(),
            products: Vec::new(),
            flows: vec![None; request.constraints.len()],
            invariants: Invariants::new(request.length),
            program,
            series,
        })
    }

    fn post(
        &mut self,
        request: &Request,
        outputs: &Outputs,
        rules: &Rules,
    ) -> Result<(), ModelError> {
        let Self { program, series, .. } = self;
        let plan = outputs.plan(rules)?;
        let names = |name| (1..=request.length).map(move |number| format!("{name}.{number}"));
        let has_no_path = plan.networks.iter().any(|(layers, _)| layers.arcs() == 0);
        if has_no_path || rules.leave_none(request.given, request.length) {
            let zeros = |edge: &(_, _, _)| names(edge.0).map(|name| program.binary(name)).collect();
            self.edges = request.edges.iter().map(zeros).collect();
            program.contradiction();
            return Ok(());
        }
        rules.prepare(series);
        plan.networks.iter().for_each(|(layers, _)| layers.network.prepare(series));
        let windows = rules.counts.iter().filter_map(|c| Some(Windows::new(c, c.width?, series)));
        for windows in windows.collect::<Result<Vec<_>, _>>()? {
            windows.post(program, series, rules.past);
        }
        rules.post_neighbours(program, series);

        let mut flows = Flows::post(&plan, program, series);
        let mut totals = rules.counts.iter().filter(|count| count.width.is_none());
        for (number, &(_, function)) in outputs.results.iter().enumerate() {
            let (sum, bounds) = flows.result(program, number, function);
            if let Some(&result) = self.results.get(number) {
                (program.variables[result].lower, program.variables[result].upper) = bounds;
                program.row("result", Sum::of(result) - sum, Sense::Equal, 0);
                self.flows[number] = plan.network_of(number);
            } else if let Some(count) = totals.next() {
                program.bound(sum, bounds, count.relation);
            }
        }
        for (number, &(name, edge, _)) in request.edges.iter().enumerate() {
            let marks = flows.of_edge(number);
            let sums = if edge == Edge::Start { marks.opens } else { marks.closes };
            self.edges.push(
                names(name).zip(sums).map(|(name, sum)| program.indicator(name, sum)).collect(),
            );
        }
        Ok(())
    }

    /// Adds `formula`, whose results are those of the constraints at `places`. It must be proved
    /// for all series that the model allows.
    pub fn add_invariant(&mut self, formula: &Formula, places: &[usize]) {
        let results: Vec<VariableId> = places.iter().map(|&place| self.results[place]).collect();
        self.invariants.post(&mut self.program, formula, &results);
    }

    /// Adds an invariant with products, in the same way.
    #[doc(hidden)]
    pub fn add_product(&mut self, formula: &ProductFormula, places: &[usize]) {
        let results: Vec<VariableId> = places.iter().map(|&place| self.results[place]).collect();
        self.products.extend(self.invariants.product(&mut self.program, formula, &results));
    }

    /// The invariants with products. The rows are right without them.
    #[doc(hidden)]
    pub fn products(&self) -> &[ProductRow] {
        &self.products
    }

    /// Whether the linear relaxation is sure to obey `formula`, which is as for `add_invariant`. A flow
    /// obeys each linear inequality that its results do.
    #[doc(hidden)]
    pub fn relaxation_obeys(&self, formula: &Formula, places: &[usize]) -> bool {
        let flow = |&place: &usize| self.flows[place];
        let share_a_flow =
            places.iter().all(|place| flow(place).is_some() && flow(place) == flow(&places[0]));
        share_a_flow && is_linear(formula)
    }

    /// The variables. The model's own have a full stop in their names, but for `x1`, `x2`, ...
    pub fn variables(&self) -> &[Variable] {
        &self.program.variables
    }

    /// The rows. None is empty.
    pub fn rows(&self) -> &[Row] {
        &self.program.rows
    }

    /// The values of the series, in order.
    pub fn series(&self) -> &[VariableId] {
        &self.series.values
    }

    /// The result of each constraint.
    pub fn results(&self) -> &[VariableId] {
        &self.results
    }

    /// For each edge that was asked for and each value, whether a match has that edge there.
    #[doc(hidden)]
    pub fn edges(&self) -> &[Vec<VariableId>] {
        &self.edges
    }

    /// The variables that are 1 if a condition on the series holds, and 0 otherwise. Models of
    /// overlapping series can share them, and a solver is faster if they do.
    pub fn indicators(&self) -> impl Iterator<Item = (Condition, VariableId)> {
        self.series.indicators()
    }

    /// Whether it is plain without a solver that it has no solution.
    pub fn is_plainly_infeasible(&self) -> bool {
        self.program.has_contradiction
    }
}
