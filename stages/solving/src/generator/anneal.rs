//! Simulated annealing on words, for overlapping segments that are too long to search.
//!
//! The *energy* of a word is how far its results are from their ranges. A move changes a short
//! stretch of the word. Most moves only rearrange it, since that keeps most of the results. A move
//! that adds energy is kept with a chance that falls with the temperature. It can find words, but
//! never show that there is none.

use std::ops::Range;
use std::rc::Rc;

use fastrand::Rng;
use tsinv_model::internal::Letter;

use super::problem::{Problem, Track};
use super::trace::Tracer;
use super::work::{Event, MILLISECOND, Method, Word, Work, luby};
use crate::joint::Joint;

/// The longest stretch that a move changes.
const LONGEST_MOVE: usize = 24;
/// The longest segment that is worth reading again after every move.
const LONGEST_TRACK: usize = 5000;
/// What a move costs, and what reading a letter of a track does.
const MOVE_WORK: Work = 60;
const LETTER_WORK: Work = 12;
/// The temperature falls from `HOT` to `COLD`. The shortest fall takes this many moves for each
/// letter. All three were tuned on three segments of 48 values.
const MOVES_PER_LETTER: u64 = 2000;
const HOT: f32 = 3.0;
const COLD: f32 = 1.0;
/// The energy of a track that does not accept its letters.
const REJECTED: f32 = 1000.0;

/// Works out the results of one automaton.
struct Meter {
    tracer: Tracer,
    results: usize,
    rows: Vec<i32>,
    /// The weights to start with in each state, and to end with.
    initial: Vec<Vec<i32>>,
    accepting: Vec<Option<Vec<i32>>>,
}

pub struct Annealing {
    problem: Rc<Problem>,
    meters: Vec<Rc<Meter>>,
    random: Rng,
    word: Word,
    /// The energy of each track, and the number of tracks that have any.
    energies: Vec<f32>,
    unmet: usize,
    /// The tracks that read each stretch of `LONGEST_MOVE` letters, or the one after it.
    nearby: Vec<Vec<u32>>,
    /// The moves made since the temperature was last at its highest, and how often that has been.
    moves: u64,
    coolings: u64,
    scratch: Scratch,
}

#[derive(Default)]
struct Scratch {
    trace: Vec<u32>,
    sums: Vec<i32>,
    replaced: Word,
    energies: Vec<(usize, f32)>,
}

impl Meter {
    fn new(joint: &Joint) -> Option<Self> {
        let narrow = |weights: &[i64]| Vec::from_iter(weights.iter().map(|&weight| weight as i32));
        let mut initial = vec![Vec::new(); joint.states().len()];
        joint.initial().for_each(|(state, weights)| initial[state] = narrow(weights));
        Some(Self {
            tracer: Tracer::new(joint)?,
            results: joint.results(),
            rows: joint.rows().iter().flat_map(|row| narrow(row)).collect(),
            initial,
            accepting: joint.states().map(|state| joint.accepting(state).map(narrow)).collect(),
        })
    }

    fn energy(&self, track: &Track, word: &[Letter], scratch: &mut Scratch) -> Option<f32> {
        let sums = &mut scratch.sums;
        sums.clear();
        sums.resize(self.results, 0);
        let mut add = |weights: &[i32]| {
            sums.iter_mut().zip(weights).for_each(|(sum, w)| *sum = sum.wrapping_add(*w));
        };
        let letters = &word[track.letters.clone()];
        let (first, last) = self.tracer.trace(letters, &mut scratch.trace, |step| {
            add(&self.rows[step.row as usize * self.results..][..self.results]);
        })?;
        add(&self.initial[first]);
        add(self.accepting[last].as_ref()?);
        let gaps = sums.iter().zip(&track.ranges).map(|(&sum, range)| {
            (range.start() - i64::from(sum)).max(i64::from(sum) - range.end()).max(0)
        });
        Some(gaps.sum::<i64>() as f32)
    }
}

impl Annealing {
    pub fn new(problem: Rc<Problem>, random: Rng) -> Self {
        let (meters, word, energies, nearby) = (Vec::new(), Word::new(), Vec::new(), Vec::new());
        let (unmet, moves, coolings, scratch) = (0, 0, 0, Scratch::default());
        Self { problem, meters, random, word, energies, unmet, nearby, moves, coolings, scratch }
    }

    fn prepare(&mut self) -> Option<()> {
        let suits = |track: &Track| {
            track.letters.len() <= LONGEST_TRACK && track.reach < i64::from(i32::MAX)
        };
        if !self.problem.tracks.iter().all(suits) {
            return None;
        }
        self.meters = self.problem.for_each_joint(|joint, _| Meter::new(joint))?;
        self.nearby = vec![Vec::new(); self.problem.length.div_ceil(LONGEST_MOVE)];
        for (place, track) in self.problem.tracks.iter().enumerate() {
            let first = (track.letters.start / LONGEST_MOVE).saturating_sub(1);
            for nearby in &mut self.nearby[first..track.letters.end.div_ceil(LONGEST_MOVE)] {
                nearby.push(place as u32);
            }
        }
        self.restart();
        Some(())
    }

