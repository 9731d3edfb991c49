//! Refining the mined hypothesis: each function is proved or refuted, the most general first.
//!
//! The stage `intersect` decides the independent functions, whose atoms each speak of one result at
//! most. The checker knows nothing of atom automata, so the stage `prove` then finds a proof in its
//! rules for each invariant that is to be stored, and a counter-example is run on the exact
//! automaton. If either contradicts the intersection, the job fails. `prove` alone decides the rest.

use std::cmp::Reverse;

use tracing::{Span, debug_span};
use tsinv_model::internal::{Budget, Facet, Formula, Invariant, Origin, Query, Refutation, Step};

use crate::intersect::prover::Intersector;
use crate::knowledge::Knowledge;
use crate::mine::data::Data;
use crate::mine::hypothesis::Hypothesis;
use crate::mine::sample::overlap;
use crate::prove::{Examples, PROOF_STEPS, Verdict, beyond, from_lemmas, prove};
use crate::settings::Settings;
use crate::solution::{JobError, Solution};

/// The steps that any function costs, however easy it is.
const FUNCTION_STEPS: usize = 500;
/// The most refutations that a job stores. Further ones are only counted.
const MAX_REFUTATIONS: usize = 4_000;
/// The steps that showing a function to follow from the invariants may take.
const IMPLICATION_STEPS: u64 = 2_000_000;

/// What becomes of a function.
enum Fate {
    /// It is proved, perhaps only from some length on.
    Stored(Formula, Vec<Step>),
    /// It follows from the invariants that are stored already.
    Implied,
    Refuted(Refutation),
    Unknown,
}

/// Proves or refutes the functions of `hypothesis`, and records the outcomes in `found`.
///
/// If the stage `complete` is to follow, a function that excludes no new hole is skipped, since
/// that stage will find whatever it might exclude at other lengths. Otherwise each is decided for
/// as long as the budget lasts, and a second budget then goes to those that exclude a new hole.
pub fn refine(
    knowledge: &mut Knowledge,
    Data { sample }: &Data,
    hypothesis: &Hypothesis,
    intersector: &Intersector,
    settings: &Settings,
    found: &mut Solution,
) -> Result<(), JobError> {
    let mut open = sample.open(knowledge.formulas());
    let mut provers = Provers {
        intersector,
        intersect: debug_span!("intersect"),
        prove: debug_span!("prove"),
        budget: settings.stage_budget(),
    };
    let mut only_new = settings.complete;
    let mut shortfall = Ok(());
    for index in most_general_first(hypothesis, &open, only_new) {
        let is_new = overlap(hypothesis.holes(index), &open) > 0;
        if only_new && !is_new {
            continue;
        }
        if let Err(limit) = provers.budget.spend(FUNCTION_STEPS + open.len()) {
            shortfall = Err(limit);
            if only_new {
                break;
            }
            (only_new, provers.budget) = (true, settings.stage_budget());
            if !is_new {
                continue;
            }
        }
        let tally = &mut found.description.tally;
        match provers.decide(knowledge, hypothesis.formula(index), is_new)? {
            Fate::Stored(formula, proof) => {
                tally.proved += 1;
                sample.close(&mut open, &formula);
                let (origin, facet) = (Origin::Mined, Facet::NotApplicable);
                knowledge.own.push(Invariant { formula, origin, proof, facet });
            }
            Fate::Implied => tally.proved += 1,
            Fate::Refuted(refutation) => {
                tally.refuted += 1;
                if found.description.refutations.len() < MAX_REFUTATIONS {
                    found.description.refutations.push(refutation);
                }
            }
            Fate::Unknown => tally.unknown += 1,
        }
    }
    found.note("prove", shortfall);
    Ok(())
}

/// The functions that exclude the most `open` holes come first, and of those the shortest.
fn most_general_first(hypothesis: &Hypothesis, open: &[u64], only_new: bool) -> Vec<usize> {
    let new_holes = |index: usize| overlap(hypothesis.holes(index), open);
    let all_holes = |index: usize| overlap(hypothesis.holes(index), hypothesis.holes(index));
    let mut order: Vec<usize> =
        (0..hypothesis.len()).filter(|&index| !only_new || new_holes(index) > 0).collect();
    order.sort_by_cached_key(|&index| {
        (Reverse(new_holes(index)), hypothesis.size(index), Reverse(all_holes(index)))
    });
    order
}

/// The two routes, each with the span of its stage.
struct Provers<'a> {
    intersector: &'a Intersector<'a>,
    intersect: Span,
    prove: Span,
    budget: Budget,
}

impl Provers<'_> {
    /// Decides `function`. If it `is_new`, it excludes a hole that `knowledge` admits.
    fn decide(
        &mut self,
        knowledge: &Knowledge,
        function: Formula,
        is_new: bool,
    ) -> Result<Fate, JobError> {
        let intersection =
            self.intersect.in_scope(|| self.intersector.intersect(&function, &mut self.budget));
        let _stage = self.prove.clone().entered();
        let Some(intersection) = intersection else {
            return Ok(self.by_slack(knowledge, function, is_new));
        };
        let claimed = match Examples::of(&intersection) {
            None => function,
            Some(Examples { word, longest }) => {
                let point = knowledge.automaton.evaluate(&word);
                if !point.is_some_and(|point| function.excludes(point)) {
                    return Err(JobError::Disagreement(function));
                }
                match longest {
                    Some(longest) => beyond(&function, longest),
                    None => return Ok(Fate::Refuted(Refutation { formula: function, word })),
                }
            }
        };
        if !is_new && self.is_implied(knowledge, &claimed) {
            return Ok(Fate::Implied);
        }
        match self.verdict(knowledge, &claimed) {
            Verdict::Proved(proof) => Ok(Fate::Stored(claimed, proof)),
            Verdict::Refuted { .. } => Err(JobError::Disagreement(claimed)),
            Verdict::Unknown(_) => Ok(Fate::Unknown),
        }
    }

    /// Decides a function that has no intersection of atom automata.
    fn by_slack(&mut self, knowledge: &Knowledge, mut formula: Formula, is_new: bool) -> Fate {
        if !is_new && self.is_implied(knowledge, &formula) {
            return Fate::Implied;
        }
        let mut verdict = self.verdict(knowledge, &formula);
        if let Verdict::Refuted { longest: Some(longest), .. } = verdict {
            formula = beyond(&formula, longest);
            verdict = self.verdict(knowledge, &formula);
        }
        match verdict {
            Verdict::Proved(proof) => Fate::Stored(formula, proof),
            Verdict::Refuted { word, .. } => Fate::Refuted(Refutation { formula, word }),
            Verdict::Unknown(_) => Fate::Unknown,
        }
    }

    /// The verdict of the checker's rules: on the automaton, or else by arithmetic from lemmas.
    fn verdict(&mut self, knowledge: &Knowledge, formula: &Formula) -> Verdict {
        let &Knowledge { automaton, results, inherited, .. } = knowledge;
        let verdict = self.budget.share(PROOF_STEPS, |budget| prove(automaton, formula, budget));
        if !matches!(verdict, Verdict::Unknown(_)) {
            return verdict;
        }
        let by_lemmas = |budget: &mut Budget| from_lemmas(results, formula, inherited, budget);
        self.budget.share(PROOF_STEPS, by_lemmas).map_or(verdict, Verdict::Proved)
    }

    fn is_implied(&mut self, knowledge: &Knowledge, formula: &Formula) -> bool {
        self.budget.share(IMPLICATION_STEPS, |budget| {
            Query::implies(knowledge.results, knowledge.formulas(), formula, budget) == Ok(true)
        })
    }
}
