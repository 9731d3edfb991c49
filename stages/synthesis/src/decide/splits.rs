//! Where to divide a case: by one of its choices, or by the sign of a polynomial.

use tsinv_model::internal::statement::{Case, Condition, Polynomial};
use tsinv_model::internal::{Atom, Form, Limit};

/// The most values between two parallel facts that are taken one by one.
const WIDEST_SLAB: i64 = 2_000;
/// The same where the facts have no quotient in them, and it is less likely to help.
const WIDEST_PLAIN_SLAB: i64 = 24;
/// The most faces of a hull that are tried as splits.
const MOST_FACES: usize = 16;

/// A choice by which a case can be divided. The best sorts first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Choice {
    pub is_tie: bool,
    /// How many of its ways are not plainly impossible.
    open_ways: usize,
    pub number: usize,
    /// Whether at most one is.
    pub is_forced: bool,
}

/// The best choice of `case` that is not `taken` and has something to say. The definitions of its
/// auxiliary variables are followed by this many `ties`.
pub fn next_choice(case: &Case, taken: &[usize], ties: usize) -> Result<Option<Choice>, Limit> {
    let definitions = case.auxiliaries().len();
    let is_used = |variable: usize| {
        case.solved().iter().any(|solved| solved.0 == variable)
            || case.facts().iter().flat_map(Polynomial::variables).any(|other| other == variable)
    };
    let mut choices = Vec::new();
    for (number, ways) in case.choices().iter().enumerate().filter(|it| !taken.contains(&it.0)) {
        let truths = ways.iter().map(|way| truth(case, way)).collect::<Result<Vec<_>, _>>()?;
        let is_idle = number < definitions && !is_used(case.first_auxiliary() + number);
        if !is_idle && !truths.contains(&Some(true)) {
            let open_ways = truths.iter().filter(|truth| truth.is_none()).count();
            let is_tie = (definitions..definitions + ties).contains(&number);
            choices.push(Choice { is_tie, open_ways, number, is_forced: open_ways <= 1 });
        }
    }
    Ok(choices.into_iter().min())
}

/// Whether `condition` holds in `case`, if single facts settle that.
fn truth(case: &Case, condition: &Condition) -> Result<Option<bool>, Limit> {
    let (parts, decisive) = match condition {
        Condition::Fact(fact) if case.knows(fact)? => return Ok(Some(true)),
        Condition::Fact(fact) => return Ok(case.knows(&fact.opposite())?.then_some(false)),
        Condition::All(parts) => (parts, false),
        Condition::Any(parts) => (parts, true),
    };
    let mut whole = Some(!decisive);
    for part in parts {
        match truth(case, part)? {
            Some(truth) if truth == decisive => return Ok(Some(decisive)),
            Some(_) => {}
            None => whole = None,
        }
    }
    Ok(whole)
}

/// A split through the middle of the thinnest slab between two parallel facts, such as that of a
/// remainder. Halving it again and again ends in equations. A slab counts only if the automaton does
/// not know all that it says: it is among the `pending` atoms, or has a quotient or a factor in it.
pub fn through_a_slab(case: &Case, pending: &[Atom<Form>]) -> Result<Option<Polynomial>, Limit> {
    let factors = factors(case);
    let mut slabs = Vec::new();
    for fact in case.facts() {
        let (Some(form), negative) = (fact.form(), fact.negative()) else { continue };
        let Some(other) = case.facts().iter().find(|it| it.terms() == negative.terms()) else {
            continue;
        };
        let is_pending = pending.iter().any(|atom| *atom.parts().0 == form);
        let widest = if fact.variables().any(|variable| variable >= case.first_auxiliary()) {
            WIDEST_SLAB
        } else if is_pending
            || fact.terms().len() == 1 && fact.variables().all(|it| factors.contains(&it))
        {
            WIDEST_PLAIN_SLAB
        } else {
            0
        };
        let width = fact.constant() + other.constant();
        slabs.extend((1..=widest).contains(&width).then_some((width, fact)));
    }
    slabs.into_iter().min().map(|(width, fact)| fact.shifted(-(width + 1) / 2)).transpose()
}

/// The variables that some fact multiplies, the auxiliary ones first.
fn factors(case: &Case) -> Vec<usize> {
    let monomials = case.facts().iter().flat_map(Polynomial::terms).map(|term| term.0);
    let mut factors =
        Vec::from_iter(monomials.filter(|it| it.degree() > 1).flat_map(|it| it.variables()));
    factors.sort_unstable_by_key(|&variable| (variable < case.first_auxiliary(), variable));
    factors.dedup();
    factors
}

/// Polynomials whose sign may be what a case lacks, the likeliest first. A quotient is often 0 or 1,
/// or next to another variable, as `n·K div (n + 1)` is K - 1. A factor at its least value leaves no
/// product. A face of the hull parts the series on it from those inside, and each part has a hull
/// of its own.
pub fn candidates(case: &Case, invariants: &[Polynomial]) -> Result<Vec<Polynomial>, Limit> {
    let factors = factors(case);
    let quotients = || factors.iter().filter(|&&variable| variable >= case.first_auxiliary());
    let difference =
        |a: usize, b: usize| Polynomial::variable(a)?.plus(-1, &Polynomial::variable(b)?);
    let mut candidates = Vec::new();
    for &quotient in quotients() {
        for least in 0..=2 {
            candidates.push(Polynomial::variable(quotient)?.shifted(-least)?);
        }
    }
    for &factor in &factors {
        let alone = Polynomial::variable(factor)?;
        let bounds = case.facts().iter().chain(invariants).filter(|it| it.terms() == alone.terms());
        candidates.extend(bounds.min().map(|least| least.shifted(-1)).transpose()?);
    }
    for (place, &first) in factors.iter().enumerate() {
        for &second in &factors[place + 1..] {
            let difference = difference(first, second)?;
            candidates.extend([difference.shifted(1)?, difference.shifted(-1)?, difference]);
        }
    }
    for face in invariants.iter().filter(|it| !invariants.contains(&it.negative())).take(MOST_FACES)
    {
        candidates.push(face.shifted(-1)?);
    }
    Ok(candidates)
}
