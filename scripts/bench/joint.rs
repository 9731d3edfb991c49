//! For the benchmark of `prove`: given lists of built-in constraints, each with commas
//! between the names, it prints the reduced automaton of each list as a line of JSON, for z3.

use std::collections::BTreeSet;

use anyhow::Result;
use serde_json::json;
use tsinv::internal::config::{Config, GivenArgs};
use tsinv_model::internal::{Form, Joint};

fn main() -> Result<()> {
    let config = Config::load(None, &GivenArgs::default())?;
    for list in std::env::args().skip(1) {
        let constraints: Vec<_> =
            list.split(',').map(|name| config.constraint(name)).collect::<Result<_>>()?;
        let automaton = Joint::<Form>::of(&Vec::from_iter(&constraints))?.into_reduced()?;
        let row = |weight: &Form| Vec::from_iter((0..=constraints.len()).map(|axis| weight[axis]));
        let initial = automaton.initial().iter().map(|(state, weight)| (state, row(weight)));
        let endings = automaton.states().filter_map(|q| Some((q, row(automaton.ending(q)?))));
        let arcs = automaton.arcs().iter().map(|arc| (arc.from, arc.to, row(&arc.weight)));
        let record = json!({
            "states": automaton.states().len(),
            "initial": Vec::from_iter(initial),
            "endings": Vec::from_iter(endings),
            "arcs": BTreeSet::from_iter(arcs),
        });
        println!("{record}");
    }
    Ok(())
}
