//! Remembers the results of recent classes of symmetric jobs, so that each is solved once.
//!
//! Results are kept encoded, and the oldest go when they pass a fixed size. Forgetting one costs
//! time and never changes a result.

use std::collections::{HashMap, VecDeque};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use anyhow::{Result, anyhow};
use tsinv_model::Description;
use tsinv_synthesis::Class;

use crate::store::codec;

/// The most memory for results.
const MAX_BYTES: usize = 8 << 20;
/// What an entry takes besides its result.
const OVERHEAD: usize = 200;

type Cell = Arc<OnceLock<Result<Box<[u8]>, String>>>;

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
    pub fn result(
        &self,
        class: Class,
        solve: impl FnOnce() -> Result<Description>,
    ) -> Result<Description> {
        let cell = self.state().cells.entry(class).or_default().clone();
        let mut own = None;
        let stored = cell.get_or_init(|| match own.insert(solve()) {
            Ok(description) => Ok(codec::encode(description).into()),
            Err(error) => Err(format!("{error:#}")),
        });
        let Some(own) = own else {
            return codec::decode(stored.as_ref().map_err(|failure| anyhow!("{failure}"))?);
        };
        let (mut state, size) =
            (self.state(), OVERHEAD + stored.as_ref().map_or(0, |bytes| bytes.len()));
        state.solved.push_back((class, size));
        state.bytes += size;
        while state.bytes > MAX_BYTES
            && let Some((oldest, size)) = state.solved.pop_front()
        {
            state.cells.remove(&oldest);
            state.bytes -= size;
        }
        own
    }
}
