//! The search for a certificate. It keeps the same cases as the checker will, and for each tries:
//!
//! 1. The Omega test on its linear facts.
//! 2. Narrowing its automaton by those facts, and by sums of them, until no series is left.
//! 3. What the automaton does not know of its [guessed] matches.
//! 4. Dividing it by a choice of the statement, or by a tie.
//! 5. The linear [invariants] of its automaton, alone or in a negative sum of products.
//! 6. A [series] in it.
//! 7. [Splits](super::splits) of its own.
//!
//! Take `nb_peak <= (n - 1) div 2`. Its one case has x for the quotient and the fact R1 >= x + 1. The
//! choice that defines x divides it into n - 1 >= 0 and n - 1 < 0. The first implies 2·R1 >= n,
//! which leaves no series, and the second has no integer point.

mod guessed;
mod invariants;
mod series;

use std::rc::Rc;

use tsinv_model::internal::statement::{Case, Certificate, Condition, Inference, Polynomial};
use tsinv_model::internal::{Atom, Budget, Form, Limit, Relation, WeightedAutomaton};

use super::atoms::{MAX_CONSTANT, atoms_of};
use super::effort::{Effort, Obstacle, Question, Stop};
use super::narrowing::Narrowing;
use super::splits;
use crate::cone::consequences;
use crate::prove::first_word;

/// The steps that a case costs, and the most that one Omega test or one cone may take.
const CASE_STEPS: usize = 5_000;
const OMEGA_STEPS: u64 = 20_000;
const CONE_STEPS: u64 = 30_000_000;
/// The most inferences above one case, which bounds the depth of the recursion.
const MOST_DEPTH: usize = 300;
/// A narrowing that multiplies the states by no more than this is taken without looking further.
const CHEAP: usize = 5;
/// The most sums of facts by which one case is narrowed.
const MOST_CONSEQUENCES: usize = 12;
/// The moduli by which an equation is counted, if its form is bounded on neither side.
const MODULI: std::ops::RangeInclusive<i64> = 2..=12;

/// A case, and what the search knows of it.
#[derive(Clone)]
struct Node {
    case: Case,
    /// Each series of the case has a path in it.
    automaton: Rc<WeightedAutomaton<Form>>,
    /// The atoms that all paths of the automaton meet.
    applied: Vec<Atom<Form>>,
    /// The bounds that every match on its paths obeys.
    bounds: Vec<Atom<Form>>,
    /// Linear invariants of the automaton, once they are needed.
    invariants: Option<Rc<[Polynomial]>>,
    /// The choices by which it has been divided.
    taken: Vec<usize>,
    /// How many more splits of the search's own may follow.
    splits: usize,
    depth: usize,
}

struct Search<'a> {
    question: &'a Question<'a>,
    effort: &'a Effort,
    budget: Budget,
    flows: usize,
    certificate: Certificate,
}

/// A certificate for the statement of `question`, within one `effort`.
pub fn certificate(question: &Question, effort: &Effort) -> Result<Certificate, Stop> {
    question.check_time()?;
    let root = Node {
        case: Case::breaking(question.statement, question.subject)?,
        automaton: Rc::new(question.subject.automaton()?.clone()),
        applied: Vec::new(),
        bounds: Vec::new(),
        invariants: None,
        taken: Vec::new(),
        splits: effort.splits,
        depth: 0,
    };
    let (budget, flows) = (Budget::new(effort.steps), effort.flows);
    let mut search = Search { question, effort, budget, flows, certificate: Vec::new() };
    search.close(root).map(|()| search.certificate)
}

impl Node {
    fn has_no_path(&self) -> bool {
        self.automaton.states().is_empty()
    }

    /// Replaces its automaton by one with fewer paths.
    fn keep(&mut self, paths: WeightedAutomaton<Form>) {
        (self.automaton, self.invariants) = (Rc::new(paths), None);
    }

    /// The part of it where `condition` holds.
    fn under(&self, condition: &Condition) -> Result<Self, Limit> {
        let mut node = Self { depth: self.depth + 1, ..self.clone() };
        node.case.assume(condition)?;
        Ok(node)
    }

    /// The part of it where `fact` is at least zero.
    fn with(&self, fact: &Polynomial) -> Result<Self, Limit> {
        self.under(&Condition::fact(fact.clone()))
    }
}

const OPEN: Stop = Stop::Failed(Obstacle::OpenCase);

