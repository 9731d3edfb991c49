//! "Has this formula an integer point?", decided exactly. Covering, dominance and the comparison
//! of databases all ask it here.
//!
//! The search keeps a stack of convex regions. It takes a point of one, finds a forbidden
//! conjunction that holds there, and replaces the region by its parts outside that conjunction.
//! No point is lost that way, and each conjunction can cut a branch only finitely often.
//!
//! Say that "R1 <= 4" and "R1 >= 3 and R1 odd" are forbidden. A first point may have R1 = 13, where
//! the second holds. That leaves the parts R1 <= 2, and R1 >= 3 with R1 even. A point of the second
//! part, such as R1 = 28, is not forbidden, so it is the answer.

use super::region::Region;
use super::row::add_product;
use crate::limit::{Budget, Limit};
use crate::linear::form::Form;
use crate::linear::vector::{DIMENSION, Vector};
use crate::linear::{Linear, gcd};
use crate::logic::atom::{Atom, Relation};
use crate::logic::domain::Domain;
use crate::logic::formula::Formula;
use crate::logic::signs::Signs;

/// The most results in a query.
pub const MAX_QUERY_RESULTS: usize = 31;

/// The most memory for the regions on a stack. One takes about twice its own size, and no less
/// than `REGION_BYTES`.
const MAX_REGION_MEGABYTES: usize = 64;
const REGION_BYTES: usize = 640;

/// The points with n >= 1 that meet some atoms and avoid some conjunctions.
#[derive(Clone, Debug)]
pub struct Query<'a, V = Vector> {
    results: usize,
    required: Vec<Atom<V>>,
    forbidden: Vec<&'a [Atom<V>]>,
}

/// The vectors that a [`Query`] can be asked about. The search is compiled for a few dimensions,
/// and each kind of vector picks among them.
pub trait Queried: Linear {
    /// Up to `most` points of `query`. With `shorten`, each has the least n in its part.
    fn search(query: &Query<Self>, most: usize, shorten: bool, budget: &mut Budget) -> Found<Self>;
}

type Found<V> = Result<Vec<V>, Limit>;

impl Queried for Vector {
    fn search(query: &Query<Self>, most: usize, shorten: bool, budget: &mut Budget) -> Found<Self> {
        match query.results {
            0 => query.search_in::<1>(most, shorten, budget),
            1 => query.search_in::<2>(most, shorten, budget),
            2 => query.search_in::<3>(most, shorten, budget),
            3 => query.search_in::<4>(most, shorten, budget),
            _ => query.search_in::<DIMENSION>(most, shorten, budget),
        }
    }
}

impl Queried for Form {
    /// # Panics
    ///
    /// If the query has more than [`MAX_QUERY_RESULTS`] results.
    fn search(query: &Query<Self>, most: usize, shorten: bool, budget: &mut Budget) -> Found<Self> {
        match query.results {
            ..4 => query.search_in::<4>(most, shorten, budget),
            4..8 => query.search_in::<8>(most, shorten, budget),
            8..16 => query.search_in::<16>(most, shorten, budget),
            16..=MAX_QUERY_RESULTS => {
                query.search_in::<{ MAX_QUERY_RESULTS + 1 }>(most, shorten, budget)
            }
            _ => panic!("a query has at most {MAX_QUERY_RESULTS} results"),
        }
    }
}

impl<'a, V: Queried> Query<'a, V> {
    /// All points with this many results, none of them negative. Any further coordinate is zero.
    pub fn new(results: usize) -> Self {
        Self::with_signs(results, Signs::NATURAL)
    }

    /// All points with this many results, of which those of `signs` may be negative.
    #[doc(hidden)]
    pub fn with_signs(results: usize, signs: Signs) -> Self {
        let mut floors = natural::<V>(results);
        floors.retain(|floor| signs.floor_of(floor.parts().0).is_some());
        Self { results, required: floors, forbidden: Vec::new() }
    }

    /// All points with this many results, of any sign.
    #[doc(hidden)]
    pub fn unbounded(results: usize) -> Self {
        Self::with_signs(results, Signs::ANY)
    }

    /// All points of `domain`.
    #[doc(hidden)]
    pub fn over(domain: &Domain) -> Self {
        Self::unbounded(domain.results()).require(&domain.floors())
    }

    /// Keeps the points at which all of `atoms` hold.
    pub fn require(mut self, atoms: &[Atom<V>]) -> Self {
        self.required.extend_from_slice(atoms);
        self
    }

