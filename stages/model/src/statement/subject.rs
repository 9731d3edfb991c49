//! What a statement is about: some constraints, on the series that the values and the rules allow.

use std::sync::OnceLock;

use super::partner::Lead;
use super::tie::{Tie, count_and_sum};
use crate::alphabet::{Alphabet, Letter};
use crate::automata::dfa::Dfa;
use crate::automata::weighted::WeightedAutomaton;
use crate::constraint::Constraint;
use crate::definition::Definition;
use crate::error::DefinitionError;
use crate::given::Given;
use crate::given::rule::MAX_BOUND;
use crate::joint::Joint;
use crate::limit::Limit;
use crate::linear::Linear;
use crate::linear::form::Form;
use crate::linear::polynomial::Polynomial;
use crate::logic::atom::{Atom, Relation};
use crate::measure::{Aggregator, Feature, Measure};
use crate::proof::certificate::Inference;

/// The most pairs of extremes that can be compared.
const MOST_LEADS: usize = 12;

/// The constraints of a statement, in the order of their axes. After those that it names come the
/// counts and the sums that its extremes are tied to, and last perhaps a lead.
#[derive(Debug)]
pub struct Subject {
    given: Given,
    alphabet: Alphabet,
    constraints: Vec<Constraint>,
    named: usize,
    lead: Option<Lead>,
    with_leads: Vec<([usize; 2], Derived)>,
    automaton: OnceLock<Result<WeightedAutomaton<Form>, Limit>>,
}

/// Another subject, which is built when it is first needed, unless it is too large.
type Derived = OnceLock<Option<Box<Subject>>>;

impl Subject {
    /// The subject of a statement that names these constraints, or none. All must assume `given`.
    pub fn new(given: &Given, mut constraints: Vec<Constraint>) -> Result<Self, DefinitionError> {
        if constraints.iter().any(|constraint| constraint.given() != given) {
            let problem = "the constraints assume different values or rules";
            return Err(DefinitionError::Malformed(problem.into()));
        }
        let named = constraints.len();
        for place in 0..named {
            let extreme = constraints[place].measure().filter(|measure| !measure.is_exact());
            for measure in extreme.map(count_and_sum).into_iter().flatten() {
                if constraints.iter().all(|other| other.measure() != Some(&measure)) {
                    let name = name_beside(constraints[place].name(), &measure);
                    constraints.push(Constraint::define(
                        name,
                        Definition::Measure(measure),
                        given,
                    )?);
                }
            }
        }
        let definitions = constraints.iter().map(|constraint| constraint.function().definition());
        let alphabet = given.alphabet(&Vec::from_iter(definitions))?;
        given.allowed(&alphabet)?;
        let mut subject = Self {
            given: given.clone(),
            alphabet,
            constraints,
            named,
            lead: None,
            with_leads: Vec::new(),
            automaton: OnceLock::new(),
        };
        subject.with_leads = subject.comparable().map(|pair| (pair, OnceLock::new())).collect();
        Ok(subject)
    }

    /// The axes of each two extremes of different patterns, in both orders.
    pub fn comparable(&self) -> impl Iterator<Item = [usize; 2]> {
        let extremes = || self.ties().map(|tie| tie.extreme());
        let pattern = |axis: usize| self.constraints[axis - 1].measure().map(|it| &it.pattern);
        let pairs = extremes().flat_map(move |own| extremes().map(move |other| [own, other]));
        pairs.filter(move |&[own, other]| pattern(own) != pattern(other)).take(MOST_LEADS)
    }

    /// The same subject with one more result: the lead for two [`comparable`](Self::comparable)
    /// `extremes`. `None` for any others, or if it is too large.
    pub fn with_lead(&self, extremes: [usize; 2]) -> Option<&Self> {
        let build = || {
            Some(Box::new(Self {
                given: self.given.clone(),
                alphabet: self.alphabet.clone(),
                constraints: self.constraints.clone(),
                named: self.named,
                lead: Some(Lead::new(extremes, &self.constraints, &self.alphabet).ok()?),
                with_leads: Vec::new(),
                automaton: OnceLock::new(),
            }))
        };
        self.with_leads.iter().find(|(pair, _)| *pair == extremes)?.1.get_or_init(build).as_deref()
    }

    /// The subject that `certificate` is about: this one, or the one with the lead that it adds.
    pub fn as_in(&self, certificate: &[Inference]) -> Option<&Self> {
        match certificate.first() {
            Some(Inference::Lead(extremes)) => self.with_lead(*extremes),
            _ => Some(self),
        }
    }

