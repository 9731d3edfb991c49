//! Where the points of some constraints lie: each result is at or above its *baseline*.
//!
//! A count has the baseline 0. On the values -1..1, `max_max_peak` has -2, its result with no peak,
//! and `total` has -n. A result less its baseline is a natural number, which is what a table of
//! points or a search wants. This change of coordinates is one to one on the integers, so formulas
//! and points go either way without loss: `total + n >= 1` is "its natural result is at least 1".

use crate::automata::weighted::{Passage, WeightedAutomaton};
use crate::linear::Linear;
use crate::logic::atom::{Atom, Relation};
use crate::logic::formula::Formula;
use crate::logic::signs::Signs;

/// The function `slope·n + constant` of the length.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[allow(missing_docs, reason = "the formula says it all")]
pub struct Line {
    pub slope: i64,
    pub constant: i64,
}

impl Line {
    /// The function that is always `constant`.
    pub fn constant(constant: i64) -> Self {
        Self { slope: 0, constant }
    }

    /// Its value at this `length`.
    pub fn at(self, length: i64) -> i64 {
        self.slope.strict_mul(length).strict_add(self.constant)
    }
}

/// The baseline of each result.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Domain(Vec<Line>);

impl FromIterator<Line> for Domain {
    fn from_iter<I: IntoIterator<Item = Line>>(baselines: I) -> Self {
        Self(baselines.into_iter().collect())
    }
}

impl Domain {
    /// This many results, each with the baseline 0.
    pub fn natural(results: usize) -> Self {
        Self(vec![Line::default(); results])
    }

    /// The number of results.
    pub fn results(&self) -> usize {
        self.0.len()
    }

    /// The baseline of each result.
    pub fn baselines(&self) -> &[Line] {
        &self.0
    }

    /// Whether every baseline is 0, so that the change of coordinates changes nothing.
    pub fn is_natural(&self) -> bool {
        self.0.iter().all(|line| *line == Line::default())
    }

    /// The results whose baselines go below zero.
    pub fn signs(&self) -> Signs {
        let negative = (1..).zip(&self.0).filter(|(_, line)| line.slope < 0 || line.at(1) < 0);
        Signs::negative(negative.map(|(axis, _)| axis))
    }

    /// For each result, the atom that says that it is at or above its baseline.
    pub fn floors<V: Linear>(&self) -> Vec<Atom<V>> {
        let floor = |axis| self.to_true().atom(Atom::at_least(V::unit(axis), 0));
        (1..=self.results()).map(floor).collect()
    }

    /// The change from true results to results less their baselines.
    pub fn to_natural(&self) -> Shift<'_> {
        Shift { domain: self, sign: -1 }
    }

    /// The change back.
    pub fn to_true(&self) -> Shift<'_> {
        Shift { domain: self, sign: 1 }
    }
}

/// A change of coordinates that adds the baselines to the results, or takes them off.
#[derive(Clone, Copy, Debug)]
pub struct Shift<'a> {
    domain: &'a Domain,
    sign: i64,
}

impl Shift<'_> {
    /// The image of a point.
    pub fn point<V: Linear>(self, point: &V) -> V {
        self.moved(point, |line| line.at(point.at(0)))
    }

    /// The image of a difference of points, such as a period or the weight of an arc.
    pub fn step<V: Linear>(self, step: &V) -> V {
        self.moved(step, |line| line.slope.strict_mul(step.at(0)))
    }

    fn moved<V: Linear>(self, vector: &V, by: impl Fn(Line) -> i64) -> V {
        vector.plus(&self.along_results(by))
    }

    fn along_results<V: Linear>(self, part: impl Fn(Line) -> i64) -> V {
        let baselines = &self.domain.0;
        V::from_fn(baselines.len() + 1, |axis| {
            axis.checked_sub(1).map_or(0, |result| part(baselines[result]).strict_mul(self.sign))
        })
    }

    /// The image of a form, and by how much its value at the image of a point is greater than
    /// that of `form` at the point.
    pub fn form<V: Linear>(self, form: &V) -> (V, i64) {
        let slope = form.dot(&self.along_results(|line| line.slope));
        let gain = form.dot(&self.along_results(|line| line.constant));
        (form.with(0, form.at(0).strict_sub(slope)), gain)
    }

    /// The atom that holds at the images of the points at which `atom` holds.
    pub fn atom<V: Linear>(self, atom: Atom<V>) -> Atom<V> {
        let (form, relation) = atom.parts();
        let (form, gain) = self.form(form);
        Atom::new(form, relation.plus(gain))
    }

    /// The same for an invariant.
    pub fn formula<V: Linear>(self, formula: &Formula<V>) -> Formula<V> {
        let signs = if self.sign > 0 { self.domain.signs() } else { Signs::NATURAL };
        Formula::with_signs(signs, formula.atoms().iter().map(|atom| self.atom(atom.clone())))
    }

    /// The automaton whose paths weigh the images of what those of `automaton` weigh.
    pub fn automaton<V: Linear>(self, automaton: &WeightedAutomaton<V>) -> WeightedAutomaton<V> {
        automaton.map(|weight, passage| match passage {
            Passage::Start(_) => self.point(weight),
            _ => self.step(weight),
        })
    }
}

impl Relation {
    /// The relation that holds of a value plus `gain`, if this one holds of the value.
    #[doc(hidden)]
    pub fn plus(self, gain: i64) -> Self {
        let constant = self.constant().strict_add(gain);
        match self {
            Self::AtLeast(_) => Self::AtLeast(constant),
            Self::AtMost(_) => Self::AtMost(constant),
            Self::Equal(_) => Self::Equal(constant),
            Self::NotEqual(_) => Self::NotEqual(constant),
            Self::Congruent { modulus, .. } => {
                Self::Congruent { modulus, residue: constant.rem_euclid(modulus) }
            }
            Self::Incongruent { .. } => self.negated().plus(gain).negated(),
        }
    }
}
