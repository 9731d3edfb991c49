//! A case of a proof: what is known of the series that break a statement and fall under it.
//!
//! It holds *facts*, which are polynomials that are at least zero, and *choices*, which are lists of
//! conditions of which one holds. Two facts that make an equation remove a variable where they can:
//! with K - 1 >= 0 and 1 - K >= 0, the fact M·K - S >= 0 becomes M - S >= 0. That way products
//! vanish from most cases, and the Omega test decides them.

use std::sync::Arc;

use super::condition::{Auxiliary, Condition};
use super::expression::Statement;
use super::subject::Subject;
use crate::limit::{Budget, Limit};
use crate::linear::Linear;
use crate::linear::form::Form;
use crate::linear::polynomial::Polynomial;
use crate::logic::atom::{Atom, Relation};
use crate::logic::query::{MAX_QUERY_RESULTS, Query};

/// Facts and choices over n, the results and the auxiliary variables, numbered in that order.
#[derive(Clone, Debug)]
pub struct Case {
    first_auxiliary: usize,
    auxiliaries: Arc<[Auxiliary]>,
    /// Variables with their values. None of them is in a fact or in a value.
    solved: Vec<(usize, Polynomial)>,
    /// They are rounded, and no two differ in their constant alone.
    facts: Vec<Polynomial>,
    choices: Vec<Arc<[Condition]>>,
    is_contradictory: bool,
}

impl Case {
    /// The case of all series that break `statement`. Its first choices are the definitions of the
    /// auxiliary variables, in order, and the next are the ties of `subject`.
    pub fn breaking(statement: &Statement, subject: &Subject) -> Result<Self, Limit> {
        let first_auxiliary = subject.results() + 1;
        let (condition, auxiliaries) = statement.condition(first_auxiliary)?;
        let mut choices = Vec::new();
        for (variable, auxiliary) in (first_auxiliary..).zip(&auxiliaries) {
            choices.push(auxiliary.definition(&Polynomial::variable(variable)?)?.into());
        }
        for tie in subject.ties() {
            choices.push(tie.ways()?.into());
        }
        let mut case = Self {
            first_auxiliary,
            auxiliaries: auxiliaries.into(),
            solved: Vec::new(),
            facts: Vec::new(),
            choices,
            is_contradictory: false,
        };
        subject.floors()?.into_iter().try_for_each(|floor| case.learn(floor))?;
        case.assume(&condition.negated())?;
        Ok(case)
    }

    /// The number of the first auxiliary variable.
    pub fn first_auxiliary(&self) -> usize {
        self.first_auxiliary
    }

    /// What each auxiliary variable stands for.
    pub fn auxiliaries(&self) -> &[Auxiliary] {
        &self.auxiliaries
    }

    /// The polynomials that are at least zero.
    pub fn facts(&self) -> &[Polynomial] {
        &self.facts
    }

    /// The variables that equations have removed, with their values.
    pub fn solved(&self) -> &[(usize, Polynomial)] {
        &self.solved
    }

    /// Its choices. One keeps its place in every case under this one.
    pub fn choices(&self) -> &[Arc<[Condition]>] {
        &self.choices
    }

    /// Narrows the case to where `condition` holds.
    pub fn assume(&mut self, condition: &Condition) -> Result<(), Limit> {
        match condition {
            Condition::Fact(fact) => self.learn(fact.clone()),
            Condition::All(parts) => parts.iter().try_for_each(|part| self.assume(part)),
            Condition::Any(ways) => {
                self.is_contradictory |= ways.is_empty();
                self.choices.push(ways[..].into());
                Ok(())
            }
        }
    }

    /// Narrows the case to where `fact` is at least zero.
    pub fn learn(&mut self, fact: Polynomial) -> Result<(), Limit> {
        let fact = self.reduced(fact)?.rounded();
        if self.has(&fact) {
            return Ok(());
        }
        self.is_contradictory = self.has(&fact.opposite());
        let is_equation = self.has(&fact.negative());
        self.facts.retain(|weaker| weaker.terms() != fact.terms());
        self.facts.push(fact.clone());
        if is_equation && !self.is_contradictory { self.solve(&fact) } else { Ok(()) }
    }

