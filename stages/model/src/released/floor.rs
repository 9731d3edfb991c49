//! Inequalities with one floor. They are never stored: they say in a line what takes a page of atoms.
//!
//! Let runs on last at most 24 steps, with at least 8 off between two. The values on, R, obey
//! 4·R <= 3·n + 24, and for most residues of R modulo 24 a sharper bound. The slack 3·n + 24 - 4·R
//! is at least (-R) mod 24, which rises by 1 from each residue to the next and then drops: a saw.
//! Writing the remainder with a floor turns all those bounds into R + 8·⌊(R - 1)/24⌋ <= n.

use crate::limit::{Budget, Limit};
use crate::linear::gcd;
use crate::linear::vector::Vector;
use crate::logic::atom::Atom;
use crate::logic::formula::{Formula, Kind};
use crate::logic::notation::Notation;
use crate::logic::query::Query;

/// The fewest invariants that are worth a floor.
const FEWEST_REPLACED: usize = 4;
/// The moduli that are tried on the variables and on the face itself, besides those in use.
const SMALL_MODULI: std::ops::RangeInclusive<i64> = 2..=16;
/// The largest modulus, coefficient and slack that are considered.
const MAX_NUMBER: i64 = 1 << 12;

/// `linear + factor·⌊inner/divisor⌋ >= 0` wherever some guards hold.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Floor {
    guards: Vec<Atom>,
    linear: Affine,
    factor: i64,
    inner: Affine,
    divisor: i64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Affine {
    form: Vector,
    constant: i64,
}

/// The least value of `face` in each residue class of `form`, or `None` for a class with no point.
pub(crate) struct Profile {
    pub face: Vector,
    pub form: Vector,
    pub least: Vec<Option<i64>>,
}

impl Floor {
    /// A floor that can stand for several of the `own` invariants, with their places. The `inherited`
    /// and the other own invariants admit exactly the same points with it as with those.
    pub fn replacing(
        results: usize,
        own: &[&Formula],
        inherited: &[&Formula],
        budget: &mut Budget,
    ) -> Option<(Self, Vec<usize>)> {
        let (plain, intricate): (Vec<&Formula>, Vec<&Formula>) =
            own.iter().partition(|formula| formula.kind() != Kind::NonLinear);
        if intricate.len() < FEWEST_REPLACED {
            return None;
        }
        let admitted = Query::new(results).forbid(inherited.iter().chain(own).copied());
        let staying = [inherited, &plain].concat();
        let mut best: Option<(Self, Vec<usize>)> = None;
        for bound in staying.iter().filter(|formula| formula.kind() != Kind::NonLinear) {
            for (form, modulus) in residues_to_try(results, bound, &intricate) {
                let Ok(Some(profile)) = Profile::of(&admitted, bound, form, modulus, budget) else {
                    continue;
                };
                let Some(floor) = Self::under(&profile, bound.guards()) else { continue };
                let replaced = floor.implied(results, own, &staying, budget);
                let is_better = match &best {
                    Some((other, others)) => floor.merit(&replaced) > other.merit(others),
                    None => replaced.len() >= FEWEST_REPLACED,
                };
                if is_better && floor.holds_throughout(&admitted, budget) {
                    best = Some((floor, replaced));
                }
            }
        }
        best
    }

    /// A floor is better if more invariants are `replaced`, and then if less is inside it.
    fn merit(&self, replaced: &[usize]) -> (usize, i64) {
        (replaced.len(), -self.inner.form.norm())
    }

