//! Replaying the certificate of a statement, one function for each rule.
//!
//! The checker makes the first case itself, from the statement and the definitions, and it makes
//! every further one by dividing an open case into parts that cover it. So each series that breaks
//! the statement lies in an open case, and has a path in that case's automaton. If none is left
//! open, there is no such series.

use std::fmt;
use std::rc::Rc;

use tsinv_model::internal::statement::{Case, Condition, Inference, Polynomial, Subject, Summand};
use tsinv_model::internal::{
    Atom, Budget, Domain, Form, Limit, Linear, Statement, Step, WeightedAutomaton,
};

use crate::meter::Meter;
use crate::proofs::{Setting, narrowed};
use crate::rejection::Reason;

/// The steps that one question to the Omega test may take.
const QUERY_STEPS: u64 = 20_000_000;

/// Why a certificate is not accepted.
#[derive(Clone, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "the messages describe the variants")]
pub enum Flaw {
    NoSuchChoice,
    NoSuchLead,
    NoSuchResult,
    NoBoundOnMatches,
    AtomNotImplied,
    NotEmpty,
    NotAFact,
    NegativeMultiple,
    SumNotNegative,
    CasesLeft,
    NoCaseLeft,
    /// A rule of invariants refuses, or a limit is met.
    Step(Reason),
}

/// Where an inference stands in the tree of cases, for those who would read the proof.
#[derive(Clone, Debug)]
pub struct Place {
    /// How many divisions lie above its case.
    pub depth: usize,
    /// What sets its case apart, if it is the first inference on that case.
    pub assumption: Option<Assumption>,
    /// Whether it closes its case.
    pub closes: bool,
}

/// What sets one part of a case apart from the others.
#[derive(Clone, Debug)]
pub enum Assumption {
    /// This holds.
    Holds(Condition),
    /// Its paths do, or do not, visit the cycles by which the case was divided.
    Visits(bool),
}

/// A case that is not yet closed.
#[derive(Clone)]
struct Open {
    case: Case,
    automaton: Rc<WeightedAutomaton<Form>>,
    place: Place,
}

/// Checks that `certificate` proves `statement` of every series of `subject`, and gives the place of
/// each inference. An error holds the number of the inference, from 1.
pub fn check_statement(
    subject: &Subject,
    statement: &Statement,
    certificate: &[Inference],
) -> Result<Vec<Place>, (usize, Flaw)> {
    let subject = subject.as_in(certificate).ok_or((1, Flaw::NoSuchLead))?;
    // The rules that narrow an automaton ask only how many results there are.
    let (domain, meter) = (Domain::natural(subject.results()), Meter::new());
    let mut open = vec![Open::first(subject, statement).map_err(|limit| (1, limit.into()))?];
    let mut places = Vec::new();
    for (number, inference) in (1..).zip(certificate) {
        let mut current = open.pop().ok_or((number, Flaw::NoCaseLeft))?;
        let assumption = current.place.assumption.take();
        let left = match inference {
            Inference::Cases(choice) => current.cases(*choice),
            Inference::Split(polynomial) => current.split(polynomial),
            Inference::Narrow(atoms, step) => current.narrow(atoms, step, &domain, &meter),
            Inference::Visits(form) => current.visits(form, subject),
            Inference::Every(atom) => current.every(atom, subject),
            Inference::Lead(_) if number == 1 => Ok(vec![current.clone()]),
            Inference::Lead(_) => Err(Flaw::NoSuchLead),
            Inference::Empty => current.empty().map(|()| Vec::new()),
            Inference::Sum(summands) => current.sum(summands).map(|()| Vec::new()),
        };
        let left = left.map_err(|flaw| (number, flaw))?;
        places.push(Place { assumption, closes: left.is_empty(), ..current.place });
        open.extend(left.into_iter().rev());
    }
    if open.is_empty() { Ok(places) } else { Err((certificate.len().max(1), Flaw::CasesLeft)) }
}

impl Open {
    fn first(subject: &Subject, statement: &Statement) -> Result<Self, Limit> {
        Ok(Self {
            case: Case::breaking(statement, subject)?,
            automaton: Rc::new(subject.automaton()?.clone()),
            place: Place { depth: 0, assumption: None, closes: false },
        })
    }

    /// The rule `cases`: one way of a choice holds.
    fn cases(&self, choice: usize) -> Result<Vec<Self>, Flaw> {
        self.parts(self.case.choices().get(choice).ok_or(Flaw::NoSuchChoice)?)
    }

    /// The rule `split`: an integer is negative, or it is not.
    fn split(&self, polynomial: &Polynomial) -> Result<Vec<Self>, Flaw> {
        self.parts(&[polynomial.opposite(), polynomial.clone()].map(Condition::fact))
    }

