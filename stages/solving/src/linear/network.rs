//! A network: one automaton for some pieces of a model.

use rustc_hash::FxHashMap;
use tsinv_model::internal::{
    Alphabet, Arc, Constraint, Dfa, Form, Joint, Letter, Limit, Linear, Mark, StateId,
    WeightedAutomaton,
};

use super::series::Series;

/// An automaton with more arcs takes longer to reduce than to use.
const MOST_ARCS_TO_REDUCE: usize = 100_000;

/// Something that needs an automaton.
pub(super) struct Piece {
    /// What an error calls it.
    pub name: String,
    pub reads_values: bool,
    pub content: Content,
}

pub(super) enum Content {
    /// The result with this number, which is the weight of a path.
    Weight(usize, Box<Constraint>),
    /// The words that some rules allow, and whether one of them bounds a count of the whole series.
    Words { alphabet: Alphabet, words: Dfa, counts: bool },
    /// The marks with this number.
    Marks(usize, Alphabet, WeightedAutomaton<Mark>),
}

/// What an axis of the weights says.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Axis {
    Length,
    Result(usize),
    /// Whether a core opens, in the marks with this number.
    Opens(usize),
    /// How many cores hold the value.
    Inside(usize),
}

pub(super) struct Network {
    /// The three comparisons, or all values.
    pub alphabet: Alphabet,
    pub automaton: WeightedAutomaton<Form>,
    pub axes: Vec<Axis>,
    /// For each letter, the first that has the same arcs. For `nb_on` on 0..99 that is 0 or 1.
    pub classes: Vec<Letter>,
    /// Whether its states hold a count.
    pub counts: bool,
}

impl Network {
    /// The product of `pieces`, whose letters must follow from those of `alphabet`.
    pub fn of(pieces: &[&Piece], alphabet: &Alphabet) -> Result<Self, Limit> {
        let (mut axes, mut constraints) = (vec![Axis::Length], Vec::new());
        for piece in pieces {
            if let Content::Weight(number, constraint) = &piece.content {
                axes.push(Axis::Result(*number));
                constraints.push(&**constraint);
            }
        }
        let mut automaton = Joint::<Form>::over(alphabet, &constraints, None)?.automaton().clone();
        for piece in pieces {
            if let Content::Words { alphabet: own, words, .. } = &piece.content {
                let words = words.weighted((), ())?;
                automaton = automaton.times(&*words.reading(own, alphabet)?, |w, ()| w.clone())?;
                if automaton.arcs().len() <= MOST_ARCS_TO_REDUCE {
                    automaton = automaton.reduced()?;
                }
            }
        }
        // Marks come last, since to reduce an automaton moves its weights along the paths.
        for piece in pieces {
            if let Content::Marks(number, own, cores) = &piece.content {
                let axis = axes.len();
                axes.extend([Axis::Opens(*number), Axis::Inside(*number)]);
                automaton = automaton.times(&*cores.reading(own, alphabet)?, |weight, mark| {
                    weight.with(axis, mark.opens.into()).with(axis + 1, mark.inside.into())
                })?;
            }
        }
        let mut arcs = vec![Vec::new(); alphabet.names().len()];
        for arc in automaton.arcs() {
            arcs[usize::from(arc.letter)].push((arc.from, arc.to, &arc.weight));
        }
        arcs.iter_mut().for_each(|arcs| arcs.sort_unstable());
        let counts =
            pieces.iter().any(|p| matches!(p.content, Content::Words { counts: true, .. }));
        Ok(Self { alphabet: alphabet.clone(), classes: classes(arcs), automaton, axes, counts })
    }

    /// Sees that `series` has the indicators of its letters.
    pub fn prepare(&self, series: &mut Series) {
        if self.alphabet.values().is_some() {
            series.tell_apart(&self.classes);
        }
    }

    /// How many kinds of letter it tells apart.
    pub fn distinct_letters(&self) -> usize {
        (0..=Letter::MAX).zip(&self.classes).filter(|&(letter, &class)| letter == class).count()
    }

    /// The arcs that leave `state`, for the first letter of each class.
    pub fn leaving(&self, state: StateId) -> impl Iterator<Item = Arc<Form>> {
        let arcs = self.automaton.leaving(state).iter();
        arcs.filter(|arc| self.classes[usize::from(arc.letter)] == arc.letter).cloned()
    }
}

/// For each letter, the first whose behaviour is the same.
pub(super) fn classes<T: Eq + std::hash::Hash>(
    behaviours: impl IntoIterator<Item = T>,
) -> Vec<Letter> {
    let mut first_with = FxHashMap::default();
    let letters = behaviours.into_iter().zip(0..=Letter::MAX);
    letters.map(|(behaviour, letter)| *first_with.entry(behaviour).or_insert(letter)).collect()
}
