//! Sharing the work among the methods, with no need to know which suits a problem.
//!
//! The next turn goes to the method that will have had the least work, for its share, after it. So a
//! problem takes only a few times as long as with its best method alone. A method that draws a new
//! word is forgiven its work so far, so it goes on while it succeeds.

use std::rc::Rc;

use fastrand::Rng;

use super::anneal::Annealing;
use super::flow::Flows;
use super::problem::{Context, Problem};
use super::refute::Refutation;
use super::search::{Glance, Search};
use super::work::{Clash, Event, MILLISECOND, Method, Word, Work};

/// A kind of method, and its share of the work.
#[derive(Clone, Copy)]
struct Kind {
    name: &'static str,
    role: Role,
    /// Its work counts this many times, so it gets that much less.
    price: Work,
    /// It waits until the others have had this much.
    delay: Work,
}

const PLAIN: Kind = Kind { name: "plain", role: Role::Lists, price: 1, delay: 0 };
const GLANCE: Kind = Kind { name: "glance", role: Role::Draws, price: 2, delay: 0 };
const SEARCH: Kind = Kind { name: "search", role: Role::Draws, price: 2, delay: 0 };
const LIST: Kind = Kind { name: "list", role: Role::Lists, price: 2, delay: MILLISECOND };
const ANNEAL: Kind = Kind { name: "anneal", role: Role::Draws, price: 1, delay: 5 * MILLISECOND };
const REFUTE: Kind = Kind { name: "refute", role: Role::Refutes, price: 8, delay: 0 };
const PARTS: Kind = Kind { name: "parts", role: Role::Refutes, price: 4, delay: 20 * MILLISECOND };
const FLOW: Kind = Kind { name: "flow", role: Role::Draws, price: 2, delay: 0 };
const FLOWS: Kind = Kind { name: "flows", role: Role::ListsLater, price: 2, delay: 0 };

/// What a method is good for.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Draws,
    /// It lists, and proves that there is nothing to list.
    Lists,
    /// It lists, but is of no use until a word is known.
    ListsLater,
    /// It can only show that there is no word.
    Refutes,
}

struct Entry<'a> {
    method: Box<dyn Method + 'a>,
    kind: Kind,
    /// Its work so far, times its price.
    spent: Work,
}

pub struct Finder<'a> {
    entries: Vec<Entry<'a>>,
    /// The entry that had the last turn.
    last: usize,
    has_word: bool,
    /// All the work so far.
    pub work: Work,
}

impl<'a> Finder<'a> {
    pub fn new(context: &'a Context<'a>, problem: &Rc<Problem>, random: &mut Rng) -> Self {
        let mut finder = Self { entries: Vec::new(), last: 0, has_word: false, work: problem.work };
        let problem = match without_empty_tracks(problem) {
            Ok(problem) => problem,
            Err(plain) => {
                finder.add(PLAIN, plain);
                return finder;
            }
        };
        finder.add(GLANCE, Glance::new(&problem, random));
        let [draws, lists] = Search::both(&problem, random);
        finder.add(SEARCH, draws);
        finder.add(LIST, lists);
        finder.add(ANNEAL, Annealing::new(problem.clone(), random.fork()));
        finder.add(REFUTE, Refutation::new(context, problem.clone()));

        let deadline = context.request.deadline;
        let mut flows = vec![Flows::both(problem.clone(), None, deadline, random)];
        if let [rules, _, ..] = &problem.tracks[..]
            && rules.targets.is_empty()
        {
            // Rules with many states often forbid little. Then it is quicker to check them afterwards.
            let relaxed =
                Problem { tracks: problem.tracks[1..].to_vec(), ..Problem::clone(&problem) };
            flows.push(Flows::both(Rc::new(relaxed), Some(rules.clone()), deadline, random));
        }
        for [draws, lists] in flows {
            finder.add(FLOW, draws);
            finder.add(FLOWS, lists);
        }
        finder
    }

    /// Adds the method that looks for a clash among some of the segments.
    pub fn add_parts(&mut self, parts: impl Method + 'a) {
        self.add(PARTS, parts);
    }

    fn add(&mut self, kind: Kind, method: impl Method + 'a) {
        self.entries.push(Entry { method: Box::new(method), kind, spent: kind.delay });
    }

    fn next_entry(&self) -> Option<usize> {
        let is_ready = |entry: &Entry| entry.kind.role != Role::ListsLater || self.has_word;
        let ready = self.entries.iter().enumerate().filter(|(_, entry)| is_ready(entry));
        let due = |entry: &Entry| entry.spent + entry.kind.price * entry.method.next_cost();
        Some(ready.min_by_key(|(_, entry)| due(entry))?.0)
    }

    /// The least that the next turn is expected to cost.
    pub fn next_cost(&self) -> Work {
        self.next_entry().map_or(0, |next| self.entries[next].method.next_cost())
    }

    /// Gives one method a turn. It is `None` if all have retired.
    pub fn turn(&mut self) -> Option<Event> {
        self.last = self.next_entry()?;
        let (entry, mut work) = (&mut self.entries[self.last], 1);
        let event = entry.method.turn(&mut work);
        tracing::trace!(method = entry.kind.name, work, "turn");
        entry.spent += entry.kind.price * work;
        self.work += work;
        match event {
            Event::Drawn(_) | Event::Listed(_) if !self.has_word => {
                tracing::debug!(method = entry.kind.name, work = self.work, "first word");
                self.has_word = true;
                self.entries.retain(|entry| entry.kind.role != Role::Refutes);
                self.last = usize::MAX;
            }
            Event::Retired | Event::Impossible(_) | Event::AllListed { .. } => {
                self.entries.remove(self.last);
            }
            _ => {}
        }
        match event {
            // A word in hand outweighs the opinion of HiGHS, but contradicts a proof.
            Event::Impossible(Clash { proved: false, .. }) if self.has_word => Some(Event::Nothing),
            event => Some(event),
        }
    }

    /// Rewards the method that has just drawn a word, since the word is new.
    pub fn reward(&mut self) {
        if let Some(entry) = self.entries.get_mut(self.last) {
            entry.spent /= 2;
        }
    }

    /// Stops the methods that list, when there is no room for what they find.
    pub fn stop_listing(&mut self) {
        self.entries.retain(|entry| entry.kind.role == Role::Draws);
    }

    /// Keeps only the methods that can prove that there is no word.
    pub fn only_prove(&mut self) {
        self.entries.retain(|entry| matches!(entry.kind.role, Role::Lists | Role::Refutes));
    }
}

/// The answer to a problem that needs no search: its events, the last first.
struct Plain(Vec<Event>);

impl Method for Plain {
    fn turn(&mut self, _: &mut Work) -> Event {
        self.0.pop().unwrap_or(Event::Retired)
    }
}

/// A segment of one value has no comparison, so its track reads nothing and is settled at once.
fn without_empty_tracks(problem: &Rc<Problem>) -> Result<Rc<Problem>, Plain> {
    if problem.tracks.iter().all(|track| !track.letters.is_empty()) {
        return Ok(problem.clone());
    }
    let mut rest = Problem::clone(problem);
    for track in rest.tracks.extract_if(.., |track| track.letters.is_empty()) {
        if !track.joint.evaluate(&[]).is_some_and(|results| track.admits(&results)) {
            let clash = Clash { targets: track.targets, proved: true };
            return Err(Plain(vec![Event::Impossible(clash)]));
        }
    }
    if rest.length == 0 {
        return Err(Plain(vec![Event::AllListed { proved: true }, Event::Listed(Word::new())]));
    }
    Ok(Rc::new(rest))
}
