//! Collecting as many words as are wanted, spread over those that exist.
//!
//! Words that are drawn independently are the best, and each is shuffled. Meanwhile the words are
//! listed, since that is the only way to learn that there are no more. If drawing is slow, the rest
//! is made up of further shuffles, and in the last resort of listed words.

use std::rc::Rc;
use std::sync::atomic::Ordering;

use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::context::Context;
use super::method::{Clash, Method, Stop, Turn, Word, Work};
use super::request::{Extent, GenerateError, most_series};
use super::shuffle::Shuffler;
use super::solver::solver;

/// Shuffling stops when it has given this many known words in a row.
const STALE_SHUFFLES: usize = 30;
/// What shuffling a letter costs.
const SHUFFLE_WORK: Work = 200;

/// How the collection ended.
pub enum Collected {
    Words(Vec<Word>, Extent),
    Infeasible(Clash),
    /// The deadline came before the first word.
    TimedOut,
}

/// How a word was come by, the best first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Source {
    Drawn,
    Shuffled,
    Listed,
}

/// The words so far, each with its best source.
#[derive(Default)]
struct Pool {
    words: Vec<Rc<Word>>,
    sources: FxHashMap<Rc<Word>, Source>,
    /// The number of words from each source.
    counts: [usize; 3],
}

/// Looks for the words of the request, until there are enough, or no more, or the deadline comes.
pub fn collect(context: &Context, random: &mut Rng) -> Result<Collected, GenerateError> {
    let room = most_series(context.request.length);
    // One more than there is room for shows that the answer does not fit.
    let (wanted, mut work) = (context.request.count.min(room + 1), 0);
    let problem = context.whole(&mut work)?;
    let mut solver = solver(context, &problem, context.options, random);
    let shuffler = Shuffler::new(problem);

    let (mut pool, mut extent) = (Pool::default(), Extent::CutShort);
    let mut next_shuffles = context.options.drawing_work;
    while pool.up_to(Source::Drawn) < wanted && pool.words.len() <= room && !context.is_late() {
        if work >= next_shuffles {
            next_shuffles = 2 * work;
            pool.add_shuffles(wanted, &shuffler, context, random);
            if pool.words.len() >= wanted {
                break;
            }
        }
        match solver.turn(&mut work) {
            Turn::Undecided => {}
            Turn::Listed(word) if !pool.words.is_empty() => _ = pool.add(word, Source::Listed),
            Turn::Drawn(word) | Turn::Listed(word) => {
                work += SHUFFLE_WORK * word.len() as Work;
                pool.add(shuffler.shuffle(&word, random), Source::Drawn);
                pool.add(word, Source::Listed);
            }
            Turn::Stopped(Stop::AllListed { proved }) => {
                extent = Extent::All { proved };
                break;
            }
            Turn::Stopped(Stop::Infeasible(_)) if !pool.words.is_empty() => {
                return Err(GenerateError::Wrong("its targets were also proved impossible".into()));
            }
            Turn::Stopped(Stop::Infeasible(clash)) => return Ok(Collected::Infeasible(clash)),
            Turn::Stopped(Stop::GaveUp) => return Err(GenerateError::NoMethod),
        }
        if pool.words.len() > (4 * wanted + 1000).min(room / 2).max(wanted) {
            solver.stop_listing();
        }
        context.progress.found.store(pool.words.len().min(wanted), Ordering::Relaxed);
    }
    match pool.words.len() {
        0 => return Ok(Collected::TimedOut),
        found if found.min(wanted) > room => return Err(GenerateError::TooMany(room)),
        found if found > wanted || found == wanted && extent == Extent::CutShort => {
            extent = Extent::Enough;
        }
        _ => {}
    }
    Ok(Collected::Words(pool.best(wanted, random), extent))
}

impl Pool {
    /// Adds `word`, and says whether it is new, or at least has a better source than before.
    fn add(&mut self, word: Word, source: Source) -> bool {
        match self.sources.get_mut(&word) {
            Some(known) if *known <= source => return false,
            Some(known) => self.counts[std::mem::replace(known, source) as usize] -= 1,
            None => {
                self.words.push(Rc::new(word));
                self.sources.insert(self.words[self.words.len() - 1].clone(), source);
            }
        }
        self.counts[source as usize] += 1;
        true
    }

    /// The number of words from `source` or a better one.
    fn up_to(&self, source: Source) -> usize {
        self.counts[..=source as usize].iter().sum()
    }

    /// Shuffles the drawn words in turn, until there are `wanted` or no new one turns up.
    fn add_shuffles(
        &mut self,
        wanted: usize,
        shuffler: &Shuffler,
        context: &Context,
        random: &mut Rng,
    ) {
        let is_drawn = |word: &&Rc<Word>| self.sources[*word] == Source::Drawn;
        let drawn: Vec<Rc<Word>> = self.words.iter().filter(is_drawn).cloned().collect();
        let mut stale = 0;
        for word in drawn.iter().cycle() {
            if self.up_to(Source::Shuffled) >= wanted
                || stale == STALE_SHUFFLES
                || context.is_late()
            {
                return;
            }
            let is_new = self.add(shuffler.shuffle(word, random), Source::Shuffled);
            stale = if is_new { 0 } else { stale + 1 };
        }
    }

    /// The best `count` words, those from one source in a random order.
    fn best(mut self, count: usize, random: &mut Rng) -> Vec<Word> {
        random.shuffle(&mut self.words);
        self.words.sort_by_cached_key(|word| self.sources[word]);
        drop(self.sources);
        self.words.into_iter().take(count).map(Rc::unwrap_or_clone).collect()
    }
}
