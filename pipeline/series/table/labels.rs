//! The labels of a table's rows: its times, or else its first column. Do they keep their order?

use super::time::{HOUR, Instant, Time, YEARS};
use crate::series::cells::is_number;
use crate::series::options::Options;
use crate::series::report::Report;
use crate::series::rows::Row;

/// How many columns at the left may hold times.
const SEARCHED: usize = 8;
/// A step this many times the usual one passes over a row. Months differ by less.
const SKIP: f64 = 1.5;
/// A step this many times as long as all those before it leaves their order.
const LEAP: f64 = 10.0;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Kind {
    None,
    /// Any text, such as `North`.
    Free,
    /// `a`, `b`, `c`.
    Letters,
    /// Numbers, with this text before each: `Week 1`.
    Numbers(String),
    Times {
        is_month_first: bool,
    },
}

#[derive(Clone, Debug)]
pub struct Labels {
    pub kind: Kind,
    pub places: Vec<usize>,
}

/// Whether more than half of `items` fit.
pub fn most<T>(items: &[T], fits: impl Fn(&T) -> bool) -> bool {
    2 * items.iter().filter(|item| fits(item)).count() > items.len()
}

impl Labels {
    /// The labels of `rows`, among the columns that `may_label`.
    pub fn of(rows: &[&Row], may_label: impl Fn(usize) -> bool) -> Self {
        let most = |at, fits: &dyn Fn(&str) -> bool| most(rows, |row| fits(row.cell(at)));
        let is_filled = |at| rows.iter().any(|row| !row.cell(at).is_empty());
        let places = Vec::from_iter((0..SEARCHED).filter(|&at| may_label(at) && is_filled(at)));
        let times = Vec::from_iter(places.iter().copied().filter(|&at| most(at, &Time::is_in)));
        if !times.is_empty() {
            let [by_day, by_month] = [false, true].map(|is_month_first| Self {
                kind: Kind::Times { is_month_first },
                places: times.clone(),
            });
            // Dates that are read the wrong way round leap to and fro.
            let length = |labels: &Self| labels.steps(rows).iter().map(|s| s.abs()).sum::<f64>();
            return if length(&by_month) < length(&by_day) { by_month } else { by_day };
        }
        let Some(&at) = places.first() else { return Self { kind: Kind::None, places } };
        let kind = match stem(rows[rows.len() / 2].cell(at)) {
            Some(usual) if most(at, &|cell| stem(cell) == Some(usual)) => {
                Kind::Numbers(usual.into())
            }
            _ if rows.len() > 1 && most(at, &|cell| letter(cell).is_some()) => Kind::Letters,
            _ => Kind::Free,
        };
        Self { kind, places: vec![at] }
    }

    pub fn are_times(&self) -> bool {
        matches!(self.kind, Kind::Times { .. })
    }

    /// Whether they have a form, which sets the rows of the body apart from others.
    pub fn are_regular(&self) -> bool {
        !matches!(self.kind, Kind::None | Kind::Free)
    }

    pub fn cells<'a>(&self, row: &'a Row) -> impl Iterator<Item = &'a str> {
        self.places.iter().map(|&place| row.cell(place))
    }

    pub fn are_empty(&self, row: &Row) -> bool {
        self.cells(row).all(str::is_empty)
    }

    /// Whether `row` has a label of their form.
    pub fn fit(&self, row: &Row) -> bool {
        self.cells(row).any(|label| match &self.kind {
            Kind::None | Kind::Free => false,
            Kind::Letters => letter(label).is_some(),
            Kind::Numbers(usual) => stem(label) == Some(usual),
            Kind::Times { .. } => Time::is_in(label),
        })
    }

    /// Where `row` stands in their order. Its label may have another form, as `2024E` after `2023`.
    pub fn instant(&self, row: &Row) -> Option<Instant> {
        let label = self.cells(row).next()?;
        let first_number =
            || label.split(|c: char| !c.is_ascii_digit()).find_map(|n| n.parse().ok());
        match self.kind {
            Kind::None | Kind::Free => None,
            Kind::Letters => letter(label).map(Instant::once),
            Kind::Numbers(_) => {
                let number = label.replace(',', ".").parse().ok().filter(|n: &f64| n.is_finite());
                Time::compact(label).or(number.or_else(first_number).map(Instant::once))
            }
            Kind::Times { is_month_first } => {
                self.cells(row).fold(Time::default(), Time::and).instant(is_month_first)
            }
        }
    }

    fn steps(&self, rows: &[&Row]) -> Vec<f64> {
        let instants: Vec<Instant> = rows.iter().filter_map(|row| self.instant(row)).collect();
        instants.windows(2).map(|pair| pair[1].since(pair[0])).collect()
    }

    /// The step from most of `rows` to the next, if there is one. Numbers must never turn back,
    /// since they may be measurements.
    pub fn usual_step(&self, rows: &[&Row]) -> Option<f64> {
        let mut steps = self.steps(rows);
        steps.sort_by(|a, b| a.abs().total_cmp(&b.abs()));
        let median = *steps.get(steps.len().checked_sub(1)? / 2)?;
        let usual =
            steps.iter().filter(|&step| (1.0 / SKIP..SKIP).contains(&(step / median))).count();
        let is_steady = self.are_times() || steps.iter().all(|step| step * median > 0.0);
        (2 * usual >= steps.len() && is_steady && self.kind != Kind::Letters).then_some(median)
    }
}

