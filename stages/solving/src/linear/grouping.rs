//! Chooses which pieces share a network.
//!
//! One network for all is best while it is small, since its flow knows how the results limit each
//! other. With few values it reads the values themselves, even for patterns of comparisons. That
//! takes more arcs, but then the flow also knows what a shape costs.
//!
//! Otherwise those that read values part from those that read comparisons, and a group that is still
//! too large is halved. The networks then meet only in the series.
//!
//! A sum over single values, such as the number of night shifts, gains nothing from a shared flow.
//! Like a rule on neighbours, it joins one only if that then tells no more values apart.

use tsinv_model::internal::{Alphabet, Values};

use super::layers::Layers;
use super::limits::{MAX_SIZE, ModelError};
use super::network::{Content, Network, Piece};

/// The most arcs in a layer of a network that can be split, on average.
const MOST_ARCS: usize = 1000;
/// The most arcs in all layers of a network that reads values for all, unless there are only two.
const MOST_ARCS_FOR_FEW_VALUES: usize = 100_000;

/// One network on the `values` for all `pieces` that gain from it, and perhaps for the `optional`
/// ones, if that is small.
pub(super) fn together(
    pieces: &[&Piece],
    optional: &[Piece],
    values: Values,
    length: usize,
) -> Option<Vec<Layers>> {
    let (alphabet, most_arcs) = match values.count() {
        ..=2 => (values.alphabet(), most_arcs(length)),
        _ => (values.alphabet(), most_arcs(length).min(MOST_ARCS_FOR_FEW_VALUES)),
    };
    let (loose, bound): (Vec<&Piece>, Vec<&Piece>) = pieces.iter().partition(|p| has_no_memory(p));
    let lean = Network::of(&bound, &alphabet).ok()?;
    if !loose.is_empty() || !optional.is_empty() {
        let all: Vec<&Piece> = pieces.iter().copied().chain(optional).collect();
        if let Ok(full) = Network::of(&all, &alphabet)
            && full.distinct_letters() <= lean.distinct_letters()
        {
            return Some(vec![Layers::of(full, length, most_arcs).ok()?]);
        }
    }
    let mut networks = vec![Layers::of(lean, length, most_arcs).ok()?];
    for piece in loose {
        networks.push(alone(piece, Some(values), length).ok()?);
    }
    Some(networks)
}

/// Networks that hold each of `pieces` once. There must be `values` if one reads them.
pub(super) fn apart(
    pieces: &[&Piece],
    values: Option<Values>,
    length: usize,
) -> Result<Vec<Layers>, ModelError> {
    let mut networks = Vec::new();
    let (loose, bound): (Vec<&Piece>, Vec<&Piece>) = pieces.iter().partition(|p| has_no_memory(p));
    let (of_values, of_comparisons): (Vec<_>, Vec<_>) = bound.iter().partition(|p| p.reads_values);
    for group in [&of_comparisons[..], &of_values].into_iter().chain(loose.chunks(1)) {
        halve_until_small(group, values, length, &mut networks)?;
    }
    Ok(networks)
}

/// The network of one piece, however large.
pub(super) fn alone(
    piece: &Piece,
    values: Option<Values>,
    length: usize,
) -> Result<Layers, ModelError> {
    let network = Network::of(&[piece], &alphabet(piece, values));
    Layers::of(network.map_err(|limit| ModelError::refused(&piece.name, limit))?, length, MAX_SIZE)
}

fn halve_until_small(
    pieces: &[&Piece],
    values: Option<Values>,
    length: usize,
    networks: &mut Vec<Layers>,
) -> Result<(), ModelError> {
    match pieces {
        [] => {}
        [piece] => networks.push(alone(piece, values, length)?),
        [first, ..] => {
            let network = Network::of(pieces, &alphabet(first, values)).ok();
            match network.and_then(|network| Layers::of(network, length, most_arcs(length)).ok()) {
                Some(layers) => networks.push(layers),
                None => {
                    let (first, second) = pieces.split_at(pieces.len() / 2);
                    halve_until_small(first, values, length, networks)?;
                    halve_until_small(second, values, length, networks)?;
                }
            }
        }
    }
    let arcs: usize = networks.iter().map(Layers::arcs).sum();
    if arcs > MAX_SIZE {
        return Err(ModelError::TooLarge { arcs: arcs.div_ceil(length), length });
    }
    Ok(())
}

fn most_arcs(length: usize) -> usize {
    (MOST_ARCS * length).min(MAX_SIZE)
}

fn alphabet(piece: &Piece, values: Option<Values>) -> Alphabet {
    values.filter(|_| piece.reads_values).map_or_else(Alphabet::comparisons, Values::alphabet)
}

fn has_no_memory(piece: &Piece) -> bool {
    matches!(&piece.content, Content::Weight(_, constraint)
        if piece.reads_values && constraint.own_automaton().1.states().len() == 1)
}