    /// The steepest saw that starts at the lowest point of `profile` and stays under it.
    pub(crate) fn under(profile: &Profile, guards: &[Atom]) -> Option<Self> {
        let modulus = profile.least.len() as i64;
        let classes = || (0..).zip(&profile.least).filter_map(|(r, least)| Some((r, (*least)?)));
        let (foot, lowest) = classes().min_by_key(|&(_, least)| least)?;
        // The saw takes the residues in the order of unit·(residue - foot), and rises by rise/run.
        let by_slope = |a: &(i64, i64, i64), b: &(i64, i64, i64)| (a.0 * b.1).cmp(&(b.0 * a.1));
        let mut saws = Vec::new();
        for unit in (1..modulus).filter(|&unit| gcd(unit, modulus) == 1) {
            let tooth = |(residue, least): (i64, i64)| {
                (least - lowest, (unit * (residue - foot)).rem_euclid(modulus), unit)
            };
            saws.extend(classes().filter(|class| class.0 != foot).map(tooth).min_by(by_slope));
        }
        let (rise, run, unit) = saws.into_iter().max_by(by_slope).filter(|saw| saw.0 > 0)?;

        // run·(face - lowest) >= rise·(inner - modulus·⌊inner/modulus⌋)
        let write = |form: Vector| {
            let inner = Affine { form, constant: (-unit * foot).rem_euclid(modulus) };
            let form = profile.face * run - form * rise;
            let linear = Affine { form, constant: -run * lowest - rise * inner.constant };
            let (guards, factor) = (guards.to_vec(), rise * modulus);
            Self { guards, linear, factor, inner, divisor: modulus }.tidied()
        };
        let floors = congruent_forms(profile.form * unit, modulus).into_iter().map(write);
        floors.min_by_key(|f| f.factor.abs() + f.linear.form.norm() + f.inner.form.norm())
    }

    /// The same inequality with the smallest numbers, and a positive coefficient inside the floor.
    fn tidied(mut self) -> Self {
        let Self { linear, factor, inner, divisor, .. } = &mut self;
        let shared = gcd(linear.form.content(), *factor);
        linear.form = Vector(linear.form.0.map(|x| x / shared));
        (linear.constant, *factor) = (linear.constant.div_euclid(shared), *factor / shared);
        if inner.form.0.iter().all(|&x| x <= 0) {
            // ⌊-x/d⌋ = -⌊(x + d - 1)/d⌋
            *inner = Affine { form: -inner.form, constant: *divisor - 1 - inner.constant };
            *factor = -*factor;
        }
        if linear.constant % *factor == 0 {
            inner.constant += std::mem::take(&mut linear.constant) / *factor * *divisor;
        }
        self
    }

    /// One invariant for each residue of what is inside the floor. Together they say the same.
    pub fn formulas(&self) -> Vec<Formula> {
        let Self { guards, linear, factor, inner, divisor } = self;
        let form = linear.form * *divisor + inner.form * *factor;
        let for_residue = |residue: i64| {
            let class = Atom::congruent(inner.form, *divisor, residue - inner.constant);
            let constant = linear.constant * divisor + (inner.constant - residue) * factor;
            Formula::implication(&[guards, &[class][..]].concat(), Atom::at_least(form, -constant))
        };
        (0..*divisor).map(for_residue).collect()
    }

    fn holds_throughout(&self, points: &Query, budget: &mut Budget) -> bool {
        let broken = |formula: &Formula| points.clone().require(formula.atoms());
        self.formulas().iter().all(|formula| broken(formula).any_point(budget) == Ok(None))
    }

    /// The places of the non-linear invariants of `own` that follow from it and those `staying`.
    fn implied(
        &self,
        results: usize,
        own: &[&Formula],
        staying: &[&Formula],
        budget: &mut Budget,
    ) -> Vec<usize> {
        let formulas = self.formulas();
        let follows = |&place: &usize| {
            let known = staying.iter().copied().chain(&formulas);
            own[place].kind() == Kind::NonLinear
                && Query::implies(results, known, own[place], budget) == Ok(true)
        };
        (0..own.len()).filter(follows).collect()
    }

