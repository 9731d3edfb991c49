//! From a hole to a formula that excludes it, and that no short series breaks.
//!
//! A *fact* is something simple that holds at the hole, such as R1 - R2 >= 1. A few facts that no
//! feasible point has together are a conjecture. Each bound in it is then loosened as far as the
//! feasible points allow.
//!
//! For `max_width_peak` and `sum_width_peak`, (n, R1, R2) = (5, 0, 3) has the facts R1 <= 0 and
//! R2 >= 3, which no series has together. The second loosens to R2 >= 1, which gives the conjecture
//! `R2 >= 1 -> R1 >= 1`.

use std::cmp::Reverse;

use tsinv_model::internal::statement::Polynomial;
use tsinv_model::internal::{Atom, Budget, Limit, Relation, Vector};

/// So many values are compared in one step of a budget.
const VALUES_IN_STEP: usize = 16;

/// What a conjecture may look like.
#[derive(Clone, Copy, Debug)]
pub struct Language {
    /// The largest coefficient of a linear form in a conjecture.
    pub largest_coefficient: i64,
    /// The largest constant in one.
    pub largest_constant: i64,
    /// The largest size of the first guard of a conjecture, of the second, and so on.
    pub guard_sizes: &'static [i64],
    /// A conjecture that is larger by this much must exclude about twice as many holes.
    pub patience: i64,
    /// How many sets of facts are loosened for each hole.
    pub loosened: usize,
}

impl Language {
    /// Formulas that read easily.
    pub const SMALL: Self = Self {
        largest_coefficient: 3,
        largest_constant: 14,
        guard_sizes: &[3, 2, 2],
        patience: 8,
        loosened: 24,
    };
}

/// No series has all these atoms, with the polynomial at least zero if there is one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Conjecture {
    pub atoms: Vec<Atom>,
    pub polynomial: Option<Polynomial>,
}

impl Conjecture {
    /// Whether it says that no series has `point`.
    pub fn excludes(&self, point: Vector) -> bool {
        let is_met =
            |polynomial: &Polynomial| polynomial.at(&point.0).is_ok_and(|value| value >= 0);
        self.atoms.iter().all(|atom| atom.holds(point)) && self.polynomial.iter().all(is_met)
    }
}

/// What a fact speaks of.
#[derive(Clone, Debug)]
enum Term {
    /// The fact is that the form is at least its value at the hole.
    Bound(Vector),
    /// The same for a polynomial.
    Product(Polynomial),
    /// The fact is that the form has the same value as at the hole.
    Value(Vector),
    /// The fact is that the form has the same remainder.
    Remainder(Vector, i64),
}

impl Term {
    fn at(&self, point: Vector) -> i64 {
        match self {
            Self::Bound(form) | Self::Value(form) => form.dot(point),
            Self::Product(polynomial) => polynomial.at(&point.0).unwrap_or(i64::MAX),
            Self::Remainder(form, modulus) => form.dot(point).rem_euclid(*modulus),
        }
    }

    fn is_bound(&self) -> bool {
        matches!(self, Self::Bound(_) | Self::Product(_))
    }

    /// How hard it is to read, and to prove anything from.
    fn size(&self) -> i64 {
        match self {
            Self::Bound(form) => form.norm(),
            Self::Product(_) => PRODUCT_SIZE,
            Self::Value(form) => form.norm() + 1,
            Self::Remainder(form, modulus) => form.norm() + modulus - 1,
        }
    }
}

const PRODUCT_SIZE: i64 = 4;

/// The feasible points and the holes, with the value of every term at each.
pub struct Sample<'a> {
    language: &'a Language,
    /// Smallest first.
    terms: Vec<Term>,
    /// For each term, its values at the feasible points, and at the holes.
    feasible: Vec<Vec<i64>>,
    holes: Vec<Vec<i64>>,
}

/// That the term with this number is at least, or exactly, a value.
type Fact = (usize, i64);