    /// Removes a variable by `equation = 0`, if one stands alone in it with the coefficient 1 or -1.
    /// The length and the results give way only to numbers, since the automaton speaks of them.
    fn solve(&mut self, equation: &Polynomial) -> Result<(), Limit> {
        let can_go = |&variable: &usize| {
            equation.coefficient(variable).abs() == 1
                && equation.variables().filter(|&other| other == variable).count() == 1
                && (variable >= self.first_auxiliary || equation.terms().len() == 1)
        };
        let Some(variable) = equation.variables().filter(can_go).max() else { return Ok(()) };
        let value =
            Polynomial::variable(variable)?.plus(-equation.coefficient(variable), equation)?;
        for (_, other) in &mut self.solved {
            *other = std::mem::take(other).substituted(variable, &value)?;
        }
        self.solved.push((variable, value));
        let changes = |fact: &mut Polynomial| fact.variables().any(|other| other == variable);
        let changed: Vec<Polynomial> = self.facts.extract_if(.., changes).collect();
        changed.into_iter().try_for_each(|fact| self.learn(fact))
    }

    /// `polynomial` with each solved variable replaced by its value.
    pub fn reduced(&self, polynomial: Polynomial) -> Result<Polynomial, Limit> {
        let mut solved = self.solved.iter();
        solved
            .try_fold(polynomial, |so_far, (variable, value)| so_far.substituted(*variable, value))
    }

    /// Whether one fact alone says that `polynomial` is at least zero, or the case is plainly empty.
    pub fn knows(&self, polynomial: &Polynomial) -> Result<bool, Limit> {
        Ok(self.has(&self.reduced(polynomial.clone())?.rounded()))
    }

    /// The same for a polynomial that is reduced and rounded.
    fn has(&self, polynomial: &Polynomial) -> bool {
        let says_it = |fact: &Polynomial| {
            fact.terms() == polynomial.terms() && fact.constant() <= polynomial.constant()
        };
        self.is_contradictory
            || polynomial.degree() == 0 && polynomial.constant() >= 0
            || self.facts.iter().any(says_it)
    }

    /// Whether the linear facts imply `atom`, which is about n and the results.
    pub fn implies(&self, atom: &Atom<Form>, budget: &mut Budget) -> Result<bool, Limit> {
        let (form, relation) = atom.parts();
        let excess =
            Polynomial::linear(form, 0)?.plus(-1, &Polynomial::number(relation.constant())?)?;
        let is_known = match relation {
            Relation::AtLeast(_) => self.knows(&excess)?,
            Relation::AtMost(_) => self.knows(&excess.negative())?,
            Relation::Equal(_) => self.knows(&excess)? && self.knows(&excess.negative())?,
            _ => false,
        };
        Ok(is_known || !self.admits(Some(atom.clone().negated()), budget)?)
    }

    /// Whether no integer point meets the linear facts.
    pub fn is_empty(&self, budget: &mut Budget) -> Result<bool, Limit> {
        Ok(!self.admits(None, budget)?)
    }

    /// Whether an integer point meets the linear facts and one `further` atom. The variables are
    /// numbered anew, and facts about more of them than a query takes are left out.
    fn admits(&self, further: Option<Atom<Form>>, budget: &mut Budget) -> Result<bool, Limit> {
        if self.is_contradictory {
            return Ok(false);
        }
        let mut atoms = Vec::from_iter(further);
        let numbers = self.solved.iter().filter(|(variable, value)| {
            value.degree() == 0 && atoms.iter().any(|atom| atom.parts().0.at(*variable) != 0)
        });
        let equations =
            numbers.map(|(axis, value)| Atom::equal(Form::unit(*axis), value.constant()));
        atoms.extend(equations.collect::<Vec<_>>());
        let linear = |fact: &Polynomial| Some(Atom::at_least(fact.form()?, -fact.constant()));
        atoms.extend(self.facts.iter().filter_map(linear));

        let (mut variables, mut renumbered) = (vec![0], Vec::new());
        for (form, relation) in atoms.iter().map(Atom::parts) {
            let new: Vec<usize> = form.support().filter(|axis| !variables.contains(axis)).collect();
            if variables.len() + new.len() <= MAX_QUERY_RESULTS + 1 {
                variables.extend(new);
                let form = Form::from_fn(variables.len(), |place| form.at(variables[place]));
                renumbered.push(Atom::new(form, relation));
            }
        }
        let query = Query::unbounded(variables.len() - 1).require(&renumbered);
        Ok(query.any_point(budget)?.is_some())
    }
}
