//! Series that have given results.

use std::ops::{Range, RangeInclusive};
use std::time::{Duration, Instant};

use anyhow::{Result, anyhow, ensure};
use tsinv_solving::internal::generate::{
    self as generator, Distinct, Extent, Outcome, Request, Target,
};

use super::Options;
use crate::band::Within;

/// The series that [`generate`] is to find.
#[derive(Clone, Debug, Default)]
pub struct Wanted {
    length: usize,
    targets: Vec<(String, Range<usize>, RangeInclusive<i64>)>,
    near: Option<(Vec<i64>, String)>,
    count: usize,
    distinct: Distinct,
    seed: u64,
    time_limit: Option<Duration>,
}

/// What [`generate`] found out.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Generated {
    /// At least one series, each checked against the definitions.
    #[non_exhaustive]
    Found {
        /// They are fewer than were wanted if there are no more, or if the time ran out.
        series: Vec<Vec<i64>>,
        /// Whether it is proved that there are no more.
        are_all: bool,
    },
    /// There is none.
    #[non_exhaustive]
    Impossible {
        /// The targets that clash, counted from 0 in the order in which they were added.
        targets: Vec<usize>,
        /// Whether integer arithmetic shows that. Otherwise HiGHS alone says so.
        is_proved: bool,
    },
    /// The time ran out first.
    Undecided,
}

impl Wanted {
    /// One series of this `length`, with no target yet.
    pub fn new(length: usize) -> Self {
        Self { length, count: 1, ..Self::default() }
    }

    /// One series that looks like `reference`, with each value `within` a distance such as `300` or `5%`
    /// of the one at its place. It needs [`Options::values`].
    pub fn near(reference: &[i64], within: &str) -> Self {
        Self { near: Some((reference.to_vec(), within.into())), ..Self::new(reference.len()) }
    }

    /// Adds a target: the result of the constraint `name` must be in `range`.
    pub fn target(self, name: &str, range: RangeInclusive<i64>) -> Self {
        let length = self.length;
        self.target_on(0..length, name, range)
    }

    /// Adds a target on the segment at these `places`, counted from 0.
    pub fn target_on(
        mut self,
        places: Range<usize>,
        name: &str,
        range: RangeInclusive<i64>,
    ) -> Self {
        self.targets.push((name.into(), places, range));
        self
    }

    /// Asks for this many series, each of another shape.
    pub fn count(self, count: usize) -> Self {
        Self { count, ..self }
    }

    /// Lets the series share a shape, as long as they differ in their values.
    pub fn distinct_values(self) -> Self {
        Self { distinct: Distinct::Values, ..self }
    }

    /// The same seed gives the same series.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Stops after about this long, and answers with what there is.
    pub fn time_limit(self, limit: Duration) -> Self {
        Self { time_limit: Some(limit), ..self }
    }
}

/// Finds the series that are `wanted`, or the targets that clash.
///
/// ```
/// use tsinv::{Generated, Options, Wanted};
///
/// let options = Options::default().values(0..=50_000);
/// let wanted = Wanted::new(24).target("nb_peak", 2..=2).target("total", 600_000..=600_000);
/// let Generated::Found { series, .. } = tsinv::generate(&wanted, &options)? else { panic!() };
/// assert_eq!(series[0].iter().sum::<i64>(), 600_000);
/// # Ok::<(), anyhow::Error>(())
/// ```
pub fn generate(wanted: &Wanted, options: &Options) -> Result<Generated> {
    let config = options.load_wide()?;
    let (mut functions, mut targets) = (Vec::<(String, _)>::new(), Vec::new());
    for (name, places, range) in &wanted.targets {
        let place = functions.iter().position(|known| known.0 == *name).unwrap_or(functions.len());
        if place == functions.len() {
            functions.push((name.clone(), config.function(name)?));
        }
        targets.push(Target::new(place, places.clone(), range.clone()));
    }
    let mut band = None;
    if let Some((reference, within)) = &wanted.near {
        let within: Within = within.parse().map_err(|problem| anyhow!("`within`: {problem}"))?;
        band = Some(Vec::from_iter(reference.iter().map(|&value| within.around(value as f64))));
    }
    let request = Request {
        targets,
        near: wanted.near.as_ref().map(|near| &near.0[..]),
        band: band.as_deref(),
        count: wanted.count,
        distinct: wanted.distinct,
        seed: wanted.seed,
        deadline: wanted.time_limit.and_then(|limit| Instant::now().checked_add(limit)),
        ..Request::new(&functions, &config.given, wanted.length)
    };
    Ok(match generator::generate(&request, Default::default(), &Default::default())? {
        Outcome::Found(found) => {
            ensure!(
                !found.series.is_empty(),
                "the letters are names, so there is no series of numbers"
            );
            Generated::Found {
                are_all: found.extent == Extent::All { proved: true },
                series: found.series,
            }
        }
        Outcome::Impossible(conflict) => {
            Generated::Impossible { targets: conflict.targets, is_proved: conflict.proved }
        }
        Outcome::Undecided => Generated::Undecided,
    })
}