/// A set of points, by their places.
type Bits = Vec<u64>;

impl<'a> Sample<'a> {
    /// The terms are the small linear forms, and the `products` that were proposed.
    pub fn new(
        feasible: &[Vector],
        holes: &[Vector],
        products: Vec<Polynomial>,
        language: &'a Language,
    ) -> Self {
        let mut terms = linear_terms(language);
        terms.extend(products.into_iter().map(Term::Product));
        terms.sort_by_key(Term::size);
        let values = |points: &[Vector]| {
            let of_term = |term: &Term| points.iter().map(|&point| term.at(point)).collect();
            terms.iter().map(of_term).collect()
        };
        Self { feasible: values(feasible), holes: values(holes), terms, language }
    }

    /// Conjectures that exclude the hole at the place `hole`, the most promising first. `open` are
    /// the places of the holes that are still to be excluded.
    pub fn conjectures(
        &self,
        hole: usize,
        open: &[usize],
        budget: &mut Budget,
    ) -> Result<Vec<Conjecture>, Limit> {
        let facts: Vec<Fact> = self.holes.iter().map(|values| values[hole]).enumerate().collect();
        budget.spend(facts.len() * (self.feasible[0].len() + open.len()) / VALUES_IN_STEP)?;
        let of_feasible = |fact| self.having(fact, self.feasible[fact.0].iter().copied());
        let of_holes = |fact: Fact| self.having(fact, open.iter().map(|&h| self.holes[fact.0][h]));
        let feasible: Vec<Bits> = facts.iter().copied().map(of_feasible).collect();
        let holes: Vec<Bits> = facts.iter().copied().map(of_holes).collect();

        let mut sets = self.contradictions(&feasible, budget)?;
        sets.sort_by_cached_key(|set| {
            let excluded = common(set.iter().map(|&term| &holes[term]));
            Reverse(self.merit(set.iter().copied(), excluded.map(u64::count_ones).sum()))
        });
        sets.truncate(self.language.loosened);
        budget.spend(sets.len() * self.feasible[0].len())?;
        let loosen = |set: Vec<usize>| self.loosened(set.iter().map(|&term| facts[term]).collect());
        let mut found: Vec<Vec<Fact>> = sets.into_iter().filter_map(loosen).collect();
        found.sort_by_cached_key(|facts| {
            let has_all = |&&h: &&usize| facts.iter().all(|&f| self.meets(f, self.holes[f.0][h]));
            let excluded = open.iter().filter(has_all).count() as u32;
            Reverse(self.merit(facts.iter().map(|fact| fact.0), excluded))
        });
        Ok(found.iter().filter_map(|facts| self.written(facts)).collect())
    }

    fn meets(&self, (term, value): Fact, at_point: i64) -> bool {
        if self.terms[term].is_bound() { at_point >= value } else { at_point == value }
    }

    /// The points that have `fact`, given the `values` of its term.
    fn having(&self, (term, value): Fact, values: impl ExactSizeIterator<Item = i64>) -> Bits {
        let most = if self.terms[term].is_bound() { i64::MAX } else { value };
        let mut bits = vec![0; values.len().div_ceil(64)];
        for (place, at_point) in values.enumerate() {
            bits[place / 64] |= u64::from(value <= at_point && at_point <= most) << (place % 64);
        }
        bits
    }

    /// More is better: many holes `excluded`, by few and small `terms`.
    fn merit(&self, terms: impl Iterator<Item = usize>, excluded: u32) -> i64 {
        let size: i64 = terms.map(|term| self.terms[term].size() + 1).sum();
        (i64::from(excluded) << 16) / (self.language.patience + size)
    }

