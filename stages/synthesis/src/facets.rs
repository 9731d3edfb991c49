//! The stage `facets`: at which lengths do two distinct feasible points lie on an invariant's line?
//!
//! The conditional automaton of the line gives its two outermost feasible points at each length.
//! Their rhythm proposes the condition and the points for all lengths. The witness families then
//! prove those points feasible, and the invariants prove that other lengths have no two.
//!
//! For peaks and valleys, the line R1 + R2 = n - 2 has (0, 1) and (1, 0) at n = 3, only (1, 1) at
//! n = 4, then (1, 2) and (2, 1), and so on. So it is a facet for the odd n from 3, and only then.

use tsinv_model::internal::{
    Atom, Budget, Facet, Formula, Kind, LengthCondition, Limit, LinearSet, Query, Vector,
    WeightedAutomaton, second_point_query,
};

use crate::conditional::restrict;
use crate::knowledge::Knowledge;
use crate::rhythm::{Rhythm, Sequence, depth, least_by_length, settle};
use crate::settings::Settings;
use crate::solution::Solution;

/// The steps that one proposal may take.
const PROPOSAL_STEPS: u64 = 10_000_000;
/// The steps that proving one set of points feasible may take, or that a line has no second point.
const CLAIM_STEPS: u64 = 5_000_000;

/// Proposals for the invariants of one job. None is proved until [`settle`](Self::settle) has run.
pub struct Facets<'a> {
    /// The automaton of a pair; other jobs have no facets.
    automaton: Option<&'a WeightedAutomaton>,
    proposals: Vec<(Formula, Facet)>,
    budget: Budget,
}

impl<'a> Facets<'a> {
    pub fn new(automaton: &'a WeightedAutomaton, results: usize, settings: &Settings) -> Self {
        let automaton = (results == 2).then_some(automaton);
        Self { automaton, proposals: Vec::new(), budget: settings.stage_budget() }
    }

    /// What the lengths seen suggest of `formula`.
    fn proposal(&mut self, formula: &Formula) -> &Facet {
        let line = formula.line().filter(|_| formula.kind() != Kind::NonLinear);
        let (Some(automaton), Some(line)) = (self.automaton, line) else {
            return &Facet::NotApplicable;
        };
        if let Some(index) = self.proposals.iter().position(|(known, _)| known == formula) {
            return &self.proposals[index].1;
        }
        let ends = self
            .budget
            .share(PROPOSAL_STEPS, |budget| Ends::of(automaton, formula.guards(), line, budget));
        let proposal = ends.and_then(|ends| ends.proposal()).unwrap_or(Facet::NotProved);
        self.proposals.push((formula.clone(), proposal));
        &self.proposals[self.proposals.len() - 1].1
    }

    /// Whether `formula` seems to be a facet for infinitely many lengths.
    pub fn looks_like_one(&mut self, formula: &Formula) -> bool {
        self.proposal(formula).condition().is_some()
    }

    /// Gives each invariant the part of its proposal that can be proved, and keeps the maximum only
    /// if it is reached. `feasible` proves that a set has only feasible points.
    pub fn settle(
        mut self,
        knowledge: &mut Knowledge,
        mut feasible: impl FnMut(&LinearSet, &mut Budget) -> bool,
        found: &mut Solution,
    ) {
        let maximum = &mut found.description.maximum;
        maximum.take_if(|maximum| !self.all_feasible(&maximum.pieces, &mut feasible));
        for index in 0..knowledge.own.len() {
            let formula = &knowledge.own[index].formula;
            knowledge.own[index].facet = match self.proposal(formula).clone() {
                Facet::Never { first } if self.no_two_points(knowledge, formula, first, &[]) => {
                    Facet::Never { first }
                }
                Facet::Proved { condition, points, .. }
                    if self.all_feasible(points.as_flattened(), &mut feasible) =>
                {
                    let (first, classes) = (condition.first, condition.classes());
                    let only_then = condition.modulus == 1
                        || self.no_two_points(knowledge, formula, first, &classes);
                    Facet::Proved { condition, only_then, points }
                }
                Facet::NotApplicable => Facet::NotApplicable,
                _ => Facet::NotProved,
            };
        }
        found.note("facets", self.budget.check());
    }

    fn all_feasible(
        &mut self,
        sets: &[LinearSet],
        feasible: &mut impl FnMut(&LinearSet, &mut Budget) -> bool,
    ) -> bool {
        sets.iter().all(|set| self.budget.share(CLAIM_STEPS, |budget| feasible(set, budget)))
    }

