//! Shapes and values: which words the rules allow, and how a word becomes a series.
//!
//! The letters are values only if a constraint or a rule's pattern reads them. A bound on steps does
//! not count, since it is enough to know which comparisons can be drawn within it.

use std::cmp::Ordering;

use fastrand::Rng;
use tsinv_model::internal::{
    Alphabet, Condition, Definition, DefinitionError, Dfa, Given, Letter, Limit,
};

/// The orders of the letters of [`Alphabet::comparisons`].
const ORDERS: [Ordering; 3] = [Ordering::Less, Ordering::Equal, Ordering::Greater];

pub struct Shapes {
    pub alphabet: Alphabet,
    /// The shapes of the allowed series, unless all words are.
    pub allowed: Option<Dfa>,
    given: Given,
    /// The room for values, if there is a range of them and the letters are comparisons.
    room: Option<Room>,
}

/// The values from 0 to `top`, which stand for those of the range, and the largest step.
#[derive(Clone, Copy)]
struct Room {
    top: i64,
    step: i64,
}

/// The values from the first to the second, both included.
type Interval = (i64, i64);

impl Shapes {
    pub fn new(
        definitions: &[&Definition],
        given: &Given,
        length: usize,
    ) -> Result<Self, DefinitionError> {
        let is_step = |condition: &Condition| matches!(condition, Condition::Step(_));
        let others = given.only(|condition| !is_step(condition) || !given.ends().are_closed());
        let alphabet = others.alphabet(definitions)?;
        if alphabet.orders().is_none() {
            let has_rules = !given.rules().is_empty();
            let allowed = if has_rules { given.allowed(&alphabet)?.cloned() } else { None };
            return Ok(Self { alphabet, allowed, given: given.clone(), room: None });
        }
        let mut allowed = given.on_comparisons().allowed(&alphabet)?.cloned();
        let room = given.values().map(|values| {
            let top = values.count() as i64 - 1;
            Room { top, step: given.largest_step().unwrap_or(top).min(top) }
        });
        if let Some(room) = room.filter(|room| room.step == 0 || length as i64 > room.top + 1) {
            let obeying = allowed.unwrap_or_else(|| Dfa::everything(ORDERS.len()));
            allowed = Some(obeying.intersection(&room.drawable()?)?);
        }
        Ok(Self { alphabet, allowed, given: given.clone(), room })
    }

    /// A series with the shape `word`, or `None` if the letters are names. Within a range its values
    /// are random. Unbounded values are the lowest that are not negative.
    pub fn draw(&self, word: &[Letter], random: &mut Rng) -> Option<Vec<i64>> {
        let (Some(room), Some(values)) = (self.room, self.given.values()) else {
            return self.given.series_of(&self.alphabet, word);
        };
        let orders: Vec<Ordering> = word.iter().map(|&l| ORDERS[usize::from(l)]).collect();
        Some(
            room.draw(&orders, random)?.into_iter().map(|height| values.least() + height).collect(),
        )
    }
}

impl Room {
    /// The values that can follow one of `interval`, if the two compare as `order`.
    fn after(self, (least, most): Interval, order: Ordering) -> Option<Interval> {
        let next = match order {
            Ordering::Equal => (least, most),
            _ if self.step == 0 => return None,
            Ordering::Less => (least + 1, self.top.min(most + self.step)),
            Ordering::Greater => (0.max(least - self.step), most - 1),
        };
        (next.0 <= next.1).then_some(next)
    }

    /// The comparisons that can be drawn. A state is the interval that the last value can lie in.
    fn drawable(self) -> Result<Dfa, Limit> {
        let step = |last: &Option<Interval>, letter: Letter| {
            Ok(last.and_then(|last| self.after(last, ORDERS[usize::from(letter)])))
        };
        Dfa::build(ORDERS.len(), Some((0, self.top)), step, Option::is_some)
    }

    /// Random values that compare as `orders`, if there are any.
    fn draw(self, orders: &[Ordering], random: &mut Rng) -> Option<Vec<i64>> {
        // For each place, the values from which the rest can be drawn, and the number of rises, or,
        // negated, of falls, that follow it before the series turns.
        let mut ahead = vec![((0, self.top), 0_i64); orders.len() + 1];
        for (place, &order) in orders.iter().enumerate().rev() {
            let (interval, climb) = ahead[place + 1];
            let climb = match order {
                Ordering::Less => climb.max(0) + 1,
                Ordering::Equal => climb,
                Ordering::Greater => climb.min(0) - 1,
            };
            ahead[place] = (self.after(interval, order.reverse())?, climb);
        }
        let mut last = leaving_room(ahead[0].0, ahead[0].1, random);
        let mut heights = vec![last];
        for (&order, &((least, most), climb)) in orders.iter().zip(&ahead[1..]) {
            let (lowest, highest) = self.after((last, last), order)?;
            last = leaving_room((least.max(lowest), most.min(highest)), climb, random);
            heights.push(last);
        }
        Some(heights)
    }
}

/// A random value of the interval that leaves a fair share of it to the `climb` that follows. Before
/// two rises, say, it is the least of three draws.
fn leaving_room((least, most): Interval, climb: i64, random: &mut Rng) -> i64 {
    let draws = (0..=climb.abs()).map(|_| random.i64(least..=most));
    if climb > 0 { draws.fold(most, i64::min) } else { draws.fold(least, i64::max) }
}
