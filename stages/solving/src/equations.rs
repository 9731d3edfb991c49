//! The linear equations that hold between the length and the results of every series.
//!
//! Choose one path to each state, and call its point (1, n, R1, R2, ...) the state's *height*. Any
//! accepting path weighs the height of its last state plus its final weight, plus a *detour* for
//! each arc: by how much that arc differs from the heights at its ends. So a form that is zero on
//! all those endings and detours is zero on every series, which is the proof. Each of them is also
//! a difference of accepting paths, or one such path plus a difference, so no equation is missed.
//!
//! The equations are a vector space, with many bases. Elimination gives one whose equations cannot
//! be shortened, and which one depends on the order of the columns. We try many orders, and keep
//! the shortest equations that are independent.

use std::collections::{BTreeSet, VecDeque};

use tsinv_model::internal::{Constraint, DefinitionError, Form, Joint, Limit, Linear, gcd};

use crate::invariant::LinearInvariant;

/// The column of the first result, after those of 1 and n.
const FIRST_RESULT: usize = 2;
/// How many orders of the columns are tried.
const ORDERS: usize = 60;

/// An equation among the results of some constraints, with all that it assumes.
#[derive(Clone, Debug)]
pub struct Equation {
    /// It has a coefficient for every constraint, of which most are zero.
    pub invariant: LinearInvariant,
    /// The places of the automata that it does not mention, and that must accept the series. Beside
    /// one that rejects every fall, for one, there is no peak.
    pub assumes: Vec<usize>,
}

impl Equation {
    /// The places of the constraints that it mentions or assumes, in rising order.
    pub fn members(&self) -> Vec<usize> {
        let mut members = [self.invariant.support(), self.assumes.clone()].concat();
        members.sort_unstable();
        members
    }

    /// Whether the checker confirms it on the automaton of just its members.
    fn is_confirmed(&self, constraints: &[&Constraint]) -> Result<bool, DefinitionError> {
        let members = self.members();
        if members.is_empty() {
            return Ok(false);
        }
        let joint = Joint::of(&Vec::from_iter(members.iter().map(|&place| constraints[place])))?;
        Ok(self.invariant.over(&members).holds_on(&joint))
    }
}

/// A basis of the linear equations among `constraints`, each confirmed as it stands.
pub fn equations_among(constraints: &[&Constraint]) -> Result<Vec<Equation>, DefinitionError> {
    let mut basis = Vec::new();
    for invariant in equations(&Joint::of(constraints)?)? {
        let mut equation = Equation { invariant, assumes: Vec::new() };
        if !equation.is_confirmed(constraints)? {
            equation = with_assumptions(equation.invariant, constraints)?;
        }
        basis.push(equation);
    }
    Ok(basis)
}

/// `invariant`, which holds where all `constraints` accept a series, with only those that it needs.
fn with_assumptions(
    invariant: LinearInvariant,
    constraints: &[&Constraint],
) -> Result<Equation, DefinitionError> {
    let support = invariant.support();
    let others = (0..constraints.len()).filter(|place| !support.contains(place));
    let mut others = Vec::from_iter(others);
    let may_reject = |&i: &usize| constraints[i].measure().is_none();
    if others.iter().any(may_reject) {
        // A measure accepts every series.
        others.retain(may_reject);
    }
    let mut equation = Equation { invariant, assumes: others.clone() };
    for other in others {
        let mut weaker = equation.clone();
        weaker.assumes.retain(|&place| place != other);
        if weaker.is_confirmed(constraints)? {
            equation = weaker;
        }
    }
    assert!(equation.is_confirmed(constraints)?, "the checker rejects an equation");
    Ok(equation)
}

/// A basis of all linear equations between n and the results of `joint`, the shortest first. There
/// is none if no series is accepted.
pub fn equations(joint: &Joint) -> Result<Vec<LinearInvariant>, Limit> {
    if joint.automaton().states().is_empty() {
        return Ok(Vec::new());
    }
    let mut order: Vec<usize> = (0..FIRST_RESULT + joint.results()).collect();
    let span = Echelon::of(&endings_and_detours(joint), &order)?;

    let (mut candidates, mut random) = (BTreeSet::new(), fastrand::Rng::with_seed(0));
    for _ in 0..ORDERS {
        for form in Echelon::of(&span.rows, &order)?.kernel()? {
            let terms = form[FIRST_RESULT..].iter().filter(|&&c| c != 0).count();
            let size: i64 = form.iter().map(|c| c.abs()).sum();
            let places: Vec<bool> = form.iter().map(|&c| c == 0).collect();
            candidates.insert((terms, size, places, form));
        }
        // With 1 and n first, they are solved for, and cost an equation nothing.
        random.shuffle(&mut order[FIRST_RESULT..]);
    }
    let (mut chosen, mut equations) = (Echelon::of([], &order)?, Vec::new());
    for (.., form) in candidates {
        if chosen.insert(form.clone())? {
            let equation = LinearInvariant::equation(form);
            assert!(equation.holds_on(joint), "the checker rejects an equation");
            equations.push(equation);
        }
    }
    Ok(equations)
}

