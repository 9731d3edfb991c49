//! What all work on one request shares, and how a set of its targets becomes a [`Problem`].

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::ops::Range;
use std::rc::Rc;
use std::time::Instant;

use rustc_hash::FxHashMap;
use tsinv_model::internal::{Alphabet, Constraint, Joint, Limit};

use super::method::Work;
use super::options::Options;
use super::problem::{Problem, Tabulated, Track};
use super::request::{GenerateError, Progress, Request};
use super::shapes::Shapes;

/// The most megabytes in the automata of one problem, and what an arc takes.
const AUTOMATA_MEGABYTES: usize = 192;
const ARC_BYTES: usize = 80;
/// What it costs to build an automaton, for each arc and each result.
const BUILD_WORK: Work = 400;

pub struct Context<'a> {
    pub request: &'a Request<'a>,
    pub options: Options,
    pub progress: &'a Progress,
    pub shapes: Shapes,
    /// The automata built so far, by their constraints and by whether they obey the rules.
    automata: RefCell<FxHashMap<(Vec<usize>, bool), Rc<Tabulated>>>,
}

/// The letters that `alphabet` makes of the values at `places`.
pub fn letters_of(places: &Range<usize>, alphabet: &Alphabet) -> Range<usize> {
    places.start..places.end - alphabet.extra_values()
}

impl<'a> Context<'a> {
    pub fn new(
        request: &'a Request<'a>,
        options: Options,
        progress: &'a Progress,
    ) -> Result<Self, GenerateError> {
        let used = request.targets.iter().map(|target| &request.constraints[target.constraint]);
        let definitions = Vec::from_iter(used.map(|constraint| constraint.function().definition()));
        let shapes = Shapes::new(&definitions, request.given, request.length)?;
        Ok(Self { request, options, progress, shapes, automata: RefCell::default() })
    }

    pub fn is_late(&self) -> bool {
        self.request.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    /// The constraint of a target.
    pub fn constraint(&self, target: usize) -> &Constraint {
        &self.request.constraints[self.request.targets[target].constraint]
    }

    /// The problem of all targets.
    pub fn whole(&self, work: &mut Work) -> Result<Rc<Problem>, Limit> {
        self.problem(&Vec::from_iter(0..self.request.targets.len()), 0..self.request.length, work)
    }

    /// A problem that has a word exactly if these `targets` can hold together. Without rules, the
    /// values outside their segments are left out.
    pub fn part(&self, targets: &[usize], work: &mut Work) -> Result<Rc<Problem>, Limit> {
        let segments = targets.iter().map(|&target| self.request.targets[target].places.clone());
        let hull = segments.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end));
        let hull = hull.filter(|_| self.request.given.rules().is_empty());
        self.problem(targets, hull.unwrap_or(0..self.request.length), work)
    }

    fn problem(
        &self,
        targets: &[usize],
        places: Range<usize>,
        work: &mut Work,
    ) -> Result<Rc<Problem>, Limit> {
        if self.megabytes() > AUTOMATA_MEGABYTES / 8 {
            self.automata.borrow_mut().clear();
        }
        let mut segments: BTreeMap<(usize, usize), Vec<usize>> = BTreeMap::new();
        for &target in targets {
            let Range { start, end } = self.request.targets[target].places;
            segments.entry((start - places.start, end - places.start)).or_default().push(target);
        }
        let alphabet = &self.shapes.alphabet;
        let everything = letters_of(&(0..places.len()), alphabet);
        let (mut tracks, mut rules) = (Vec::new(), self.shapes.allowed.as_ref());
        for ((start, end), mut targets) in segments {
            targets.sort_by_key(|&target| self.constraint(target).name());
            let letters = letters_of(&(start..end), alphabet);
            let mut automaton = self.automaton(&targets, false, work)?;
            // Bounds and invariants are tighter on an automaton that knows the rules.
            let most = self.options.states_with_rules / automaton.graph.states().len().max(1);
            if rules.take_if(|rules| letters == everything && rules.states() <= most).is_some() {
                automaton = self.automaton(&targets, true, work)?;
            }
            let range = |target: usize| (target, self.request.targets[target].range.clone());
            tracks.push(Track::new(letters, automaton, targets.into_iter().map(range).collect()));
        }
        if rules.is_some() || tracks.is_empty() {
            let automaton = self.automaton(&[], true, work)?;
            tracks.insert(0, Track::new(everything.clone(), automaton, Vec::new()));
        }
        Ok(Rc::new(Problem::new(everything.len(), alphabet.names().len(), tracks, self.options)))
    }

    /// The joint automaton of the constraints of `targets`, which `obeys` the rules or not.
    fn automaton(
        &self,
        targets: &[usize],
        obeys: bool,
        work: &mut Work,
    ) -> Result<Rc<Tabulated>, Limit> {
        let key = (targets.iter().map(|&t| self.request.targets[t].constraint).collect(), obeys);
        if let Some(known) = self.automata.borrow().get(&key) {
            return Ok(known.clone());
        }
        let constraints = Vec::from_iter(targets.iter().map(|&target| self.constraint(target)));
        let allowed = self.shapes.allowed.as_ref().filter(|_| obeys);
        let joint = Joint::over(&self.shapes.alphabet, &constraints, allowed)?;
        let automaton = Rc::new(Tabulated::new(joint));
        *work += BUILD_WORK * (automaton.graph.arcs().len() * (targets.len() + 4)) as Work;
        self.automata.borrow_mut().insert(key, automaton.clone());
        match self.megabytes() > AUTOMATA_MEGABYTES {
            true => Err(Limit::Memory(AUTOMATA_MEGABYTES)),
            false => Ok(automaton),
        }
    }

    fn megabytes(&self) -> usize {
        let automata = self.automata.borrow();
        automata.values().map(|known| known.graph.arcs().len() * ARC_BYTES).sum::<usize>() >> 20
    }
}
