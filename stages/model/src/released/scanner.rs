//! The number and the widths of a pattern's maximal matches, in constant memory.

use crate::pattern::matcher::Matcher;
use crate::pattern::scan::{Scan, Summary};
use crate::released::stream::Datum;

/// Measures the maximal matches of one pattern in a series that streams by.
///
/// ```
/// use tsinv_model::{Datum, Scanner, Values};
///
/// let values = Values::new(0, 1)?;
/// let on = values.on().matcher(Some(values))?;
/// let mut scanner = Scanner::new(&on);
/// Datum::all(&[1, 1, 1, 0, 1]).for_each(|datum| scanner.read(datum));
/// let widths = scanner.finish();
/// assert_eq!([widths.count, widths.sum, widths.min, widths.max], [2, 4, 1, 3]);
/// # Ok::<(), tsinv_model::DefinitionError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Scanner<'a> {
    scan: Scan<'a, Widths>,
    length: i64,
}

/// The four features of a pattern P on a series of n values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Widths {
    /// `nb_P`.
    pub count: i64,
    /// `sum_width_P`.
    pub sum: i64,
    /// `min_width_P`, which is n + 1 if there is no match.
    pub min: i64,
    /// `max_width_P`, which is 0 if there is no match.
    pub max: i64,
}

impl<'a> Scanner<'a> {
    /// Starts on a series.
    pub fn new(matcher: &'a Matcher) -> Self {
        Self { scan: Scan::new(matcher), length: 0 }
    }

    /// Reads the next value. One outside the range is in no match of a pattern of values.
    pub fn read(&mut self, datum: Datum) {
        self.length += 1;
        self.scan.read(datum.seen, |found| Widths::of_one(found.width));
    }

    /// Ends the series.
    pub fn finish(self) -> Widths {
        let widths = self.scan.finish();
        Widths { min: widths.min.min(self.length + 1), ..widths }
    }
}

impl Widths {
    fn of_one(width: i64) -> Self {
        Self { count: 1, sum: width, min: width, max: width }
    }
}

/// No match, in a series of any length.
impl Default for Widths {
    fn default() -> Self {
        Self { count: 0, sum: 0, min: i64::MAX, max: 0 }
    }
}

impl Summary for Widths {
    fn append(&mut self, later: Self) {
        self.count += later.count;
        self.sum += later.sum;
        self.min = self.min.min(later.min);
        self.max = self.max.max(later.max);
    }
}
