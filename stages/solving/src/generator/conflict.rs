//! Narrowing targets that clash down to a smallest set that does.
//!
//! First we drop targets, many at a time and then singly, as long as the rest still clash. Of
//! `nb_peak=5 nb_steady=0 nb_valley=5` on 11 values that leaves the first and the last. No target of
//! what remains can be dropped, but a smaller set elsewhere might clash too. So all smaller sets are
//! tried next, if they are few, and otherwise for a while.

use std::rc::Rc;
use std::sync::atomic::Ordering;

use fastrand::Rng;

use super::context::Context;
use super::method::{Clash, Method, Stop, Turn, Work};
use super::options::Options;
use super::refute;
use super::request::Conflict;
use super::solver::solver;
use super::task::Task;

/// What it costs to set up a task, for each target and each place.
const TARGET_WORK: Work = 200;

/// Whether some targets can hold together.
enum Decision {
    Feasible,
    Infeasible(Clash),
    Unknown,
}

struct Narrowing<'a> {
    context: &'a Context<'a>,
    options: Options,
    /// Whether the opinion of HiGHS no longer counts.
    needs_proof: bool,
    random: Rng,
    work: Work,
}

pub fn narrow<'a>(context: &'a Context<'a>, mut clash: Clash) -> Conflict {
    let (request, options) = (context.request, context.options);
    let mut narrowing =
        Narrowing { context, options, needs_proof: false, random: Rng::with_seed(0), work: 0 };
    context.progress.clashing.store(clash.targets.len().max(1), Ordering::Relaxed);
    // The rules or the band alone may leave no series.
    if (!request.given.rules().is_empty() || request.band.is_some())
        && let Decision::Infeasible(none) = narrowing.decide(&[], options.deciding_work)
    {
        clash = none;
    }
    let (mut clash, mut minimal) = narrowing.drop_targets(clash);
    if let Some(smaller) = narrowing.smaller_than(clash.targets.len()) {
        (clash, minimal) = narrowing.drop_targets(smaller);
    }
    let Clash { mut targets, proved } = clash;
    targets.sort_by_key(|&target| {
        let places = &request.targets[target].places;
        (places.start, places.end, context.name(target))
    });
    let reason = refute::reason(context, &targets);
    let proved = proved || reason.is_some() || narrowing.prove(&targets);
    Conflict { targets, proved, minimal, reason }
}

impl Narrowing<'_> {
    /// The clash with all targets dropped that can be, and whether that is certain.
    fn drop_targets(&mut self, mut clash: Clash) -> (Clash, bool) {
        let mut minimal = true;
        let mut size = clash.targets.len().next_power_of_two();
        while size > 1 {
            size /= 2;
            let limit =
                if size == 1 { self.options.deciding_work } else { self.options.optional_work };
            for dropped in clash.targets.clone().chunks(size) {
                let mut rest = clash.targets.clone();
                rest.retain(|target| !dropped.contains(target));
                if rest.is_empty() || rest.len() == clash.targets.len() {
                    continue;
                }
                match self.decide(&rest, limit) {
                    Decision::Infeasible(smaller) => clash = smaller,
                    Decision::Unknown if self.context.is_late() => return (clash, false),
                    Decision::Unknown => minimal &= size > 1,
                    Decision::Feasible => {}
                }
                self.context.progress.clashing.store(clash.targets.len(), Ordering::Relaxed);
            }
        }
        (clash, minimal)
    }

    /// The first clash among the sets of fewer than `size` targets, the smallest first.
    fn smaller_than(&mut self, size: usize) -> Option<Clash> {
        let (all, options) = (self.context.request.targets.len(), self.options);
        let limit =
            if all <= options.few_targets { options.deciding_work } else { options.optional_work };
        let end = self.work + limit;
        for targets in (1..size).flat_map(|size| subsets(all, size)) {
            let left = end.checked_sub(self.work).filter(|_| !self.context.is_late())?;
            if let Decision::Infeasible(clash) = self.decide(&targets, left) {
                return Some(clash);
            }
        }
        None
    }

    /// Whether the methods that work in integers show, with a little more work, that `targets` clash.
    fn prove(&mut self, targets: &[usize]) -> bool {
        self.options =
            Options { flow: None, relaxed_flow: None, word_annealing: None, ..self.options };
        (self.options.series_annealing, self.needs_proof) = (None, true);
        let decision = self.decide(targets, self.options.deciding_work / 10);
        matches!(decision, Decision::Infeasible(Clash { proved: true, .. }))
    }

    /// Whether `targets` can hold together, if that takes no more work than `limit`.
    fn decide(&mut self, targets: &[usize], limit: Work) -> Decision {
        let end = self.work + limit;
        let task = match Task::part(self.context, targets) {
            Ok(task) => Rc::new(task),
            Err(clash) => return Decision::Infeasible(clash),
        };
        self.work += TARGET_WORK * (task.length + targets.len()) as Work;
        let mut solver = solver(&task, self.options, &mut self.random);
        while self.work <= end && !self.context.is_late() {
            match solver.turn(&mut self.work) {
                Turn::Undecided => {}
                Turn::Drawn(_) | Turn::Listed(_) => return Decision::Feasible,
                Turn::Stopped(Stop::Infeasible(Clash { proved: false, .. }))
                    if self.needs_proof => {}
                Turn::Stopped(Stop::Infeasible(clash)) => return Decision::Infeasible(clash),
                Turn::Stopped(_) => break,
            }
        }
        Decision::Unknown
    }
}

/// The sets of `size` numbers below `all`, in lexicographic order.
fn subsets(all: usize, size: usize) -> impl Iterator<Item = Vec<usize>> {
    std::iter::successors(Some(Vec::from_iter(0..size)), move |set: &Vec<usize>| {
        let raised = (0..size).rfind(|&place| set[place] < all - size + place)?;
        Some(set[..raised].iter().copied().chain(set[raised] + 1..).take(size).collect())
    })
}
