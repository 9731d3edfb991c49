//! The linear model as one JSON object, which docs/models.md describes.

use std::io::Write;

use anyhow::Result;
use serde::{Serialize, Serializer};
use serde_json::{Map, Value, json};
use tsinv_model::internal::Rule;
use tsinv_solving::linear::{LinearModel, Row, Variable, VariableId};

use super::Written;

#[derive(Serialize)]
struct Whole<'a> {
    given: Value,
    infeasible: Option<&'a str>,
    imprecise: Option<&'a str>,
    series: &'a [VariableId],
    results: Map<String, Value>,
    indicators: Vec<Indicator<'a>>,
    #[serde(serialize_with = "variables")]
    variables: &'a [Variable],
    #[serde(serialize_with = "rows")]
    rows: &'a [Row],
}

#[derive(Serialize)]
struct Indicator<'a> {
    variable: VariableId,
    of: &'a [VariableId],
    test: String,
}

pub fn write(out: &mut impl Write, written: &Written) -> Result<()> {
    let Written { model, given, .. } = written;
    let rules: Vec<String> = given.rules().iter().map(Rule::to_string).collect();
    let result = |&result: &VariableId| (model.variables()[result].name.clone(), result.into());
    let whole = Whole {
        given: json!({"values": [written.range.least(), written.range.greatest()], "rules": rules}),
        infeasible: written.infeasible.as_deref(),
        imprecise: written.imprecise.as_deref(),
        series: model.series(),
        results: model.results().iter().map(result).collect(),
        indicators: indicators(model),
        variables: model.variables(),
        rows: model.rows(),
    };
    serde_json::to_writer(&mut *out, &whole)?;
    Ok(writeln!(out)?)
}

fn indicators(model: &LinearModel) -> Vec<Indicator<'_>> {
    let mut indicators = Vec::new();
    for (condition, variable) in model.indicators() {
        let of = &model.series()[condition.place..][..condition.test.arity()];
        indicators.push(Indicator { variable, of, test: condition.test.to_string() });
    }
    indicators
}

fn variables<S: Serializer>(variables: &[Variable], serializer: S) -> Result<S::Ok, S::Error> {
    let object = |v: &Variable| json!({"name": v.name, "lower": v.lower, "upper": v.upper, "integer": v.integer});
    serializer.collect_seq(variables.iter().map(object))
}

fn rows<S: Serializer>(rows: &[Row], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(rows.iter().map(|row| {
        let (variables, coefficients): (Vec<_>, Vec<_>) = row.terms.iter().copied().unzip();
        json!({
            "role": row.role,
            "variables": variables,
            "coefficients": coefficients,
            "sense": row.sense.symbol(),
            "constant": row.constant,
        })
    }))
}