    /// Whether the invariants are shown to admit no two points on the line of `formula`, at any
    /// length from `first` on that is in none of the classes `except`.
    fn no_two_points(
        &mut self,
        knowledge: &Knowledge,
        formula: &Formula,
        first: u32,
        except: &[Vec<Atom>],
    ) -> bool {
        let Some((required, forbidden)) = second_point_query(formula, knowledge.formulas()) else {
            return false;
        };
        let long_enough = Atom::at_least(Vector::LENGTH, first.into());
        let query = Query::new(3).require(&required).require(&[long_enough]);
        let query = query.forbid(except).forbid(&forbidden);
        self.budget.share(CLAIM_STEPS, |budget| query.any_point(budget)) == Ok(None)
    }
}

/// The two outermost feasible points on a line, at each length at which they differ.
struct Ends {
    line: Atom,
    /// The result that varies along the line. The line then gives the other.
    free: usize,
    /// The least and the greatest value of that result.
    values: Sequence<2>,
    rhythm: Rhythm,
}

impl Ends {
    fn of(
        automaton: &WeightedAutomaton,
        guards: &[Atom],
        line: Atom,
        budget: &mut Budget,
    ) -> Option<Self> {
        // A guard n >= c only blanks the first lengths. As a counter it would multiply the states.
        let (on_length, mut atoms): (Vec<Atom>, Vec<Atom>) =
            guards.iter().partition(|guard| guard.form() == Vector::LENGTH);
        let shortest = on_length.first().map_or(0, |guard| guard.relation().constant() as usize);
        atoms.push(line);
        let (on_line, _) = restrict(automaton, &atoms, budget).ok()?;
        let free = if line.form()[2] == 0 { 2 } else { 1 };
        let outermost = |last| -> Result<Sequence<2>, Limit> {
            let lows = least_by_length(&on_line, Vector::unit(free), last, budget)?;
            let negated_highs = least_by_length(&on_line, -Vector::unit(free), last, budget)?;
            let distinct = |(low, negated): (Option<i64>, Option<i64>)| {
                Some([low?, -negated?]).filter(|[low, high]| low < high)
            };
            let mut values: Sequence<2> =
                lows.into_iter().zip(negated_highs).map(distinct).collect();
            values[..shortest].fill(None);
            Ok(values)
        };
        let (values, rhythm) = settle(depth(&on_line).max(shortest), outermost)?;
        Some(Self { line, free, values, rhythm })
    }

    fn are_distinct(&self, length: usize) -> bool {
        self.values[length].is_some()
    }

    /// The two points at `length`.
    fn points(&self, length: usize) -> Option<[Vector; 2]> {
        let (form, constant, fixed) =
            (self.line.form(), self.line.relation().constant(), 3 - self.free);
        let point = |value: i64| {
            let mut point = Vector::LENGTH * length as i64 + Vector::unit(self.free) * value;
            point[fixed] = (constant - form.dot(point)) / form[fixed];
            point
        };
        Some(self.values[length]?.map(point))
    }

    /// The two points at `length`, as rays if the rhythm has set in there.
    fn sets(&self, length: usize) -> Option<[LinearSet; 2]> {
        let Rhythm { start, period } = self.rhythm;
        let here = self.points(length)?;
        let next = self.points(length + period).filter(|_| length >= start);
        Some([0, 1].map(|end| LinearSet {
            base: here[end],
            periods: next.iter().map(|next| next[end] - here[end]).collect(),
        }))
    }

    fn proposal(&self) -> Option<Facet> {
        let Rhythm { start, period } = self.rhythm;
        // Whether there are two points can repeat sooner and more often than where they are.
        let repeats = |n: usize, step: usize| self.are_distinct(n) == self.are_distinct(n + step);
        let mut divisors = (1..=period).filter(|step| period % step == 0);
        let modulus = divisors.find(|&step| (start..start + period).all(|n| repeats(n, step)))?;
        let regular = (1..start).rfind(|&n| !repeats(n, modulus)).map_or(1, |n| n + 1);
        let lengths: Vec<usize> =
            (regular..regular + modulus).filter(|&n| self.are_distinct(n)).collect();
        let Some(&first) = lengths.first() else {
            return Some(Facet::Never { first: regular as u32 });
        };
        let mut residues: Vec<u32> = lengths.iter().map(|n| (n % modulus) as u32).collect();
        residues.sort_unstable();
        let condition = LengthCondition { first: first as u32, modulus: modulus as u32, residues };

        let points: Vec<[LinearSet; 2]> =
            (first..start + period).filter_map(|length| self.sets(length)).collect();
        let stay_apart = |[low, high]: &[LinearSet; 2]| {
            let mut steps = low.periods.iter().zip(&high.periods);
            steps.all(|(low, high)| low[self.free] <= high[self.free])
        };
        let proposal = |points| Facet::Proved { condition, only_then: false, points };
        points.iter().all(stay_apart).then(|| proposal(points))
    }
}
