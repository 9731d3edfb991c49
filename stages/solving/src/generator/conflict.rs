//! Narrowing targets that clash down to a smallest set that does.
//!
//! First we drop targets, many at a time and then singly, as long as the rest still clash. No target
//! of what remains can be dropped, but a smaller set elsewhere might clash too. So all smaller sets
//! are tried next, if they are few, and otherwise for a while. Each series that turns up on the way
//! meets many sets of targets, which then need no search.

use std::rc::Rc;
use std::sync::atomic::Ordering;

use fastrand::Rng;

use super::finder::Finder;
use super::problem::{Context, Problem};
use super::work::{Clash, Event, Method, SECOND, Word, Work};
use super::{Conflict, GenerateError, Reason, Target, meets, refute};

/// The most work on one set of targets.
const DECIDING_WORK: Work = 30 * SECOND;
/// The most work on dropping many targets at once, which is only a short cut.
const SHORT_CUT_WORK: Work = SECOND / 4;
/// The work on smaller sets, unless there are only a few targets.
const SMALLER_WORK: Work = SECOND / 2;
const FEW_TARGETS: usize = 6;
/// The work on a proof of what only HiGHS has said.
const PROVING_WORK: Work = 3 * SECOND;
/// What it costs to hold one value of a series against a target, and one set against a series.
const VALUE_WORK: Work = 30;
const SET_WORK: Work = 20;
/// The most series whose targets are remembered.
const MOST_WITNESSES: usize = 200;

enum Verdict {
    Possible,
    Impossible(Clash),
    Unknown,
}

struct Narrowing<'a> {
    context: &'a Context<'a>,
    /// For each series found so far, whether it meets each target.
    witnesses: Vec<Vec<bool>>,
    random: Rng,
    work: Work,
}

pub fn narrow<'a>(context: &'a Context<'a>, clash: Clash) -> Result<Conflict, GenerateError> {
    let random = Rng::with_seed(0);
    let mut narrowing = Narrowing { context, witnesses: Vec::new(), random, work: 0 };
    let given = context.request.given;
    if !given.rules().is_empty() && !given.lengths()?.contains(context.request.length) {
        return Ok(Conflict { targets: Vec::new(), proved: true, minimal: true, reason: None });
    }
    context.progress.clashing.store(clash.targets.len(), Ordering::Relaxed);
    let (mut clash, mut minimal) = narrowing.drop_targets(clash);
    if let Some(smaller) = narrowing.smaller_than(clash.targets.len()) {
        (clash, minimal) = narrowing.drop_targets(smaller);
    }
    let Clash { mut targets, proved } = clash;
    targets.sort_by_key(|&target| {
        let places = &context.request.targets[target].places;
        (places.start, places.end, context.name(target))
    });
    let reason: Option<Reason> = refute::reason(context, &targets);
    let proved = proved || reason.is_some() || narrowing.prove(&targets);
    Ok(Conflict { targets, proved, minimal, reason })
}

