//! Variables and linear rows, with no meaning attached.

use std::ops::{Add, AddAssign, Mul, Sub};

use rustc_hash::FxHashMap;
use tsinv_model::internal::Relation;

/// The place of a variable in the list of them, counted from 0.
pub type VariableId = usize;

/// A variable with bounds.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Variable {
    /// Its name.
    pub name: String,
    /// Its least value.
    pub lower: i64,
    /// Its greatest value.
    pub upper: i64,
    /// Whether a solver must keep it whole. If not, the series and the results are right with any
    /// value that the rows allow, and a whole one is among those.
    pub integer: bool,
}

/// How the sum of a row compares with its constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "the names say it all")]
pub enum Sense {
    AtMost,
    Equal,
    AtLeast,
}

impl Sense {
    /// Whether `sum` compares with `constant` in this way.
    pub fn holds(self, sum: i64, constant: i64) -> bool {
        match self {
            Self::AtMost => sum <= constant,
            Self::Equal => sum == constant,
            Self::AtLeast => sum >= constant,
        }
    }

    /// `<=`, `=` or `>=`.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::AtMost => "<=",
            Self::Equal => "=",
            Self::AtLeast => ">=",
        }
    }
}

/// A linear constraint.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Row {
    /// What it is for, in one word.
    pub role: &'static str,
    /// Distinct variables, each with a coefficient that is not 0.
    pub terms: Vec<(VariableId, i64)>,
    /// How the sum of the terms compares with the constant.
    pub sense: Sense,
    /// The right-hand side.
    pub constant: i64,
}

/// Variables times coefficients, plus a constant. A variable may occur more than once.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Sum {
    terms: Vec<(VariableId, i64)>,
    constant: i64,
}

impl Sum {
    pub fn of(variable: VariableId) -> Self {
        Self::weighted([(variable, 1)])
    }

    pub fn of_all(variables: &[VariableId]) -> Self {
        Self::weighted(variables.iter().map(|&variable| (variable, 1)))
    }

    pub fn weighted(terms: impl IntoIterator<Item = (VariableId, i64)>) -> Self {
        Self { terms: terms.into_iter().filter(|term| term.1 != 0).collect(), constant: 0 }
    }

    pub fn constant(constant: i64) -> Self {
        Self { terms: Vec::new(), constant }
    }

    pub fn terms(&self) -> &[(VariableId, i64)] {
        &self.terms
    }

    pub fn as_constant(&self) -> Option<i64> {
        self.terms.is_empty().then_some(self.constant)
    }

    /// The same sum with its variables in order, each once, and none that cancels.
    pub fn simplified(mut self) -> Self {
        self.terms.sort_unstable();
        self.terms.dedup_by(|later, earlier| {
            let same = later.0 == earlier.0;
            if same {
                earlier.1 = earlier.1.strict_add(later.1);
            }
            same
        });
        self.terms.retain(|term| term.1 != 0);
        self
    }

    /// The simplified sum in which each variable that has a `replacement` gives way to it.
    pub fn substituted(&self, replacement: impl Fn(VariableId) -> Option<Self>) -> Self {
        let mut sum = Self::constant(self.constant);
        for &(variable, coefficient) in &self.terms {
            match replacement(variable) {
                Some(replacement) => sum += replacement * coefficient,
                None => sum.terms.push((variable, coefficient)),
            }
        }
        sum.simplified()
    }
}

impl AddAssign for Sum {
    fn add_assign(&mut self, other: Self) {
        self.terms.extend(other.terms);
        self.constant = self.constant.strict_add(other.constant);
    }
}

impl std::iter::Sum for Sum {
    fn sum<I: Iterator<Item = Self>>(sums: I) -> Self {
        sums.fold(Self::default(), Add::add)
    }
}

impl Add for Sum {
    type Output = Self;

    fn add(mut self, other: Self) -> Self {
        self += other;
        self
    }
}

impl Sub for Sum {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + other * -1
    }
}

impl Mul<i64> for Sum {
    type Output = Self;