    /// Drops the points at which all atoms of one of `conjunctions` hold. The search is shortest
    /// when large ones come first.
    pub fn forbid<C: AsRef<[Atom<V>]> + 'a>(
        mut self,
        conjunctions: impl IntoIterator<Item = &'a C>,
    ) -> Self {
        self.forbidden.extend(conjunctions.into_iter().map(AsRef::as_ref));
        self
    }

    /// Whether `known` excludes every point that `formula` does. A result is taken to be natural
    /// unless one of them says that it can be negative.
    pub fn implies(
        results: usize,
        known: impl IntoIterator<Item = &'a Formula<V>>,
        formula: &Formula<V>,
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        let known: Vec<&Formula<V>> = known.into_iter().collect();
        let signs = known.iter().fold(formula.signs(), |signs, known| signs.or(known.signs()));
        let points = Self::with_signs(results, signs);
        Ok(points.require(formula.atoms()).forbid(known).any_point(budget)?.is_none())
    }

    /// Some point, or `None` if there is none.
    pub fn any_point(&self, budget: &mut Budget) -> Result<Option<V>, Limit> {
        Ok(V::search(self, 1, false, budget)?.pop())
    }

    /// Up to `most` points from different parts of the set, each with the least n in its part.
    /// The list is empty only if there is no point.
    pub fn short_points(&self, most: usize, budget: &mut Budget) -> Result<Vec<V>, Limit> {
        V::search(self, most, true, budget)
    }

    /// A point with the least n of all, or `None` if there is none.
    pub fn shortest_point(&self, budget: &mut Budget) -> Result<Option<V>, Limit> {
        let (mut query, mut best) = (self.clone(), None);
        while let Some(point) = query.short_points(1, budget)?.pop() {
            query.required.push(Atom::at_most(V::unit(0), point.at(0) - 1));
            best = Some(point);
        }
        Ok(best)
    }

    fn search_in<const N: usize>(
        &self,
        most: usize,
        shorten: bool,
        budget: &mut Budget,
    ) -> Found<V> {
        // A coordinate past the results is zero.
        let unused = (self.results + 1..N).map(|axis| Atom::equal(V::unit(axis), 0));
        let mut stack = parts_where::<N, V>(unused.chain(self.required.iter().cloned()), budget)?;
        let mut points = Vec::new();
        while points.len() < most
            && let Some((region, mut point)) = self.next_point(&mut stack, budget)?
        {
            let mut least = 1;
            while shorten && least < point[0] {
                let (middle, mut shorter) = (least.midpoint(point[0]), Vec::new());
                push_parts(region.clone(), &[1], Relation::AtMost(middle), &mut shorter, budget)?;
                match self.next_point(&mut shorter, budget)? {
                    Some((_, better)) => point = better,
                    None => least = middle + 1,
                }
            }
            points.push(V::from_slice(&point));
        }
        Ok(points)
    }

    /// Works through `stack` until a region has a point that nothing forbids.
    fn next_point<const N: usize>(
        &self,
        stack: &mut Vec<Region<N>>,
        budget: &mut Budget,
    ) -> Result<Option<(Region<N>, [i64; N])>, Limit> {
        while let Some(region) = stack.pop() {
            let Some(point) = region.point(budget)? else { continue };
            let Some(conjunction) = self.forbidding(&point, budget)? else {
                return Ok(Some((region, point)));
            };
            push_outside(region, conjunction, &point, stack, budget)?;
        }
        Ok(None)
    }

    /// The first forbidden conjunction that holds at `point`.
    fn forbidding<const N: usize>(
        &self,
        point: &[i64; N],
        budget: &mut Budget,
    ) -> Result<Option<&'a [Atom<V>]>, Limit> {
        'conjunctions: for (index, &conjunction) in self.forbidden.iter().enumerate() {
            for atom in conjunction {
                let (form, relation) = atom.parts();
                if !relation.holds(value_at(form.coordinates(), point)?) {
                    continue 'conjunctions;
                }
            }
            budget.spend(index / 4 + 1)?;
            return Ok(Some(conjunction));
        }
        Ok(None)
    }
}

/// The atoms that say that n is positive, and that this many `results` are not negative.
pub(super) fn natural<V: Linear>(results: usize) -> Vec<Atom<V>> {
    let axes = 0..=results.min(V::MOST_RESULTS);
    axes.map(|axis| Atom::at_least(V::unit(axis), i64::from(axis == 0))).collect()
}

