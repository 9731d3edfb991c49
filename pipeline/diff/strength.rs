//! The verdict on one job, from the points that only one of its two descriptions excludes.

use tsinv_model::internal::Vector;
use tsinv_synthesis::internal::Known;

/// How a job in the new database stands to the same job in the old one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// Both admit the same points.
    Equivalent,
    /// The new one admits only some of the points of the old one.
    Stronger,
    /// The old one admits only some of the points of the new one.
    Weaker,
    /// Each admits a point that the other excludes.
    Incomparable,
    /// The comparison ran out of steps, or products leave it open.
    Unknown,
    /// Only the new database has the job.
    Added,
    /// Only the old database has the job.
    Removed,
}

impl Verdict {
    pub const ALL: [Self; 7] = [
        Self::Equivalent,
        Self::Stronger,
        Self::Weaker,
        Self::Incomparable,
        Self::Unknown,
        Self::Added,
        Self::Removed,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Equivalent => "equivalent",
            Self::Stronger => "stronger",
            Self::Weaker => "weaker",
            Self::Incomparable => "incomparable",
            Self::Unknown => "unknown",
            Self::Added => "added",
            Self::Removed => "removed",
        }
    }
}

/// A verdict with the points that show it.
#[derive(Debug, PartialEq, Eq)]
pub struct Strength {
    pub verdict: Verdict,
    /// A point that only the new invariants exclude.
    pub now_excluded: Option<Vector>,
    /// A point that only the old invariants exclude.
    pub now_admitted: Option<Vector>,
}

/// Compares what is known of this many results, with `steps` for each direction.
pub fn compare(results: usize, old: &Known, new: &Known, steps: u64) -> Strength {
    let (gain, loss) = (new.beyond(old, results, steps), old.beyond(new, results, steps));
    let verdict = match (gain, loss) {
        (Ok(None), Ok(None)) => Verdict::Equivalent,
        (Ok(Some(_)), Ok(None)) => Verdict::Stronger,
        (Ok(None), Ok(Some(_))) => Verdict::Weaker,
        (Ok(Some(_)), Ok(Some(_))) => Verdict::Incomparable,
        (Err(_), _) | (_, Err(_)) => Verdict::Unknown,
    };
    Strength { verdict, now_excluded: gain.unwrap_or(None), now_admitted: loss.unwrap_or(None) }
}
