//! Refining the mined hypothesis: its functions go to the prover, the most general first, and only
//! those that would survive dominance.

use std::cmp::Reverse;

use tsinv_model::{Description, Facet, Invariant, Kind, Origin, Refutation};

use crate::mine::Hypothesis;
use crate::prove::{Verdict, beyond, decide, from_lemmas};
use crate::shared::knowledge::Knowledge;
use crate::shared::sample::{Sample, overlap};

/// Proves or refutes the functions of `hypothesis`, and records the outcomes in `description`.
///
/// With `thorough`, every function is decided. Without it, one that excludes no new hole of the
/// sample is skipped, for a later stage will find whatever it might exclude elsewhere.
pub fn refine(
    knowledge: &mut Knowledge,
    sample: &Sample,
    hypothesis: &Hypothesis,
    thorough: bool,
    description: &mut Description,
) {
    let mut open = sample.open(knowledge.formulas());
    let mut order: Vec<usize> = (0..hypothesis.len())
        .filter(|&i| thorough || overlap(hypothesis.holes(i), &open) > 0)
        .collect();
    order.sort_by_cached_key(|&index| {
        let holes = hypothesis.holes(index);
        (Reverse(overlap(holes, &open)), hypothesis.size(index), Reverse(overlap(holes, holes)))
    });
    let tally = &mut description.tally;
    tally.mined = hypothesis.len() as u64;
    for index in order {
        let new = overlap(hypothesis.holes(index), &open) > 0;
        if !new && !thorough {
            continue;
        }
        let mut formula = hypothesis.formula(index);
        if !new && knowledge.implies(&formula, Kind::NonLinear) {
            tally.proved += 1;
            continue;
        }
        let mut verdict = decide(knowledge.automaton, &formula);
        if let Verdict::Refuted { longest: Some(longest), .. } = verdict {
            formula = beyond(&formula, longest);
            verdict = decide(knowledge.automaton, &formula);
        }
        if let Verdict::Unknown(_) = verdict {
            verdict = from_lemmas(knowledge.results, &formula, knowledge.inherited)
                .map_or(verdict, Verdict::Proved);
        }
        match verdict {
            Verdict::Proved(proof) => {
                tally.proved += 1;
                sample.close(&mut open, &formula);
                knowledge.own.push(Invariant {
                    formula,
                    origin: Origin::Mined,
                    proof,
                    facet: Facet::NotApplicable,
                });
            }
            Verdict::Refuted { word, .. } => {
                tally.refuted += 1;
                description.refutations.push(Refutation { formula, word });
            }
            Verdict::Unknown(_) => tally.unknown += 1,
        }
    }
}
