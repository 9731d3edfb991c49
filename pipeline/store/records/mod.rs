//! What a database stores of definitions and descriptions. These types are frozen, so that those
//! which the program works with can change.
//!
//! The released [`tsinv_model::Description`] is the record of formats 1 and 2. Whatever it can say
//! is still stored in it, so such databases keep their bytes. Anything else is a record of format 3.

mod certificates;

use anyhow::Result;
use serde::{Deserialize, Serialize};
use tsinv_model::internal::{
    Atom, Definition, Description, Exactness, Facet, Family, Formula, Invariant, Letter,
    MAX_STORED, Maximum, Measure, Origin, Pattern, Refutation, RegisterAutomaton, Signs, Step,
    Tally, Vector,
};

use self::certificates::{StoredCertificate, StoredProduct};
use super::codec;
use crate::names::Named;

/// The first byte of a record of format 3. No encoded number starts with it, so no older record does.
const FORMAT_3: u8 = 255;

pub fn encode(description: &Description) -> Vec<u8> {
    match tsinv_model::Description::try_from(description.clone()) {
        Ok(old) => codec::encode(&old),
        Err(_) => [vec![FORMAT_3], codec::encode(&StoredDescription::from(description))].concat(),
    }
}

pub fn decode(bytes: &[u8]) -> Result<Description> {
    match bytes {
        [FORMAT_3, rest @ ..] => Ok(codec::decode::<StoredDescription>(rest)?.into()),
        _ => Ok(codec::decode::<tsinv_model::Description>(bytes)?.into()),
    }
}

#[derive(Serialize, Deserialize)]
struct StoredDescription {
    invariants: Vec<(StoredFormula, StoredOrigin, Vec<StoredStep>, Facet)>,
    maximum: Option<Maximum>,
    families: Vec<Family>,
    exactness: Exactness,
    refutations: Vec<(StoredFormula, Vec<Letter>)>,
    tally: Tally,
    products: Vec<StoredProduct>,
}

/// The results that can be negative, the first atom and the others.
#[derive(Serialize, Deserialize)]
struct StoredFormula(Signs, Atom, Vec<Atom>);

/// A variant is stored by its place, so a new one goes last.
#[derive(Serialize, Deserialize)]
enum StoredOrigin {
    Maximum,
    Linear,
    Mined,
    Completed,
}

/// A variant is stored by its place, so a new one goes last.
#[derive(Serialize, Deserialize)]
enum StoredStep {
    Unknown(u32),
    Slack(Vector),
    Residue(Vector, Number),
    Consequence(Vector, Number),
    Lemmas(Vec<StoredFormula>),
    Cases(StoredCertificate),
}

/// A number that is too small to make the checker's arithmetic overflow.
#[derive(Serialize, Deserialize)]
#[serde(try_from = "i64")]
struct Number(i64);

impl TryFrom<i64> for Number {
    type Error = String;

    fn try_from(number: i64) -> Result<Self, String> {
        let problem = || format!("the number {number} is beyond ±{MAX_STORED}, which is the limit");
        (number.unsigned_abs() <= MAX_STORED).then_some(Self(number)).ok_or_else(problem)
    }
}

fn all<A, B: From<A>>(items: impl IntoIterator<Item = A>) -> Vec<B> {
    items.into_iter().map(B::from).collect()
}

impl From<&Description> for StoredDescription {
    fn from(description: &Description) -> Self {
        let Description { invariants, maximum, families, exactness, refutations, tally, products } =
            description;
        let invariant = |Invariant { formula, origin, proof, facet }: &Invariant| {
            (formula.into(), (*origin).into(), all(proof), facet.clone())
        };
        Self {
            invariants: invariants.iter().map(invariant).collect(),
            maximum: maximum.clone(),
            families: families.clone(),
            exactness: *exactness,
            refutations: refutations
                .iter()
                .map(|r| ((&r.formula).into(), r.word.clone()))
                .collect(),
            tally: *tally,
            products: all(products),
        }
    }
}

impl From<StoredDescription> for Description {
    fn from(stored: StoredDescription) -> Self {
        let StoredDescription {
            invariants,
            maximum,
            families,
            exactness,
            refutations,
            tally,
            products,
        } = stored;
        let invariant = |(formula, origin, proof, facet)| Invariant {
            formula: Formula::from(formula),
            origin: Origin::from(origin),
            proof: all(proof),
            facet,
        };
        let refutation = |(formula, word)| Refutation { formula: Formula::from(formula), word };
        let invariants = invariants.into_iter().map(invariant).collect();
        let refutations = refutations.into_iter().map(refutation).collect();
        let products = all(products);
        Self { invariants, products, maximum, families, exactness, refutations, tally }
    }
}

