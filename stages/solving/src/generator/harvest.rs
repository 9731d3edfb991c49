//! Collecting as many words as are wanted, spread over those that exist.
//!
//! Words that are drawn independently are the best, and each is shuffled. Meanwhile the words are
//! listed, since that is the only way to learn that there are no more. If drawing is slow, the rest
//! is made up of further shuffles, and in the last resort of listed words.

use std::rc::Rc;
use std::sync::atomic::Ordering;

use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::conflict::Parts;
use super::finder::Finder;
use super::problem::Context;
use super::shuffle::Shuffler;
use super::work::{Clash, Event, SECOND, Word, Work};
use super::{Extent, GenerateError, MAX_OUTPUT};

/// Drawing goes on for this long, or for a multiple of what the first word took.
const PATIENCE: Work = 2 * SECOND;
const PATIENCE_IN_FIRST_WORDS: Work = 4;
/// Shuffling stops when it has given this many known words in a row.
const STALE_SHUFFLES: usize = 30;
/// The least that a word counts for in [`MAX_OUTPUT`].
const LEAST_SIZE: usize = 32;
/// What shuffling a letter costs.
const SHUFFLE_WORK: Work = 200;

pub enum Harvest {
    Words(Vec<Word>, Extent),
    Clash(Clash),
    /// The deadline came first.
    Nothing,
}

/// How a word was come by, the best first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Origin {
    Drawn,
    Shuffled,
    Listed,
}

#[derive(Default)]
struct Store {
    words: Vec<Rc<Word>>,
    origins: FxHashMap<Rc<Word>, Origin>,
    /// The number of words of each origin.
    counts: [usize; 3],
}

impl Store {
    /// Adds `word`, and says whether it is new, or at least has a better origin than before.
    fn add(&mut self, word: Word, origin: Origin) -> bool {
        match self.origins.get_mut(&word) {
            Some(known) if *known <= origin => return false,
            Some(known) => self.counts[std::mem::replace(known, origin) as usize] -= 1,
            None => {
                self.words.push(Rc::new(word));
                self.origins.insert(self.words[self.words.len() - 1].clone(), origin);
            }
        }
        self.counts[origin as usize] += 1;
        true
    }

    fn count(&self, origin: Origin) -> usize {
        self.counts[origin as usize]
    }

    /// Adds shuffles of the words until `wanted` are drawn or shuffled, or no new one turns up.
    fn top_up(&mut self, wanted: usize, shuffler: &Shuffler, context: &Context, random: &mut Rng) {
        let best = |word: &&Rc<Word>| self.origins[*word] == Origin::Drawn;
        let models: Vec<Rc<Word>> = self.words.iter().filter(best).cloned().collect();
        let mut stale = 0;
        for model in models.iter().cycle() {
            let enough = self.count(Origin::Drawn) + self.count(Origin::Shuffled) >= wanted;
            if enough || stale == STALE_SHUFFLES || context.is_late() {
                return;
            }
            let is_new = self.add(shuffler.shuffle(model, random), Origin::Shuffled);
            stale = if is_new { 0 } else { stale + 1 };
        }
    }

    /// The best `count` words, those of one origin in a random order.
    fn best(mut self, count: usize, random: &mut Rng) -> Vec<Word> {
        random.shuffle(&mut self.words);
        self.words.sort_by_cached_key(|word| self.origins[word]);
        drop(self.origins);
        self.words.into_iter().take(count).map(Rc::unwrap_or_clone).collect()
    }
}

/// Looks for the words of the request, until there are enough, or no more, or the deadline comes.
pub fn gather(context: &Context, random: &mut Rng) -> Result<Harvest, GenerateError> {
    let request = context.request;
    let room = MAX_OUTPUT / request.length.max(LEAST_SIZE);
    // One more than there is room for shows that the answer does not fit.
    let wanted = request.count.min(room + 1);
    let problem = Rc::new(context.whole()?);
    let mut finder = Finder::new(context, &problem, random);
    finder.add_parts(Parts::new(context, &problem, random.fork()));
    let shuffler = Shuffler::new(problem);

    let (mut store, mut extent) = (Store::default(), Extent::Enough);
    let mut next_top_up = Work::MAX;
    while store.count(Origin::Drawn) < wanted && store.words.len() <= room.max(wanted) {
        if finder.work >= next_top_up {
            store.top_up(wanted, &shuffler, context, random);
            if store.words.len() >= wanted {
                break;
            }
            next_top_up = 2 * finder.work;
        }
        if context.is_late() {
            break;
        }
        let was_empty = store.words.is_empty();
        match finder.turn() {
            Some(Event::Listed(word)) if !was_empty => _ = store.add(word, Origin::Listed),
            Some(Event::Drawn(word) | Event::Listed(word)) => {
                finder.work += SHUFFLE_WORK * word.len() as Work;
                if store.add(shuffler.shuffle(&word, random), Origin::Drawn) {
                    finder.reward();
                }
                store.add(word, Origin::Listed);
            }
            Some(Event::AllListed { proved }) => {
                extent = Extent::All { proved };
                break;
            }
            Some(Event::Impossible(_)) if !was_empty => {
                return Err(GenerateError::Wrong("its targets were also proved impossible".into()));
            }
            Some(Event::Impossible(clash)) => return Ok(Harvest::Clash(clash)),
            Some(Event::Nothing | Event::Retired) => {}
            None => return Err(GenerateError::NoMethod),
        }
        if was_empty && !store.words.is_empty() {
            next_top_up = PATIENCE.max(PATIENCE_IN_FIRST_WORDS * finder.work);
        }
        if store.words.len() > (4 * wanted + 1000).min(room / 2).max(wanted) {
            finder.stop_listing();
        }
        context.progress.found.store(store.words.len().min(wanted), Ordering::Relaxed);
    }
    match store.words.len() {
        0 => return Ok(Harvest::Nothing),
        found if found.min(wanted) > room => return Err(GenerateError::TooMany(room)),
        found if found > wanted => extent = Extent::Enough,
        found if found < wanted && extent == Extent::Enough => extent = Extent::CutShort,
        _ => {}
    }
    Ok(Harvest::Words(store.best(wanted, random), extent))
}
