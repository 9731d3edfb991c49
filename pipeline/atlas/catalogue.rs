//! What the front page shows: the constraints, a cell for each pair, and some pairs to start with.

use serde_json::{Value, json};
use tsinv_model::internal::{Description, Exactness, Kind};

use super::claims::{self, STATUSES, status};
use crate::names::Named;

/// A pair with this many invariants is neither trivial nor hard to take in.
const A_FEW: usize = 3;

/// What the front page knows of a pair.
struct Cell {
    job: [usize; 2],
    invariants: usize,
    status: usize,
    is_complete: bool,
    is_linear: bool,
    has_holes: bool,
}

impl Cell {
    /// Whether inequalities alone describe it exactly.
    fn is_simple(&self) -> bool {
        self.is_complete && self.is_linear && !self.has_holes
    }
}

pub struct Catalogue<'a> {
    definitions: &'a [Named],
    constraints: Vec<Value>,
    cells: Vec<Cell>,
    invariants: usize,
}

impl<'a> Catalogue<'a> {
    pub fn new(definitions: &'a [Named]) -> Self {
        Self { definitions, constraints: Vec::new(), cells: Vec::new(), invariants: 0 }
    }

    /// Counts the invariants of a job of any size.
    pub fn count_invariants(&mut self, description: &Description) {
        self.invariants += claims::count(description);
    }

    pub fn add_constraint(&mut self, entry: Value) {
        self.constraints.push(entry);
    }

    pub fn add_pair(&mut self, job: [usize; 2], description: &Description) {
        let mut kinds = description.invariants.iter().map(|invariant| invariant.formula.kind());
        self.cells.push(Cell {
            job,
            invariants: claims::count(description),
            status: status(description),
            is_complete: description.exactness == Exactness::Complete,
            is_linear: kinds.all(|kind| kind != Kind::NonLinear) && description.products.is_empty(),
            has_holes: description.tally.holes > 0,
        });
    }

    /// Pairs that are worth a first look, each for its own reason. Complete pairs are preferred, and
    /// then short names.
    fn starters(&self) -> Vec<Value> {
        type Rank = fn(&Cell) -> Option<usize>;
        let reasons: [(&str, Rank); 3] = [
            ("linear", |c| c.is_simple().then(|| c.invariants.abs_diff(A_FEW))),
            ("holes", |c| (!c.is_linear && c.has_holes).then(|| c.invariants.abs_diff(A_FEW))),
            ("largest", |c| Some(usize::MAX - c.invariants)),
        ];
        let letters = |job: [usize; 2]| job.iter().map(|&i| self.definitions[i].name.len()).sum();
        let mut chosen: Vec<(&str, [usize; 2])> = Vec::new();
        for (reason, rank) in reasons {
            let ranked = self.cells.iter().filter_map(|cell| -> Option<(_, _, usize, _)> {
                Some((rank(cell)?, !cell.is_complete, letters(cell.job), cell.job))
            });
            let best = ranked.min().map(|(.., job)| job);
            let is_new = |job: &[usize; 2]| chosen.iter().all(|(_, earlier)| earlier != job);
            chosen.extend(best.filter(is_new).map(|job| (reason, job)));
        }
        chosen.into_iter().map(|(reason, job)| json!({"reason": reason, "pair": job})).collect()
    }

    pub fn into_json(self) -> Value {
        // A row has a cell for each later constraint, which is null if the two are no pair.
        let count = self.definitions.len();
        let mut rows: Vec<Vec<_>> = (1..=count).map(|row| vec![None; count - row]).collect();
        for &Cell { job: [first, second], invariants, status, .. } in &self.cells {
            rows[first][second - first - 1] = Some([invariants, status]);
        }
        let complete = self.cells.iter().filter(|cell| cell.is_complete).count();
        json!({
            "totals": {"pairs": self.cells.len(), "complete": complete, "invariants": self.invariants},
            "starters": self.starters(),
            "constraints": self.constraints,
            "statuses": STATUSES,
            "pairs": rows,
        })
    }
}