#[inline]
fn value_at(form: &[i64], point: &[i64]) -> Result<i64, Limit> {
    form.iter().zip(point).try_fold(0, |sum, (&a, &x)| add_product(sum, a, x))
}

/// The convex parts of the points at which all `required` atoms hold.
pub(super) fn parts_where<const N: usize, V: Linear>(
    required: impl IntoIterator<Item = Atom<V>>,
    budget: &mut Budget,
) -> Result<Vec<Region<N>>, Limit> {
    let (mut stack, mut narrower) = (vec![Region::everything()], Vec::new());
    for atom in required {
        let (form, relation) = atom.parts();
        for region in stack.drain(..) {
            push_parts(region, form.coordinates(), relation, &mut narrower, budget)?;
        }
        std::mem::swap(&mut stack, &mut narrower);
    }
    Ok(stack)
}

/// Pushes parts of `region` that hold all its points outside `conjunction`, and not `point`, at
/// which the conjunction holds. Part i has the points that meet the atoms before i, and not atom i.
pub(super) fn push_outside<const N: usize, V: Linear>(
    mut region: Region<N>,
    conjunction: &[Atom<V>],
    point: &[i64],
    stack: &mut Vec<Region<N>>,
    budget: &mut Budget,
) -> Result<(), Limit> {
    for (index, atom) in conjunction.iter().enumerate() {
        let (form, relation) = atom.parts();
        let form = form.coordinates();
        // An atom that is not convex is replaced by its convex part around the point.
        let value = value_at(form, point)?;
        let relation = match relation {
            Relation::NotEqual(c) if value > c => Relation::AtLeast(c + 1),
            Relation::NotEqual(c) => Relation::AtMost(c - 1),
            Relation::Incongruent { modulus, .. } => {
                Relation::Congruent { modulus, residue: value.rem_euclid(modulus) }
            }
            convex => convex,
        };
        push_parts(region.clone(), form, relation.negated(), stack, budget)?;
        if index + 1 < conjunction.len() && !narrow(&mut region, form, relation)? {
            break;
        }
    }
    Ok(())
}

/// Keeps the points of `region` where a convex `relation` holds of `form`.
fn narrow<const N: usize>(
    region: &mut Region<N>,
    form: &[i64],
    relation: Relation,
) -> Result<bool, Limit> {
    let (row, constant) = (region.row(form)?, relation.constant());
    match relation {
        Relation::AtLeast(_) => region.bound(row.scaled(1, -constant)?),
        Relation::AtMost(_) => region.bound(row.scaled(-1, constant)?),
        _ => region.divide(row.scaled(1, -constant)?, relation.modulus().unwrap_or(0)),
    }
}

/// Pushes the convex parts of `region` where `relation` holds of `form`.
pub(super) fn push_parts<const N: usize>(
    mut region: Region<N>,
    form: &[i64],
    relation: Relation,
    stack: &mut Vec<Region<N>>,
    budget: &mut Budget,
) -> Result<(), Limit> {
    budget.spend(4)?;
    if stack.len() * REGION_BYTES.max(2 * size_of::<Region<N>>()) >= MAX_REGION_MEGABYTES << 20 {
        return Err(Limit::Memory(MAX_REGION_MEGABYTES));
    }
    match relation {
        Relation::NotEqual(c) => {
            push_parts(region.clone(), form, Relation::AtMost(c - 1), stack, budget)?;
            push_parts(region, form, Relation::AtLeast(c + 1), stack, budget)?;
        }
        Relation::Incongruent { modulus, residue } => {
            // The form is constant modulo `known` on this lattice. It first differs from the
            // residue at one of the further prime factors, which makes far fewer parts than a
            // part for each other residue.
            let row = region.row(form)?;
            let mut known = gcd(row.content(), modulus);
            if row.c.rem_euclid(known) != residue % known {
                stack.push(region);
                return Ok(());
            }
            let mut prime = 2;
            while known < modulus {
                budget.spend(16)?;
                if modulus / known % prime != 0 {
                    prime += 1;
                    continue;
                }
                for other in 1..prime {
                    let (modulus, residue) = (known * prime, residue + other * known);
                    let class = Relation::Congruent { modulus, residue: residue % modulus };
                    push_parts(region.clone(), form, class, stack, budget)?;
                }
                known *= prime;
            }
        }
        convex => {
            if narrow(&mut region, form, convex)? {
                stack.push(region);
            }
        }
    }
    Ok(())
}
