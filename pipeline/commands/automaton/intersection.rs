//! `tsinv automaton --function`: finds the function that is meant, and says what its drawing shows.

use anyhow::{Context, Result, bail, ensure};
use tsinv_model::internal::{
    Atom, Constraint, Formula, Given, MAX_RESULTS, MAX_STORED, Notation, Statement,
};
use tsinv_synthesis::{Intersection, intersection_automaton};

use crate::commands::source::{DefaultDb, Source, SourceArgs};
use crate::drawing::dot::Graph;
use crate::names::count;

/// The hexadecimal digits of an id.
const ID_LENGTH: usize = 16;

/// The intersection for `function`, a formula or an id, over the constraints `names`.
pub fn draw(mut names: Vec<String>, function: &str, source: &SourceArgs) -> Result<Graph> {
    names.sort();
    names.dedup();
    ensure!(names.len() <= MAX_RESULTS, "a function has at most {MAX_RESULTS} constraints");
    let is_id = function.len() == ID_LENGTH && function.chars().all(|c| c.is_ascii_hexdigit());
    // A formula is read under the assumptions of the database that `show` would print it from.
    let source = source.open(if is_id { DefaultDb::IfPresent } else { DefaultDb::IfItAssumes })?;
    let constraints: Vec<Constraint> =
        names.iter().map(|name| source.constraint(name)).collect::<Result<_>>()?;
    let function = match is_id {
        true => find(&source, &names, function)?,
        false => read(function, &names).context("cannot read --function")?,
    };
    let intersection = intersection_automaton(&Vec::from_iter(&constraints), &function)
        .with_context(|| format!("cannot draw the intersection for `{function}`"))?;
    let mut graph = Graph::of_intersection(&intersection);
    graph.caption = caption(&intersection, &function, &names, source.given());
    Ok(graph)
}

/// The atoms that `text` forbids, over the results of `names`. An implication or a single atom is
/// an invariant, whose conclusion is negated. Several atoms with no arrow are taken as they are.
fn read(text: &str, names: &[String]) -> Result<Formula> {
    let symbols: Vec<String> = (1..=names.len()).map(|axis| format!("R{axis}")).collect();
    let statement = Statement::parse(text, |word| {
        let place = |list: &[String]| list.iter().position(|name| name == word);
        let axis = place(&symbols).or_else(|| place(names)).map(|place| place + 1);
        axis.ok_or_else(|| format!("expected a number or one of n, {}", symbols.join(", ")))
    })?;
    statement.as_invariant().or_else(|| statement.as_conjunction()).with_context(|| {
        format!(
            "it must be atoms joined by /\\, perhaps with -> before the last. An atom compares \
             linear terms, or a remainder with a number below its modulus, and the limit on its \
             numbers is {MAX_STORED}. `tsinv prove` takes any formula"
        )
    })
}

/// The invariant or refuted function with this `id`, of the constraints `names` or some of them.
fn find(source: &Source, names: &[String], id: &str) -> Result<Formula> {
    let database = source.database(names)?;
    for places in database.jobs_among(names)? {
        let job: Vec<&String> = places.iter().map(|&place| &names[place]).collect();
        let description = database.description(&job)?;
        let invariants = description.invariants.iter().map(|invariant| &invariant.formula);
        let refuted = description.refutations.iter().map(|refutation| &refutation.formula);
        let mut formulas = invariants.chain(refuted);
        if let Some(formula) = formulas.find(|formula| formula.id(&job).eq_ignore_ascii_case(id)) {
            return Ok(formula.embed(&places));
        }
    }
    bail!("no invariant or refuted function of {} has the id {id}", names.join(", "))
}

fn caption(
    intersection: &Intersection,
    function: &Formula,
    names: &[String],
    given: &Given,
) -> Vec<String> {
    let results: Vec<String> = (1..).zip(names).map(|(i, name)| format!("R{i} = {name}")).collect();
    let factor = |(atoms, states): &(Vec<Atom>, usize)| {
        let what = if atoms.is_empty() { "the allowed series".into() } else { conjunction(atoms) };
        format!("{what} ({})", count(*states as u64, "state"))
    };
    let factors: Vec<String> = intersection.factors.iter().map(factor).collect();
    vec![
        format!("intersection for {}", conjunction(function.atoms())),
        results.join(", "),
        format!("a state lists those of the automata for: {}", factors.join("; ")),
        verdict(intersection, function, given),
        format!("assumes {given}"),
    ]
}

fn conjunction(atoms: &[Atom]) -> String {
    let notation = Notation::mathematical();
    Vec::from_iter(atoms.iter().map(|&atom| notation.atom(atom))).join(" ∧ ")
}

fn verdict(intersection: &Intersection, function: &Formula, given: &Given) -> String {
    let invariant = Notation::mathematical().formula(function);
    let Some(word) = &intersection.example else {
        return format!("no series is accepted, so {invariant} holds for every n");
    };
    let example = match given.series(&intersection.signature, word) {
        Some(series) => Vec::from_iter(series.iter().map(i64::to_string)).join(" "),
        None => intersection.signature.spell(word),
    };
    let accepted = format!("the series {example} is accepted");
    match intersection.longest {
        Some(longest) => format!("{accepted}, but {invariant} holds for n ≥ {}", longest + 1),
        None => format!("{accepted}, and infinitely many others, so {invariant} is false"),
    }
}
