//! Decimal numbers as people write them, compared and rounded exactly.

use std::cmp::Ordering;
use std::fmt;

use thiserror::Error;

/// The most significant digits in a number.
const MAX_DIGITS: u32 = 38;
/// The largest exponent, in either direction.
const MAX_EXPONENT: i64 = 1_000_000;
/// The digits that always fit into 64 bits.
const SHORT: usize = 18;
/// What sets thousands apart in some locale, besides the mark that is not the decimal one.
const SPACERS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

/// The sign between the integer and the fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    /// 1,234.5
    Point,
    /// 1.234,5
    Comma,
}

/// Why a text is not read as a number.
#[derive(Clone, Copy, Debug, Error, PartialEq, Eq)]
#[allow(missing_docs, reason = "the messages describe the variants")]
pub enum Problem {
    #[error("is not a number")]
    Malformed,
    #[error("has more than {MAX_DIGITS} significant digits, which is the limit")]
    Digits,
    #[error("has an exponent past the limit of {MAX_EXPONENT}")]
    Exponent,
    #[error("is more than 10^{MAX_DIGITS} times the last digit of the step, which is the limit")]
    Steps,
}

/// The powers of ten that fit into 64 bits.
const POWERS: [i64; SHORT + 1] = {
    let (mut powers, mut exponent) = ([1; SHORT + 1], 0);
    while exponent < SHORT {
        powers[exponent + 1] = 10 * powers[exponent];
        exponent += 1;
    }
    powers
};

/// `digits · 10^exponent`, with no zero at the end of the digits. Zero has the exponent 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Decimal {
    digits: i128,
    exponent: i64,
}

impl Decimal {
    fn new(mut digits: i128, mut exponent: i64) -> Self {
        while digits != 0 && digits % 10 == 0 {
            (digits, exponent) = (digits / 10, exponent + 1);
        }
        Self { digits, exponent: if digits == 0 { 0 } else { exponent } }
    }

    /// Like [`new`](Self::new), and quicker.
    #[inline]
    fn short(mut digits: i64, mut exponent: i64) -> Self {
        while digits != 0 && digits % 10 == 0 {
            (digits, exponent) = (digits / 10, exponent + 1);
        }
        Self { digits: digits.into(), exponent: if digits == 0 { 0 } else { exponent } }
    }

    /// Reads `text` with this decimal `mark`. Thousands may be set apart, in groups of three.
    #[inline]
    pub fn parse(text: &str, mark: Mark) -> Result<Self, Problem> {
        let point = if mark == Mark::Point { b'.' } else { b',' };
        Self::parse_usual(text.as_bytes(), point)
            .map_or_else(|| Self::parse_in_full(text, mark), Ok)
    }

    /// The usual number, quickly: a few digits, with perhaps a minus before and a `point` among them.
    #[inline]
    fn parse_usual(text: &[u8], point: u8) -> Option<Self> {
        let (sign, text) = text.strip_prefix(b"-").map_or((1, text), |rest| (-1, rest));
        let (mut digits, mut decimals) = (0, None);
        if text.len() > SHORT || !text.first()?.is_ascii_digit() {
            return None;
        }
        for (place, &byte) in text.iter().enumerate() {
            match byte {
                b'0'..=b'9' => digits = digits * 10 + i64::from(byte - b'0'),
                _ if byte == point && decimals.is_none() => decimals = Some(text.len() - place - 1),
                _ => return None,
            }
        }
        Some(Self::short(sign * digits, -(decimals.unwrap_or(0) as i64)))
    }

