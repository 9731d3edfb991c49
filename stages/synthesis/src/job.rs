//! A job: one set of constraints, as the least of its symmetric images.
//!
//! The stages see each result less its baseline, so they work in natural numbers. What a job inherits
//! is brought into those terms here, and what it finds is brought back.

use tsinv_model::internal::{
    Alphabet, Atom, Constraint, DefinitionError, Description, Dfa, Domain, Exactness, Facet,
    Formula, Invariant, Joint, Kind, Limit, LinearSet, MAX_RESULTS, Maximum, Origin, Step, Vector,
    WeightedAutomaton, common_to,
};

use crate::prepared::{Image, Prepared};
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
    /// Its index in [`Symmetry::ALL`].
    pub(crate) symmetry: usize,
    /// For each canonical place, the place that the caller gave the constraint.
    places: Vec<usize>,
    /// In the caller's order.
    domain: Domain,
}

impl<'a> Job<'a> {
    /// The job for one to four `constraints` that can be read together. `inherited` holds the invariants
    /// of its [`parts`](tsinv_model::parts), embedded so that result i is that of constraint i.
    pub fn new(constraints: &[&'a Prepared], inherited: &[Formula]) -> Self {
        let (symmetry, places) = least_image(constraints);
        let mut canonical = vec![0; places.len()];
        for (rank, &place) in places.iter().enumerate() {
            canonical[place] = rank;
        }
        let domain: Domain =
            constraints.iter().map(|prepared| prepared.constraint().baseline()).collect();
        let natural = |formula: &Formula| domain.to_natural().formula(formula).embed(&canonical);
        let mut inherited: Vec<Formula> = inherited.iter().map(natural).collect();
        inherited.retain(|formula| (1..=places.len()).all(|axis| *formula != never_negative(axis)));
        inherited.sort_unstable_by(|a, b| (a.atoms().len(), a).cmp(&(b.atoms().len(), b)));
        inherited.dedup();
        let constraints = places.iter().map(|&place| constraints[place]).collect();
        Self { constraints, inherited, symmetry, places, domain }
    }

    /// The job for `constraints` in this order and through no symmetry. It inherits nothing.
    pub(crate) fn as_it_stands(constraints: &[&'a Prepared]) -> Self {
        let places = (0..constraints.len()).collect();
        Self {
            constraints: constraints.to_vec(),
            symmetry: 0,
            places,
            ..Self::new(constraints, &[])
        }
    }

    /// What identifies the problem. Solve one job of a class and [`orient`](Self::orient) its
    /// result for each of the others.
    pub fn class(&self) -> Class {
        let mut digest = blake3::Hasher::new();
        for place in 0..self.constraints.len() {
            digest.update(&self.image(place).key);
        }
        let names = &[""; MAX_RESULTS][..self.constraints.len()];
        for formula in &self.inherited {
            digest.update(formula.id(names).as_bytes());
        }
        digest.finalize().into()
    }

    /// The constraint at a canonical `place`, through the job's symmetry.
    pub(crate) fn image(&self, place: usize) -> &'a Image {
        &self.constraints[place].images[self.symmetry]
    }

    /// The letters in which its constraints are read together, and the words that are allowed.
    pub(crate) fn words(&self) -> Result<(Alphabet, Option<&'a Dfa>), DefinitionError> {
        let constraints =
            Vec::from_iter(self.constraints.iter().map(|prepared| prepared.constraint()));
        let (given, alphabet) = common_to(&constraints)?;
        let allowed = match constraints.iter().position(|own| *own.alphabet() == alphabet) {
            Some(place) if self.symmetry > 0 => self.image(place).allowed.as_ref(),
            _ => given.allowed(&alphabet)?,
        };
        Ok((alphabet, allowed))
    }

    /// The automaton of its image, over those `alphabet` and `allowed` words.
    pub(crate) fn automaton(
        &self,
        alphabet: &Alphabet,
        allowed: Option<&Dfa>,
    ) -> Result<WeightedAutomaton, Limit> {
        let factor = |place: usize| {
            (self.constraints[place].constraint().own_automaton().0, &self.image(place).automaton)
        };
        let factors = (0..self.constraints.len()).map(factor).collect();
        Joint::of_factors(alphabet, factors, allowed)?.into_reduced()
    }

    /// The maximum that is proposed for each constraint.
    pub(crate) fn maxima(&self) -> Vec<Option<&Maximum>> {
        self.constraints.iter().map(|prepared| prepared.maximum.as_ref()).collect()
    }

    /// Turns the description of the canonical image into that of the caller's constraints.
    pub fn orient(&self, mut description: Description) -> Description {
        if self.constraints.len() == 1 && !self.domain.is_natural() {
            let (formula, proof) = (never_negative(1), vec![Step::Slack(Vector::unit(1))]);
            let (origin, facet) = (Origin::Linear, Facet::NotApplicable);
            description.invariants.push(Invariant { formula, origin, proof, facet });
        }
        description.invariants.iter_mut().for_each(|invariant| self.orient_invariant(invariant));
        description.invariants.sort_by_cached_key(|invariant| {
            let formula = &invariant.formula;
            (formula.kind(), formula.atoms().len(), formula.clone())
        });
        let pieces = description.maximum.iter_mut().flat_map(|maximum| &mut maximum.pieces);
        let families = description.families.iter_mut().map(|family| &mut family.points);
        pieces.chain(families).for_each(|set| self.orient_set(set));
        for refutation in &mut description.refutations {
            refutation.formula = self.oriented_formula(&refutation.formula);
        }
        if let Exactness::Inexact(point) = &mut description.exactness {
            *point = self.domain.to_true().point(&point.embed(&self.places));
        }
        self.orient_words(&mut description);
        description
    }

    /// Its constraints in the caller's order, and what it inherits in their terms.
    pub(crate) fn as_given(&self) -> (Vec<&'a Constraint>, Vec<Formula>) {
        let mut placed = Vec::from_iter(self.places.iter().zip(&self.constraints));
        placed.sort_by_key(|(place, _)| *place);
        let floors = Vec::from_iter((1..=self.places.len()).map(never_negative));
        let inherited = self.inherited.iter().chain(&floors).map(|it| self.oriented_formula(it));
        (placed.iter().map(|(_, prepared)| prepared.constraint()).collect(), inherited.collect())
    }

    fn orient_words(&self, description: &mut Description) {
        // The letters are values if they are for any one constraint.
        let alphabets = self.constraints.iter().map(|prepared| prepared.constraint().alphabet());
        let Some(alphabet) = alphabets.min_by_key(|alphabet| alphabet.is_comparisons()) else {
            return;
        };
        let symmetry = Symmetry::ALL[self.symmetry];
        for family in &mut description.families {
            family.pieces.iter_mut().for_each(|piece| symmetry.apply(piece, alphabet));
            if symmetry.backwards {
                family.pieces.reverse();
                family.points.periods.reverse();
            }
        }
        for refutation in &mut description.refutations {
            symmetry.apply(&mut refutation.word, alphabet);
        }
    }

    fn orient_invariant(&self, invariant: &mut Invariant) {
        let (places, shift) = (&self.places[..], self.domain.to_true());
        let conclusion = shift.atom(invariant.formula.conclusion().embed(places));
        invariant.formula = self.oriented_formula(&invariant.formula);
        for step in &mut invariant.proof {
            match step {
                Step::Slack(form) | Step::Residue(form, _) => {
                    *form = shift.form(&form.embed(places)).0
                }
                Step::Consequence(form, most) => {
                    let (image, gain) = shift.form(&form.embed(places));
                    (*form, *most) = (image, *most + gain);
                }
                Step::Lemmas(lemmas) => {
                    lemmas.iter_mut().for_each(|lemma| *lemma = self.oriented_formula(lemma))
                }
                _ => {}
            }
        }
        // With the baselines a guard may speak of n too, and the formula is then read another way.
        if invariant.formula.conclusion() != conclusion
            || invariant.formula.kind() == Kind::NonLinear
        {
            invariant.facet = Facet::NotApplicable;
        }
        if let Facet::Proved { points, .. } = &mut invariant.facet {
            points.iter_mut().flatten().for_each(|set| self.orient_set(set));
        }
    }

    fn oriented_formula(&self, formula: &Formula) -> Formula {
        self.domain.to_true().formula(&formula.embed(&self.places))
    }

    fn orient_set(&self, set: &mut LinearSet) {
        let (LinearSet { base, periods }, shift) = (set.embed(&self.places), self.domain.to_true());
        *set = LinearSet {
            base: shift.point(&base),
            periods: periods.iter().map(|period| shift.step(period)).collect(),
        };
    }
}

/// The invariant that states the baseline of the result along `axis`. The stages take it for granted,
/// and a reader must be told.
fn never_negative(axis: usize) -> Formula {
    Formula::new([Atom::at_most(Vector::unit(axis), -1)])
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
