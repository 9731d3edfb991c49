//! Chooses which constraints and rules share a network.
//!
//! One network for all is best while it is small, since its flow knows how the results limit each
//! other. With few values it reads the values themselves, even for patterns of comparisons. That
//! takes more arcs, but then the flow also knows what a shape costs.
//!
//! Otherwise those that read values part from those that read comparisons, and a group that is still
//! too large is halved. The networks then meet only in the series, whose own rows state its range
//! and its largest step.

use tsinv_model::Definition;
use tsinv_model::internal::{Constraint, DefinitionError, Given, Rule, Values};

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
    Rule(&'a Rule),
}

/// Networks that hold each of `constraints` once, and between them all rules on patterns.
pub(super) fn choose(
    constraints: &[(&str, &Definition)],
    given: &Given,
    length: usize,
) -> Result<Vec<Network>, ModelError> {
    let rules = given.rules().iter().filter(|rule| rule.pattern().is_some()).map(Piece::Rule);
    let named = constraints.iter().enumerate();
    let pieces: Vec<Piece> = named
        .map(|(place, &(name, definition))| Piece::Constraint { place, name, definition })
        .chain(rules)
        .collect();
    let (mut of_values, mut of_comparisons) = (Vec::new(), Vec::new());
    for &piece in &pieces {
        let reads_values = piece.reads_values(given.values()).map_err(|e| piece.refused(e))?;
        let group = if reads_values { &mut of_values } else { &mut of_comparisons };
        group.push(piece);
    }

    if let Some(values) = given.values().filter(|values| values.count() <= FEW_VALUES)
        && !pieces.is_empty()
        && let Ok(network) = over_values(&pieces, values, given)
        && network.arcs.len() <= MOST_ARCS
        && (values.count() <= 2 || network.arcs.len() * length <= MOST_ARCS_FOR_FEW_VALUES)
    {
        return Ok(vec![network]);
    }
    let mut networks = Vec::new();
    halve_until_small(&of_comparisons, None, &mut networks)?;
    halve_until_small(&of_values, given.values(), &mut networks)?;
    Ok(networks)
}

/// The network of `pieces` that reads the values, and knows the largest step.
fn over_values(
    pieces: &[Piece],
    values: Values,
    given: &Given,
) -> Result<Network, DefinitionError> {
    // A rule on steps makes the letters values, even one that every series obeys.
    let any_step = Rule::Step { bound: values.count() as u32 };
    let steps = given.rules().iter().filter(|rule| rule.pattern().is_none()).chain([&any_step]);
    let pieces: Vec<Piece> = pieces.iter().copied().chain(steps.map(Piece::Rule)).collect();
    product(&pieces, Some(values))
}

fn halve_until_small(
    pieces: &[Piece],
    values: Option<Values>,
    networks: &mut Vec<Network>,
) -> Result<(), ModelError> {
    match pieces {
        [] => {}
        [piece] => networks.push(product(pieces, values).map_err(|e| piece.refused(e))?),
        _ => match product(pieces, values) {
            Ok(network) if network.arcs.len() <= MOST_ARCS => networks.push(network),
            _ => {
                let (first, second) = pieces.split_at(pieces.len() / 2);
                halve_until_small(first, values, networks)?;
                halve_until_small(second, values, networks)?;
            }
        },
    }
    Ok(())
}

impl Piece<'_> {
    /// Whether its letters are values. It is an error if they are neither those nor comparisons.
    fn reads_values(self, values: Option<Values>) -> Result<bool, DefinitionError> {
        let own = match self {
            Self::Rule(rule) => return Ok(rule.pattern().is_none_or(|(_, p)| p.reads_values())),
            Self::Constraint { definition, .. } => definition.signature(values)?,
        };
        if own.orders().is_some() {
            Ok(false)
        } else if own.values().is_some() {
            values.map(|_| true).ok_or(DefinitionError::NeedsValues)
        } else {
            Err(DefinitionError::Malformed(format!(
                "its letters {:?} are neither comparisons nor whole numbers",
                own.alphabet
            )))
        }
    }

    fn refused(self, problem: DefinitionError) -> ModelError {
        let name = match self {
            Self::Constraint { name, .. } => name.into(),
            Self::Rule(rule) => rule.to_string(),
        };
        ModelError::Refused { name, problem }
    }
}

/// The product of `pieces`. It reads `values` if there are any, and otherwise comparisons.
fn product(pieces: &[Piece], values: Option<Values>) -> Result<Network, DefinitionError> {
    let rule = |piece: &Piece| match piece {
        Piece::Rule(rule) => Some(Rule::clone(rule)),
        Piece::Constraint { .. } => None,
    };
    let given = Given::new(values, pieces.iter().filter_map(rule).collect())?;
    let (mut members, mut constraints) = (Vec::new(), Vec::new());
    for piece in pieces {
        if let Piece::Constraint { place, name, definition } = *piece {
            members.push(place);
            constraints.push(Constraint::under(name, definition.clone(), &given)?);
        }
    }
    Network::new(&constraints, members, &given)
}
