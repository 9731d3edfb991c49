//! Sharing the work among the methods, with no need to know which suits a problem.
//!
//! The next turn goes to the method that will have had the least work, for its share, after it. So a
//! problem takes only a few times as long as with its best method alone. A method that draws a new
//! word is forgiven its work so far, so it goes on while it succeeds.

use std::rc::Rc;

use fastrand::Rng;

use super::anneal::{Annealing, knob};
use super::flow::Flows;
use super::problem::{Context, Problem};
use super::refute::Refutation;
use super::search::Search;
use super::work::{Clash, Event, MILLISECOND, Method, Word, Work};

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
    name: &'static str,
    role: Role,
    /// Its work counts this many times.
    price: Work,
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
                finder.add("plain", Role::Lists, 1, 0, plain);
                return finder;
            }
        };
        let [draws, lists] = Search::both(&problem, random);
        finder.add("search", Role::Draws, 2, 0, draws);
        finder.add("list", Role::Lists, 2, MILLISECOND, lists);
        finder.add(
            "anneal",
            Role::Draws,
            1,
            5 * MILLISECOND,
            Annealing::new(problem.clone(), random.fork()),
        );
        finder.add("refute", Role::Refutes, 8, 0, Refutation::new(context, problem.clone()));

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
            finder.add("flow", Role::Draws, 2, 0, draws);
            finder.add("flows", Role::ListsLater, 2, 0, lists);
        }
        finder
    }

    /// Adds a method, which waits until the others have had the work `delay`.
    pub fn add_refuter(&mut self, name: &'static str, method: impl Method + 'a) {
        self.add(name, Role::Refutes, 4, 20 * MILLISECOND, method);
    }

    fn add(
        &mut self,
        name: &'static str,
        role: Role,
        price: Work,
        delay: Work,
        method: impl Method + 'a,
    ) {
        if std::env::var("ONLY").is_ok_and(|only| !only.split(',').any(|n| n == name))
            || knob("X", 0.0) > 0.0
        {
            return;
        }
        self.entries.push(Entry { method: Box::new(method), name, role, price, spent: delay });
    }

    fn next_entry(&self) -> Option<usize> {
        let is_ready = |entry: &Entry| entry.role != Role::ListsLater || self.has_word;
        let ready = self.entries.iter().enumerate().filter(|(_, entry)| is_ready(entry));
        let due = |entry: &Entry| entry.spent + entry.price * entry.method.next_cost();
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
        let t = std::time::Instant::now();
        let event = entry.method.turn(&mut work);
        tracing::trace!("{} {work} {}", entry.name, t.elapsed().as_nanos());
        entry.spent += entry.price * work;
        self.work += work;
        match event {
            Event::Drawn(_) | Event::Listed(_) if !self.has_word => {
                tracing::debug!(method = entry.name, work = self.work, "first word");
                self.has_word = true;
                self.entries.retain(|entry| entry.role != Role::Refutes);
                self.last = usize::MAX;
            }
            Event::Retired | Event::Impossible(_) | Event::AllListed { .. } => {
                self.entries.remove(self.last);
            }
            _ => {}
        }
        match event {
            // A word in hand outweighs the opinion of HiGHS.
            Event::Impossible(_) if self.has_word => Some(Event::Nothing),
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
        self.entries.retain(|entry| entry.role == Role::Draws);
    }

    /// Keeps only the methods that can prove that there is no word.
    pub fn only_prove(&mut self) {
        self.entries.retain(|entry| matches!(entry.role, Role::Lists | Role::Refutes));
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