impl Narrowing<'_> {
    /// The clash with all targets dropped that can be, and whether that is certain.
    fn drop_targets(&mut self, mut clash: Clash) -> (Clash, bool) {
        let mut minimal = true;
        let mut size = clash.targets.len().next_power_of_two();
        while size > 1 {
            size /= 2;
            for dropped in clash.targets.clone().chunks(size) {
                self.context.progress.clashing.store(clash.targets.len(), Ordering::Relaxed);
                let mut rest = clash.targets.clone();
                rest.retain(|target| !dropped.contains(target));
                if rest.is_empty() || rest.len() == clash.targets.len() {
                    continue;
                }
                match self.decide(&rest, if size == 1 { DECIDING_WORK } else { SHORT_CUT_WORK }) {
                    Verdict::Impossible(smaller) => clash = smaller,
                    Verdict::Unknown if self.context.is_late() => return (clash, false),
                    Verdict::Unknown => minimal &= size > 1,
                    Verdict::Possible => {}
                }
            }
        }
        (clash, minimal)
    }

    /// The first clash among the sets of fewer than `size` targets, the smallest first.
    fn smaller_than(&mut self, size: usize) -> Option<Clash> {
        let all = self.context.request.targets.len();
        let end = self.work + if all <= FEW_TARGETS { DECIDING_WORK } else { SMALLER_WORK };
        for size in 1..size {
            let mut set = Some(Vec::from_iter(0..size));
            while let Some(targets) = set {
                if self.context.is_late() {
                    return None;
                }
                if let Verdict::Impossible(clash) =
                    self.decide(&targets, end.checked_sub(self.work)?)
                {
                    return Some(clash);
                }
                set = next_set(targets, all);
            }
        }
        None
    }

    /// Whether `targets` can hold together, if that takes no more work than `limit`.
    fn decide(&mut self, targets: &[usize], limit: Work) -> Verdict {
        self.work += SET_WORK * (1 + self.witnesses.len()) as Work;
        if self.witnesses.iter().any(|met| targets.iter().all(|&target| met[target])) {
            return Verdict::Possible;
        }
        let Ok(problem) = self.context.part(targets).map(Rc::new) else { return Verdict::Unknown };
        let mut finder = Finder::new(self.context, &problem, &mut self.random);
        finder.add_parts(Parts::new(self.context, &problem, self.random.fork()));
        match self.first_answer(finder, limit) {
            Some(Event::Drawn(word) | Event::Listed(word)) => {
                self.remember(&problem, &word);
                Verdict::Possible
            }
            Some(Event::Impossible(clash)) => Verdict::Impossible(clash),
            _ => Verdict::Unknown,
        }
    }

    /// Whether integer arithmetic shows, with a little more work, that `targets` clash.
    fn prove(&mut self, targets: &[usize]) -> bool {
        let Ok(problem) = self.context.part(targets).map(Rc::new) else { return false };
        let mut finder = Finder::new(self.context, &problem, &mut self.random);
        finder.only_prove();
        matches!(self.first_answer(finder, PROVING_WORK), Some(Event::Impossible(c)) if c.proved)
    }

    fn first_answer(&mut self, mut finder: Finder, limit: Work) -> Option<Event> {
        let mut answer = Some(Event::Nothing);
        while matches!(answer, Some(Event::Nothing | Event::Retired)) {
            answer =
                if finder.work > limit || self.context.is_late() { None } else { finder.turn() };
        }
        self.work += finder.work;
        answer
    }

    /// Notes which targets a `word` of `problem` meets.
    fn remember(&mut self, problem: &Problem, word: &Word) {
        let request = self.context.request;
        let values: usize = request.targets.iter().map(|target| target.places.len()).sum();
        let work = VALUE_WORK * values as Work;
        if self.witnesses.len() == MOST_WITNESSES || work > SMALLER_WORK / 100 {
            return;
        }
        self.work += work;
        let series = self.context.shapes.draw(word, &mut self.random);
        let is_met = |target: &Target| {
            let (places, within) = (&target.places, &problem.places);
            within.start <= places.start && places.end <= within.end && {
                let places = places.start - within.start..places.end - within.start;
                meets(request, &Target { places, ..target.clone() }, word, series.as_deref())
            }
        };
        self.witnesses.push(request.targets.iter().map(is_met).collect());
    }
}

/// The set after `set` among those of its size, with members below `all`, in lexicographic order.
fn next_set(mut set: Vec<usize>, all: usize) -> Option<Vec<usize>> {
    let size = set.len();
    let raised = (0..size).rfind(|&place| set[place] < all - size + place)?;
    set[raised] += 1;
    (raised + 1..size).for_each(|place| set[place] = set[place - 1] + 1);
    Some(set)
}

/// The method that tries the segments one at a time, then two neighbours at a time, then four, and
/// so on. A search of the whole would come to a clash near the end only after all that precedes it.
pub struct Parts<'a> {
    context: &'a Context<'a>,
    /// The targets of each segment.
    segments: Vec<Vec<usize>>,
    /// The next part is `size` segments from `first` on.
    first: usize,
    size: usize,
    current: Option<Finder<'a>>,
    random: Rng,
}

impl<'a> Parts<'a> {
    pub fn new(context: &'a Context<'a>, problem: &Problem, random: Rng) -> Self {
        let segments = problem.tracks.iter().map(|track| track.targets.clone());
        let segments = segments.filter(|targets| !targets.is_empty()).collect();
        Self { context, segments, first: 0, size: 1, current: None, random }
    }

    fn next_part(&mut self) -> Option<Finder<'a>> {
        if self.first + self.size > self.segments.len() {
            (self.first, self.size) = (0, 2 * self.size);
        }
        if self.size >= self.segments.len() {
            return None;
        }
        let targets = self.segments[self.first..][..self.size].concat();
        self.first += 1;
        let problem = Rc::new(self.context.part(&targets).ok()?);
        Some(Finder::new(self.context, &problem, &mut self.random))
    }
}

impl Method for Parts<'_> {
    fn next_cost(&self) -> Work {
        self.current.as_ref().map_or(0, Finder::next_cost)
    }

    fn turn(&mut self, work: &mut Work) -> Event {
        let Some(mut finder) = self.current.take().or_else(|| self.next_part()) else {
            return Event::Retired;
        };
        let event = finder.turn();
        *work += std::mem::take(&mut finder.work);
        match event {
            Some(Event::Impossible(clash)) => return Event::Impossible(clash),
            Some(Event::Nothing | Event::Retired) => self.current = Some(finder),
            _ => {}
        }
        Event::Nothing
    }
}
