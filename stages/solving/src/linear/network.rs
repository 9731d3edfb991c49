//! A network: an automaton whose letters are tests on the series.

use tsinv_model::internal::{
    Alphabet, Arc, Constraint, Dfa, Form, Joint, Limit, WeightedAutomaton,
};

use super::series::Test;

pub(super) struct Network {
    /// The places of its constraints among all, in the order of their axes.
    pub members: Vec<usize>,
    /// Every series passes exactly one of these at each place.
    pub tests: Vec<Test>,
    /// For each letter, the test that it stands for, unless an earlier letter does.
    pub test_of: Vec<Option<usize>>,
    pub automaton: WeightedAutomaton<Form>,
}

impl Network {
    /// The network of some constraints, each with its place, on the `allowed` words.
    ///
    /// Neighbouring values that have the same arcs share a test. For `nb_on` on 0..99 that leaves
    /// the two tests 0 and 1..99.
    pub fn new(
        members: &[(usize, Constraint)],
        alphabet: &Alphabet,
        allowed: Option<&Dfa>,
    ) -> Result<Self, Limit> {
        let (members, constraints): (_, Vec<_>) = members.iter().map(|(i, c)| (*i, c)).unzip();
        let automaton = Joint::<Form>::over(alphabet, &constraints, allowed)?.automaton().clone();
        let Some(values) = alphabet.values() else {
            let tests = vec![Test::Rise, Test::Level, Test::Fall];
            return Ok(Self { members, tests, test_of: (0..3).map(Some).collect(), automaton });
        };
        let mut arcs_of = vec![Vec::new(); values.len()];
        for arc in automaton.arcs() {
            arcs_of[usize::from(arc.letter)].push((arc.from, arc.to, &arc.weight));
        }
        arcs_of.iter_mut().for_each(|arcs| arcs.sort_unstable());
        let (mut tests, mut test_of) = (Vec::new(), Vec::new());
        for alike in arcs_of.chunk_by(|a, b| a == b) {
            let (first, end) = (test_of.len(), test_of.len() + alike.len());
            test_of.push(Some(tests.len()));
            test_of.resize(end, None);
            tests.push(Test::Within(values[first], values[end - 1]));
        }
        Ok(Self { members, tests, test_of, automaton })
    }

    /// Its arcs, each with its test. Those that would repeat one are left out.
    pub fn arcs(&self) -> impl Iterator<Item = (&Arc<Form>, usize)> {
        let arcs = self.automaton.arcs().iter();
        arcs.filter_map(|arc| Some((arc, self.test_of[usize::from(arc.letter)]?)))
    }
}