    fn parts(&self, ways: &[Condition]) -> Result<Vec<Self>, Flaw> {
        let part = |way: &Condition| {
            let mut part = self.part(Assumption::Holds(way.clone()));
            part.case.assume(way)?;
            Ok(part)
        };
        ways.iter().map(part).collect()
    }

    /// A copy of it, one division further down.
    fn part(&self, assumption: Assumption) -> Self {
        let depth = self.place.depth.saturating_add(1);
        Self { place: Place { depth, assumption: Some(assumption), closes: false }, ..self.clone() }
    }

    /// The rule `visits`: a path visits some states, or it does not.
    fn visits(&self, form: &Form, subject: &Subject) -> Result<Vec<Self>, Flaw> {
        if form.support().any(|axis| axis > subject.results()) {
            return Err(Flaw::NoSuchResult);
        }
        let part = |(visits, paths)| Self {
            automaton: Rc::new(paths),
            ..self.part(Assumption::Visits(visits))
        };
        Ok([false, true]
            .into_iter()
            .zip(self.automaton.divided_by_falls(form)?)
            .map(part)
            .collect())
    }

    /// The rule `every`: what bounds the extreme of the matches bounds each of them.
    fn every(&self, atom: &Atom<Form>, subject: &Subject) -> Result<Vec<Self>, Flaw> {
        let words = subject.every_match(atom).ok_or(Flaw::NoBoundOnMatches)?;
        self.must_imply(atom)?;
        Ok(self.left_with(self.automaton.times(&words, |weight, ()| weight.clone())?))
    }

    fn must_imply(&self, atom: &Atom<Form>) -> Result<(), Flaw> {
        let is_implied = self.case.implies(atom, &mut Budget::new(QUERY_STEPS))?;
        if is_implied { Ok(()) } else { Err(Flaw::AtomNotImplied) }
    }

    /// The same case with a narrower `automaton`, or none if that has no series.
    fn left_with(&self, automaton: WeightedAutomaton<Form>) -> Vec<Self> {
        let has_series = !automaton.states().is_empty();
        Vec::from_iter(has_series.then(|| Self { automaton: Rc::new(automaton), ..self.clone() }))
    }

    /// The rule `narrow`: every series of the case meets the `atoms`, so `step` keeps its path.
    fn narrow(
        &self,
        atoms: &[Atom<Form>],
        step: &Step<Form>,
        domain: &Domain,
        meter: &Meter,
    ) -> Result<Vec<Self>, Flaw> {
        atoms.iter().try_for_each(|atom| self.must_imply(atom))?;
        let setting = Setting { automaton: &*self.automaton, domain, meter };
        Ok(self.left_with(narrowed(&setting, atoms, step).map_err(Flaw::Step)?))
    }

    /// The rule `empty`: the automaton has no path, or the linear facts have no integer point.
    fn empty(&self) -> Result<(), Flaw> {
        let has_no_series = self.automaton.states().is_empty();
        let is_empty = has_no_series || self.case.is_empty(&mut Budget::new(QUERY_STEPS))?;
        if is_empty { Ok(()) } else { Err(Flaw::NotEmpty) }
    }

    /// The rule `sum`: no product of facts is negative, so no sum of them is.
    fn sum(&self, summands: &[Summand]) -> Result<(), Flaw> {
        let mut sum = Polynomial::default();
        for Summand { multiple, factors } in summands {
            if *multiple < 0 {
                return Err(Flaw::NegativeMultiple);
            }
            let mut product = Polynomial::number(1)?;
            for factor in factors {
                if !self.case.knows(factor)? {
                    return Err(Flaw::NotAFact);
                }
                product = product.times(factor)?;
            }
            sum = sum.plus(*multiple, &product)?;
        }
        if sum.degree() == 0 && sum.constant() < 0 { Ok(()) } else { Err(Flaw::SumNotNegative) }
    }
}

impl From<Limit> for Flaw {
    fn from(limit: Limit) -> Self {
        Self::Step(limit.into())
    }
}

impl fmt::Display for Flaw {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::NoSuchChoice => "its case has no such choice",
            Self::NoSuchLead => "a lead must come first, and compare the extremes of two patterns",
            Self::NoSuchResult => "its form speaks of a result that the statement does not have",
            Self::NoBoundOnMatches => "its atom is no bound that every match would have to obey",
            Self::AtomNotImplied => "the facts of its case do not imply its atoms",
            Self::NotEmpty => "the linear facts of its case have an integer point",
            Self::NotAFact => "a factor is no fact of its case",
            Self::NegativeMultiple => "a multiple is negative",
            Self::SumNotNegative => "the products do not add up to a negative number",
            Self::CasesLeft => "the proof ends, and some cases are still open",
            Self::NoCaseLeft => "no case is open",
            Self::Step(reason) => return reason.fmt(f),
        })
    }
}
