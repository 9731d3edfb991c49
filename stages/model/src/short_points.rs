//! The feasible points of the short series, also where an automaton only guesses a match.
//!
//! The widest match is no sum along a path, but up to some length it can be followed. A *position*
//! is a state, with the feature so far of each open core. For each position we keep the set of
//! results with which a word of the current length reaches it. An arc adds to a sum, and a core that
//! closes raises an extreme to its feature.
//!
//! For `nb_peak` and `max_width_peak`, the position "two values into a peak" may hold the results
//! (0, none) and (1, 3). If the peak closes there, they become (1, 2) and (2, 3).
//!
//! A set holds two results. A third is carried in the position.

use std::collections::BTreeMap;

use std::ops::RangeInclusive;

use crate::alphabet::{Alphabet, Letter};
use crate::automata::dfa::Dfa;
use crate::automata::explore::{Numbering, StateId};
use crate::automata::weighted::WeightedAutomaton;
use crate::constraint::Constraint;
use crate::error::DefinitionError;
use crate::joint::common_to;
use crate::limit::{Budget, Limit};
use crate::linear::vector::Vector;
use crate::logic::atom::Atom;
use crate::logic::domain::{Domain, Line};
use crate::logic::query::Query;
use crate::measure::{Aggregator, Measure};
use crate::pattern::cores::Mark;

/// The most rows in all the sets of one length, and what they take.
const MAX_ROWS: usize = 4_000_000;
const MAX_MEGABYTES: usize = 64;
/// So many rows are moved in one step of a budget.
const ROWS_IN_STEP: usize = 8;

/// Where a result can be kept: in the position, or as the row or the bit of a set.
const SIDES: usize = 3;
const CARRIED: usize = 0;
const ROW: usize = 1;
const BIT: usize = 2;

/// A set of pairs of levels: bit j of row i stands for (i, j).
type Levels = Vec<u128>;

/// For each length from 1 to some last one, the results of its series.
#[derive(Clone, Debug)]
pub struct ShortPoints(Vec<Vec<Vector>>);

impl ShortPoints {
    /// The points of one to three `constraints`, up to the length `last`. One of the results must
    /// span fewer than 128 values.
    pub fn of(
        constraints: &[&Constraint],
        last: usize,
        budget: &mut Budget,
    ) -> Result<Self, DefinitionError> {
        Self::walked(Walk::new(constraints, last, &[CARRIED, ROW, BIT])?, last, budget)
    }

    /// The same for one or two `constraints` whose results may both be large. It is slower.
    pub fn of_large(
        constraints: &[&Constraint],
        last: usize,
        budget: &mut Budget,
    ) -> Result<Self, DefinitionError> {
        Self::walked(Walk::new(constraints, last, &[CARRIED, ROW])?, last, budget)
    }

    fn walked(mut walk: Walk, last: usize, budget: &mut Budget) -> Result<Self, DefinitionError> {
        let (mut reached, mut points) = (walk.start()?, vec![Vec::new(); last + 1]);
        for (length, points) in points.iter_mut().enumerate().skip(walk.alphabet.extra_values()) {
            if length > 0 {
                *points = walk.points(&reached, length as i64)?;
            }
            if length < last {
                reached = walk.step(&reached, budget)?;
            }
        }
        Ok(Self(points))
    }

    /// The last length.
    pub fn last(&self) -> usize {
        self.0.len() - 1
    }

    /// The points of this `length`, sorted.
    pub fn at(&self, length: usize) -> &[Vector] {
        &self.0[length]
    }

    /// Whether some series of at most the last length has `point`.
    pub fn contains(&self, point: Vector) -> bool {
        let points = usize::try_from(point[0]).ok().and_then(|length| self.0.get(length));
        points.is_some_and(|points| points.binary_search(&point).is_ok())
    }

