//! Euler trails: the ways through a graph that take each edge a given number of times.
//!
//! The results of a path depend only on how often it takes each arc, so all these trails have the
//! same results. An edge may be taken whenever all that are left can be reached after it, which is
//! Fleury's rule. Each step is first chosen at random, in proportion to what is left of each edge,
//! so the first trail is a random one. Going back over those choices gives all the others.

use fastrand::Rng;
use tsinv_model::internal::Letter;

use super::method::Word;

#[derive(Clone, Debug)]
pub struct Edge {
    pub from: usize,
    pub to: usize,
    /// It reads any one of these, or nothing if there is none.
    pub letters: Vec<Letter>,
    pub count: usize,
}

/// A way out of a node.
#[derive(Clone, Copy)]
struct Exit {
    edge: usize,
    letter: Option<Letter>,
}

/// A step of the current trail: the exit that was tried first, and how many have been since.
struct Choice {
    node: u32,
    first: u32,
    skipped: u32,
}

pub struct Trails {
    /// The edges, with what is left of their counts.
    edges: Vec<Edge>,
    exits: Vec<Vec<Exit>>,
    /// The number of edges with something left.
    open: usize,
    start: usize,
    choices: Vec<Choice>,
    started: bool,
    random: Rng,
}

impl Trails {
    /// The trails from `start`. The counts must balance at each node but the first and the last.
    pub fn new(edges: Vec<Edge>, start: usize, random: Rng) -> Self {
        let nodes = edges.iter().map(|edge| edge.from.max(edge.to)).fold(start, usize::max) + 1;
        let mut exits = vec![Vec::new(); nodes];
        for (place, edge) in edges.iter().enumerate().filter(|(_, edge)| edge.count > 0) {
            let letters = edge.letters.iter().copied().map(Some);
            let letters = letters.chain(edge.letters.is_empty().then_some(None));
            exits[edge.from].extend(letters.map(|letter| Exit { edge: place, letter }));
        }
        let open = edges.iter().filter(|edge| edge.count > 0).count();
        Self { edges, exits, open, start, choices: Vec::new(), started: false, random }
    }

    /// The same trails in another random order. It is asked before the first is taken.
    pub fn forked(&self, random: Rng) -> Self {
        Self::new(self.edges.clone(), self.start, random)
    }

    /// Whether there is any. It is asked before the first is taken.
    pub fn exist(&self) -> bool {
        self.reaches_all(self.start)
    }

    /// Whether all edges that are left can be reached from `node`.
    fn reaches_all(&self, node: usize) -> bool {
        let (mut seen, mut pending, mut reached) = (vec![false; self.exits.len()], vec![node], 0);
        seen[node] = true;
        while let Some(node) = pending.pop() {
            for exits in self.exits[node].chunk_by(|a, b| a.edge == b.edge) {
                let edge = &self.edges[exits[0].edge];
                if edge.count > 0 {
                    reached += 1;
                    if !std::mem::replace(&mut seen[edge.to], true) {
                        pending.push(edge.to);
                    }
                }
            }
        }
        reached == self.open
    }

    fn exit(&self, choice: &Choice) -> Exit {
        let exits = &self.exits[choice.node as usize];
        exits[(choice.first + choice.skipped) as usize % exits.len()]
    }

    fn random_choice(&mut self, node: usize) -> Choice {
        let mut total = 0;
        let mut first = 0;
        for exits in self.exits[node].chunk_by(|a, b| a.edge == b.edge) {
            total += self.edges[exits[0].edge].count;
        }
        let mut lot = self.random.usize(..total.max(1));
        for exits in self.exits[node].chunk_by(|a, b| a.edge == b.edge) {
            match lot.checked_sub(self.edges[exits[0].edge].count) {
                Some(rest) => (lot, first) = (rest, first + exits.len()),
                None => {
                    first += self.random.usize(..exits.len());
                    break;
                }
            }
        }
        Choice { node: node as u32, first: first as u32, skipped: 0 }
    }

    /// Takes the first exit from `choice` on that strands no edge, and gives the node behind it.
    fn take(&mut self, mut choice: Choice) -> Option<usize> {
        while (choice.skipped as usize) < self.exits[choice.node as usize].len() {
            let place = self.exit(&choice).edge;
            let Edge { to, count, .. } = self.edges[place];
            if count > 0 {
                self.set_count(place, count - 1);
                if count > 1 || self.reaches_all(to) {
                    self.choices.push(choice);
                    return Some(to);
                }
                self.set_count(place, count);
            }
            choice.skipped += 1;
        }
        None
    }

    fn set_count(&mut self, place: usize, count: usize) {
        let before = std::mem::replace(&mut self.edges[place].count, count);
        self.open = self.open + usize::from(count > 0) - usize::from(before > 0);
    }

    /// Goes back to the last step that can be taken another way, and takes it.
    fn branch(&mut self) -> Option<usize> {
        loop {
            let last = self.choices.pop()?;
            let place = self.exit(&last).edge;
            self.set_count(place, self.edges[place].count + 1);
            if let Some(node) = self.take(Choice { skipped: last.skipped + 1, ..last }) {
                return Some(node);
            }
        }
    }
}

impl Iterator for Trails {
    type Item = Word;

    fn next(&mut self) -> Option<Word> {
        let mut node = match std::mem::replace(&mut self.started, true) {
            true => self.branch()?,
            false => self.exist().then_some(self.start)?,
        };
        while self.open > 0 {
            let choice = self.random_choice(node);
            node = self.take(choice).expect("a connected, balanced graph has a trail");
        }
        Some(self.choices.iter().filter_map(|choice| self.exit(choice).letter).collect())
    }
}

/// Lets the `first` items of `stretch` change places with those that follow the `middle` ones.
pub fn transpose<T>(stretch: &mut [T], first: usize, middle: usize) {
    stretch.rotate_left(first);
    let rest = stretch.len() - first;
    stretch[..rest].rotate_left(middle);
}
