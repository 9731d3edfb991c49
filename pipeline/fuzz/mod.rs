//! A seeded mutation fuzzer for each parser. The tests run it for a moment, and scripts/fuzz for
//! minutes.
//!
//! A parser has a corpus of good inputs, a dictionary, and a check. The check gives one mutated
//! input to the parser, and panics if what comes back is wrong. An input that ends in a new way,
//! such as a new error, joins the corpus, which leads the search into the later stages of a parser.

mod definitions;
mod files;
mod mutation;
mod store;

use std::collections::{BTreeMap, BTreeSet};
use std::time::{Duration, Instant};

use anyhow::Result;
use fastrand::Rng;

use crate::report::catch_panic;

/// The most inputs in a corpus.
const MAX_CORPUS: usize = 2000;
/// A run stops at this many different faults.
const MAX_FAULTS: usize = 10;
/// The most bytes in an error, beyond those that quote the input.
const MAX_MESSAGE: usize = 2000;

/// An input, and the number of the setting that it is read in, such as a range of values.
#[derive(Clone)]
struct Case {
    setting: usize,
    bytes: Vec<u8>,
}

struct Fuzzer<'a> {
    corpus: Vec<Case>,
    dictionary: &'a [&'a [u8]],
    /// How many inputs the short run tries.
    rounds: u64,
}

/// How a check ends: with a word on the input that was accepted, or with the parser's error.
type Outcome = Result<String>;

impl Case {
    fn new(setting: usize, bytes: impl Into<Vec<u8>>) -> Self {
        Self { setting, bytes: bytes.into() }
    }

    fn text(&self) -> String {
        String::from_utf8_lossy(&self.bytes).into()
    }

    fn shown(&self) -> String {
        format!("setting {}, b\"{}\"", self.setting, self.bytes.escape_ascii())
    }
}

impl Fuzzer<'_> {
    /// Runs for `TSINV_FUZZ_SECONDS` from `TSINV_FUZZ_SEED`, or for a few rounds from seed 0.
    fn run(mut self, check: impl Fn(&Case) -> Outcome) {
        let setting = |name| std::env::var(name).ok().map(|text| text.parse().expect(name));
        let seconds = setting("TSINV_FUZZ_SECONDS").map(Duration::from_secs);
        let mut random = Rng::with_seed(setting("TSINV_FUZZ_SEED").unwrap_or(0));
        let (start, originals) = (Instant::now(), self.corpus.len());
        let (mut endings, mut faults) = (BTreeSet::new(), BTreeMap::new());
        let (mut tried, mut accepted, mut slowest) = (0, 0, (Duration::ZERO, String::new()));
        while seconds.map_or(tried < self.rounds, |seconds| start.elapsed() < seconds) {
            let (case, began) = (self.mutant(originals, &mut random), Instant::now());
            match catch_panic(|| Ok(ending(&case, check(&case)))) {
                Ok((is_accepted, ending)) => {
                    accepted += u64::from(is_accepted);
                    if endings.insert(ending) && self.corpus.len() < MAX_CORPUS {
                        self.corpus.push(case.clone());
                    }
                }
                Err(fault) => {
                    let fault = fault.to_string();
                    faults.entry(kind(&fault)).or_insert(format!("{fault}\n  {}", case.shown()));
                }
            }
            if began.elapsed() > slowest.0 {
                slowest = (began.elapsed(), case.shown());
            }
            tried += 1;
            if faults.len() == MAX_FAULTS {
                break;
            }
        }
        println!("{tried} inputs, {accepted} accepted, {} endings", endings.len());
        println!("The slowest took {:.2?}: {:.300}", slowest.0, slowest.1);
        assert!(faults.is_empty(), "{}", Vec::from_iter(faults.into_values()).join("\n"));
        assert!(0 < accepted && accepted < tried, "the mutations are too wild or too tame");
    }

    /// A mutated input. Half of them come from the first `originals` of the corpus.
    fn mutant(&self, originals: usize, random: &mut Rng) -> Case {
        let among = if random.bool() { originals } else { self.corpus.len() };
        let mut case = self.corpus[random.usize(..among)].clone();
        let donor = &self.corpus[random.usize(..self.corpus.len())];
        for _ in 0..[1, 1, 2, 3, 6][random.usize(..5)] {
            mutation::mutate(&mut case.bytes, &donor.bytes, self.dictionary, random);
        }
        case
    }
}

/// Whether `case` was accepted, and the kind of its `outcome`.
fn ending(case: &Case, outcome: Outcome) -> (bool, String) {
    match outcome {
        Ok(word) => (true, kind(&word)),
        Err(error) => {
            let message = format!("{error:#}");
            let limit = MAX_MESSAGE + 16 * case.bytes.len();
            assert!((1..limit).contains(&message.len()), "an error of {} bytes", message.len());
            (false, kind(message.lines().next().unwrap_or_default()))
        }
    }
}

/// `message` without its numbers and what it quotes.
fn kind(message: &str) -> String {
    let own_words = message.split(['`', '"']).step_by(2).flat_map(str::chars);
    own_words.filter(char::is_ascii_alphabetic).take(160).collect()
}

#[test]
#[should_panic(expected = "a planted fault")]
fn the_fuzzer_finds_a_planted_fault() {
    let fuzzer =
        Fuzzer { corpus: vec![Case::new(0, "a=1")], dictionary: &[b"((", b"-"], rounds: 5000 };
    fuzzer.run(|case| {
        anyhow::ensure!(case.text().contains("(("), "no brackets");
        assert!(!case.text().contains("=-"), "a planted fault");
        Ok(String::new())
    });
}
