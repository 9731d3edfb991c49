//! A constraint as its jobs see it: less its baseline, and through each symmetry.
//!
//! Each job is solved as the least of its images, which are compared by their reduced automata. So
//! symmetric jobs become the same problem, as do jobs whose constraints differ only in name, such as
//! `max_max_increasing` and `max_max_increasing_sequence`. A result still depends on nothing but the
//! job's own definitions, whichever of them is solved first. The allowed words are mapped along with
//! the pattern, so rules need not be symmetric themselves.

use std::sync::{Arc, OnceLock};

use tsinv_model::internal::{
    Aggregator, Alphabet, Atom, Constraint, Definition, Dfa, Domain, Maximum, Places, Vector,
    WeightedAutomaton,
};

use crate::automata::atoms::AtomAutomata;
use crate::automata::loss::Loss;
use crate::maximum;
use crate::settings::{Method, Settings};
use crate::symmetry::Symmetry;

/// A constraint seen through one symmetry.
#[derive(Debug)]
pub struct Image {
    /// Images with one key are the same to every stage.
    pub key: [u8; 32],
    /// Over the letters of its definition, and with no rule applied. Its paths weigh n and the result
    /// less its baseline, which is a natural number.
    pub automaton: WeightedAutomaton,
    /// The images of the allowed words over the constraint's alphabet, or `None` if all are allowed.
    pub allowed: Option<Dfa>,
    pub atom_automata: AtomAutomata,
}

/// A constraint with its images under the symmetries. Prepare it once for all its jobs.
#[derive(Debug)]
pub struct Prepared {
    constraint: Constraint,
    /// Those under the first one, two or four of [`Symmetry::ALL`].
    pub(crate) images: Vec<Arc<Image>>,
    /// That of the result less its baseline. It is the same for every image.
    pub(crate) maximum: Option<Maximum>,
    /// Derived when it is first needed.
    loss: OnceLock<Option<Loss>>,
}

impl Prepared {
    /// Derives the images of `constraint`.
    pub fn new(constraint: Constraint, settings: &Settings) -> Self {
        // The paper's digraph depends on the direction of reading, so its method gets no symmetry.
        let images = if settings.method == Method::Exact { images(&constraint) } else { None };
        let images = images.unwrap_or_else(|| vec![Arc::new(Image::as_it_stands(&constraint))]);
        let automaton = less_baseline(&constraint, constraint.automaton());
        let maximum =
            maximum::propose(&automaton, &mut settings.stage_budget()).map(|found| found.0);
        Self { constraint, images, maximum, loss: OnceLock::new() }
    }

    /// The loss automaton of the constraint itself, if it has one.
    pub(crate) fn loss(&self) -> Option<&Loss> {
        self.loss.get_or_init(|| Loss::of(&self.constraint, self.maximum.as_ref()?).ok()).as_ref()
    }

    /// The constraint itself.
    pub fn constraint(&self) -> &Constraint {
        &self.constraint
    }
}

fn less_baseline(constraint: &Constraint, automaton: &WeightedAutomaton) -> WeightedAutomaton {
    Domain::of(&[constraint]).to_natural().automaton(automaton)
}

/// The guard that the result of `constraint`, less its baseline, is not what it is with no match.
pub fn non_default(constraint: &Constraint) -> Atom {
    let result = Vector::unit(1);
    let above = match constraint.function().definition() {
        Definition::Automaton(automaton) => {
            return Atom::at_least(result, automaton.registers[automaton.main()].initial + 1);
        }
        Definition::Measure(measure) if measure.aggregator == Aggregator::Min => {
            measure.with_no_match(constraint.given().range())
        }
        Definition::Measure(_) => None,
    };
    above.map_or(Atom::at_least(result, 1), |line| {
        let below = Atom::at_most(result - Vector::LENGTH * line.slope, line.constant - 1);
        Domain::of(&[constraint]).to_natural().atom(below)
    })
}