impl From<&Formula> for StoredFormula {
    fn from(formula: &Formula) -> Self {
        Self(formula.signs(), formula.atoms()[0], formula.atoms()[1..].to_vec())
    }
}

impl From<StoredFormula> for Formula {
    fn from(StoredFormula(signs, first, others): StoredFormula) -> Self {
        Self::with_signs(signs, [first].into_iter().chain(others))
    }
}

impl From<Origin> for StoredOrigin {
    fn from(origin: Origin) -> Self {
        match origin {
            Origin::Maximum => Self::Maximum,
            Origin::Linear => Self::Linear,
            Origin::Mined => Self::Mined,
            Origin::Completed => Self::Completed,
        }
    }
}

impl From<StoredOrigin> for Origin {
    fn from(origin: StoredOrigin) -> Self {
        match origin {
            StoredOrigin::Maximum => Self::Maximum,
            StoredOrigin::Linear => Self::Linear,
            StoredOrigin::Mined => Self::Mined,
            StoredOrigin::Completed => Self::Completed,
        }
    }
}

impl From<&Step> for StoredStep {
    fn from(step: &Step) -> Self {
        match *step {
            Step::Unknown(rule) => Self::Unknown(rule),
            Step::Slack(form) => Self::Slack(form),
            Step::Residue(form, modulus) => Self::Residue(form, Number(modulus)),
            Step::Consequence(form, most) => Self::Consequence(form, Number(most)),
            Step::Lemmas(ref cited) => Self::Lemmas(all(cited)),
            Step::Cases(ref certificate) => Self::Cases(certificate.into()),
        }
    }
}

impl From<StoredStep> for Step {
    fn from(step: StoredStep) -> Self {
        match step {
            StoredStep::Unknown(rule) => Self::Unknown(rule),
            StoredStep::Slack(form) => Self::Slack(form),
            StoredStep::Residue(form, Number(modulus)) => Self::Residue(form, modulus),
            StoredStep::Consequence(form, Number(most)) => Self::Consequence(form, most),
            StoredStep::Lemmas(cited) => Self::Lemmas(all(cited)),
            StoredStep::Cases(certificate) => Self::Cases(certificate.into()),
        }
    }
}

/// Reads and writes the constraints of a manifest.
pub(super) mod constraints {
    use serde::{Deserialize, Deserializer, Serializer};

    use super::{Named, StoredConstraint, all};

    pub fn serialize<S: Serializer>(constraints: &[Named], out: S) -> Result<S::Ok, S::Error> {
        out.collect_seq(constraints.iter().map(StoredConstraint::from))
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(input: D) -> Result<Vec<Named>, D::Error> {
        Vec::<StoredConstraint>::deserialize(input).map(all)
    }
}

#[derive(Serialize, Deserialize)]
struct StoredConstraint {
    name: String,
    definition: StoredDefinition,
}

#[derive(Serialize, Deserialize)]
enum StoredDefinition {
    Pattern(tsinv_model::Feature, Pattern),
    Automaton(RegisterAutomaton),
    /// From format 3 on: any measure that `Pattern` cannot say.
    Measure(Measure),
}

impl From<&Named> for StoredConstraint {
    fn from(Named { name, definition }: &Named) -> Self {
        let definition = match (definition.clone().try_into(), definition.clone()) {
            (Ok(tsinv_model::Definition::Pattern(feature, pattern)), _) => {
                StoredDefinition::Pattern(feature, pattern)
            }
            (_, Definition::Automaton(automaton)) => StoredDefinition::Automaton(automaton),
            (_, Definition::Measure(measure)) => StoredDefinition::Measure(measure),
        };
        Self { name: name.clone(), definition }
    }
}

impl From<StoredConstraint> for Named {
    fn from(StoredConstraint { name, definition }: StoredConstraint) -> Self {
        let definition = match definition {
            StoredDefinition::Pattern(feature, pattern) => {
                tsinv_model::Definition::Pattern(feature, pattern).into()
            }
            StoredDefinition::Automaton(automaton) => Definition::Automaton(automaton),
            StoredDefinition::Measure(measure) => Definition::Measure(measure),
        };
        Self { name, definition }
    }
}
