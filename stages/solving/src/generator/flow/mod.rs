//! Words as integer flows, whose size does not depend on the length.
//!
//! HiGHS proposes how often a path takes each link of the [network](network), integers confirm it,
//! and each trail through those links is a word. When HiGHS finds no flow, that is not a proof.
//!
//! To list all flows, take one with the counts c1, c2, ... on the links that it uses. Any other flow
//! is as long, so it takes one of those links less often. Splitting on the first such link gives
//! regions that do not overlap: x1 < c1; then x1 ≥ c1 and x2 < c2; and so on.

mod network;
mod program;

use std::cell::OnceCell;
use std::ops::RangeInclusive;
use std::rc::Rc;
use std::time::Instant;

use fastrand::Rng;
use tsinv_model::internal::Letter;

use self::network::{Network, SOURCE};
use self::program::{Effort, Verdict};
use super::problem::{Problem, Track};
use super::trails::{Edge, Trails};
use super::work::{Event, MILLISECOND, Method, Work, luby};

/// The nodes of HiGHS's search tree in one call, times a term of the Luby sequence, and the most.
const NODES: u64 = 300;
const MOST_NODES: u64 = 40_000;
/// The most bounds, over all regions that are still to be listed.
const MOST_BOUNDS: usize = 4_000_000;
/// What a letter of a trail costs.
const LETTER_WORK: Work = 50;
/// How many trails of a flow are tried for one that obeys rules that the flow did not know.
const TRAILS_TRIED: usize = 4;

/// A range for the count of each link.
type Region = Vec<RangeInclusive<usize>>;

pub struct Flows {
    problem: Rc<Problem>,
    /// The track of the rules, if it is left out of `problem`. Words are then held against it.
    rules: Option<Track>,
    network: Rc<OnceCell<Option<Network>>>,
    deadline: Option<Instant>,
    random: Rng,
    failures: u64,
    listing: Option<Listing>,
}

#[derive(Default)]
struct Listing {
    /// The regions still to be listed, or `None` before the start.
    regions: Option<Vec<Region>>,
    trails: Option<Trails>,
    has_word: bool,
}

impl Flows {
    /// The method that draws and the one that lists.
    pub fn both(
        problem: Rc<Problem>,
        rules: Option<Track>,
        deadline: Option<Instant>,
        random: &mut Rng,
    ) -> [Self; 2] {
        let network = Rc::new(OnceCell::new());
        [None, Some(Listing::default())].map(|listing| Self {
            problem: problem.clone(),
            rules: rules.clone(),
            network: network.clone(),
            deadline,
            random: random.fork(),
            failures: 0,
            listing,
        })
    }

    /// Counts within `region` that are confirmed and connected, or else what HiGHS said.
    fn solve(&mut self, network: &Network, region: &Region, work: &mut Work) -> Verdict {
        if network.links.is_empty() {
            return Verdict::Infeasible;
        }
        let left = self.deadline.map(|end| end.saturating_duration_since(Instant::now()));
        let effort = Effort {
            nodes: (NODES * luby(self.failures + 1)).min(MOST_NODES) as i32,
            seconds: left.map_or(f64::INFINITY, |left| left.as_secs_f64()),
        };
        let tracks = &self.problem.tracks;
        match program::solve(network, tracks, region, effort, &mut self.random, work) {
            Verdict::Infeasible => Verdict::Infeasible,
            Verdict::Proposed(counts)
                if network.confirms(&counts, tracks) && self.trails(network, &counts).exist() =>
            {
                Verdict::Proposed(counts)
            }
            _ => {
                self.failures += 1;
                Verdict::Unknown
            }
        }
    }

    fn trails(&mut self, network: &Network, counts: &[usize]) -> Trails {
        let taken = network.links.iter().zip(counts).filter(|(_, count)| **count > 0);
        let edges = taken.map(|(link, &count)| Edge {
            from: link.from,
            to: link.to,
            letters: link.letters.clone(),
            count,
        });
        Trails::new(edges.collect(), SOURCE, self.random.fork())
    }

    fn obeys(&self, word: &[Letter], work: &mut Work) -> bool {
        *work += LETTER_WORK * word.len() as Work;
        self.rules.as_ref().is_none_or(|rules| rules.joint.evaluate(word).is_some())
    }

    fn draw(&mut self, network: &Network, work: &mut Work) -> Event {
        let counts = match self.solve(network, &everywhere(network), work) {
            Verdict::Proposed(counts) => counts,
            Verdict::Infeasible => return Event::Impossible(self.problem.clash(false)),
            Verdict::Unknown => return Event::Nothing,
        };
        for _ in 0..TRAILS_TRIED {
            if let Some(word) = self.trails(network, &counts).next().filter(|w| self.obeys(w, work))
            {
                return Event::Drawn(word);
            }
        }
        Event::Nothing
    }

    fn list(&mut self, listing: &mut Listing, network: &Network, work: &mut Work) -> Event {
        if let Some(word) = listing.trails.as_mut().and_then(Trails::next) {
            let obeys = self.obeys(&word, work);
            listing.has_word |= obeys;
            return if obeys { Event::Listed(word) } else { Event::Nothing };
        }
        listing.trails = None;
        let regions = listing.regions.get_or_insert_with(|| vec![everywhere(network)]);
        let Some(region) = regions.pop() else {
            return match listing.has_word {
                true => Event::AllListed { proved: false },
                false => Event::Impossible(self.problem.clash(false)),
            };
        };
        match self.solve(network, &region, work) {
            Verdict::Proposed(counts) => {
                let room = (MOST_BOUNDS / counts.len()).saturating_sub(regions.len());
                let Some(others) = others(region, &counts, room) else { return Event::Retired };
                regions.extend(others);
                listing.trails = Some(self.trails(network, &counts));
            }
            Verdict::Infeasible => {}
            Verdict::Unknown => regions.insert(0, region),
        }
        Event::Nothing
    }
}

fn everywhere(network: &Network) -> Region {
    network.links.iter().map(|link| 0..=network.capacity(link)).collect()
}

/// Regions that hold each flow of `region` once, but for `counts`, unless they exceed the `room`.
fn others(mut region: Region, counts: &[usize], room: usize) -> Option<Vec<Region>> {
    let mut others = Vec::new();
    for (link, &count) in counts.iter().enumerate() {
        let (least, most) = region[link].clone().into_inner();
        if count > least {
            if others.len() == room {
                return None;
            }
            region[link] = least..=count - 1;
            others.push(region.clone());
            region[link] = count..=most;
        }
    }
    Some(others)
}

impl Method for Flows {
    /// A call of HiGHS cannot be cut short without a clock, and takes longer the more links there are.
    fn next_cost(&self) -> Work {
        match self.network.get() {
            None => 20 * MILLISECOND,
            Some(None) => 0,
            Some(Some(network)) => 300 * (network.links.len() as Work).pow(2),
        }
    }

    fn turn(&mut self, work: &mut Work) -> Event {
        let shared = self.network.clone();
        let Some(network) = shared.get() else {
            shared.get_or_init(|| Network::new(&self.problem));
            *work += 20 * MILLISECOND;
            return Event::Nothing;
        };
        let Some(network) = network else { return Event::Retired };
        let Some(mut listing) = self.listing.take() else { return self.draw(network, work) };
        let event = self.list(&mut listing, network, work);
        self.listing = Some(listing);
        event
    }
}
