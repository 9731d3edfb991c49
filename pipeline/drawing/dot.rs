//! Automata in Graphviz's DOT language. Nodes are numbers, and every name is a quoted label, so a
//! user's text is only ever text.

use std::fmt;

use tsinv_model::{Dfa, Letter, RegisterAutomaton, Signature, StateId, Update};
use tsinv_synthesis::{LossAutomaton, Transducer};

/// A drawing of an automaton.
pub struct Graph {
    /// Lines of text under the picture.
    pub caption: Vec<String>,
    /// The name of each state, and whether it accepts.
    states: Vec<(String, bool)>,
    initial: StateId,
    /// The source, target, letters and further lines of each arrow.
    arrows: Vec<(StateId, StateId, String, Vec<String>)>,
}

impl Graph {
    fn new(states: impl IntoIterator<Item = (String, bool)>, initial: StateId) -> Self {
        Self {
            caption: Vec::new(),
            states: states.into_iter().collect(),
            initial,
            arrows: Vec::new(),
        }
    }

    /// Adds a transition. Those that differ only in their letter share an arrow.
    fn add(&mut self, from: StateId, letter: &str, to: StateId, notes: Vec<String>) {
        let mut same_source = self.arrows.iter_mut().rev().take_while(|arrow| arrow.0 == from);
        match same_source.find(|arrow| arrow.1 == to && arrow.3 == notes) {
            Some(arrow) => arrow.2 = format!("{}, {letter}", arrow.2),
            None => self.arrows.push((from, to, letter.into(), notes)),
        }
    }

    pub fn of_transducer(transducer: &Transducer) -> Self {
        let mut graph =
            Self::new((0..transducer.transitions.len()).map(|q| (format!("q{q}"), true)), 0);
        for (from, row) in transducer.transitions.iter().enumerate() {
            for (letter, (to, phase)) in Signature::comparisons().alphabet.iter().zip(row) {
                graph.add(from, letter, *to, vec![phase.name().into()]);
            }
        }
        graph
    }

    pub fn of_dfa(dfa: &Dfa, signature: &Signature) -> Self {
        let mut graph =
            Self::new((0..dfa.states()).map(|q| (format!("q{q}"), dfa.accepting(q))), 0);
        for from in 0..dfa.states() {
            for (letter, name) in signature.alphabet.iter().enumerate() {
                if let Some(to) = dfa.next(from, letter as Letter) {
                    graph.add(from, name, to, Vec::new());
                }
            }
        }
        graph
    }

    pub fn of_registers(automaton: &RegisterAutomaton) -> Self {
        Self::with_updates(automaton, &automaton.registers[automaton.main()].name, &[])
    }

    pub fn of_loss(loss: &LossAutomaton) -> Self {
        Self::with_updates(&loss.automaton, "C + R", &loss.regrets)
    }

    fn with_updates(automaton: &RegisterAutomaton, result: &str, regrets: &[i64]) -> Self {
        let RegisterAutomaton { signature, states, initial, accepting, registers, transitions } =
            automaton;
        let mut graph = Self::new(states.iter().cloned().zip(accepting.iter().copied()), *initial);
        let assignment = |(own, Update { constant, coefficients }): (usize, &Update)| {
            let mut read: Vec<usize> =
                (0..registers.len()).filter(|&i| coefficients[i] != 0).collect();
            read.sort_by_key(|&i| i != own);
            let mut terms: Vec<String> = read.iter().map(|&i| registers[i].name.clone()).collect();
            if *constant != 0 || terms.is_empty() {
                terms.push(constant.to_string());
            }
            let sum = terms.join(" + ").replace("+ -", "- ");
            (sum != registers[own].name).then(|| format!("{} ← {sum}", registers[own].name))
        };
        for (index, t) in transitions.iter().enumerate() {
            let regret = regrets.get(index).map(|regret| format!("regret {regret}"));
            let notes =
                regret.into_iter().chain(t.updates.iter().enumerate().filter_map(assignment));
            graph.add(t.from, &signature.alphabet[usize::from(t.letter)], t.to, notes.collect());
        }
        let start: Vec<String> =
            registers.iter().map(|r| format!("{} ← {}", r.name, r.initial)).collect();
        graph.caption.push(format!("starts with {}; returns {result}", start.join(", ")));
        graph
    }
}

/// `lines` as one quoted label.
fn label<'a>(lines: impl IntoIterator<Item = &'a String>) -> String {
    let escape = |line: &String| {
        line.replace('\\', "\\\\")
            .replace('"', "\\\"")
            .replace('&', "&amp;")
            .replace(char::is_control, " ")
    };
    format!("\"{}\"", lines.into_iter().map(escape).collect::<Vec<_>>().join("\\n"))
}

impl fmt::Display for Graph {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "digraph automaton {{\n  rankdir=LR;\n  label={};", label(&self.caption))?;
        writeln!(f, "  start [shape=point];")?;
        for (state, (name, accepting)) in self.states.iter().enumerate() {
            let shape = if *accepting { "doublecircle" } else { "circle" };
            writeln!(f, "  {state} [shape={shape}, label={}];", label([name]))?;
        }
        writeln!(f, "  start -> {};", self.initial)?;
        for (from, to, letters, notes) in &self.arrows {
            writeln!(f, "  {from} -> {to} [label={}];", label([letters].into_iter().chain(notes)))?;
        }
        writeln!(f, "}}")
    }
}
