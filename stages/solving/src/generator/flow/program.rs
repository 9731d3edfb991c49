//! The integer program whose unknowns are how often a path takes each link.
//!
//! The counts balance at each node, fill each block, and give results within the targets. That alone
//! would allow cycles that the path never touches. So a second flow, the *supply*, enters each block
//! with the path, moves only along links that are taken, and leaves one unit for each letter read.

use std::ops::RangeInclusive;

use fastrand::Rng;
use highs::{Col, HighsModelStatus, HighsSolutionStatus, RowProblem, Sense};

use super::network::{Network, SOURCE};
use crate::generator::problem::Track;
use crate::generator::work::{MILLISECOND, Work};

/// What a call of HiGHS costs at least, and what a simplex iteration does for each link.
const CALL_WORK: Work = 3 * MILLISECOND;
const ITERATION_WORK: Work = 100;
/// From this length on, HiGHS's own tolerance would let a whole unit of supply leak.
const LONG_BLOCK: usize = 50_000;

type Terms = Vec<(Col, f64)>;

pub enum Verdict {
    /// The count of each link. They are still to be confirmed in integers.
    Proposed(Vec<usize>),
    Infeasible,
    Unknown,
}

/// The limits of one call.
pub struct Effort {
    pub nodes: i32,
    pub seconds: f64,
}

/// Looks for counts, each within its `bounds`, that use many different links.
pub fn solve(
    network: &Network,
    tracks: &[Track],
    bounds: &[RangeInclusive<usize>],
    effort: Effort,
    random: &mut Rng,
    work: &mut Work,
) -> Verdict {
    let mut program = RowProblem::default();
    let column = |b: &RangeInclusive<usize>| {
        program.add_integer_column(0.0, *b.start() as f64..=*b.end() as f64)
    };
    let counts: Vec<Col> = bounds.iter().map(column).collect();
    add_path(&mut program, network, &counts);
    add_targets(&mut program, network, tracks, &counts);
    add_supply(&mut program, network, &counts);
    add_variety(&mut program, network, &counts, random);

    *work += CALL_WORK;
    let Ok(mut model) = program.try_optimise(Sense::Maximise) else { return Verdict::Unknown };
    model.make_quiet();
    model.set_option("threads", 1);
    model.set_option("random_seed", random.i32(0..i32::MAX));
    model.set_option("time_limit", effort.seconds);
    model.set_option("mip_max_nodes", effort.nodes);
    model.set_option("mip_max_improving_sols", 1);
    model.set_option("mip_heuristic_run_feasibility_jump", false);
    if network.lengths.iter().any(|&length| length >= LONG_BLOCK) {
        model.set_option("mip_feasibility_tolerance", 1e-8);
    }
    let Ok(solved) = model.try_solve() else { return Verdict::Unknown };
    let iterations = solved.simplex_iteration_count().max(0) as Work;
    *work += (iterations + 500) * ITERATION_WORK * counts.len() as Work;
    if solved.status() == HighsModelStatus::Infeasible {
        return Verdict::Infeasible;
    } else if solved.primal_solution_status() != HighsSolutionStatus::Feasible {
        return Verdict::Unknown;
    }
    let solution = solved.get_solution();
    Verdict::Proposed(counts.iter().map(|&count| solution[count].round() as usize).collect())
}

fn add_path(program: &mut RowProblem, network: &Network, counts: &[Col]) {
    let mut balances = vec![Terms::new(); network.nodes];
    let mut blocks = vec![Terms::new(); network.lengths.len()];
    for (link, &count) in network.links.iter().zip(counts) {
        if link.from != link.to {
            balances[link.from].push((count, 1.0));
            balances[link.to].push((count, -1.0));
        }
        if !link.letters.is_empty() {
            blocks[link.block].push((count, 1.0));
        }
    }
    for (node, terms) in balances.into_iter().enumerate() {
        let leaving = f64::from(node == SOURCE) - f64::from(node == network.sink);
        program.add_row(leaving..=leaving, terms);
    }
    for (terms, &length) in blocks.into_iter().zip(&network.lengths) {
        program.add_row(length as f64..=length as f64, terms);
    }
}

fn add_targets(program: &mut RowProblem, network: &Network, tracks: &[Track], counts: &[Col]) {
    let mut sums: Vec<Vec<Terms>> =
        tracks.iter().map(|t| vec![Terms::new(); t.ranges.len()]).collect();
    for (link, &count) in network.links.iter().zip(counts) {
        for (track, weights) in &link.weights {
            for (terms, &weight) in sums[*track].iter_mut().zip(weights).filter(|(_, w)| **w != 0) {
                terms.push((count, weight as f64));
            }
        }
    }
    for (track, sums) in tracks.iter().zip(sums) {
        for (range, terms) in track.ranges.iter().zip(sums) {
            program.add_row(*range.start() as f64..=*range.end() as f64, terms);
        }
    }
}

fn add_supply(program: &mut RowProblem, network: &Network, counts: &[Col]) {
    // At each node: what comes in, less what goes out and what is left there.
    let mut surplus = vec![Terms::new(); network.nodes];
    for (link, &count) in network.links.iter().zip(counts) {
        let length = network.lengths[link.block] as f64;
        if link.letters.is_empty() {
            surplus[link.to].push((count, length));
            continue;
        }
        surplus[link.to].push((count, -1.0));
        if link.from != link.to {
            let supply = program.add_column(0.0, 0.0..=length);
            program.add_row(0.0.., [(count, length), (supply, -1.0)]);
            surplus[link.from].push((supply, -1.0));
            surplus[link.to].push((supply, 1.0));
        }
    }
    surplus.into_iter().for_each(|terms| program.add_row(0.0.., terms));
}

/// Rewards each link for being taken, up to a random share of its block. Without that the counts
/// would be a corner of the feasible region, which repeats a few cycles over and over.
fn add_variety(program: &mut RowProblem, network: &Network, counts: &[Col], random: &mut Rng) {
    let mut links = vec![0.0; network.lengths.len()];
    network.links.iter().for_each(|link| links[link.block] += 1.0);
    for (link, &count) in network.links.iter().zip(counts) {
        let even_share = network.capacity(link) as f64 / links[link.block];
        let share = (4.0 * random.f64() * even_share).ceil();
        let rewarded = program.add_column(random.f64(), 0.0..=share);
        program.add_row(0.0.., [(count, 1.0), (rewarded, -1.0)]);
    }
}