/// The text before the number in `label`, if it has one.
pub fn stem(label: &str) -> Option<&str> {
    let start = label.find(|c: char| c.is_ascii_digit())?;
    Some(if is_number(label) { "" } else { &label[..start] })
}

fn letter(label: &str) -> Option<f64> {
    match label.as_bytes() {
        [letter] if letter.is_ascii_alphabetic() => Some(letter.to_ascii_lowercase().into()),
        _ => None,
    }
}

/// The order of the labels so far.
#[derive(Debug, Default)]
pub struct Order {
    usual_step: Option<f64>,
    are_times: bool,
    last: Option<Instant>,
    rises: u64,
    falls: u64,
    /// The sum of the steps.
    span: f64,
    /// The first line that is earlier than the one above, by more than clocks are put back.
    first_fall: Option<u64>,
    /// The first line that comes after missing rows, and the number of such lines.
    skips: Option<(u64, u64)>,
}

impl Order {
    pub fn new(usual_step: Option<f64>, are_times: bool) -> Self {
        Self { usual_step, are_times, ..Self::default() }
    }

    /// Adds the instant of `line`, and says whether rows are missing before it.
    pub fn add(&mut self, instant: Option<Instant>, line: u64) -> bool {
        let last = std::mem::replace(&mut self.last, instant);
        let Some((instant, last)) = instant.zip(last) else { return false };
        let step = instant.since(last);
        self.rises += u64::from(step > 0.0);
        self.falls += u64::from(step < 0.0);
        self.span += step;
        if step < -HOUR && instant.period.is_none() {
            self.first_fall.get_or_insert(line);
        }
        let skips = self.usual_step.is_some_and(|usual| step / usual > SKIP);
        if skips {
            self.skips.get_or_insert((line, 0)).1 += 1;
        }
        skips
    }

    /// Whether `instant` turns back or leaps far ahead, after steady steps. A counter may start
    /// again or pass over numbers, so it is left only by a year, as in 11, 12, 2024.
    pub fn is_left_by(&self, instant: Instant) -> bool {
        let Some(last) = self.last.filter(|_| instant.period.is_none()) else { return false };
        let is_steady = self.rises.min(self.falls) == 0 && self.span != 0.0;
        let share = instant.since(last) / self.span;
        let leaves = share < 0.0 || (share > LEAP && self.rises + self.falls > 1);
        is_steady && leaves && (self.are_times || YEARS.contains(&instant.at))
    }

    pub fn warn(&self, options: &Options, report: &mut Report) {
        let (&Self { rises, falls, are_times, .. }, reverse) = (self, options.reverse);
        let (onwards, back) = if reverse { (falls, rises) } else { (rises, falls) };
        // Labels that are no times may be measurements, which show a direction only if they keep it.
        if back > onwards && (are_times || (onwards == 0 && back > 1)) {
            let advice = "the times run backwards; give `--reverse` to read from the last row up";
            let text = if reverse { "with `--reverse` the times run backwards" } else { advice };
            report.warn("order", text.into());
        } else if let Some(line) = self.first_fall.filter(|_| are_times && !reverse) {
            let doubt = "the time goes back, so the rows are out of order";
            let advice = "if they hold several series, choose one with `--where COLUMN=TEXT`";
            report.warn("order", format!("line {line}: {doubt}; {advice}"));
        }
        let Some((line, count)) = self.skips else { return };
        let more = if count > 1 { format!(", and before {} more", count - 1) } else { "".into() };
        let doubt = format!("by its label, rows are missing before it{more}");
        let advice = "give `--gaps split` to let no match cross them, or `--gaps skip`";
        match options.gaps {
            Some(_) => report.note(format!("Line {line}: {doubt}."), false),
            None => report.warn("rows", format!("line {line}: {doubt}; {advice}")),
        }
    }
}
