//! A set of targets in the form that the methods work on.
//!
//! The targets of one segment make a *track*: their joint automaton, which reads the letters of that
//! segment alone and knows no rule. The rules are one more track, over the whole word and with no
//! result. Where it is cheap they are multiplied into the track of the whole series instead, since
//! bounds and invariants are then tighter.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::ops::{Range, RangeInclusive};
use std::rc::Rc;
use std::time::Instant;

use rustc_hash::FxHashMap;
use tsinv_model::internal::{Constraint, Limit, Signature};

use super::shapes::Shapes;
use super::work::{Clash, Work};
use super::{GenerateError, Progress, Request};
use crate::joint::Joint;

/// The rules are multiplied into a track if the product has at most this many states.
const MOST_STATES_WITH_RULES: usize = 1200;
/// The most megabytes in the automata of one problem, and the size of an arc.
const AUTOMATA_MEGABYTES: usize = 192;
const ARC_BYTES: usize = 64;
/// What it costs to build an automaton, for each arc and each result.
const BUILD_WORK: Work = 400;

/// What all problems of one request share.
pub struct Context<'a> {
    pub request: &'a Request<'a>,
    pub progress: &'a Progress,
    pub shapes: Shapes,
    /// The automata built so far.
    joints: RefCell<FxHashMap<JointKey, Rc<Joint>>>,
}

/// The constraints of an automaton, and whether it obeys the rules.
type JointKey = (Vec<usize>, bool);

#[derive(Clone)]
pub struct Track {
    /// The letters of the word that it reads.
    pub letters: Range<usize>,
    pub joint: Rc<Joint>,
    /// For each result, the place of its target in the request.
    pub targets: Vec<usize>,
    /// For each result, its range, cut down to one past the [`reach`](Self::reach).
    pub ranges: Vec<RangeInclusive<i64>>,
    /// No result is further from zero than this.
    pub reach: i64,
}

#[derive(Clone)]
pub struct Problem {
    /// The values of the series that it is about. Without rules, those outside all segments of a
    /// part of the targets do not matter.
    pub places: Range<usize>,
    /// The number of letters in a word.
    pub length: usize,
    /// The number of letters in the alphabet.
    pub alphabet: usize,
    /// The tracks, in the order of their first letters.
    pub tracks: Vec<Track>,
    /// What it cost to build.
    pub work: Work,
}

/// The letters that `signature` makes of the values at `places`.
pub fn letters_of(places: &Range<usize>, signature: &Signature) -> Range<usize> {
    places.start..places.end + 1 - usize::from(signature.arity)
}

impl<'a> Context<'a> {
    pub fn new(request: &'a Request<'a>, progress: &'a Progress) -> Result<Self, GenerateError> {
        let mut used = vec![false; request.constraints.len()];
        request.targets.iter().for_each(|target| used[target.constraint] = true);
        let constraints: Vec<&Constraint> =
            request.constraints.iter().zip(used).filter(|pair| pair.1).map(|pair| pair.0).collect();
        let shapes = Shapes::new(&constraints, request.given, request.length)?;
        Ok(Self { request, progress, shapes, joints: RefCell::default() })
    }