    fn parse_in_full(text: &str, mark: Mark) -> Result<Self, Problem> {
        let (point, other) = if mark == Mark::Point { ('.', ',') } else { (',', '.') };
        let (negative, text) = signed(text);
        let (text, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let (whole, fraction) = text.split_once(point).unwrap_or((text, ""));
        let (falls, exponent) = signed(exponent);
        let plain = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
        let grouped = || {
            let mut groups = whole.split(|c| c == other || SPACERS.contains(&c));
            let leads = |g: &str| plain(g) && (1..=3).contains(&g.len()) && !g.starts_with('0');
            groups.next().is_some_and(leads) && groups.all(|g| plain(g) && g.len() == 3)
        };
        let empty = exponent.is_empty() || (whole.is_empty() && fraction.is_empty());
        if empty || !(plain(fraction) && plain(exponent) && (plain(whole) || grouped())) {
            return Err(Problem::Malformed);
        }
        let exponent = exponent.parse().ok().filter(|&size: &i64| size <= MAX_EXPONENT);
        let exponent = exponent.ok_or(Problem::Exponent)? * if falls { -1 } else { 1 };

        let (mut digits, mut count, mut zeros) = (0i128, 0, 0);
        for digit in whole.bytes().chain(fraction.bytes()).filter(u8::is_ascii_digit) {
            if digit == b'0' {
                zeros += u32::from(digits != 0);
                continue;
            }
            count += zeros + 1;
            if count > MAX_DIGITS {
                return Err(Problem::Digits);
            }
            (digits, zeros) = (digits * 10i128.pow(zeros + 1) + i128::from(digit - b'0'), 0);
        }
        let exponent = exponent + i64::from(zeros) - fraction.len() as i64;
        Ok(Self::new(if negative { -digits } else { digits }, exponent))
    }

    /// Its digits, with its sign and without the zeros at their end.
    #[inline]
    pub fn digits(self) -> i128 {
        self.digits
    }

    /// The power of ten that its last digit counts: −2 for 0.25, and 2 for 300.
    #[inline]
    pub fn exponent(self) -> i64 {
        self.exponent
    }

    /// Its value, if that is an integer of 64 bits.
    #[inline]
    pub fn integer(self) -> Option<i64> {
        i64::try_from(self.digits)
            .ok()?
            .checked_mul(*POWERS.get(usize::try_from(self.exponent).ok()?)?)
    }

    /// Its value in floating point, for statistics.
    #[inline]
    pub fn approximate(self) -> f64 {
        let power = |exponent: i64| POWERS.get(exponent.max(0) as usize);
        match (i64::try_from(self.digits), power(self.exponent), power(-self.exponent)) {
            (Ok(digits), Some(&up), Some(&down)) => digits as f64 * up as f64 / down as f64,
            _ => self.digits as f64 * 10f64.powi(self.exponent as i32),
        }
    }

    /// Its value in units of `10^unit`, which is no more than its last digit counts, if that fits.
    #[inline]
    pub(super) fn in_units(self, unit: i64) -> Option<i128> {
        let places = u32::try_from(self.exponent - unit).ok()?;
        match (i64::try_from(self.digits), POWERS.get(places as usize)) {
            (Ok(digits), Some(&power)) => Some(i128::from(digits) * i128::from(power)),
            (Ok(0), _) => Some(0),
            _ => self.digits.checked_mul(10i128.checked_pow(places)?),
        }
    }

    /// The nearest multiple of the positive `step`. A tie goes away from zero.
    pub fn round(self, step: Self) -> Result<Self, Problem> {
        let unit = self.exponent.min(step.exponent);
        // A step that does not fit is more than twice any number of digits.
        let size = 10u128.checked_pow((step.exponent - unit) as u32);
        let Some(size) = size.and_then(|power| power.checked_mul(step.digits.unsigned_abs()))
        else {
            return Ok(Self::default());
        };
        let value = self.in_units(unit).map(i128::unsigned_abs);
        let value = value.filter(|&value| value < 10u128.pow(MAX_DIGITS)).ok_or(Problem::Steps)?;
        let steps = (value / size + u128::from(value % size >= size.div_ceil(2))) as i128;
        let digits = (self.digits.signum() * steps).checked_mul(step.digits);
        Ok(Self::new(digits.ok_or(Problem::Steps)?, step.exponent))
    }
}

fn signed(text: &str) -> (bool, &str) {
    match text.strip_prefix(['-', '−']) {
        Some(rest) => (true, rest),
        None => (false, text.strip_prefix('+').unwrap_or(text)),
    }
}

impl From<i64> for Decimal {
    #[inline]
    fn from(value: i64) -> Self {
        Self::short(value, 0)
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.exponent.unsigned_abs() > MAX_DIGITS.into() {
            true => write!(f, "{}e{}", self.digits, self.exponent),
            false => f.write_str(&written(&self.digits.to_string(), self.exponent)),
        }
    }
}

/// The integer with these `digits`, times `10^exponent`, with no exponent and no needless zero.
pub(super) fn written(digits: &str, exponent: i64) -> String {
    let (sign, digits) = digits.split_at(usize::from(digits.starts_with('-')));
    let (zeros, decimals) = (exponent.max(0) as usize, (-exponent).max(0) as usize);
    let padded = format!("{digits:0>width$}{:0<zeros$}", "", width = decimals + 1);
    let (whole, fraction) = padded.split_at(padded.len() - decimals);
    match fraction.trim_end_matches('0') {
        "" => format!("{sign}{whole}"),
        fraction => format!("{sign}{whole}.{fraction}"),
    }
}

impl Ord for Decimal {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        // What does not fit in the other's units is the further from zero.
        let unit = self.exponent.min(other.exponent);
        let scaled = |x: &Self| x.in_units(unit).unwrap_or_else(|| x.digits.signum() * i128::MAX);
        scaled(self).cmp(&scaled(other))
    }
}

impl PartialOrd for Decimal {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