impl Search<'_> {
    /// Adds the inferences that close `node`.
    fn close(&mut self, mut node: Node) -> Result<(), Stop> {
        self.question.check_time()?;
        self.budget.spend(CASE_STEPS)?;
        let has_no_point = self.budget.share(OMEGA_STEPS, |budget| node.case.is_empty(budget));
        if has_no_point == Ok(true) || node.has_no_path() {
            self.certificate.push(Inference::Empty);
            return Ok(());
        } else if node.depth > MOST_DEPTH {
            return Err(OPEN);
        }
        let ties = self.question.subject.ties().count();
        let choice = splits::next_choice(&node.case, &node.taken, ties)?;
        if let Some(choice) = choice.filter(|choice| choice.is_forced && !choice.is_tie) {
            return self.divide(node, choice.number);
        }
        let mut pending = atoms_of(&node.case)?;
        let only_ties_are_left = choice.is_none_or(|choice| choice.is_tie);
        if only_ties_are_left {
            self.bound_matches(&mut node, &pending)?;
        }
        self.narrow(&mut node, &mut pending, only_ties_are_left)?;
        if node.has_no_path() || only_ties_are_left && self.by_visits(&node, &pending)? {
            return Ok(());
        }
        match choice {
            Some(choice) => self.divide(node, choice.number),
            None => self.close_last(node, &pending),
        }
    }

    /// Closes each way of a choice. After a failure the others may still hold a series.
    fn divide(&mut self, mut node: Node, choice: usize) -> Result<(), Stop> {
        self.certificate.push(Inference::Cases(choice));
        node.taken.push(choice);
        let mut outcome = Ok(());
        for way in node.case.choices()[choice].iter() {
            match self.close(node.under(way)?) {
                Err(OPEN) if self.flows > 0 && self.question.wants_series => outcome = Err(OPEN),
                closed => closed?,
            }
        }
        outcome
    }

    /// Narrows the automaton by as many `pending` atoms as is cheap, and leaves the others. To be
    /// `thorough` is to go on as far as the effort allows, also by sums of atoms.
    fn narrow(
        &mut self,
        node: &mut Node,
        pending: &mut Vec<Atom<Form>>,
        thorough: bool,
    ) -> Result<(), Stop> {
        let mut sums_left = if thorough { MOST_CONSEQUENCES } else { 0 };
        while !node.has_no_path() {
            self.question.check_time()?;
            pending.retain(|atom| !node.applied.contains(atom));
            let mut options = Narrowing::all(&node.automaton, pending, &mut self.budget)?;
            let least = options.iter().map(Narrowing::cost).min();
            if least.is_none_or(|cost| cost > CHEAP) && pending.len() > 1 && sums_left > 0 {
                sums_left -= 1;
                options.extend(self.sums(node, pending)?);
            }
            let affordable = self.effort.states / node.automaton.states().len();
            let most = if thorough { affordable } else { affordable.min(CHEAP) };
            let best =
                options.into_iter().filter(|it| it.cost() <= most).min_by_key(Narrowing::cost);
            let Some(narrowing) = best else { break };
            self.apply(node, narrowing)?;
        }
        Ok(())
    }

    /// Narrowings by sums of the `pending` atoms.
    fn sums(&mut self, node: &Node, pending: &[Atom<Form>]) -> Result<Vec<Narrowing>, Limit> {
        let find = |budget: &mut Budget| consequences(&node.automaton, pending, budget);
        let sums = self.budget.share(CONE_STEPS, find).unwrap_or_default();
        let mut atoms =
            Vec::from_iter(sums.into_iter().map(|(form, most)| Atom::at_most(form, most)));
        let is_small = |atom: &Atom<Form>| atom.parts().1.constant().abs() <= MAX_CONSTANT;
        atoms.retain(|atom| is_small(atom) && !node.applied.contains(atom));
        atoms.sort_unstable();
        Narrowing::all(&node.automaton, &atoms, &mut self.budget)
    }

    /// Takes a step, if the checker will see that its atoms follow and it changes something.
    fn apply(&mut self, node: &mut Node, narrowing: Narrowing) -> Result<(), Limit> {
        node.applied.extend_from_slice(&narrowing.atoms);
        let follows =
            |atom| self.budget.share(OMEGA_STEPS, |it| node.case.implies(atom, it)) == Ok(true);
        if !narrowing.is_idle() && narrowing.atoms.iter().all(follows) {
            node.keep(narrowing.apply(&node.automaton, &mut self.budget)?);
            self.certificate.push(Inference::Narrow(narrowing.atoms.clone(), narrowing.step()));
        }
        Ok(())
    }

    /// Closes a case that has no choice left, and whose automaton knows nothing of `pending`.
    fn close_last(&mut self, mut node: Node, pending: &[Atom<Form>]) -> Result<(), Stop> {
        if self.question.wants_series {
            first_word(&node.automaton).map_or(Ok(()), |word| self.question.try_word(word))?;
        }
        if self.by_products(&mut node)?
            || node.splits > 0
                && (self.by_invariants(&mut node)? || self.by_residues(&node, pending)?)
        {
            return Ok(());
        }
        if self.question.wants_series && node.splits == self.effort.splits {
            self.try_region(&node)?;
            self.try_flow(&node)?;
        }
        if let Some(middle) = splits::through_a_slab(&node.case, pending)? {
            return self.split(&node, &middle);
        }
        node.splits = node.splits.checked_sub(1).ok_or(OPEN)?;
        self.by_splits(node)
    }

    /// Whether the equations among `pending` fail modulo some small number, as R1 = R2 + 1 does if
    /// both are even.
    fn by_residues(&mut self, node: &Node, pending: &[Atom<Form>]) -> Result<bool, Stop> {
        let is_equation = |atom: &&Atom<Form>| {
            let (form, relation) = atom.parts();
            let other_side = Atom::at_most(form.clone(), relation.constant());
            matches!(relation, Relation::AtLeast(_)) && pending.contains(&other_side)
        };
        let equations: Vec<_> = pending.iter().filter(is_equation).map(Atom::parts).collect();
        let start = self.certificate.len();
        for modulus in MODULI.filter(|_| !equations.is_empty()) {
            let modulo = |&(form, it): &(&Form, Relation)| {
                Atom::congruent(form.clone(), modulus, it.constant())
            };
            let (mut narrowed, mut congruences) =
                (node.clone(), equations.iter().map(modulo).collect());
            self.narrow(&mut narrowed, &mut congruences, true)?;
            if narrowed.has_no_path() {
                return Ok(true);
            }
            self.certificate.truncate(start);
        }
        Ok(false)
    }

    /// Closes `node` where `polynomial` is negative, and then where it is not.
    fn split(&mut self, node: &Node, polynomial: &Polynomial) -> Result<(), Stop> {
        self.certificate.push(Inference::Split(polynomial.clone()));
        self.close(node.with(&polynomial.opposite())?)?;
        self.close(node.with(polynomial)?)
    }

    /// Tries both sides of each likely split. A side that closes at once is cut off, and what is
    /// left is divided by the first split that has no such side.
    fn by_splits(&mut self, mut node: Node) -> Result<(), Stop> {
        let (invariants, mut undecided) = (self.invariants(&mut node)?, None);
        let depth = node.depth;
        for candidate in splits::candidates(&node.case, &invariants)? {
            if node.case.knows(&candidate)? || node.case.knows(&candidate.opposite())? {
                continue;
            }
            let mut kept = None;
            for side in [candidate.opposite(), candidate.clone()] {
                if let Some(proof) = self.closed_at_once(&node, &side)? {
                    self.certificate
                        .extend(kept.is_none().then(|| Inference::Split(side.opposite())));
                    self.certificate.extend(proof);
                    if kept.replace(side.opposite()).is_some() {
                        return Ok(());
                    }
                }
            }
            match kept {
                Some(side) => node = node.with(&side)?,
                None => undecided = undecided.or(Some(candidate)),
            }
        }
        match undecided {
            Some(candidate) => self.split(&node, &candidate),
            None if node.depth > depth => self.close(node),
            None => Err(OPEN),
        }
    }

    /// The inferences that close `node` where `fact` holds, if that takes no further split.
    fn closed_at_once(
        &mut self,
        node: &Node,
        fact: &Polynomial,
    ) -> Result<Option<Certificate>, Stop> {
        let start = self.certificate.len();
        let outcome = self.close(Node { splits: 0, ..node.with(fact)? });
        let proof = self.certificate.split_off(start);
        match outcome {
            Err(OPEN) => Ok(None),
            closed => closed.map(|()| Some(proof)),
        }
    }
}