    fn restart(&mut self) {
        let letter = |_| self.random.usize(..self.problem.alphabet) as Letter;
        self.word = (0..self.problem.length).map(letter).collect();
        self.energies = (0..self.problem.tracks.len()).map(|track| self.energy(track)).collect();
        self.unmet = self.energies.iter().filter(|&&energy| energy > 0.0).count();
        self.moves = 0;
    }

    fn energy(&mut self, track: usize) -> f32 {
        let (meter, track) = (&self.meters[track], &self.problem.tracks[track]);
        meter.energy(track, &self.word, &mut self.scratch).unwrap_or(REJECTED)
    }

    /// It falls from hot to cold again and again, in numbers of moves that follow Luby's sequence.
    fn temperature(&mut self) -> f32 {
        let moves = MOVES_PER_LETTER * self.problem.length as u64 * luby(self.coolings + 1);
        if self.moves >= moves {
            (self.moves, self.coolings) = (0, self.coolings + 1);
        }
        HOT * (COLD / HOT).powf(self.moves as f32 / moves as f32)
    }

    /// Changes a random stretch of the word, keeps what it held, and says where it is.
    fn change(&mut self) -> Range<usize> {
        let (random, alphabet) = (&mut self.random, self.problem.alphabet);
        let longest = LONGEST_MOVE.min(self.word.len());
        let kind = random.u8(..8);
        let size = random.usize(1..=if kind == 0 { longest.min(3) } else { longest });
        let start = random.usize(..=self.word.len() - size);
        let stretch = &mut self.word[start..start + size];
        self.scratch.replaced.clear();
        self.scratch.replaced.extend(&*stretch);
        match kind {
            0 => stretch.fill_with(|| random.usize(..alphabet) as Letter),
            1 => stretch.swap(0, size - 1),
            2 => stretch.rotate_left(1),
            3 => stretch.rotate_right(1),
            4 => stretch.reverse(),
            5 => stretch.rotate_left(random.usize(..size)),
            _ => {
                // The first and the last of three pieces change places.
                let (a, b) = (random.usize(..=size), random.usize(..=size));
                let (first, middle) = (a.min(b), a.abs_diff(b));
                stretch.rotate_left(first);
                stretch[..size - first].rotate_left(middle);
            }
        }
        start..start + size
    }

    fn try_move(&mut self, temperature: f32, work: &mut Work) {
        let changed = self.change();
        *work += MOVE_WORK;
        if self.word[changed.clone()] == self.scratch.replaced {
            return;
        }
        let problem = self.problem.clone();
        let reads = |&track: &usize| {
            let letters = &problem.tracks[track].letters;
            letters.start < changed.end && changed.start < letters.end
        };
        let mut touched = std::mem::take(&mut self.scratch.energies);
        touched.clear();
        let nearby = self.nearby[changed.start / LONGEST_MOVE].iter().map(|&track| track as usize);
        touched.extend(nearby.filter(reads).map(|track| (track, self.energies[track])));

        // The most energy that the touched tracks may have, if the move is to be kept.
        let mut allowance = -temperature * self.random.f32().ln();
        allowance += touched.iter().map(|(_, energy)| energy).sum::<f32>();
        for (track, energy) in &mut touched {
            if allowance >= 0.0 {
                *work += LETTER_WORK * problem.tracks[*track].letters.len() as Work;
                *energy = self.energy(*track);
                allowance -= *energy;
            }
        }
        if allowance < 0.0 {
            self.word[changed].copy_from_slice(&self.scratch.replaced);
        } else {
            for &(track, energy) in &touched {
                let before = std::mem::replace(&mut self.energies[track], energy);
                self.unmet = self.unmet + usize::from(energy > 0.0) - usize::from(before > 0.0);
            }
        }
        self.scratch.energies = touched;
    }
}

impl Method for Annealing {
    fn turn(&mut self, work: &mut Work) -> Event {
        if self.meters.is_empty() && self.prepare().is_none() {
            return Event::Retired;
        }
        let (temperature, end) = (self.temperature(), *work + MILLISECOND);
        while self.unmet > 0 && *work < end {
            self.try_move(temperature, work);
            self.moves += 1;
        }
        if self.unmet > 0 {
            return Event::Nothing;
        }
        let word = self.word.clone();
        self.restart();
        *work += LETTER_WORK * word.len() as Work;
        Event::Drawn(word)
    }
}