    pub fn is_late(&self) -> bool {
        self.request.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    /// The name of the constraint of a target.
    pub fn name(&self, target: usize) -> &str {
        self.request.constraints[self.request.targets[target].constraint].name()
    }

    /// The problem of all targets.
    pub fn whole(&self) -> Result<Problem, Limit> {
        self.problem(&Vec::from_iter(0..self.request.targets.len()), 0..self.request.length)
    }

    /// A problem that has a word exactly if these `targets` can hold together.
    pub fn part(&self, targets: &[usize]) -> Result<Problem, Limit> {
        let segments = targets.iter().map(|&target| self.request.targets[target].places.clone());
        let hull = segments.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end));
        let hull = hull.filter(|_| self.request.given.rules().is_empty());
        self.problem(targets, hull.unwrap_or(0..self.request.length))
    }

    fn problem(&self, targets: &[usize], places: Range<usize>) -> Result<Problem, Limit> {
        let mut segments: BTreeMap<(usize, usize), Vec<usize>> = BTreeMap::new();
        for &target in targets {
            let Range { start, end } = self.request.targets[target].places;
            segments.entry((start - places.start, end - places.start)).or_default().push(target);
        }
        let signature = &self.shapes.signature;
        let everything = letters_of(&(0..places.len()), signature);
        let (mut tracks, mut work) = (Vec::new(), 0);
        let mut pending_rules = self.shapes.allowed.as_ref();
        self.forget_if_large();
        for ((start, end), mut targets) in segments {
            targets.sort_by_key(|&target| self.name(target));
            let letters = letters_of(&(start..end), signature);
            let mut joint = self.joint(&targets, false, &mut work)?;
            if let Some(rules) = pending_rules
                && letters == everything
                && joint.states().len() * rules.states() <= MOST_STATES_WITH_RULES
            {
                (joint, pending_rules) = (self.joint(&targets, true, &mut work)?, None);
            }
            tracks.push(self.track(letters, joint, targets));
        }
        if pending_rules.is_some() || tracks.is_empty() {
            let joint = self.joint(&[], pending_rules.is_some(), &mut work)?;
            tracks.insert(0, self.track(everything.clone(), joint, Vec::new()));
        }
        let (length, alphabet) = (everything.len(), signature.alphabet.len());
        Ok(Problem { places, length, alphabet, tracks, work })
    }

    fn track(&self, letters: Range<usize>, joint: Rc<Joint>, targets: Vec<usize>) -> Track {
        let heaviest = joint.rows().iter().flatten().map(|weight| weight.abs()).max();
        let reach = heaviest.unwrap_or(0) * (letters.len() as i64 + 2);
        let within_reach = |&target: &usize| {
            let near = |end: &i64| (*end).clamp(-reach - 1, reach + 1);
            let range = &self.request.targets[target].range;
            near(range.start())..=near(range.end())
        };
        let ranges = targets.iter().map(within_reach).collect();
        Track { letters, joint, targets, ranges, reach }
    }

    fn joint(&self, targets: &[usize], obeys: bool, work: &mut Work) -> Result<Rc<Joint>, Limit> {
        let key =
            (Vec::from_iter(targets.iter().map(|&t| self.request.targets[t].constraint)), obeys);
        if let Some(known) = self.joints.borrow().get(&key) {
            return Ok(known.clone());
        }
        let joint = match self.shapes.allowed.as_ref().filter(|_| obeys) {
            Some(allowed) if targets.is_empty() => {
                Joint::of_words(allowed, &self.shapes.signature)?
            }
            Some(allowed) => self.joint(targets, false, work)?.within(allowed)?,
            None => {
                let constraints: Vec<&Constraint> =
                    key.0.iter().map(|&place| &self.request.constraints[place]).collect();
                Joint::unrestricted(&constraints, &self.shapes.signature)?
            }
        };
        *work += BUILD_WORK * (joint.arcs().len() * (joint.results() + 4)) as Work;
        let joint = Rc::new(joint);
        self.joints.borrow_mut().insert(key, joint.clone());
        if self.megabytes() > AUTOMATA_MEGABYTES {
            return Err(Limit::Memory(AUTOMATA_MEGABYTES));
        }
        Ok(joint)
    }

    fn megabytes(&self) -> usize {
        let bytes = |joint: &Rc<Joint>| {
            joint.arcs().len() * ARC_BYTES + joint.rows().len() * size_of::<i64>() * joint.results()
        };
        self.joints.borrow().values().map(bytes).sum::<usize>() >> 20
    }

    fn forget_if_large(&self) {
        const MOST_KEPT: usize = 200;
        if self.joints.borrow().len() > MOST_KEPT || self.megabytes() > AUTOMATA_MEGABYTES / 8 {
            self.joints.borrow_mut().clear();
        }
    }
}

impl Track {
    /// Whether these `results` are all in their ranges.
    pub fn admits(&self, results: &[i64]) -> bool {
        self.ranges.iter().zip(results).all(|(range, result)| range.contains(result))
    }

    /// The greatest value of `form`, a coefficient for each result, within the ranges.
    pub fn most(&self, form: &[i64]) -> i128 {
        let term = |(&coefficient, range): (&i64, &RangeInclusive<i64>)| {
            let end = if coefficient > 0 { range.end() } else { range.start() };
            i128::from(coefficient) * i128::from(*end)
        };
        form.iter().zip(&self.ranges).map(term).sum()
    }

    /// The number of values in its segment.
    pub fn values(&self) -> usize {
        self.letters.len() + usize::from(self.joint.signature().arity) - 1
    }
}

impl Problem {
    /// The statement that all its targets together are impossible.
    pub fn clash(&self, proved: bool) -> Clash {
        Clash { targets: self.tracks.iter().flat_map(|t| t.targets.clone()).collect(), proved }
    }

    /// The stretches of letters in which the same tracks run, each with the places of those tracks.
    pub fn blocks(&self) -> impl Iterator<Item = (Range<usize>, Vec<usize>)> {
        let ends = self.tracks.iter().flat_map(|track| [track.letters.start, track.letters.end]);
        let mut cuts: Vec<usize> = ends.chain([0, self.length]).collect();
        cuts.sort_unstable();
        cuts.dedup();
        let (mut running, mut started) = (Vec::new(), 0);
        (1..cuts.len()).map(move |next| {
            let letters = cuts[next - 1]..cuts[next];
            while self.tracks.get(started).is_some_and(|t| t.letters.start <= letters.start) {
                running.push(started);
                started += 1;
            }
            running.retain(|&track| self.tracks[track].letters.end >= letters.end);
            (letters, running.clone())
        })
    }

    /// The `value` of each track's automaton, which is worked out once for all that share it. It is
    /// given the most letters that one of them reads.
    pub fn for_each_joint<T>(
        &self,
        mut value: impl FnMut(&Joint, usize) -> Option<T>,
    ) -> Option<Vec<Rc<T>>> {
        let mut shared: FxHashMap<*const Joint, (usize, Option<Rc<T>>)> = FxHashMap::default();
        for track in &self.tracks {
            let (longest, _) = shared.entry(Rc::as_ptr(&track.joint)).or_default();
            *longest = track.letters.len().max(*longest);
        }
        let mut values = Vec::new();
        for track in &self.tracks {
            let (longest, known) = shared.get_mut(&Rc::as_ptr(&track.joint))?;
            if known.is_none() {
                *known = Some(Rc::new(value(&track.joint, *longest)?));
            }
            values.extend(known.clone());
        }
        Some(values)
    }
}
