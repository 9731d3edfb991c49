//! The integer program whose unknowns are how often a path takes each arc.
//!
//! The counts balance at each node, fill each block, and give results within the targets. That alone
//! would allow cycles that the path never touches. So a second flow, the *commodity*, enters each
//! block with the path, moves only along arcs that are taken, and leaves one unit for each letter.

use std::ops::RangeInclusive;

use fastrand::Rng;
use tsinv_model::internal::Linear;
use tsinv_synthesis::internal::lp::{Program, Variable};

use super::network::Network;
use crate::generator::problem::Track;

type Terms = Vec<(Variable, f64)>;

/// The program for counts within `bounds`, and the unknown of each count.
pub fn program(
    network: &Network,
    tracks: &[Track],
    bounds: &[RangeInclusive<usize>],
    random: &mut Rng,
) -> (Program, Vec<Variable>) {
    let mut program = Program::default();
    let count =
        |b: &RangeInclusive<usize>| program.integer(0.0, *b.start() as f64..=*b.end() as f64);
    let counts: Vec<Variable> = bounds.iter().map(count).collect();
    add_path(&mut program, network, &counts);
    add_targets(&mut program, network, tracks, &counts);
    add_commodity(&mut program, network, &counts);
    add_variety(&mut program, network, &counts, random);
    (program, counts)
}

fn add_path(program: &mut Program, network: &Network, counts: &[Variable]) {
    let mut balances = vec![Terms::new(); network.graph.states().len()];
    let mut blocks = vec![Terms::new(); network.lengths.len()];
    for (arc, &count) in network.graph.arcs().iter().zip(counts) {
        if arc.from != arc.to {
            balances[arc.from].push((count, 1.0));
            balances[arc.to].push((count, -1.0));
        }
        if !arc.weight.letters.is_empty() {
            blocks[arc.weight.block].push((count, 1.0));
        }
    }
    for (node, terms) in balances.into_iter().enumerate() {
        let supply = network.supply(node) as f64;
        program.require(supply..=supply, terms);
    }
    for (terms, &length) in blocks.into_iter().zip(&network.lengths) {
        program.require(length as f64..=length as f64, terms);
    }
}

fn add_targets(program: &mut Program, network: &Network, tracks: &[Track], counts: &[Variable]) {
    let mut sums = Vec::from_iter(tracks.iter().map(|t| vec![Terms::new(); t.ranges.len()]));
    for (arc, &count) in network.graph.arcs().iter().zip(counts) {
        for &(track, row) in &arc.weight.rows {
            let gains = &tracks[track].automaton.rows[row];
            gains.support().for_each(|axis| sums[track][axis].push((count, gains[axis] as f64)));
        }
    }
    for (track, sums) in tracks.iter().zip(sums) {
        for (range, terms) in track.ranges.iter().zip(sums).skip(1) {
            program.require(*range.start() as f64..=*range.end() as f64, terms);
        }
    }
}

fn add_commodity(program: &mut Program, network: &Network, counts: &[Variable]) {
    // At each node: what comes in, less what goes out and what is left there.
    let mut surplus = vec![Terms::new(); network.graph.states().len()];
    for (arc, &count) in network.graph.arcs().iter().zip(counts) {
        let length = network.lengths[arc.weight.block] as f64;
        if arc.weight.letters.is_empty() {
            surplus[arc.to].push((count, length));
            continue;
        }
        surplus[arc.to].push((count, -1.0));
        if arc.from != arc.to {
            let carried = program.real(0.0, 0.0..=length);
            program.require(0.0.., [(count, length), (carried, -1.0)]);
            surplus[arc.from].push((carried, -1.0));
            surplus[arc.to].push((carried, 1.0));
        }
    }
    surplus.into_iter().for_each(|terms| _ = program.require(0.0.., terms));
}

/// Rewards each arc for being taken, up to a random share of its block. Without that the counts
/// would be a corner of the feasible region, which repeats a few cycles over and over.
fn add_variety(program: &mut Program, network: &Network, counts: &[Variable], random: &mut Rng) {
    let mut arcs = vec![0.0; network.lengths.len()];
    network.graph.arcs().iter().for_each(|arc| arcs[arc.weight.block] += 1.0);
    for (arc, &count) in network.graph.arcs().iter().zip(counts) {
        let even_share = network.capacity(&arc.weight) as f64 / arcs[arc.weight.block];
        let share = (4.0 * random.f64() * even_share).ceil();
        let rewarded = program.real(-random.f64(), 0.0..=share);
        program.require(0.0.., [(count, 1.0), (rewarded, -1.0)]);
    }
}