    /// For each of two results, the least and the greatest that it is at any of these points.
    fn bounds(&self) -> [RangeInclusive<i64>; 2] {
        [1, 2].map(|axis| {
            let values = self.0.iter().flatten().map(|point| point[axis]);
            values.clone().min().unwrap_or(0)..=values.max().unwrap_or(0)
        })
    }

    /// A shortest point of `admitted`, of at most the last length, outside the box around these
    /// points. Before its length, [`holes`](Self::holes) misses none.
    pub fn beyond(&self, admitted: Query, budget: &mut Budget) -> Result<Option<Vector>, Limit> {
        let sides = (1..).map(Vector::unit).zip(self.bounds()).flat_map(|(result, range)| {
            [Atom::at_least(result, *range.start()), Atom::at_most(result, *range.end())]
        });
        let inside = [Vec::from_iter(sides)];
        let short = admitted.require(&[Atom::at_most(Vector::LENGTH, self.last() as i64)]);
        short.forbid(&inside).shortest_point(budget)
    }

    /// The points of that box, up to the length `last`, that no series has and that are not
    /// `excluded`. The shortest come first.
    pub fn holes(&self, last: usize, excluded: impl Fn(Vector) -> bool) -> Vec<Vector> {
        let ([first, second], mut holes) = (self.bounds(), Vec::new());
        for length in 1..=last {
            let mut feasible = self.at(length).iter().peekable();
            for (a, b) in first.clone().flat_map(|a| second.clone().map(move |b| (a, b))) {
                let point = Vector::new(&[length as i64, a, b]);
                if feasible.next_if_eq(&&point).is_none() && !excluded(point) {
                    holes.push(point);
                }
            }
        }
        holes
    }
}

/// How one result is followed. It is kept as a natural number, its *level*, which never falls.
#[derive(Clone, Copy)]
enum Track<'a> {
    /// The level is the result less this baseline.
    Sum(Line),
    /// The level is 0 with no match, and else by how much the best feature beats `worst`.
    Extreme { measure: &'a Measure, worst: i64, no_match: Line },
}

/// What an arc does to one result: a sum has a gain, and an extreme has a mark.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Event {
    gain: i64,
    mark: Mark,
}

