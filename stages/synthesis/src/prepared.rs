//! Swapping `<` with `>`, and reading a signature backwards, map many jobs onto each other.
//!
//! Each job is solved as the least of its images, which are compared by their minimal automata. So
//! symmetric jobs become the same problem, and a result still depends on nothing but the job's own
//! definitions, whichever of them is solved first. The allowed signatures are mapped along with the
//! pattern, so rules need not be symmetric themselves.

use std::sync::{Arc, OnceLock};

use tsinv_model::Feature;
use tsinv_model::internal::{
    Constraint, DefinitionError, Dfa, Language, Limit, Maximum, Product, Signature,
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
    /// Images with one key have the same automaton.
    pub key: [u8; 32],
    /// `None` for a constraint that uses no symmetry, and is taken as it stands.
    pub factor: Option<Factor>,
    pub atom_automata: AtomAutomata,
}

/// The automaton of a pattern of comparisons, and the signatures that are allowed.
#[derive(Debug)]
pub struct Factor {
    pub automaton: WeightedAutomaton,
    /// `None` if all are.
    pub allowed: Option<Dfa>,
}

/// The automata of a job's constraints, over one alphabet, before they are multiplied.
pub struct Factors {
    pub signature: Signature,
    /// For each constraint, an automaton whose paths weigh (n, R). It knows nothing of the rules.
    pub automata: Vec<WeightedAutomaton>,
    /// The words that the values and the rules allow, or `None` if all are.
    pub allowed: Option<Dfa>,
}

impl Factors {
    /// Those of `constraints` as they stand, with no symmetry.
    pub fn of(constraints: &[&Constraint]) -> Result<Self, DefinitionError> {
        let product = Product::of(constraints)?;
        Ok(Self {
            signature: product.signature().clone(),
            automata: product.factors().to_vec(),
            allowed: product.allowed().cloned(),
        })
    }

    /// The exact automaton, whose accepting paths weigh the feasible points.
    pub fn product(&self) -> Result<WeightedAutomaton, Limit> {
        WeightedAutomaton::exact_product(&Vec::from_iter(&self.automata), self.allowed.as_ref())
    }
}

/// A constraint with its images under the symmetries. Prepare it once for all its jobs.
#[derive(Debug)]
pub struct Prepared {
    constraint: Constraint,
    /// In the order of [`Symmetry::ALL`]; only the identity where symmetry is not used.
    pub(crate) images: Vec<Arc<Image>>,
    /// The same for every image.
    pub(crate) maximum: Option<Maximum>,
    /// Derived when it is first needed.
    loss: OnceLock<Option<Loss>>,
}

impl Prepared {
    /// Derives the images of `constraint`.
    pub fn new(constraint: Constraint, settings: &Settings) -> Self {
        // The paper's digraph depends on the direction of reading, so its method gets no symmetry.
        let images = if settings.method == Method::Exact { images(&constraint) } else { None };
        let as_it_stands = || vec![Arc::new(Image::new(constraint.fingerprint(), None))];
        let images = images.unwrap_or_else(as_it_stands);
        let proposal = maximum::propose(constraint.automaton(), &mut settings.stage_budget());
        let maximum = proposal.map(|(maximum, _)| maximum);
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

/// The four images, if `constraint` and its rules read comparisons and the images are not too large.
fn images(constraint: &Constraint) -> Option<Vec<Arc<Image>>> {
    let ((feature, language), given) = (constraint.language()?, constraint.given());
    let allowed =
        if given.assumes_nothing() { None } else { Some(given.allowed_comparisons().ok()??) };
    let mut images: Vec<Arc<Image>> = Vec::new();
    for symmetry in Symmetry::ALL {
        images.push(image(symmetry, feature, language, allowed, &images).ok()?);
    }
    // Those that compute one function share the automaton with the least key.
    let least_alike = |image: &Arc<Image>| {
        let alike = images.iter().filter(|other| other.key < image.key && other.is_like(image));
        alike.min_by_key(|other| other.key).unwrap_or(image).clone()
    };
    Some(images.iter().map(least_alike).collect())
}

/// The image under `symmetry`, which is shared if it is one of those `known`.
fn image(
    symmetry: Symmetry,
    feature: Feature,
    language: &Language,
    allowed: Option<&Dfa>,
    known: &[Arc<Image>],
) -> Result<Arc<Image>, Limit> {
    // Only the sum of the two trims matters to a width, and neither does to a count.
    let before = if feature == Feature::Width { language.before + language.after } else { 0 };
    let language = Language { dfa: symmetry.image(&language.dfa)?, before, after: 0 };
    let allowed = allowed.map(|allowed| symmetry.image(allowed)).transpose()?;
    let mut key = language.fingerprint(feature);
    if let Some(allowed) = &allowed {
        key = blake3::hash(&[key, allowed.fingerprint()].concat()).into();
    }
    if let Some(same) = known.iter().find(|image| image.key == key) {
        return Ok(same.clone());
    }
    let factor = Some(Factor { automaton: language.weighted(feature)?, allowed });
    Ok(Arc::new(Image::new(key, factor)))
}

impl Image {
    fn new(key: [u8; 32], factor: Option<Factor>) -> Self {
        Self { key, factor, atom_automata: AtomAutomata::default() }
    }

    /// Whether the two give each word the same result, and allow the same words.
    fn is_like(&self, other: &Self) -> bool {
        self.factor.as_ref().zip(other.factor.as_ref()).is_some_and(|(own, other)| {
            own.allowed == other.allowed
                && own.automaton.same_function(&other.automaton) == Ok(true)
        })
    }
}
