//! Decimal numbers as people write them, compared and rounded exactly.

use std::cmp::Ordering;
use std::fmt;

use thiserror::Error;

/// The most significant digits in a number.
const MAX_DIGITS: u32 = 38;
/// The largest exponent, in either direction.
const MAX_EXPONENT: i64 = 1_000_000;
/// What sets thousands apart in some locale, besides the mark that is not the decimal one.
const SPACERS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

/// The sign between the integer and the fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Mark {
    /// 1,234.5
    Point,
    /// 1.234,5
    Comma,
}

/// Why a text is not read as a number.
#[derive(Clone, Copy, Debug, Error, PartialEq, Eq)]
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

/// `±digits · 10^exponent`, with no zero at the end of the digits. Zero is all zeros.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Decimal {
    negative: bool,
    digits: u128,
    exponent: i64,
}

impl Decimal {
    fn new(negative: bool, mut digits: u128, mut exponent: i64) -> Self {
        if digits == 0 {
            return Self::default();
        }
        while digits.is_multiple_of(10) {
            (digits, exponent) = (digits / 10, exponent + 1);
        }
        Self { negative, digits, exponent }
    }

    /// Reads `text` with this decimal `mark`. Thousands may be set apart, in groups of three.
    pub fn parse(text: &str, mark: Mark) -> Result<Self, Problem> {
        let (point, other) = if mark == Mark::Point { ('.', ',') } else { (',', '.') };
        let (negative, text) = signed(text);
        if let Some(plain) = Self::short(negative, text, point as u8) {
            return Ok(plain);
        }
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

        let (mut digits, mut count, mut zeros) = (0u128, 0, 0);
        for digit in whole.bytes().chain(fraction.bytes()).filter(u8::is_ascii_digit) {
            if digit == b'0' {
                zeros += u32::from(digits != 0);
                continue;
            }
            count += zeros + 1;
            if count > MAX_DIGITS {
                return Err(Problem::Digits);
            }
            (digits, zeros) = (digits * 10u128.pow(zeros + 1) + u128::from(digit - b'0'), 0);
        }
        Ok(Self::new(negative, digits, exponent + i64::from(zeros) - fraction.len() as i64))
    }

    /// The usual number, quickly: a few digits, with perhaps a `point` among them.
    fn short(negative: bool, text: &str, point: u8) -> Option<Self> {
        let (mut digits, mut decimals) = (0u64, None);
        if text.len() > 18 || !text.starts_with(|c: char| c.is_ascii_digit()) {
            return None;
        }
        for (place, byte) in text.bytes().enumerate() {
            match byte {
                b'0'..=b'9' => digits = digits * 10 + u64::from(byte - b'0'),
                _ if byte == point && decimals.is_none() => decimals = Some(text.len() - place - 1),
                _ => return None,
            }
        }
        Some(Self::new(negative, digits.into(), -(decimals.unwrap_or(0) as i64)))
    }

    /// Its value, if that is an integer of 64 bits.
    pub fn integer(self) -> Option<i64> {
        let scale = 10i64.checked_pow(self.exponent.try_into().ok()?)?;
        let size = i64::try_from(self.digits).ok()?.checked_mul(scale)?;
        Some(if self.negative { -size } else { size })
    }

    /// Its digits, without the zeros at their end.
    pub fn digits(self) -> u128 {
        self.digits
    }

    /// Its value in floating point, for statistics.
    pub fn approximate(self) -> f64 {
        let size = self.digits as f64 * self.unit();
        if self.negative { -size } else { size }
    }

    /// What its last digit other than 0 counts: 0.01 for 2.50e-1, and 100 for 300.
    pub fn unit(self) -> f64 {
        10f64.powi(self.exponent as i32)
    }

    /// The nearest multiple of the positive `step`. A tie goes away from zero.
    pub fn round(self, step: Self) -> Result<Self, Problem> {
        let unit = self.exponent.min(step.exponent);
        let in_units =
            |x: Self| 10u128.checked_pow((x.exponent - unit) as u32)?.checked_mul(x.digits);
        // A step that does not fit is more than twice any number of digits.
        let Some(size) = in_units(step).filter(|_| self.digits != 0) else {
            return Ok(Self::default());
        };
        let value = in_units(self).filter(|&value| value < 10u128.pow(MAX_DIGITS));
        let value = value.ok_or(Problem::Steps)?;
        let steps = value / size + u128::from(value % size >= size.div_ceil(2));
        Ok(Self::new(self.negative, steps * step.digits, step.exponent))
    }
}

fn signed(text: &str) -> (bool, &str) {
    match text.strip_prefix(['-', '−']) {
        Some(rest) => (true, rest),
        None => (false, text.strip_prefix('+').unwrap_or(text)),
    }
}

impl From<i64> for Decimal {
    fn from(value: i64) -> Self {
        Self::new(value < 0, value.unsigned_abs().into(), 0)
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (sign, zeros) =
            (if self.negative { "-" } else { "" }, self.exponent.unsigned_abs() as usize);
        if zeros > MAX_DIGITS as usize {
            return write!(f, "{sign}{}e{}", self.digits, self.exponent);
        } else if self.exponent >= 0 {
            return write!(f, "{sign}{}{:0<zeros$}", self.digits, "");
        }
        let digits = format!("{:01$}", self.digits, zeros + 1);
        let (whole, fraction) = digits.split_at(digits.len() - zeros);
        write!(f, "{sign}{whole}.{fraction}")
    }
}

impl Ord for Decimal {
    fn cmp(&self, other: &Self) -> Ordering {
        // What overflows when it is scaled to the other's exponent is the larger.
        let scaled = |x: &Self, y: &Self| {
            let places = (x.exponent - y.exponent).clamp(0, 64) as u32;
            x.digits.saturating_mul(10u128.saturating_pow(places))
        };
        let sizes = scaled(self, other).cmp(&scaled(other, self));
        other.negative.cmp(&self.negative).then(if self.negative { sizes.reverse() } else { sizes })
    }
}

impl PartialOrd for Decimal {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// Whether `text` is a number with one mark or the other, however large.
pub fn is_number(text: &str) -> bool {
    [Mark::Point, Mark::Comma].iter().any(|&m| Decimal::parse(text, m) != Err(Problem::Malformed))
}

/// The decimal mark that `text` proves: the only one with which it is a number.
pub fn mark_of(text: &str) -> Option<Mark> {
    match [Mark::Point, Mark::Comma].map(|mark| Decimal::parse(text, mark).is_ok()) {
        [true, false] => Some(Mark::Point),
        [false, true] => Some(Mark::Comma),
        _ => None,
    }
}