    /// The inequality for people, such as `R1 + 8·⌊(R1 − 1)/24⌋ ≤ n`.
    pub fn text(&self, notation: &Notation) -> String {
        let Self { linear, factor, inner, divisor, .. } = *self;
        let mut floor = format!("⌊{}/{divisor}⌋", notation.operand(inner.form, inner.constant));
        if factor.abs() > 1 {
            floor = format!("{}·{floor}", factor.abs());
        }
        let side = |sign: i64| {
            let form = Vector(linear.form.0.map(|x| (x * sign).max(0)));
            let constant = (linear.constant * sign).max(0);
            match (notation.sum(form, constant), factor.signum() == sign) {
                (sum, false) => sum,
                (sum, true) if sum == "0" => floor.clone(),
                (sum, true) => format!("{sum} + {floor}"),
            }
        };
        let guards: Vec<String> = self.guards.iter().map(|&guard| notation.atom(guard)).collect();
        let arrow = if guards.is_empty() { "" } else { "  ⇒  " };
        format!("{}{arrow}{} ≤ {}", guards.join(" ∧ "), side(-1), side(1))
    }
}

impl Profile {
    /// The profile of the face of `bound` over those `admitted` points that meet its guards. `None`
    /// if two classes reach the bound, so that no saw can rise between them.
    fn of(
        admitted: &Query,
        bound: &Formula,
        form: Vector,
        modulus: i64,
        budget: &mut Budget,
    ) -> Result<Option<Self>, Limit> {
        let Some((face, lowest)) = bound.conclusion().as_lower_bound() else { return Ok(None) };
        let (mut least, mut reaching) = (Vec::new(), 0);
        for residue in 0..modulus {
            let class = [Atom::congruent(form, modulus, residue)];
            let points = admitted.clone().require(bound.guards()).require(&class);
            least.push(least_value(&points, face, lowest, budget)?);
            reaching += usize::from(least.last() == Some(&Some(lowest)));
            if reaching > 1 {
                return Ok(None);
            }
        }
        Ok(Some(Self { face, form, least }))
    }
}

/// The least value of `face` on `points`, if it is not far above `low`, which it is never below.
fn least_value(
    points: &Query,
    face: Vector,
    mut low: i64,
    budget: &mut Budget,
) -> Result<Option<i64>, Limit> {
    let (mut most, mut best) = (low, None);
    let mut high = low + MAX_NUMBER;
    while low <= high {
        match points.clone().require(&[Atom::at_most(face, most)]).any_point(budget)? {
            Some(point) => (best, high) = (Some(face.dot(point)), face.dot(point) - 1),
            None => low = most + 1,
        }
        most = low + (high - low) / 2;
    }
    Ok(best)
}

/// The forms and moduli whose residues might decide how close a point can be to `bound`. There are
/// none unless some of the `intricate` invariants speak of its face.
fn residues_to_try(results: usize, bound: &Formula, intricate: &[&Formula]) -> Vec<(Vector, i64)> {
    let face = bound.conclusion().form();
    let atoms = || intricate.iter().flat_map(|formula| formula.atoms());
    if face.norm() > MAX_NUMBER || atoms().filter(|atom| atom.form() == face).count() < 2 {
        return Vec::new();
    }
    let mut residues: Vec<(Vector, i64)> =
        atoms().filter_map(|atom| Some((atom.form(), atom.relation().modulus()?))).collect();
    residues.retain(|&(_, modulus)| modulus <= MAX_NUMBER);
    residues.sort_unstable();
    residues.dedup();
    for modulus in SMALL_MODULI {
        residues.extend((0..=results).map(Vector::unit).chain([face]).map(|form| (form, modulus)));
    }
    residues
}

/// The forms that agree with `form` modulo `modulus`, and whose coefficients are smaller than that.
fn congruent_forms(form: Vector, modulus: i64) -> Vec<Vector> {
    let least = Vector(form.0.map(|x| x.rem_euclid(modulus)));
    let mut forms = vec![least];
    for axis in least.support() {
        let lowered: Vec<Vector> =
            forms.iter().map(|&f| f - Vector::unit(axis) * modulus).collect();
        forms.extend(lowered);
    }
    forms
}
