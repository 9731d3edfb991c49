//! Words as integer flows, whose size does not depend on the length.
//!
//! HiGHS proposes how often a path takes each arc of the [network], integers confirm it, and each
//! Euler trail through those arcs is a word. For `nb_steady=2` on a million values it might propose
//! `<` 600,000 times, `=` twice and `>` 399,997 times. When HiGHS finds no flow, that is no proof.
//!
//! Once there is a word, half of the work goes to listing all flows. Take one with the counts c1, c2,
//! ... on the arcs that it uses. Any other is as long, so it takes one of those arcs less often.
//! Splitting on the first such arc gives regions that do not overlap: x1 < c1; then x1 ≥ c1 and
//! x2 < c2; and so on.

mod network;
mod program;

use std::ops::RangeInclusive;
use std::time::Instant;

use fastrand::Rng;
use tsinv_synthesis::internal::lp::{self, Answer};

use self::network::{Network, SOURCE};
use super::euler::{Edge, Trails};
use super::method::{MILLISECOND, Method, Stop, Turn, Word, Work, luby};
use super::problem::{Problem, Track};

/// The most nodes of HiGHS's search tree in one call.
const MOST_NODES: u64 = 40_000;
/// From this length on, HiGHS's own tolerance would let a whole unit of the commodity leak.
const LONG_BLOCK: usize = 50_000;
/// The most bounds, over all regions that are still to be listed.
const MOST_BOUNDS: usize = 4_000_000;
/// What a call of HiGHS costs at least, a simplex iteration for each arc, and a letter of a trail.
const CALL_WORK: Work = 3 * MILLISECOND;
const ITERATION_WORK: Work = 100;
const LETTER_WORK: Work = 50;

/// A range for the count of each arc.
type Region = Vec<RangeInclusive<usize>>;

pub struct Flow {
    problem: Problem,
    /// The track of the rules, if it is left out of `problem`. Words are then held against it.
    rules: Option<Track>,
    network: Network,
    deadline: Option<Instant>,
    random: Rng,
    failures: u64,
    has_word: bool,
    /// The work so far on drawing, and on listing, which is `None` once that is given up.
    drawing: Work,
    listing: Option<Work>,
    /// The trails of the flow that is being listed, and the regions that are still to be.
    trails: Option<Trails>,
    regions: Vec<Region>,
}

/// Why a region gives no flow.
enum NoFlow {
    Infeasible,
    Unknown,
}

impl Flow {
    /// About what [`new`](Self::new) and the first call of HiGHS cost.
    pub const COST: Work = 20 * MILLISECOND;

    /// The flows of `problem`, unless its network is too large. Rules with many states often forbid
    /// little, so a flow that `relaxes` leaves their track out. It is `None` if there is none.
    pub fn new(
        problem: &Problem,
        relaxes: bool,
        deadline: Option<Instant>,
        random: Rng,
    ) -> Option<Self> {
        let mut problem = problem.clone();
        let rules = match &problem.tracks[..] {
            _ if !relaxes => None,
            [rules, _, ..] if rules.targets.is_empty() => Some(problem.tracks.remove(0)),
            _ => return None,
        };
        let network = Network::new(&problem)?;
        let (regions, trails, listing) = (vec![everywhere(&network)], None, Some(0));
        let (failures, has_word, drawing) = (0, false, 0);
        Some(Self {
            problem,
            rules,
            network,
            deadline,
            random,
            failures,
            has_word,
            drawing,
            listing,
            trails,
            regions,
        })
    }