/// What an event does to a level: it adds `gain`, and raises it to `least`.
#[derive(Clone, Copy)]
struct Change {
    gain: usize,
    least: usize,
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Position {
    state: StateId,
    /// For each side, the features of its open cores.
    open: [Vec<i64>; SIDES],
    /// The level of the result that is carried.
    level: usize,
}

struct Walk<'a> {
    alphabet: Alphabet,
    /// The result on each side, with its axis.
    tracks: [(usize, Track<'a>); SIDES],
    automaton: WeightedAutomaton<[Event; SIDES]>,
    positions: Numbering<Position>,
    /// For each position that has been left, where each arc leads and what it changes.
    moves: Vec<Vec<(usize, [Change; 2])>>,
}

impl<'a> Walk<'a> {
    /// A walk that keeps the results of `constraints` on the last of these `sides`.
    fn new(
        constraints: &[&'a Constraint],
        last: usize,
        sides: &[usize],
    ) -> Result<Self, DefinitionError> {
        let Some(unused) = sides.len().checked_sub(constraints.len()) else {
            let most = sides.len();
            let problem =
                format!("the points of an extreme are known for {most} constraints at most");
            return Err(DefinitionError::Malformed(problem));
        };
        let (given, alphabet) = common_to(constraints)?;
        let everything = Dfa::everything(alphabet.names().len());
        let nothing = [Event::default(); SIDES];
        let mut automaton =
            given.allowed(&alphabet)?.unwrap_or(&everything).weighted(nothing, nothing)?;
        // The bits are few, so they go to a width if there is one, or else to an extreme.
        let mut numbered: Vec<_> = (1..).zip(constraints).collect();
        numbered.sort_by_key(|(_, c)| (!c.is_exact(), !c.function().definition().reads_values()));
        // A side with no result writes 0 on an axis past the last.
        let mut tracks = [(constraints.len() + 1, Track::Sum(Line::default())); SIDES];
        for (&side, (axis, constraint)) in sides[unused..].iter().zip(numbered) {
            let (track, events) = Track::of(constraint, &alphabet, last as i64)?;
            tracks[side] = (axis, track);
            automaton = automaton.times(&events, |both, &event| {
                std::array::from_fn(|other| if other == side { event } else { both[other] })
            })?;
        }
        let automaton = automaton.merged()?;
        Ok(Self { alphabet, tracks, automaton, positions: Numbering::default(), moves: Vec::new() })
    }

    /// The results at each position before the first letter.
    fn start(&mut self) -> Result<Vec<Levels>, Limit> {
        let mut reached = Vec::new();
        for (state, events) in self.automaton.initial().to_vec() {
            let (position, changes) = self.follow(Default::default(), events, None, state)?;
            reached.resize(reached.len().max(position + 1), Vec::new());
            insert_changed(&mut reached[position], &[1], changes)?;
        }
        Ok(reached)
    }

    /// The results at each position, one letter after they were `before`.
    fn step(&mut self, before: &[Levels], budget: &mut Budget) -> Result<Vec<Levels>, Limit> {
        while self.moves.len() < before.len() {
            let from = self.positions.key(self.moves.len()).clone();
            let arcs = self.automaton.leaving(from.state).to_vec();
            budget.spend(arcs.len() * ROWS_IN_STEP)?;
            let moves =
                arcs.iter().map(|a| self.follow(from.clone(), a.weight, Some(a.letter), a.to));
            let moves = moves.collect::<Result<_, _>>()?;
            self.moves.push(moves);
        }
        let (mut reached, mut rows) = (Vec::<Levels>::new(), 0);
        for (levels, moves) in before.iter().zip(&self.moves).filter(|both| !both.0.is_empty()) {
            budget.spend(moves.len() * levels.len().div_ceil(ROWS_IN_STEP))?;
            for &(position, changes) in moves {
                reached.resize(reached.len().max(position + 1), Vec::new());
                let old = reached[position].len();
                insert_changed(&mut reached[position], levels, changes)?;
                rows += reached[position].len() - old;
            }
            if rows > MAX_ROWS {
                return Err(Limit::Memory(MAX_MEGABYTES));
            }
        }
        Ok(reached)
    }

    /// The position in state `to` after `events`, and what they change.
    fn follow(
        &mut self,
        Position { mut open, level, .. }: Position,
        events: [Event; SIDES],
        letter: Option<Letter>,
        to: StateId,
    ) -> Result<(usize, [Change; 2]), Limit> {
        let value = letter.zip(self.alphabet.values()).map_or(0, |(l, all)| all[usize::from(l)]);
        let [carried, row, bit] =
            [CARRIED, ROW, BIT].map(|i| self.tracks[i].1.change(&mut open[i], events[i], value));
        let level = (level + carried.gain).max(carried.least);
        Ok((self.positions.id(Position { state: to, open, level })?, [row, bit]))
    }

    /// The points of the words that end with the results `reached`.
    fn points(&self, reached: &[Levels], length: i64) -> Result<Vec<Vector>, Limit> {
        let mut ended: BTreeMap<i64, Levels> = BTreeMap::new();
        for (position, levels) in reached.iter().enumerate() {
            let &Position { state, level, .. } = self.positions.key(position);
            if let Some(events) = self.automaton.ending(state) {
                let changes =
                    [ROW, BIT].map(|i| Change { gain: events[i].gain as usize, least: 0 });
                let carried = level as i64 + events[CARRIED].gain;
                insert_changed(ended.entry(carried).or_default(), levels, changes)?;
            }
        }
        let mut points = Vec::new();
        for (carried, rows) in ended {
            for (row, bits) in (0..).zip(rows) {
                let used = 0..i64::from(u128::BITS - bits.leading_zeros());
                let levels = used.filter(|bit| bits >> bit & 1 == 1).map(|bit| [carried, row, bit]);
                points.extend(levels.map(|levels| self.point(levels, length)));
            }
        }
        points.sort_unstable();
        points.dedup();
        Ok(points)
    }

    /// The point of a series of this `length` that ends at these `levels`.
    fn point(&self, levels: [i64; SIDES], length: i64) -> Vector {
        let mut point = Vector::new(&[length]);
        for ((axis, track), level) in self.tracks.into_iter().zip(levels) {
            point[axis] = track.result(level, length);
        }
        point
    }
}

impl<'a> Track<'a> {
    /// How `constraint` is followed up to the length `last`, and its events over `alphabet`.
    fn of(
        constraint: &'a Constraint,
        alphabet: &Alphabet,
        last: i64,
    ) -> Result<(Self, WeightedAutomaton<Event>), DefinitionError> {
        let Some(measure) = constraint.measure().filter(|measure| !measure.is_exact()) else {
            let (own, automaton) = constraint.own_automaton();
            let natural = Domain::of(&[constraint]).to_natural().automaton(automaton).reduced()?;
            let events = natural.map(|weight, _| Event { gain: weight[1], mark: Mark::default() });
            let events = events.reading(own, alphabet)?.into_owned();
            return Ok((Self::Sum(constraint.baseline()), events));
        };
        let no_match = measure.with_no_match(constraint.given().range());
        let no_match = no_match.ok_or(DefinitionError::NeedsValues)?;
        let events = constraint.function().cores(alphabet)?.map(|&mark, _| Event { gain: 0, mark });
        // The result with no match lies beyond every feature, and is furthest at the last length.
        Ok((Self::Extreme { measure, worst: no_match.at(last), no_match }, events))
    }

    /// What `event` changes at `value`. It updates the features of the `open` cores, oldest first.
    fn change(self, open: &mut Vec<i64>, Event { gain, mark }: Event, value: i64) -> Change {
        let Self::Extreme { measure, worst, .. } = self else {
            return Change { gain: gain as usize, least: 0 };
        };
        open.extend(mark.opens.then_some(0));
        open.iter_mut().for_each(|feature| *feature += measure.share(value));
        let least = if mark.closes { open.remove(0).abs_diff(worst) } else { 0 };
        Change { gain: 0, least: least as usize }
    }

    /// The result of a series of this `length` that ends at `level`.
    fn result(self, level: i64, length: i64) -> i64 {
        match self {
            Self::Sum(baseline) => baseline.at(length) + level,
            Self::Extreme { no_match, .. } if level == 0 => no_match.at(length),
            Self::Extreme { measure, worst, .. } if measure.aggregator == Aggregator::Max => {
                worst + level
            }
            Self::Extreme { worst, .. } => worst - level,
        }
    }
}

/// Adds to `target` what the changes of the row and of the bit make of `levels`.
fn insert_changed(
    target: &mut Levels,
    levels: &[u128],
    [row, bit]: [Change; 2],
) -> Result<(), Limit> {
    let Some(last) = levels.len().checked_sub(1) else { return Ok(()) };
    let rows = last.saturating_add(row.gain).max(row.least);
    let used = levels.iter().fold(0, |all, bits| all | bits);
    if rows >= MAX_ROWS
        || bit.gain > used.leading_zeros() as usize
        || bit.least >= u128::BITS as usize
    {
        return Err(Limit::Memory(MAX_MEGABYTES));
    }
    target.resize(target.len().max(rows + 1), 0);
    let below = (1u128 << bit.least) - 1;
    for (place, &bits) in levels.iter().enumerate() {
        let moved = bits << bit.gain;
        let raised = moved & !below | u128::from(moved & below != 0) << bit.least;
        target[(place + row.gain).max(row.least)] |= raised;
    }
    Ok(())
}
