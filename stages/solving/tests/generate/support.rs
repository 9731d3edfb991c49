//! The catalogue's constraints, all short series, and the generator's answers.

use tsinv_model::{Constraint, Definition, Feature, Given, Pattern, Rule, Values, series_of};
use tsinv_solving::generate::{Found, Outcome, Progress, Request, Target, generate};

/// The name and the definition of each pattern in configs/patterns.toml.
pub fn patterns() -> Vec<(String, Pattern)> {
    let text = include_str!("../../../../configs/patterns.toml");
    let pattern = |table: &str| {
        let field = |key: &str| {
            let line = table.lines().find_map(|line| line.strip_prefix(&format!("{key} = ")));
            line.unwrap().trim_matches('"').to_string()
        };
        let (before, after) = (field("before").parse().unwrap(), field("after").parse().unwrap());
        (field("name"), Pattern { regex: field("regex"), before, after })
    };
    text.split("[[pattern]]").skip(1).map(pattern).collect()
}

/// The 44 constraints under `given`, and those of `off` and `on` if it has values.
pub fn catalogue(given: &Given) -> Vec<Constraint> {
    let mut patterns = patterns();
    if let Some(values) = given.values() {
        patterns.extend([("off".into(), values.off()), ("on".into(), values.on())]);
    }
    let mut constraints = Vec::new();
    for feature in [Feature::Count, Feature::Width] {
        for (name, pattern) in &patterns {
            let definition = Definition::Pattern(feature, pattern.clone());
            let name = format!("{}{name}", feature.prefix());
            constraints.push(Constraint::under(name, definition, given).unwrap());
        }
    }
    constraints
}

/// The values from 0 to `greatest`, with `rules` on `on` and on the catalogue's patterns.
pub fn given(greatest: i64, rules: &[&str]) -> Given {
    let values = Values::new(0, greatest).unwrap();
    let find = |name: &str| {
        let known = patterns().into_iter().find(|(other, _)| other == name);
        Ok(known.map_or(values.on(), |(_, pattern)| pattern))
    };
    Given::new(Some(values), rules.iter().map(|rule| Rule::parse(rule, find).unwrap()).collect())
        .unwrap()
}

/// Every series of this `length` that `given` allows. With unbounded values, one of each shape.
pub fn all_series(given: &Given, length: usize) -> Vec<Vec<i64>> {
    let words = |letters: usize, length: usize| {
        let digits =
            move |code: usize| (0..length as u32).map(move |i| code / letters.pow(i) % letters);
        (0..letters.pow(length as u32))
            .map(move |code| digits(code).map(|l| l as u8).collect::<Vec<u8>>())
    };
    let Some(values) = given.values() else {
        return words(3, length - 1).map(|word| series_of(&word)).collect();
    };
    let series =
        words(values.count(), length).map(|word| word.into_iter().map(i64::from).collect());
    series.filter(|series: &Vec<i64>| given.breach(series).is_none()).collect()
}

/// The results of `series`, straight from the definitions.
pub fn results(constraints: &[&Constraint], series: &[i64]) -> Vec<i64> {
    constraints.iter().map(|constraint| constraint.result_of(series).unwrap()).collect()
}

/// A walk whose steps are −1, 0 and 1.
pub fn walk(length: usize, random: &mut fastrand::Rng) -> Vec<i64> {
    let step = |value: &i64| Some(value + random.i64(-1..=1));
    std::iter::successors(Some(0), step).take(length).collect()
}

pub fn answer(request: &Request) -> Outcome {
    generate(request, &Progress::default()).unwrap()
}

/// The answer to a request that can be met.
#[track_caller]
pub fn found(request: &Request) -> Found {
    match answer(request) {
        Outcome::Found(found) => found,
        other => panic!("{other:?} for {:?}", request.targets),
    }
}

/// Whether `series` is all that `request` asks for, by the definitions.
pub fn meets(request: &Request, series: &[i64]) -> bool {
    let is_met = |target: &Target| {
        let constraint = &request.constraints[target.constraint];
        target.range.contains(&constraint.result_of(&series[target.places.clone()]).unwrap())
    };
    series.len() == request.length
        && request.given.breach(series).is_none()
        && request.targets.iter().all(is_met)
}