    /// Counts within `region` that are confirmed and connected, with their trails.
    fn solve(&mut self, region: &Region, work: &mut Work) -> Result<(Vec<usize>, Trails), NoFlow> {
        let (network, tracks) = (&self.network, &self.problem.tracks);
        if region.is_empty() {
            return Err(NoFlow::Infeasible);
        }
        let (program, unknowns) = program::program(network, tracks, region, &mut self.random);
        let mut solver = program.minimise(&lp::Options {
            seed: self.random.i32(0..),
            seconds: self.deadline.map(|end| (end - Instant::now()).as_secs_f64()),
            nodes: Some(
                (self.problem.options.flow_nodes * luby(self.failures)).min(MOST_NODES) as i32
            ),
            first_solution: true,
            fine_tolerance: network.lengths.iter().any(|&length| length >= LONG_BLOCK),
            ..lp::Options::default()
        });
        let answer = solver.solve();
        *work += CALL_WORK + (solver.iterations() + 500) * ITERATION_WORK * region.len() as Work;
        if matches!(answer, Answer::Infeasible) {
            return Err(NoFlow::Infeasible);
        }
        let flow = answer.point().and_then(|point| {
            let counts = Vec::from_iter(unknowns.iter().map(|&x| point.integer(x).max(0) as usize));
            let arcs = network.graph.arcs().iter().zip(&counts);
            let edges = arcs.map(|(arc, &count)| Edge {
                from: arc.from,
                to: arc.to,
                letters: arc.weight.letters.clone(),
                count,
            });
            let trails = Trails::new(edges.collect(), SOURCE, self.random.fork());
            (network.confirms(&counts, tracks) && trails.exist()).then_some((counts, trails))
        });
        self.failures += u64::from(flow.is_none());
        flow.ok_or(NoFlow::Unknown)
    }

    /// `word`, if it obeys the rules that the flow did not know.
    fn obeying(&mut self, word: Word, work: &mut Work) -> Option<Word> {
        *work += LETTER_WORK * word.len() as Work;
        let accepts = |rules: &Track| rules.accepts(&word);
        let obeys = self.rules.as_ref().is_none_or(accepts);
        self.has_word |= obeys;
        obeys.then_some(word)
    }

    fn draw(&mut self, work: &mut Work) -> Turn {
        let before = *work;
        match self.solve(&everywhere(&self.network), work) {
            Ok((_, trails)) => {
                // If the rules were left out, other trails are tried for as long as the flow took.
                let (end, mut word) = (2 * *work - before, None);
                while word.is_none() && *work <= end {
                    word = trails
                        .forked(self.random.fork())
                        .next()
                        .and_then(|word| self.obeying(word, work));
                }
                word.map_or(Turn::Undecided, Turn::Drawn)
            }
            Err(NoFlow::Infeasible) => Turn::Stopped(Stop::Infeasible(self.problem.clash(false))),
            Err(NoFlow::Unknown) => Turn::Undecided,
        }
    }

    fn list(&mut self, work: &mut Work) -> Turn {
        if let Some(word) = self.trails.as_mut().and_then(Trails::next) {
            return self.obeying(word, work).map_or(Turn::Undecided, Turn::Listed);
        }
        self.trails = None;
        let Some(region) = self.regions.pop() else {
            return Turn::Stopped(Stop::AllListed { proved: false });
        };
        match self.solve(&region, work) {
            Ok((counts, _)) if (self.regions.len() + counts.len()) * counts.len() > MOST_BOUNDS => {
                self.stop_listing();
            }
            Ok((counts, trails)) => {
                self.regions.extend(others(region, &counts));
                self.trails = Some(trails);
            }
            Err(NoFlow::Infeasible) => {}
            Err(NoFlow::Unknown) => self.regions.insert(0, region),
        }
        Turn::Undecided
    }

    fn lists_next(&self) -> bool {
        self.has_word && self.listing.is_some_and(|listing| listing < self.drawing)
    }
}

impl Method for Flow {
    fn turn(&mut self, work: &mut Work) -> Turn {
        let (lists, before) = (self.lists_next(), *work);
        let turn = if lists { self.list(work) } else { self.draw(work) };
        match &mut self.listing {
            Some(listing) if lists => *listing += *work - before + 1,
            _ => self.drawing += *work - before,
        }
        turn
    }

    /// A call of HiGHS cannot be cut short without a clock, and takes longer the more arcs there are.
    fn next_cost(&self) -> Work {
        300 * (self.network.graph.arcs().len() as Work).pow(2)
    }

    fn stop_listing(&mut self) {
        self.listing = None;
    }
}

fn everywhere(network: &Network) -> Region {
    network.graph.arcs().iter().map(|arc| 0..=network.capacity(&arc.weight)).collect()
}

/// Regions that hold each flow of `region` once, but for `counts`.
fn others(mut region: Region, counts: &[usize]) -> Vec<Region> {
    let mut others = Vec::new();
    for (arc, &count) in counts.iter().enumerate() {
        let (least, most) = region[arc].clone().into_inner();
        if count > least {
            region[arc] = least..=count - 1;
            others.push(region.clone());
            region[arc] = count..=most;
        }
    }
    others
}