    /// The number of its results.
    pub fn results(&self) -> usize {
        self.constraints.len() + usize::from(self.lead.is_some())
    }

    /// All its constraints.
    pub fn constraints(&self) -> &[Constraint] {
        &self.constraints
    }

    /// Those that the statement names.
    pub fn named(&self) -> &[Constraint] {
        &self.constraints[..self.named]
    }

    /// The letters in which they are read together.
    pub fn alphabet(&self) -> &Alphabet {
        &self.alphabet
    }

    /// The words that the values and the rules allow, or `None` if all are allowed.
    pub fn allowed(&self) -> Option<&Dfa> {
        self.given.allowed(&self.alphabet).expect("they were built with the subject")
    }

    /// An automaton in which each allowed series has a path that weighs its length and its results.
    /// It is built when it is first needed.
    pub fn automaton(&self) -> Result<&WeightedAutomaton<Form>, Limit> {
        let build = || {
            let constraints = Vec::from_iter(&self.constraints);
            let joint = Joint::<Form>::over(&self.alphabet, &constraints, self.allowed())?;
            let Some(lead) = &self.lead else { return Ok(joint.automaton().clone()) };
            let join = |weight: &Form, lead: &i64| weight.with(self.results(), *lead);
            joint.automaton().times(&lead.automaton, join)
        };
        self.automaton.get_or_init(build).as_ref().map_err(|limit| *limit)
    }

    /// The tie of each extreme.
    pub fn ties(&self) -> impl Iterator<Item = Tie> {
        (1..=self.named).filter_map(|axis| Tie::of(axis, &self.constraints))
    }

    /// The words in which every match obeys `atom`, if that bounds the widest match from above, or
    /// the narrowest from below, by a number that a rule could have.
    pub fn every_match(&self, atom: &Atom<Form>) -> Option<WeightedAutomaton<()>> {
        let (form, relation) = atom.parts();
        let mut axes = (1..).zip(self.named());
        let (_, constraint) = axes.find(|(axis, _)| *form == Form::unit(*axis))?;
        let measure = constraint.measure().filter(|measure| measure.feature == Feature::Width)?;
        let widths = match (measure.aggregator, relation) {
            _ if !(0..=MAX_BOUND.into()).contains(&relation.constant()) => return None,
            (Aggregator::Max, Relation::AtMost(most)) => 0..=most,
            (Aggregator::Min, Relation::AtLeast(least)) => least..=i64::MAX,
            _ => return None,
        };
        let matcher = constraint.function().matcher()?;
        let words = matcher.with_widths(widths).ok()?.weighted((), ()).ok()?;
        Some(words.reading(&matcher.alphabet(), &self.alphabet).ok()?.into_owned())
    }

    /// n - 1, each result less its baseline, and the bound on the lead. None is ever negative.
    pub fn floors(&self) -> Result<Vec<Polynomial>, Limit> {
        let above_baseline = |(axis, constraint): (usize, &Constraint)| {
            let baseline = constraint.baseline();
            Polynomial::linear(&Form::unit(axis).with(0, -baseline.slope), -baseline.constant)
        };
        let results = (1..).zip(&self.constraints).map(above_baseline);
        let bound = self.lead.iter().map(|lead| lead.bound(self.results()));
        [Polynomial::linear(&Form::unit(0), -1)].into_iter().chain(results).chain(bound).collect()
    }

    /// A series that is read as `word`, unless the letters are names.
    pub fn series(&self, word: &[Letter]) -> Option<Vec<i64>> {
        self.given.series_of(&self.alphabet, word)
    }

    /// The length and the named results of the series of `word`, straight from the definitions.
    /// `None` if it is empty, or if a rule or an own automaton refuses it.
    pub fn point(&self, word: &[Letter]) -> Option<Vec<i64>> {
        let length = word.len() + self.alphabet.extra_values();
        let series = self.series(word);
        let is_allowed = |series: &Vec<i64>| matches!(self.given.first_breach(series), Ok(None));
        if length == 0 || !series.iter().all(is_allowed) {
            return None;
        }
        let result = |constraint: &Constraint| match &series {
            Some(series) => constraint.result_of(series),
            None => Some(constraint.automaton().evaluate(word)?[1]),
        };
        [Some(length as i64)].into_iter().chain(self.named().iter().map(result)).collect()
    }
}

/// What to call `measure` in a proof, if it has the pattern of the constraint called `other`.
fn name_beside(other: &str, measure: &Measure) -> String {
    let pattern = Measure::read_name(other).map_or(other, |(_, _, pattern)| pattern);
    format!("{}_{pattern}", Measure::prefix(measure.aggregator, measure.feature))
}
