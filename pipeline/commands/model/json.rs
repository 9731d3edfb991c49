//! The linear model as one JSON object, which docs/models.md describes.

use std::io::Write;

use anyhow::Result;
use serde::{Serialize, Serializer};
use serde_json::{Map, Value, json};
use tsinv_solving::internal::linear::ProductRow;
use tsinv_solving::linear::{LinearModel, Row, Variable, VariableId};

use super::remarks::Remarks;
use super::written::Written;
use crate::export;

#[derive(Serialize)]
struct Whole<'a> {
    given: Value,
    #[serde(flatten)]
    remarks: &'a Remarks,
    series: &'a [VariableId],
    results: Map<String, Value>,
    marks: Map<String, Value>,
    indicators: Vec<Indicator<'a>>,
    products: Vec<Value>,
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

#[derive(Serialize)]
struct VariableObject<'a> {
    name: &'a str,
    lower: i64,
    upper: i64,
    integer: bool,
}

#[derive(Serialize)]
struct RowObject {
    role: &'static str,
    variables: Vec<VariableId>,
    coefficients: Vec<i64>,
    sense: &'static str,
    constant: i64,
}

pub fn write(out: &mut impl Write, written: &Written) -> Result<()> {
    let Written { model, range, edges, remarks, .. } = written;
    let mut given = export::json::given(&written.given);
    given["values"] = json!([range.least(), range.greatest()]);
    let result = |&result: &VariableId| (model.variables()[result].name.clone(), result.into());
    let whole = Whole {
        given,
        remarks,
        series: model.series(),
        results: model.results().iter().map(result).collect(),
        marks: edges.iter().cloned().zip(model.edges().iter().map(|marks| json!(marks))).collect(),
        indicators: indicators(model),
        products: model.products().iter().map(product).collect(),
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

fn product(row: &ProductRow) -> Value {
    let (factors, coefficients): (Vec<_>, Vec<_>) = row.terms.iter().cloned().unzip();
    json!({"when": row.when, "factors": factors, "coefficients": coefficients})
}

fn variables<S: Serializer>(variables: &[Variable], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(variables.iter().map(|variable| {
        let Variable { ref name, lower, upper, integer, .. } = *variable;
        VariableObject { name, lower, upper, integer }
    }))
}

fn rows<S: Serializer>(rows: &[Row], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(rows.iter().map(|row| {
        let (variables, coefficients) = row.terms.iter().copied().unzip();
        let (role, sense, constant) = (row.role, row.sense.symbol(), row.constant);
        RowObject { role, variables, coefficients, sense, constant }
    }))
}
