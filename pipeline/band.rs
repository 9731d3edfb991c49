//! How far a value may be from that of a given series.

use std::fmt;
use std::str::FromStr;

use tsinv_model::internal::MAX_MAGNITUDE;

/// What floating point may lose of a distance that is a whole number.
const ROUNDING: f64 = 2e-7;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Within {
    size: f64,
    /// Whether `size` is a percentage of the value's magnitude.
    is_percentage: bool,
}

impl Within {
    /// The least and the greatest integer that are near enough to `value`.
    pub fn around(self, value: f64) -> (i64, i64) {
        let distance = if self.is_percentage { self.size * value.abs() / 100.0 } else { self.size };
        let distance = distance.min(2.0 * MAX_MAGNITUDE as f64) + ROUNDING;
        let (whole, rest) = (value.trunc() as i64, value.fract());
        (whole + (rest - distance).ceil() as i64, whole + (rest + distance).floor() as i64)
    }
}

/// Reads `D` or `D%`.
impl FromStr for Within {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let percentage = text.trim().strip_suffix('%');
        let size = percentage.unwrap_or(text).trim().parse().ok();
        let size = size.filter(|size: &f64| size.is_finite() && *size >= 0.0);
        let size =
            size.ok_or("give a distance or a percentage that is not negative, such as 300 or 5%")?;
        Ok(Self { size, is_percentage: percentage.is_some() })
    }
}

impl fmt::Display for Within {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.size, if self.is_percentage { "%" } else { "" })
    }
}