    /// Sets of terms whose facts no feasible point has together. `having` holds the points that have
    /// each. A set is some guards, which are small terms, and one last term of any size.
    fn contradictions(
        &self,
        having: &[Bits],
        budget: &mut Budget,
    ) -> Result<Vec<Vec<usize>>, Limit> {
        let everything = vec![u64::MAX; having[0].len()];
        let (mut guarded, mut sets) = (vec![(Vec::new(), everything)], Vec::new());
        for guards in 0..=self.language.guard_sizes.len() {
            let mut further = Vec::new();
            for (terms, left) in &guarded {
                budget.spend(having.len())?;
                for (term, points) in
                    having.iter().enumerate().skip(terms.last().map_or(0, |last| last + 1))
                {
                    let size = self.terms[term].size();
                    if common([left, points]).all(|word| word == 0) {
                        sets.push([&terms[..], &[term]].concat());
                    } else if self
                        .language
                        .guard_sizes
                        .get(guards)
                        .is_some_and(|&most| size <= most)
                    {
                        let narrower: Bits = common([left, points]).collect();
                        further.extend(
                            (narrower != *left).then(|| ([&terms[..], &[term]].concat(), narrower)),
                        );
                    }
                }
            }
            guarded = further;
        }
        Ok(sets)
    }

    /// `facts` with each bound as loose as the feasible points allow, the last first. One that is not
    /// needed is dropped. It is `None` if a number is so large that it looks like an accident.
    fn loosened(&self, mut facts: Vec<Fact>) -> Option<Vec<Fact>> {
        for place in (0..facts.len()).rev() {
            let (term, value) = facts.remove(place);
            let has_others =
                |&point: &usize| facts.iter().all(|&f| self.meets(f, self.feasible[f.0][point]));
            let points = (0..self.feasible[term].len()).filter(has_others);
            if let Some(most) = points.map(|point| self.feasible[term][point]).max() {
                facts.insert(
                    place,
                    (term, if self.terms[term].is_bound() { most + 1 } else { value }),
                );
            }
        }
        facts.iter().all(|fact| fact.1.abs() <= self.language.largest_constant).then_some(facts)
    }

    /// The conjecture of `facts`, unless it has two products.
    fn written(&self, facts: &[Fact]) -> Option<Conjecture> {
        let (mut atoms, mut polynomial) = (Vec::new(), None);
        for &(term, value) in facts {
            match &self.terms[term] {
                Term::Bound(form) => atoms.push(Atom::at_least(*form, value)),
                Term::Value(form) => atoms.push(Atom::new(*form, Relation::Equal(value))),
                Term::Remainder(form, modulus) => {
                    atoms.push(Atom::congruent(*form, *modulus, value))
                }
                Term::Product(_) if polynomial.is_some() => return None,
                Term::Product(product) => polynomial = Some(product.shifted(-value).ok()?),
            }
        }
        Some(Conjecture { atoms, polynomial })
    }
}

/// The words of the intersection of `sets`, of which there is at least one.
fn common<'s>(
    sets: impl IntoIterator<Item = &'s Bits, IntoIter: Clone>,
) -> impl Iterator<Item = u64> {
    let sets = sets.into_iter();
    let words = sets.clone().next().map_or(0, Vec::len);
    (0..words).map(move |word| sets.clone().fold(u64::MAX, |all, set| all & set[word]))
}

/// Bounds on the small forms over n, R1 and R2, and the values and remainders of the smallest.
fn linear_terms(language: &Language) -> Vec<Term> {
    let coefficients = -language.largest_coefficient..=language.largest_coefficient;
    let mut terms = Vec::new();
    for n in coefficients.clone() {
        for (first, second) in
            coefficients.clone().flat_map(|a| coefficients.clone().map(move |b| (a, b)))
        {
            let form = Vector::new(&[n, first, second]);
            if form.content() != 1 {
                continue;
            }
            terms.push(Term::Bound(form));
            if form.norm() <= 2 && form > -form {
                terms.push(Term::Value(form));
            }
            if form.0.iter().all(|&x| x == 0 || x == 1) {
                terms.push(Term::Remainder(form, 2));
            }
        }
    }
    terms
}