    fn mul(mut self, factor: i64) -> Self {
        self.terms.iter_mut().for_each(|term| term.1 = term.1.strict_mul(factor));
        Self { constant: self.constant.strict_mul(factor), ..self }
    }
}

/// A model while it is being written.
#[derive(Debug, Default)]
pub(super) struct Program {
    pub variables: Vec<Variable>,
    pub rows: Vec<Row>,
    pub has_contradiction: bool,
    /// How many names of each kind have been given out.
    names: FxHashMap<&'static str, usize>,
}

impl Program {
    pub fn variable(&mut self, name: String, lower: i64, upper: i64) -> VariableId {
        self.variables.push(Variable { name, lower, upper, integer: true });
        self.variables.len() - 1
    }

    pub fn binary(&mut self, name: String) -> VariableId {
        self.variable(name, 0, 1)
    }

    /// A variable that need not be whole.
    pub fn real(&mut self, name: String, lower: i64, upper: i64) -> VariableId {
        self.variables.push(Variable { name, lower, upper, integer: false });
        self.variables.len() - 1
    }

    /// A binary variable that equals `sum`. If that is one arc and no more, the arc gets the `name`.
    pub fn indicator(&mut self, name: String, sum: Sum) -> VariableId {
        if let ([(arc, 1)], 0) = (&sum.terms[..], sum.constant)
            && !self.variables[*arc].integer
        {
            (self.variables[*arc].name, self.variables[*arc].integer) = (name, true);
            return *arc;
        }
        let indicator = self.binary(name);
        self.row("mark", Sum::of(indicator) - sum, Sense::Equal, 0);
        indicator
    }

    /// The next name of this `kind`: `holds.1`, then `holds.2`.
    pub fn numbered(&mut self, kind: &'static str) -> String {
        let count = self.names.entry(kind).or_default();
        *count += 1;
        format!("{kind}.{count}")
    }

    /// The least and the greatest value that the bounds of its variables leave to `sum`.
    pub fn range(&self, sum: &Sum) -> (i64, i64) {
        let (mut least, mut greatest) = (sum.constant, sum.constant);
        for &(variable, coefficient) in &sum.terms {
            let Variable { lower, upper, .. } = self.variables[variable];
            let (first, second) = (lower.strict_mul(coefficient), upper.strict_mul(coefficient));
            least = least.strict_add(first.min(second));
            greatest = greatest.strict_add(first.max(second));
        }
        (least, greatest)
    }

    /// Adds the row that compares `sum` with `constant`.
    pub fn row(&mut self, role: &'static str, sum: Sum, sense: Sense, constant: i64) {
        let Sum { terms, constant: offset } = sum.simplified();
        let constant = constant.strict_sub(offset);
        if !terms.is_empty() {
            self.rows.push(Row { role, terms, sense, constant });
        } else if !sense.holds(0, constant) {
            self.contradiction();
        }
    }

    /// Adds a row that nothing satisfies. It needs a variable, since readers refuse an empty row.
    pub fn contradiction(&mut self) {
        self.has_contradiction = true;
        self.row("impossible", Sum::of(0), Sense::AtMost, self.variables[0].lower - 1);
    }

    /// Says that `sum`, which is always from `least` to `greatest`, is in the `relation` of a rule.
    pub fn bound(&mut self, sum: Sum, (least, greatest): (i64, i64), relation: Relation) {
        let bound = relation.constant();
        let sense = match relation {
            Relation::AtMost(_) => Sense::AtMost,
            Relation::AtLeast(_) => Sense::AtLeast,
            _ => Sense::Equal,
        };
        if !relation.holds(bound.clamp(least, greatest)) {
            self.contradiction();
        } else if !relation.holds(least) || !relation.holds(greatest) {
            self.row("count", sum, sense, bound);
        }
    }

    /// Says that `sum` is at least `bound` wherever `excuse`, which is never negative, is 0.
    pub fn at_least_unless(&mut self, role: &'static str, sum: Sum, bound: i64, excuse: Sum) {
        let shortfall = bound.strict_sub(self.range(&sum).0);
        if shortfall > 0 {
            self.row(role, sum + excuse * shortfall, Sense::AtLeast, bound);
        }
    }
}