/// The images of a measure, unless one is too large. Rules on values get none, since their automata
/// grow too much when they are read backwards.
fn images(constraint: &Constraint) -> Option<Vec<Arc<Image>>> {
    let (measure, given) = (constraint.measure()?, constraint.given());
    let is_placed = constraint.function().matcher().is_some_and(|m| m.places() != Places::ALL);
    if is_placed || !(given.rules().is_empty() || constraint.alphabet().is_comparisons()) {
        return None;
    }
    let symmetries = &Symmetry::ALL[..if measure.feature.reads_values() { 2 } else { 4 }];
    let mut images: Vec<Arc<Image>> = Vec::new();
    for &symmetry in symmetries {
        let image = Image::under(symmetry, constraint)?;
        let same = images.iter().find(|known| known.key == image.key).cloned();
        images.push(same.unwrap_or_else(|| Arc::new(image)));
    }
    // Those that compute one function share the automaton with the least key.
    let least_alike = |image: &Arc<Image>| {
        let alike = images.iter().filter(|other| other.key < image.key && other.is_like(image));
        alike.min_by_key(|other| other.key).unwrap_or(image).clone()
    };
    Some(images.iter().map(least_alike).collect())
}

impl Image {
    fn as_it_stands(constraint: &Constraint) -> Self {
        let automaton = less_baseline(constraint, constraint.own_automaton().1);
        Self {
            key: constraint.fingerprint(),
            automaton,
            allowed: None,
            atom_automata: AtomAutomata::default(),
        }
    }

    fn under(symmetry: Symmetry, constraint: &Constraint) -> Option<Self> {
        let (function, alphabet) = (constraint.function(), constraint.alphabet());
        let automaton = match function.matcher() {
            Some(matcher) if symmetry != Symmetry::ALL[0] => {
                let language = symmetry.language(matcher.language(), &matcher.alphabet()).ok()?;
                less_baseline(constraint, &function.with_language(language).automaton().ok()?.0)
            }
            _ => less_baseline(constraint, constraint.own_automaton().1),
        };
        let allowed = constraint.given().allowed(alphabet).ok()?;
        let allowed = allowed.map(|allowed| symmetry.image(allowed, alphabet)).transpose().ok()?;
        let key = key(constraint, &automaton, allowed.as_ref());
        Some(Self { key, automaton, allowed, atom_automata: AtomAutomata::default() })
    }

    /// Whether the two give each word the same result, and allow the same words.
    fn is_like(&self, other: &Self) -> bool {
        self.allowed == other.allowed && self.automaton.same_function(&other.automaton) == Ok(true)
    }
}

/// A digest of all that the stages take from an image of `constraint`.
fn key(constraint: &Constraint, automaton: &WeightedAutomaton, allowed: Option<&Dfa>) -> [u8; 32] {
    let (guard, letters) =
        (non_default(constraint), |alphabet: &Alphabet| alphabet.values().map_or(0, <[_]>::len));
    let mut numbers = vec![
        i64::from(constraint.is_exact()),
        letters(constraint.own_automaton().0) as i64,
        letters(constraint.alphabet()) as i64,
        automaton.initial().len() as i64,
        automaton.arcs().len() as i64,
    ];
    numbers.extend(
        guard.as_lower_bound().into_iter().flat_map(|(form, least)| [form[0], form[1], least]),
    );
    for &(state, weight) in automaton.initial() {
        numbers.extend([state as i64, weight[0], weight[1]]);
    }
    for arc in automaton.arcs() {
        numbers.extend([
            arc.from as i64,
            arc.letter.into(),
            arc.to as i64,
            arc.weight[0],
            arc.weight[1],
        ]);
    }
    numbers.extend(
        automaton.states().map(|q| automaton.accepting(q).map_or(i64::MIN, |weight| weight[1])),
    );
    let mut bytes = Vec::from_iter(allowed.map(Dfa::fingerprint).unwrap_or_default());
    bytes.extend(numbers.into_iter().flat_map(i64::to_le_bytes));
    blake3::hash(&bytes).into()
}
