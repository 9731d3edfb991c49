//! Remembers the results of recent classes of symmetric jobs, so that each is solved once.
//!
//! Results are kept encoded, and the oldest go when they pass a fixed size. Forgetting one costs
//! time and never changes a result. Every job gets its result by decoding, so none is stored that
//! is too large to be read.

use std::collections::{HashMap, VecDeque};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use anyhow::{Context, Result, anyhow};
use tsinv_synthesis::internal::Class;

use super::Solved;
use crate::store::records;

/// The most memory for results.
const MAX_BYTES: usize = 8 << 20;
/// What an entry takes besides its result.
const OVERHEAD: usize = 200;

type Cell = Arc<OnceLock<Result<Encoded, String>>>;

struct Encoded {
    record: Box<[u8]>,
    shortfalls: Vec<String>,
}

#[derive(Default)]
pub struct Classes(Mutex<State>);

#[derive(Default)]
struct State {
    cells: HashMap<Class, Cell>,
    /// The solved classes, oldest first, with their sizes.
    solved: VecDeque<(Class, usize)>,
    bytes: usize,
}

impl Classes {
    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Whether some thread is solving `class` now.
    pub fn under_way(&self, class: &Class) -> bool {
        self.state().cells.get(class).is_some_and(|cell| cell.get().is_none())
    }

    /// The result of `class`. It calls `solve` unless the class is known or under way.
    pub fn result(&self, class: Class, solve: impl FnOnce() -> Result<Solved>) -> Result<Solved> {
        let cell = self.state().cells.entry(class).or_default().clone();
        let mut is_new = false;
        let stored = cell.get_or_init(|| {
            is_new = true;
            solve().map(Encoded::of).map_err(|error| format!("{error:#}"))
        });
        if is_new {
            self.state().account(class, OVERHEAD + stored.as_ref().map_or(0, |e| e.record.len()));
        }
        let Encoded { record, shortfalls } = stored.as_ref().map_err(|cause| anyhow!("{cause}"))?;
        let description =
            records::decode(record).context("its description is too large to store")?;
        Ok(Solved { description, shortfalls: shortfalls.clone() })
    }
}

impl Encoded {
    fn of(Solved { description, shortfalls }: Solved) -> Self {
        Self { record: records::encode(&description).into(), shortfalls }
    }
}

impl State {
    /// Notes that `class` now takes `size` bytes, and forgets the oldest results to make room.
    fn account(&mut self, class: Class, size: usize) {
        self.solved.push_back((class, size));
        self.bytes += size;
        while self.bytes > MAX_BYTES
            && let Some((oldest, size)) = self.solved.pop_front()
        {
            self.cells.remove(&oldest);
            self.bytes -= size;
        }
    }
}
