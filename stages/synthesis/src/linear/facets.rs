//! Facet analysis: at which lengths do two distinct feasible points lie on an invariant's line?
//!
//! The conditional automaton of the line gives its two outermost feasible points at each length.
//! Their rhythm proposes the condition and the points for all lengths. The witness families then
//! prove those points feasible, and the invariants prove that other lengths have no two.

use tsinv_model::{
    Atom, Budget, Facet, Formula, Kind, LengthCondition, LinearSet, Query, Vector,
    WeightedAutomaton, second_point_query,
};

use crate::automata::conditional::restrict;
use crate::shared::extremes::{Rhythm, least_by_length, settle};

/// The steps that one part of the analysis may take.
const FACET_STEPS: u64 = 5_000_000;

/// Proposals for the invariants of one job. None is proved until it is [`settled`].
pub struct Facets<'a> {
    /// The automaton of a pair; other jobs have no facets.
    automaton: Option<&'a WeightedAutomaton>,
    proposals: Vec<(Formula, Facet)>,
}

impl<'a> Facets<'a> {
    pub fn new(automaton: &'a WeightedAutomaton, results: usize) -> Self {
        Self { automaton: (results == 2).then_some(automaton), proposals: Vec::new() }
    }

    /// What the lengths seen suggest of `formula`.
    pub fn proposal(&mut self, formula: &Formula) -> &Facet {
        let (Some(automaton), Some(line), true) =
            (self.automaton, formula.line(), formula.kind() != Kind::NonLinear)
        else {
            return &Facet::NotApplicable;
        };
        let index =
            self.proposals.iter().position(|known| known.0 == *formula).unwrap_or_else(|| {
                self.proposals.push((
                    formula.clone(),
                    propose(automaton, formula, line).unwrap_or(Facet::NotProved),
                ));
                self.proposals.len() - 1
            });
        &self.proposals[index].1
    }

    /// Whether `formula` seems to be a facet for infinitely many lengths.
    pub fn looks_like_one(&mut self, formula: &Formula) -> bool {
        self.proposal(formula).condition().is_some()
    }
}

fn propose(automaton: &WeightedAutomaton, formula: &Formula, line: Atom) -> Option<Facet> {
    let atoms = [formula.guards(), &[line]].concat();
    let (on_line, _) = restrict(automaton, &atoms, &mut Budget::new(FACET_STEPS)).ok()?;
    let (form, constant) = (line.form(), line.relation().constant());
    let (free, fixed) = if form[2] == 0 { (2, 1) } else { (1, 2) };
    let ends = |last| {
        let [low, high] =
            [1, -1].map(|sign| least_by_length(&on_line, Vector::unit(free) * sign, last));
        low.into_iter()
            .zip(high)
            .map(|(low, high)| Some([low?, -high?]).filter(|ends| ends[0] < ends[1]))
            .collect()
    };
    let (ends, Rhythm { start, period }) = settle(ends)?;
    let at = |length: usize| {
        ends[length].map(|ends| {
            ends.map(|end| {
                let mut point = Vector::LENGTH * length as i64 + Vector::unit(free) * end;
                point[fixed] = (constant - form.dot(point)) / form[fixed];
                point
            })
        })
    };
    let is_facet = |length: usize| ends[length].is_some();
    let modulus = (1..=period).find(|&m| {
        period % m == 0 && (start..start + period).all(|n| is_facet(n) == is_facet(n + m))
    })?;
    let regular = (1..start).rfind(|&n| is_facet(n) != is_facet(n + modulus)).map_or(1, |n| n + 1);
    let lengths: Vec<usize> = (regular..regular + modulus).filter(|&n| is_facet(n)).collect();
    let Some(&first) = lengths.first() else { return Some(Facet::Never { first: regular as u32 }) };
    let mut residues: Vec<u32> = lengths.iter().map(|length| (length % modulus) as u32).collect();
    residues.sort_unstable();
    let sets = |length: usize| {
        let (here, next) = (at(length)?, at(length + period).filter(|_| length >= start));
        Some([0, 1].map(|i| LinearSet {
            base: here[i],
            periods: next.iter().map(|next| next[i] - here[i]).collect(),
        }))
    };
    let points: Vec<[LinearSet; 2]> = (first..start + period).filter_map(sets).collect();
    let apart = |[low, high]: &[LinearSet; 2]| {
        low.periods.iter().zip(&high.periods).all(|(a, b)| a[free] <= b[free])
    };
    let condition = LengthCondition { first: first as u32, modulus: modulus as u32, residues };
    points.iter().all(apart).then_some(Facet::Proved { condition, only_then: false, points })
}

/// The part of `proposal` that can be proved. `feasible` proves that a set has only feasible
/// points, and `known` holds all invariants of the pair.
pub fn settled<'a>(
    proposal: &Facet,
    formula: &Formula,
    known: impl IntoIterator<Item = &'a Formula>,
    mut feasible: impl FnMut(&LinearSet) -> bool,
) -> Facet {
    let none_beside = |first: u32, classes: Vec<Vec<Atom>>| {
        second_point_query(formula, known).is_some_and(|(required, forbidden)| {
            let query = Query::new(3)
                .require(&required)
                .require(&[Atom::at_least(Vector::LENGTH, first.into())]);
            query.forbid(&classes).forbid(&forbidden).any_point(&mut Budget::new(FACET_STEPS))
                == Ok(None)
        })
    };
    match proposal {
        &Facet::Never { first } => {
            if none_beside(first, Vec::new()) {
                Facet::Never { first }
            } else {
                Facet::NotProved
            }
        }
        Facet::Proved { condition, points, .. } if points.iter().flatten().all(&mut feasible) => {
            Facet::Proved {
                only_then: condition.modulus == 1
                    || none_beside(condition.first, condition.classes()),
                condition: condition.clone(),
                points: points.clone(),
            }
        }
        Facet::NotApplicable => Facet::NotApplicable,
        _ => Facet::NotProved,
    }
}
