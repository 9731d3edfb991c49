//! What a prefix of a word comes to, and which prefixes are known to lead nowhere.
//!
//! The automata guess, so a prefix has several paths in each track. We keep all that the bounds do
//! not rule out. The search then branches on letters alone, and meets each word once.

use std::rc::Rc;

use rustc_hash::FxHashSet;
use tsinv_model::internal::Letter;

use super::bounds::{Bounds, Lanes};
use crate::generator::problem::Problem;
use crate::generator::work::Clash;

/// The most bytes in the tables of bounds, and in the dead ends, which are forgotten when full.
const BOUNDS_BYTES: usize = 96 << 20;
const DEAD_END_BYTES: usize = 96 << 20;
/// What the allocator and the hash table add to a dead end.
const DEAD_END_OVERHEAD: usize = 64;

/// The paths of a prefix in the tracks that are running, track by track.
#[derive(Default)]
pub struct Paths {
    ends: Vec<End>,
    /// The slack of each path in each of its lanes.
    slack: Vec<i32>,
}

#[derive(Clone, Copy, PartialEq)]
struct End {
    track: u32,
    state: u32,
}

pub struct Space {
    pub problem: Rc<Problem>,
    /// The bounds of each track.
    bounds: Vec<Rc<Bounds>>,
    /// The track that started last, and its first paths. The search tends to come back to it.
    latest_start: (usize, Paths),
    dead_ends: FxHashSet<Box<[u8]>>,
    dead_end_bytes: usize,
    /// For each length of a prefix, whether one is among the dead ends.
    has_dead_end: Vec<bool>,
    key: Vec<u8>,
}

impl Paths {
    pub fn size(&self) -> usize {
        self.slack.len()
    }

    pub fn clear(&mut self) {
        self.ends.clear();
        self.slack.clear();
    }

    /// Adds the path that had `slack` before it took on `weights`, unless the `least` that it has
    /// still to take on is too much.
    #[inline]
    fn add(&mut self, end: End, slack: &[i32], weights: &[i32], least: &[i32]) -> bool {
        // The bounds keep all numbers small. Without checks for overflow these loops are vectorised.
        let left = slack.iter().zip(weights).map(|(slack, weight)| slack.wrapping_sub(*weight));
        let signs =
            left.clone().zip(least).fold(0, |signs, (l, least)| signs | l.wrapping_sub(*least));
        if signs < 0 {
            return false;
        }
        if !self.ends.contains(&end) {
            self.ends.push(end);
            self.slack.extend(left);
        }
        true
    }
}

impl Space {
    /// The space of `problem`, if its bounds fit in memory.
    pub fn new(problem: Rc<Problem>, lanes: Lanes) -> Option<Self> {
        let mut bytes = BOUNDS_BYTES;
        let bounds =
            problem.for_each_joint(|joint, most| Bounds::new(joint, most, lanes, &mut bytes))?;
        Some(Self {
            bounds,
            latest_start: (usize::MAX, Paths::default()),
            dead_ends: FxHashSet::default(),
            dead_end_bytes: 0,
            has_dead_end: vec![false; problem.length + 1],
            key: Vec::new(),
            problem,
        })
    }

    /// The targets of a track that the bounds alone rule out, if there is one.
    pub fn hopeless_track(&self) -> Option<Clash> {
        let tracks = &self.problem.tracks;
        let hopeless = (0..tracks.len()).find(|&track| self.first_paths(track).ends.is_empty())?;
        Some(Clash { targets: tracks[hopeless].targets.clone(), proved: true })
    }

    fn first_paths(&self, place: usize) -> Paths {
        let (track, bounds) = (&self.problem.tracks[place], &self.bounds[place]);
        let (allowance, mut paths) = (bounds.allowance(track), Paths::default());
        for (state, weights) in track.joint.initial() {
            let end = End { track: place as u32, state: state as u32 };
            let weights: Vec<i32> = bounds.values(weights).collect();
            paths.add(end, &allowance, &weights, bounds.least(state, track.letters.len()));
        }
        paths
    }

    /// Adds the paths of the tracks that start after this many letters are `read`.
    pub fn start_tracks(&mut self, read: usize, paths: &mut Paths) {
        let problem = &self.problem;
        let first = problem.tracks.partition_point(|track| track.letters.start < read);
        for place in first..problem.tracks.len() {
            if problem.tracks[place].letters.start > read {
                break;
            }
            if self.latest_start.0 != place {
                self.latest_start = (place, self.first_paths(place));
            }
            paths.ends.extend(&self.latest_start.1.ends);
            paths.slack.extend(&self.latest_start.1.slack);
        }
    }

    /// Makes `longer` the paths after one more `letter`, which brings the number to `read`. Tracks
    /// that end there have met their targets, and are left out. It says whether there is still hope.
    pub fn extend(&self, paths: &Paths, letter: Letter, read: usize, longer: &mut Paths) -> bool {
        longer.clear();
        let mut slacks = &paths.slack[..];
        for ends in paths.ends.chunk_by(|a, b| a.track == b.track) {
            let track = ends[0].track;
            let bounds = &*self.bounds[track as usize];
            let left = self.problem.tracks[track as usize].letters.end - read;
            let (mut alive, before) = (false, (longer.ends.len(), longer.slack.len()));
            for end in ends {
                let slack;
                (slack, slacks) = slacks.split_at(bounds.lanes());
                for step in bounds.steps(end.state as usize, letter) {
                    let (weights, least) =
                        (bounds.row(step.row as usize), bounds.least(step.to as usize, left));
                    alive |= longer.add(End { track, state: step.to }, slack, weights, least);
                }
            }
            if !alive {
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
        self.dead_end_bytes += self.key.len() + DEAD_END_OVERHEAD;
        if self.dead_end_bytes > DEAD_END_BYTES {
            self.dead_ends.clear();
            self.dead_end_bytes = 0;
        }
        self.dead_ends.insert(self.key[..].into());
        self.has_dead_end[read] = true;
    }

    /// Writes down all that the future depends on. The lanes of the results settle the others.
    fn write_key(&mut self, read: usize, paths: &Paths) {
        self.key.clear();
        write_number(&mut self.key, read as i32);
        let mut slacks = &paths.slack[..];
        for end in &paths.ends {
            let track = end.track as usize;
            if self.problem.tracks[track].letters.start == read {
                // Tracks that have only just started are the same for every prefix.
                break;
            }
            write_number(&mut self.key, end.track as i32);
            write_number(&mut self.key, end.state as i32);
            for &slack in &slacks[1..=self.problem.tracks[track].ranges.len()] {
                write_number(&mut self.key, slack);
            }
            slacks = &slacks[self.bounds[track].lanes()..];
        }
    }
}

/// Writes a small number in one byte, and any other in five.
#[inline]
fn write_number(key: &mut Vec<u8>, number: i32) {
    match u8::try_from(number) {
        Ok(small) if small < u8::MAX => key.push(small),
        _ => {
            key.push(u8::MAX);
            key.extend(number.to_le_bytes());
        }
    }
}
