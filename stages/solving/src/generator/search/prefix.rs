//! What a prefix of a word comes to, and which prefixes are known to lead nowhere.
//!
//! The automata guess, so a prefix has several paths in each track. We keep all that the bounds do
//! not rule out. The search then branches on letters alone, and meets each word once.

use std::rc::Rc;

use rustc_hash::FxHashSet;
use tsinv_model::internal::Letter;

use super::bounds::Bounds;
use crate::generator::domains::Interval;
use crate::generator::method::Clash;
use crate::generator::problem::Problem;

/// The most bytes in the tables of bounds, and in the dead ends, which are forgotten when full.
const BOUNDS_BYTES: usize = 96 << 20;
const DEAD_END_BYTES: usize = 96 << 20;

/// The paths of a prefix in the tracks that are running, track by track.
#[derive(Default)]
pub struct Paths {
    /// The track of each, and the state in which it ends.
    ends: Vec<[u32; 2]>,
    /// The slack of each in each form of its track.
    slack: Vec<i32>,
    /// Where the last value can lie.
    last: Interval,
}

pub struct Space {
    pub problem: Rc<Problem>,
    /// The targets of a track that the bounds alone rule out, if there is one.
    pub infeasible_track: Option<Clash>,
    /// The bounds of each track.
    bounds: Vec<Rc<Bounds>>,
    /// The track that started last, and its first paths. The search tends to come back to it.
    latest_start: (usize, Paths),
    dead_ends: FxHashSet<Box<[i32]>>,
    dead_end_bytes: usize,
    /// For each length of a prefix, whether one is among the dead ends.
    has_dead_end: Vec<bool>,
    key: Vec<i32>,
}

impl Paths {
    pub fn size(&self) -> usize {
        self.slack.len()
    }

    /// Adds the path that had `slack` before it took on `weights`, unless the `least` that it has
    /// still to take on is too much. It says whether the path is viable.
    #[inline]
    fn add(&mut self, end: [u32; 2], slack: &[i32], weights: &[i32], least: &[i32]) -> bool {
        // The bounds keep all numbers small. Without checks for overflow these loops are vectorised.
        let left = slack.iter().zip(weights).map(|(slack, weight)| slack.wrapping_sub(*weight));
        let signs =
            left.clone().zip(least).fold(0, |signs, (l, least)| signs | l.wrapping_sub(*least));
        if signs >= 0 && !self.ends.contains(&end) {
            self.ends.push(end);
            self.slack.extend(left);
        }
        signs >= 0
    }
}

impl Space {
    /// The space of `problem`, if its bounds fit in memory. Its simple forms come from this many `walks`.
    pub fn new(problem: Rc<Problem>, walks: usize) -> Option<Self> {
        let mut bytes = BOUNDS_BYTES;
        let mut space = Self {
            infeasible_track: None,
            bounds: problem.per_automaton(|track| Bounds::new(track, walks, &mut bytes))?,
            latest_start: (usize::MAX, Paths::default()),
            dead_ends: FxHashSet::default(),
            dead_end_bytes: 0,
            has_dead_end: vec![false; problem.length + 1],
            key: Vec::new(),
            problem: problem.clone(),
        };
        let infeasible = (0..problem.tracks.len()).find(|&t| space.first_paths(t).ends.is_empty());
        let targets = infeasible.map(|track| problem.tracks[track].targets.clone());
        space.infeasible_track = targets.map(|targets| Clash { targets, proved: true });
        Some(space)
    }

    pub fn letters(&self) -> impl Iterator<Item = Letter> + use<> {
        (0..self.problem.letters()).map(|letter| letter as Letter)
    }

    fn first_paths(&self, place: usize) -> Paths {
        let (track, bounds) = (&self.problem.tracks[place], &self.bounds[place]);
        let (slack, mut paths) = (bounds.first_slack(track), Paths::default());
        for &(state, row) in track.automaton.graph.initial() {
            let least = bounds.least(state, track.letters.len());
            paths.add([place as u32, state as u32], &slack, bounds.row(row), least);
        }
        paths
    }

    /// Adds the paths of the tracks that start after this many letters are `read`.
    pub fn start_tracks(&mut self, read: usize, paths: &mut Paths) {
        if let Some(domains) = self.problem.domains.as_ref().filter(|_| read == 0) {
            paths.last = domains.at(0);
        }
        let tracks = &self.problem.tracks;
        let first = tracks.partition_point(|track| track.letters.start < read);
        for place in (first..tracks.len()).take_while(|&place| tracks[place].letters.start == read)
        {
            if self.latest_start.0 != place {
                self.latest_start = (place, self.first_paths(place));
            }
            paths.ends.extend(&self.latest_start.1.ends);
            paths.slack.extend(&self.latest_start.1.slack);
        }
    }

    /// Makes `longer` the paths after one more `letter`, which brings the number to `read`, and says
    /// whether each track still has one. Tracks that end there have met their targets, and are left out.
    pub fn extend(&self, paths: &Paths, letter: Letter, read: usize, longer: &mut Paths) -> bool {
        let Some(last) = self.problem.last_value(paths.last, letter, read) else { return false };
        longer.last = last;
        longer.ends.clear();
        longer.slack.clear();
        let mut slacks = &paths.slack[..];
        for ends in paths.ends.chunk_by(|a, b| a[0] == b[0]) {
            let place = ends[0][0];
            let (track, bounds) =
                (&self.problem.tracks[place as usize], &self.bounds[place as usize]);
            let left = track.letters.end - read;
            let (mut is_viable, before) = (false, (longer.ends.len(), longer.slack.len()));
            for &[_, state] in ends {
                let slack;
                (slack, slacks) = slacks.split_at(bounds.forms());
                for arc in track.automaton.graph.arcs_on(state as usize, letter) {
                    let (weights, least) = (bounds.row(arc.weight), bounds.least(arc.to, left));
                    is_viable |= longer.add([place, arc.to as u32], slack, weights, least);
                }
            }
            if !is_viable {
                return false;
            } else if left == 0 {
                longer.ends.truncate(before.0);
                longer.slack.truncate(before.1);
            }
        }
        true
    }

    pub fn is_dead_end(&mut self, read: usize, paths: &Paths) -> bool {
        self.has_dead_end[read] && {
            self.write_key(read, paths);
            self.dead_ends.contains(&self.key[..])
        }
    }

    /// Remembers that no word goes on from these `paths` after this many letters are `read`.
    pub fn note_dead_end(&mut self, read: usize, paths: &Paths) {
        self.write_key(read, paths);
        // The allocator and the hash table add about as much as 16 numbers.
        self.dead_end_bytes += (self.key.len() + 16) * size_of::<i32>();
        if self.dead_end_bytes > DEAD_END_BYTES {
            self.dead_ends.clear();
            self.dead_end_bytes = 0;
        }
        self.dead_ends.insert(self.key[..].into());
        self.has_dead_end[read] = true;
    }

    /// Writes down all that the future depends on. The slack in the results settles the rest, and
    /// values fit in 32 bits.
    fn write_key(&mut self, read: usize, paths: &Paths) {
        self.key.clear();
        self.key.extend([read as i32, paths.last.0 as i32, paths.last.1 as i32]);
        let mut slacks = &paths.slack[..];
        for &[place, state] in &paths.ends {
            let track = &self.problem.tracks[place as usize];
            if track.letters.start == read {
                // Tracks that have only just started are the same for every prefix.
                break;
            }
            self.key.extend([place as i32, state as i32]);
            self.key.extend(&slacks[1..track.ranges.len()]);
            slacks = &slacks[self.bounds[place as usize].forms()..];
        }
    }
}
