//! A job: one set of constraints, as the least of its symmetric images.

use tsinv_model::internal::{
    DefinitionError, Description, Exactness, Facet, Formula, Limit, MAX_RESULTS, Maximum,
    Signature, Step, WeightedAutomaton,
};

use crate::intersect::prover::Intersector;
use crate::prepared::{Factor, Factors, Prepared};
use crate::symmetry::Symmetry;

/// Jobs of one class, under the same settings, have the same solution.
pub type Class = [u8; 32];

/// The problem of describing some constraints together.
#[derive(Debug)]
pub struct Job<'a> {
    /// In canonical order.
    pub(crate) constraints: Vec<&'a Prepared>,
    /// Over the canonical order, sorted.
    pub(crate) inherited: Vec<Formula>,
    symmetry: usize,
    /// For each canonical place, the place that the caller gave the constraint.
    places: Vec<usize>,
}

impl<'a> Job<'a> {
    /// The job for one to four `constraints` that form a [`Product`](tsinv_model::Product). `inherited` holds the invariants
    /// of its [`parts`](tsinv_model::parts), embedded so that result i is that of constraint i.
    pub fn new(constraints: &[&'a Prepared], inherited: &[Formula]) -> Self {
        let (symmetry, places) = least_image(constraints);
        let mut canonical = vec![0; places.len()];
        for (rank, &place) in places.iter().enumerate() {
            canonical[place] = rank;
        }
        let mut inherited: Vec<Formula> =
            inherited.iter().map(|formula| formula.embed(&canonical)).collect();
        inherited.sort_unstable_by(|a, b| (a.atoms().len(), a).cmp(&(b.atoms().len(), b)));
        inherited.dedup();
        Self {
            constraints: places.iter().map(|&place| constraints[place]).collect(),
            inherited,
            symmetry,
            places,
        }
    }

    /// What identifies the problem. Solve one job of a class and [`orient`](Self::orient) its
    /// result for each of the others.
    pub fn class(&self) -> Class {
        let mut digest = blake3::Hasher::new();
        for prepared in &self.constraints {
            digest.update(&prepared.images[self.symmetry].key);
        }
        let names = &[""; MAX_RESULTS][..self.constraints.len()];
        for formula in &self.inherited {
            digest.update(formula.id(names).as_bytes());
        }
        digest.finalize().into()
    }

    /// The automata of the canonical image: one for each constraint, and their product.
    pub(crate) fn automata(&self) -> Result<(Factors, WeightedAutomaton), Limit> {
        let factors = self.factors()?;
        let product = factors.product()?;
        Ok((factors, product))
    }

    fn factors(&self) -> Result<Factors, Limit> {
        let images = self.constraints.iter().map(|prepared| &*prepared.images[self.symmetry]);
        let factors: Option<Vec<&Factor>> = images.map(|image| image.factor.as_ref()).collect();
        if let Some(factors) = factors {
            return Ok(Factors {
                signature: Signature::comparisons(),
                automata: factors.iter().map(|factor| factor.automaton.clone()).collect(),
                allowed: factors[0].allowed.clone(),
            });
        }
        let constraints: Vec<_> = self.constraints.iter().map(|p| p.constraint()).collect();
        Factors::of(&constraints).map_err(|error| match error {
            DefinitionError::TooLarge(limit) => limit,
            error => panic!("these constraints cannot share a job: {error}"),
        })
    }

    /// The maximum that is proposed for each constraint.
    pub(crate) fn maxima(&self) -> Vec<Option<&Maximum>> {
        self.constraints.iter().map(|prepared| prepared.maximum.as_ref()).collect()
    }

    pub(crate) fn intersector<'f>(&'f self, factors: &'f Factors) -> Intersector<'f> {
        Intersector::new(&self.constraints, self.symmetry, factors)
    }

    /// Turns the description of the canonical image into the description of the caller's constraints.
    pub fn orient(&self, mut description: Description) -> Description {
        let (symmetry, places) = (Symmetry::ALL[self.symmetry], &self.places[..]);
        for invariant in &mut description.invariants {
            invariant.formula = invariant.formula.embed(places);
            invariant.proof.iter_mut().for_each(|step| embed_step(step, places));
            if let Facet::Proved { points, .. } = &mut invariant.facet {
                points.iter_mut().flatten().for_each(|set| *set = set.embed(places));
            }
        }
        description.invariants.sort_by_cached_key(|invariant| {
            let formula = &invariant.formula;
            (formula.kind(), formula.atoms().len(), formula.clone())
        });
        for family in &mut description.families {
            family.points = family.points.embed(places);
            family.pieces.iter_mut().for_each(|piece| symmetry.apply(piece));
            if symmetry.reverse {
                family.pieces.reverse();
                family.points.periods.reverse();
            }
        }
        for refutation in &mut description.refutations {
            refutation.formula = refutation.formula.embed(places);
            symmetry.apply(&mut refutation.word);
        }
        if let Exactness::Inexact(point) = &mut description.exactness {
            *point = point.embed(places);
        }
        description
    }
}

/// The symmetry under which the sorted keys of `constraints` are least, and their places in that
/// order.
fn least_image(constraints: &[&Prepared]) -> (usize, Vec<usize>) {
    let arranged = |symmetry: usize| {
        let key = |place: usize| constraints[place].images[symmetry].key;
        let mut places: Vec<usize> = (0..constraints.len()).collect();
        places.sort_by_key(|&place| key(place));
        let keys: Vec<Class> = places.iter().map(|&place| key(place)).collect();
        (keys, symmetry, places)
    };
    let symmetries = constraints.iter().map(|prepared| prepared.images.len()).min().unwrap_or(1);
    let (_, symmetry, places) = (1..symmetries).map(arranged).fold(arranged(0), Ord::min);
    (symmetry, places)
}

fn embed_step(step: &mut Step, places: &[usize]) {
    match step {
        Step::Slack(form) | Step::Residue(form, _) | Step::Consequence(form, _) => {
            *form = form.embed(places);
        }
        Step::Lemmas(lemmas) => lemmas.iter_mut().for_each(|lemma| *lemma = lemma.embed(places)),
        Step::Unknown(_) => {}
    }
}
