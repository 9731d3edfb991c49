//! Automata in Graphviz's DOT language. Nodes are numbers, and every name is a quoted label, so a
//! user's text is only ever text.

use std::fmt;

use tsinv_model::internal::{
    Dfa, Letter, Register, RegisterAutomaton, Signature, StateId, Update, WeightedAutomaton,
};
use tsinv_synthesis::{Intersection, LossAutomaton, Transducer};

/// A drawing of an automaton.
pub struct Graph {
    /// Lines of text under the picture.
    pub caption: Vec<String>,
    /// The name of each state, and whether it accepts.
    states: Vec<(String, bool)>,
    /// The initial states, each with what to write on the arrow into it.
    initial: Vec<(StateId, Option<String>)>,
    arrows: Vec<Arrow>,
}

struct Arrow {
    from: StateId,
    to: StateId,
    letters: String,
    /// Further lines under the letters.
    notes: Vec<String>,
}

impl Graph {
    fn new(states: impl IntoIterator<Item = (String, bool)>, initial: StateId) -> Self {
        Self {
            caption: Vec::new(),
            states: states.into_iter().collect(),
            initial: vec![(initial, None)],
            arrows: Vec::new(),
        }
    }

    /// Adds a transition. Those that differ only in their letter share an arrow.
    fn add(&mut self, from: StateId, letter: &str, to: StateId, notes: Vec<String>) {
        let mut same_source = self.arrows.iter_mut().rev().take_while(|arrow| arrow.from == from);
        match same_source.find(|arrow| arrow.to == to && arrow.notes == notes) {
            Some(arrow) => arrow.letters += &format!(", {letter}"),
            None => self.arrows.push(Arrow { from, to, letters: letter.into(), notes }),
        }
    }

    pub fn of_intersection(intersection: &Intersection) -> Self {
        let named = |(states, accepts): &(Vec<StateId>, bool)| {
            (Vec::from_iter(states.iter().map(StateId::to_string)).join(","), *accepts)
        };
        let mut graph = Self::new(intersection.states.iter().map(named), 0);
        for &(from, letter, to) in &intersection.transitions {
            graph.add(from, &intersection.signature.alphabet[usize::from(letter)], to, Vec::new());
        }
        graph
    }

    /// An automaton of one result.
    pub fn of_weighted(automaton: &WeightedAutomaton, signature: &Signature) -> Self {
        let gain = |amount: i64| (amount != 0).then(|| format!("+{amount}"));
        let named = |state: StateId| {
            let ending = automaton.accepting(state);
            match ending.and_then(|weight| gain(weight[1])) {
                Some(gain) => (format!("q{state} {gain}"), true),
                None => (format!("q{state}"), ending.is_some()),
            }
        };
        let mut graph = Self::new(automaton.states().map(named), 0);
        graph.initial =
            automaton.initial().iter().map(|&(q, weight)| (q, gain(weight[1]))).collect();
        for arc in automaton.arcs() {
            let letter = &signature.alphabet[usize::from(arc.letter)];
            graph.add(arc.from, letter, arc.to, Vec::from_iter(gain(arc.weight[1])));
        }
        graph.caption.push(match graph.states.len() {
            0 => "no series is allowed".into(),
            _ => "the result is the sum along any accepting path".into(),
        });
        graph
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
        for (index, t) in transitions.iter().enumerate() {
            let mut notes = Vec::from_iter(regrets.get(index).map(|r| format!("regret {r}")));
            for (register, update) in t.updates.iter().enumerate() {
                notes.extend(assignment(registers, register, update));
            }
            graph.add(t.from, &signature.alphabet[usize::from(t.letter)], t.to, notes);
        }
        let start: Vec<String> =
            registers.iter().map(|r| format!("{} ← {}", r.name, r.initial)).collect();
        graph.caption.push(format!("starts with {}; returns {result}", start.join(", ")));
        graph
    }
}

/// Such as `R ← R + D + 1`, or `None` if `update` leaves the register at `own` as it is.
fn assignment(registers: &[Register], own: usize, update: &Update) -> Option<String> {
    let mut read: Vec<usize> =
        (0..registers.len()).filter(|&i| update.coefficients[i] != 0).collect();
    read.sort_by_key(|&i| i != own);
    let mut terms: Vec<String> = read.iter().map(|&i| registers[i].name.clone()).collect();
    if update.constant != 0 || terms.is_empty() {
        terms.push(update.constant.to_string());
    }
    let (name, sum) = (&registers[own].name, terms.join(" + ").replace("+ -", "- "));
    (sum != *name).then(|| format!("{name} ← {sum}"))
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
        for (state, note) in &self.initial {
            match note {
                Some(note) => writeln!(f, "  start -> {state} [label={}];", label([note]))?,
                None => writeln!(f, "  start -> {state};")?,
            }
        }
        for Arrow { from, to, letters, notes } in &self.arrows {
            writeln!(f, "  {from} -> {to} [label={}];", label([letters].into_iter().chain(notes)))?;
        }
        writeln!(f, "}}")
    }
}
