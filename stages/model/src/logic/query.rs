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
use crate::{Atom, Budget, DIMENSION, Formula, Limit, Relation, Vector};

/// The most regions on a stack. At about 600 bytes each they take `MAX_REGION_MEGABYTES`.
const MAX_REGIONS: usize = 100_000;
const MAX_REGION_MEGABYTES: usize = 64;

/// The points with n >= 1 and results >= 0 that meet some atoms and avoid some conjunctions.
#[derive(Clone, Debug)]
pub struct Query<'a> {
    results: usize,
    required: Vec<Atom>,
    forbidden: Vec<&'a [Atom]>,
}

impl<'a> Query<'a> {
    /// All points with this many results. Any further coordinate is zero.
    pub fn new(results: usize) -> Self {
        Self { results, required: Vec::new(), forbidden: Vec::new() }
    }

    /// Keeps the points at which all of `atoms` hold.
    pub fn require(mut self, atoms: &[Atom]) -> Self {
        self.required.extend_from_slice(atoms);
        self
    }

    /// Drops the points at which all atoms of one of `conjunctions` hold. The search is shortest
    /// when large ones come first.
    pub fn forbid<C: AsRef<[Atom]> + 'a>(
        mut self,
        conjunctions: impl IntoIterator<Item = &'a C>,
    ) -> Self {
        self.forbidden.extend(conjunctions.into_iter().map(AsRef::as_ref));
        self
    }

    /// Whether `known` excludes every point that `formula` does.
    pub fn implies(
        results: usize,
        known: impl IntoIterator<Item = &'a Formula>,
        formula: &Formula,
        budget: &mut Budget,
    ) -> Result<bool, Limit> {
        Ok(Self::new(results).require(formula.atoms()).forbid(known).any_point(budget)?.is_none())
    }

    /// Some point, or `None` if there is none.
    pub fn any_point(&self, budget: &mut Budget) -> Result<Option<Vector>, Limit> {
        Ok(self.search(1, false, budget)?.pop())
    }

    /// Up to `most` points from different parts of the set, each with the least n in its part.
    /// The list is empty only if there is no point.
    pub fn short_points(&self, most: usize, budget: &mut Budget) -> Result<Vec<Vector>, Limit> {
        self.search(most, true, budget)
    }

    /// A point with the least n of all, or `None` if there is none.
    pub fn shortest_point(&self, budget: &mut Budget) -> Result<Option<Vector>, Limit> {
        let (mut query, mut best) = (self.clone(), None);
        while let Some(point) = query.short_points(1, budget)?.pop() {
            query.required.push(Atom::at_most(Vector::LENGTH, point[0] - 1));
            best = Some(point);
        }
        Ok(best)
    }

    fn search(
        &self,
        most: usize,
        shorten: bool,
        budget: &mut Budget,
    ) -> Result<Vec<Vector>, Limit> {
        match self.results {
            0 => self.search_in::<1>(most, shorten, budget),
            1 => self.search_in::<2>(most, shorten, budget),
            2 => self.search_in::<3>(most, shorten, budget),
            3 => self.search_in::<4>(most, shorten, budget),
            _ => self.search_in::<DIMENSION>(most, shorten, budget),
        }
    }

    fn search_in<const N: usize>(
        &self,
        most: usize,
        shorten: bool,
        budget: &mut Budget,
    ) -> Result<Vec<Vector>, Limit> {
        let mut stack = parts_where::<N>(&self.required, budget)?;
        let mut points = Vec::new();
        while points.len() < most
            && let Some((region, mut point)) = self.next_point(&mut stack, budget)?
        {
            let mut least = 1;
            while shorten && least < point[0] {
                let (middle, mut shorter) = (least.midpoint(point[0]), Vec::new());
                push_parts(
                    region.clone(),
                    Vector::LENGTH,
                    Relation::AtMost(middle),
                    &mut shorter,
                    budget,
                )?;
                match self.next_point(&mut shorter, budget)? {
                    Some((_, better)) => point = better,
                    None => least = middle + 1,
                }
            }
            points.push(point);
        }
        Ok(points)
    }

    /// Works through `stack` until a region has a point that nothing forbids.
    fn next_point<const N: usize>(
        &self,
        stack: &mut Vec<Region<N>>,
        budget: &mut Budget,
    ) -> Result<Option<(Region<N>, Vector)>, Limit> {
        while let Some(region) = stack.pop() {
            let Some(point) = region.point(budget)? else { continue };
            let point = Vector::new(&point);
            let Some(conjunction) = self.forbidding::<N>(point, budget)? else {
                return Ok(Some((region, point)));
            };
            push_outside(region, conjunction, point, stack, budget)?;
        }
        Ok(None)
    }

    /// The first forbidden conjunction that holds at `point`.
    fn forbidding<const N: usize>(
        &self,
        point: Vector,
        budget: &mut Budget,
    ) -> Result<Option<&'a [Atom]>, Limit> {
        'conjunctions: for (index, &conjunction) in self.forbidden.iter().enumerate() {
            for atom in conjunction {
                let value = (0..N).try_fold(0i64, |sum, i| {
                    sum.checked_add(atom.form()[i].checked_mul(point[i])?)
                });
                if !atom.relation().holds(value.ok_or(Limit::Overflow)?) {
                    continue 'conjunctions;
                }
            }
            budget.spend(index / 4 + 1)?;
            return Ok(Some(conjunction));
        }
        Ok(None)
    }
}