/// Vectors that span the same space as the points (1, n, R1, R2, ...) of all series.
fn endings_and_detours(joint: &Joint) -> BTreeSet<Vec<i64>> {
    let row =
        |one: i64, point: Form| [vec![one, point[0]], point.results(joint.results())].concat();
    let automaton = joint.automaton();
    let mut arrivals = VecDeque::from_iter(automaton.initial().iter().cloned());
    let mut heights: Vec<Option<Form>> = vec![None; automaton.states().len()];
    let mut rows = BTreeSet::new();
    while let Some((state, arrival)) = arrivals.pop_front() {
        if let Some(height) = &heights[state] {
            rows.insert(row(0, arrival.minus(height)));
            continue;
        }
        rows.extend(automaton.ending(state).map(|weight| row(1, arrival.plus(weight))));
        arrivals.extend(automaton.leaving(state).iter().map(|a| (a.to, arrival.plus(&a.weight))));
        heights[state] = Some(arrival);
    }
    rows
}

/// Independent integer rows. Each has a pivot: a column in which all others are zero.
struct Echelon {
    /// The columns, in the order in which they are wanted as pivots.
    order: Vec<usize>,
    rows: Vec<Vec<i64>>,
    pivots: Vec<usize>,
}

impl Echelon {
    fn of<'a>(
        vectors: impl IntoIterator<Item = &'a Vec<i64>>,
        order: &[usize],
    ) -> Result<Self, Limit> {
        let mut echelon = Self { order: order.to_vec(), rows: Vec::new(), pivots: Vec::new() };
        for vector in vectors {
            echelon.insert(vector.clone())?;
        }
        Ok(echelon)
    }

    /// Adds `vector`, and says whether it is independent of the rows.
    fn insert(&mut self, mut vector: Vec<i64>) -> Result<bool, Limit> {
        for (row, &pivot) in self.rows.iter().zip(&self.pivots) {
            eliminate(&mut vector, row, pivot)?;
        }
        let Some(&pivot) = self.order.iter().find(|&&column| vector[column] != 0) else {
            return Ok(false);
        };
        for row in &mut self.rows {
            eliminate(row, &vector, pivot)?;
        }
        self.rows.push(vector);
        self.pivots.push(pivot);
        Ok(true)
    }

    /// A basis of the forms that are zero on every row: one for each column that is no pivot.
    fn kernel(&self) -> Result<Vec<Vec<i64>>, Limit> {
        let mut scale: i64 = 1;
        for (row, &pivot) in self.rows.iter().zip(&self.pivots) {
            scale = times(scale / gcd(scale, row[pivot]), row[pivot].abs())?;
        }
        let mut forms = Vec::new();
        for &free in self.order.iter().filter(|column| !self.pivots.contains(column)) {
            let mut form = vec![0; self.order.len()];
            form[free] = scale;
            for (row, &pivot) in self.rows.iter().zip(&self.pivots) {
                form[pivot] = times(-row[free], scale / row[pivot])?;
            }
            make_primitive(&mut form);
            forms.push(form);
        }
        Ok(forms)
    }
}

/// Makes `vector` zero in the column `pivot`, with a multiple of `row`.
fn eliminate(vector: &mut [i64], row: &[i64], pivot: usize) -> Result<(), Limit> {
    let factor = vector[pivot];
    if factor == 0 {
        return Ok(());
    }
    for (entry, &other) in vector.iter_mut().zip(row) {
        let (own, taken) = (times(*entry, row[pivot])?, times(other, factor)?);
        *entry = own.checked_sub(taken).ok_or(Limit::Overflow)?;
    }
    make_primitive(vector);
    Ok(())
}

fn times(a: i64, b: i64) -> Result<i64, Limit> {
    a.checked_mul(b).ok_or(Limit::Overflow)
}

/// Divides `vector` by the greatest common divisor of its entries.
fn make_primitive(vector: &mut [i64]) {
    let divisor = vector.iter().copied().fold(0, gcd);
    if divisor > 1 {
        vector.iter_mut().for_each(|entry| *entry /= divisor);
    }
}
