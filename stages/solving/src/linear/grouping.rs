//! Chooses which constraints and rules share a network.
//!
//! One network for all is best while it is small, since its flow knows how the results limit each
//! other. With few values it reads the values themselves, even for patterns of comparisons. That
//! takes more arcs, but then the flow also knows what a shape costs.
//!
//! Otherwise those that read values part from those that read comparisons, and a group that is still
//! too large is halved. The networks then meet only in the series, whose own rows state its range
//! and its largest step.

use tsinv_model::internal::{
    Alphabet, Condition, Constraint, Definition, DefinitionError, Given, Rule,
};

use super::ModelError;
use super::network::Network;

/// The most arcs in a network that can be split.
const MOST_ARCS: usize = 1000;
/// With at most this many values, one network may read them for all.
const FEW_VALUES: usize = 10;
/// The most arcs in all layers of that network, unless there are only two values.
const MOST_ARCS_FOR_FEW_VALUES: usize = 100_000;

/// Something that needs an automaton.
#[derive(Clone, Copy)]
enum Piece<'a> {
    Constraint { place: usize, name: &'a str, definition: &'a Definition },
    Rule(&'a Rule, &'a Condition),
}

/// Networks that hold each of `constraints` once, and between them all rules but that on steps.
pub(super) fn choose(
    constraints: &[(&str, Definition)],
    given: &Given,
    length: usize,
) -> Result<Vec<Network>, ModelError> {
    let named = constraints.iter().enumerate();
    let mut pieces: Vec<Piece> = named
        .map(|(place, (name, definition))| Piece::Constraint { place, name, definition })
        .chain(given.conditions().map(|(rule, condition)| Piece::Rule(rule, condition)))
        .collect();
    if let Some(values) = given.values().filter(|values| values.count() <= FEW_VALUES)
        && let Ok(network) = product(&pieces, &values.alphabet(), given)
        && let arcs @ ..=MOST_ARCS = network.arcs().count()
        && (values.count() <= 2 || arcs * length <= MOST_ARCS_FOR_FEW_VALUES)
    {
        return Ok(vec![network]);
    }
    pieces.retain(|&piece| only(&[piece], given).largest_step().is_none());
    let (of_values, of_comparisons): (Vec<_>, Vec<_>) = pieces.iter().partition(|p| match p {
        Piece::Constraint { definition, .. } => definition.reads_values(),
        Piece::Rule(_, condition) => condition.reads_values(),
    });
    let mut networks = Vec::new();
    let alphabet = given.values().map_or_else(Alphabet::comparisons, |values| values.alphabet());
    halve_until_small(&of_comparisons, &Alphabet::comparisons(), given, &mut networks)?;
    halve_until_small(&of_values, &alphabet, given, &mut networks)?;
    Ok(networks)
}

fn halve_until_small(
    pieces: &[Piece],
    alphabet: &Alphabet,
    given: &Given,
    networks: &mut Vec<Network>,
) -> Result<(), ModelError> {
    match (pieces, product(pieces, alphabet, given)) {
        ([], _) => {}
        ([Piece::Constraint { name, .. }], Err(problem)) => {
            return Err(ModelError::Refused { name: name.to_string(), problem });
        }
        ([Piece::Rule(rule, _)], Err(problem)) => {
            return Err(ModelError::Refused { name: rule.to_string(), problem });
        }
        (_, Ok(found)) if pieces.len() == 1 || found.arcs().count() <= MOST_ARCS => {
            networks.push(found)
        }
        _ => {
            let (first, second) = pieces.split_at(pieces.len() / 2);
            halve_until_small(first, alphabet, given, networks)?;
            halve_until_small(second, alphabet, given, networks)?;
        }
    }
    Ok(())
}

/// What is `given`, with only the rules among `pieces`.
fn only(pieces: &[Piece], given: &Given) -> Given {
    given.only(|wanted| {
        pieces.iter().any(|p| matches!(p, Piece::Rule(_, c) if std::ptr::eq(*c, wanted)))
    })
}

/// The product of `pieces`, which reads `alphabet`.
fn product(
    pieces: &[Piece],
    alphabet: &Alphabet,
    given: &Given,
) -> Result<Network, DefinitionError> {
    let rules = only(pieces, given);
    let rules = if alphabet.values().is_some() { rules } else { rules.on_comparisons() };
    let mut members = Vec::new();
    for piece in pieces {
        if let Piece::Constraint { place, name, definition } = *piece {
            if !definition.alphabet(given.range())?.has_meaning() {
                let problem = "its letters are neither comparisons nor whole numbers";
                return Err(DefinitionError::Malformed(problem.into()));
            } else if definition.reads_values() && alphabet.values().is_none() {
                return Err(DefinitionError::NeedsValues);
            }
            members.push((
                place,
                Constraint::define(name, definition.clone(), &rules.only(|_| false))?,
            ));
        }
    }
    Ok(Network::new(&members, alphabet, rules.allowed(alphabet)?)?)
}