/// The convex parts of the points with n >= 1 and results >= 0 at which all `required` atoms hold.
pub(super) fn parts_where<const N: usize>(
    required: &[Atom],
    budget: &mut Budget,
) -> Result<Vec<Region<N>>, Limit> {
    let mut stack = vec![Region::everything()];
    let floors = (0..N).map(|axis| Atom::at_least(Vector::unit(axis), i64::from(axis == 0)));
    for atom in floors.chain(required.iter().copied()) {
        for region in std::mem::take(&mut stack) {
            push_parts(region, atom.form(), atom.relation(), &mut stack, budget)?;
        }
    }
    Ok(stack)
}

/// Pushes parts of `region` that hold all its points outside `conjunction`, and not `point`, at
/// which the conjunction holds. Part i has the points that meet the atoms before i, and not atom i.
pub(super) fn push_outside<const N: usize>(
    mut region: Region<N>,
    conjunction: &[Atom],
    point: Vector,
    stack: &mut Vec<Region<N>>,
    budget: &mut Budget,
) -> Result<(), Limit> {
    for (index, atom) in conjunction.iter().enumerate() {
        // An atom that is not convex is replaced by its convex part around the point.
        let value = atom.form().checked_dot(point).ok_or(Limit::Overflow)?;
        let relation = match atom.relation() {
            Relation::NotEqual(c) if value > c => Relation::AtLeast(c + 1),
            Relation::NotEqual(c) => Relation::AtMost(c - 1),
            Relation::Incongruent { modulus, .. } => {
                Relation::Congruent { modulus, residue: value.rem_euclid(modulus) }
            }
            convex => convex,
        };
        push_parts(region.clone(), atom.form(), relation.negated(), stack, budget)?;
        if index + 1 < conjunction.len() && !narrow(&mut region, atom.form(), relation)? {
            break;
        }
    }
    Ok(())
}

/// Keeps the points of `region` where a convex `relation` holds of `form`.
fn narrow<const N: usize>(
    region: &mut Region<N>,
    form: Vector,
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
    form: Vector,
    relation: Relation,
    stack: &mut Vec<Region<N>>,
    budget: &mut Budget,
) -> Result<(), Limit> {
    budget.spend(4)?;
    if stack.len() >= MAX_REGIONS {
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
            let mut known = crate::gcd(row.content(), modulus);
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
