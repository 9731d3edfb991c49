//! The labels of a table's rows: its times, or else its first column. Do they keep their order?

use super::time::{HOUR, Instant, Time};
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
    /// The labels of `rows`, among the columns at `places`.
    pub fn of(rows: &[&Row], places: impl Iterator<Item = usize> + Clone) -> Self {
        let most = |place, fits: &dyn Fn(&str) -> bool| most(rows, |row| fits(row.cell(place)));
        let places = places.take_while(|&place| place < SEARCHED);
        let times: Vec<usize> = places.clone().filter(|&place| most(place, &Time::is_in)).collect();
        if !times.is_empty() {
            let reading = |is_month_first| Self {
                kind: Kind::Times { is_month_first },
                places: times.clone(),
            };
            // Dates that are read the wrong way round leap to and fro.
            let length =
                |labels: &Self| labels.steps(rows).iter().map(|step| step.abs()).sum::<f64>();
            return reading(length(&reading(true)) < length(&reading(false)));
        }
        let mut filled = places.filter(|&place| rows.iter().any(|row| !row.cell(place).is_empty()));
        let Some(place) = filled.next() else {
            return Self { kind: Kind::None, places: Vec::new() };
        };
        let kind = match stem(rows[rows.len() / 2].cell(place)) {
            Some(usual) if most(place, &|label| stem(label) == Some(usual)) => {
                Kind::Numbers(usual.into())
            }
            _ if rows.len() > 1 && most(place, &|label| letter(label).is_some()) => Kind::Letters,
            _ => Kind::Free,
        };
        Self { kind, places: vec![place] }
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
                number.or_else(first_number).map(Instant::once)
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
    pub fn new(usual_step: Option<f64>) -> Self {
        Self { usual_step, ..Self::default() }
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

    /// Whether `instant` turns back or leaps far ahead, after steady steps. A counter may start again.
    pub fn is_left_by(&self, instant: Instant, are_times: bool) -> bool {
        let Some(last) = self.last.filter(|_| instant.period.is_none()) else { return false };
        let is_steady = self.rises.min(self.falls) == 0 && self.span != 0.0;
        let share = instant.since(last) / self.span;
        let is_counted = self.rises + self.falls > 1 && instant.at > 1.0;
        is_steady
            && ((share < 0.0 && (are_times || is_counted && last.at > 999.0))
                || (share > LEAP && is_counted))
    }

    pub fn warn(&self, are_times: bool, options: &Options, report: &mut Report) {
        let (onwards, back) =
            if options.reverse { (self.falls, self.rises) } else { (self.rises, self.falls) };
        // Labels that are no times may be measurements, which show a direction only if they keep it.
        if back > onwards && (are_times || (onwards == 0 && back > 1)) {
            report.warn(match options.reverse {
                true => "with `--reverse` the times run backwards",
                false => "the times run backwards; give `--reverse` to read from the last row up",
            });
        } else if let Some(line) = self.first_fall.filter(|_| are_times && !options.reverse) {
            report.warn(format_args!(
                "line {line}: the time goes back, so the rows are out of order; if they hold \
                 several series, choose one with `--where COLUMN=TEXT`"
            ));
        }
        let Some((line, count)) = self.skips else { return };
        let more =
            if count > 1 { format!(", and at {} more places", count - 1) } else { String::new() };
        match options.gaps {
            Some(_) => report.note(format!("Rows are missing before line {line}{more}."), false),
            None => report.warn(format_args!(
                "line {line}: by its label, rows are missing before it{more}; give `--gaps split` \
                 to let no match cross them, or `--gaps skip`"
            )),
        }
    }
}
