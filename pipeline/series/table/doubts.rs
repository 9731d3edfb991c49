//! What is said of a table from its sample alone: the rows above its body, and several series in one.

use std::collections::HashSet;

use anyhow::{Result, ensure};

use super::column::Columns;
use super::labels::{Labels, stem};
use super::time::{Time, is_year};
use super::top::Top;
use crate::series::cells::is_number;
use crate::series::report::{Report, lines, quoted};
use crate::series::rows::Row;

/// How many columns at the left may tell series apart, and how many series bare numbers tell apart.
const MOST_KEYS: usize = 16;
const FEW_SERIES: usize = 3;

/// Notes `rows`, which are left out at `place`, such as "below the values".
pub fn leave_out(columns: &Columns, rows: &[Row], place: &str, report: &mut Report) {
    let (Some(first), Some(last)) = (rows.first(), rows.last()) else { return };
    let is_unasked =
        |row: &&Row| columns.top.options.lines.first <= Some(row.line) && !row.is_comment();
    let mut cells = rows.iter().filter(is_unasked).map(|row| row.cell(columns.places.start));
    let (lines, more) = (lines(first.line, last.line), if rows.len() > 1 { " ..." } else { "" });
    let note = format!("Left out {lines}, {place}: {}{more}", first.quoted());
    report.note(note, cells.any(|cell| columns.top.cells.is_value(cell)));
}

/// Notes the rows above the body. Stops, or warns, if the series may as well start on another line.
pub fn check_top(columns: &Columns, report: &mut Report) -> Result<()> {
    let (&Top { rows, start, options, .. }, place) = (columns.top, columns.places.start);
    let name = &columns.top.names[place];
    let is_named = options.column.as_ref() == Some(name);
    let is_open =
        options.lines.first.is_none() && !(is_named || options.header || options.no_header);
    let Some(header) = columns.top.header else {
        leave_out(columns, &rows[..start], "above the values", report);
        let years = rows[start..].iter().filter(|row| is_year(row.cell(place))).count();
        if is_open && years == 1 && start + 1 < rows.len() && is_year(rows[start].cell(place)) {
            let advice = "if it is the header, give `--header`";
            report
                .warn("header", format!("line {} is read as a value; {advice}", rows[start].line));
        }
        return Ok(());
    };
    leave_out(columns, &rows[..header], "above the header", report);
    leave_out(columns, &rows[header + 1..start], "under the header", report);
    let line = rows[header].line;
    if is_open && is_number(name) {
        let advice = "if it holds a value, give `--no-header`";
        report.note(format!("Line {line} is taken for the header; {advice}."), !options.across);
    } else if is_open && columns.top.names.len() == 1 && options.column.is_none() {
        let is_under_text = header > 0 && !rows[header].is_apart;
        let is_numeric = name.contains(char::is_numeric) && !name.contains(char::is_alphabetic);
        let may_be_value = is_numeric || (is_under_text && name.split(' ').any(is_number));
        let name = quoted(name);
        ensure!(
            !may_be_value,
            "line {line}: {name} is not a number; if it is the header, give `--header`"
        );
    }
    Ok(())
}

/// Warns if the rows share their times, and names the column that tells their series apart.
pub fn check_for_several_series(columns: &Columns, labels: &Labels, report: &mut Report) {
    let (rows, first) = (&columns.body, columns.body[0]);
    let distinct = |places: &[usize]| {
        let cells = rows.iter().map(|row| Vec::from_iter(places.iter().map(|&at| row.cell(at))));
        cells.collect::<HashSet<_>>().len()
    };
    let are_shared =
        |places: &[usize]| !places.is_empty() && 3 * distinct(places) <= 2 * rows.len();
    let others = || (0..first.width().min(MOST_KEYS)).filter(|&place| !columns.has(place));
    let time = labels.cells(first).fold(Time::default(), Time::and);
    let is_dated = labels.are_times() && time.instant(false).is_some_and(|at| at.period.is_none());
    let is_exact = is_dated && time.clock.is_some();
    let is_key = |&key: &usize| {
        let counter = others().find(|&place| place != key && stem(first.cell(place)).is_some());
        let times =
            if labels.are_times() { labels.places.clone() } else { Vec::from_iter(counter) };
        // Numbers that share a date are more often its hours than several meters.
        let are_few = is_dated && distinct(&[key]) <= FEW_SERIES;
        let may_tell = (!is_number(first.cell(key)) || is_exact || are_few) && are_shared(&[key]);
        may_tell && are_shared(&times) && !are_shared(&[&times[..], &[key]].concat())
    };
    let condition = match others().find(is_key) {
        Some(key) => {
            format!("{}={}", columns.called(key), quoted(first.cell(key))).replace('`', "")
        }
        None if is_exact && are_shared(&labels.places) => "COLUMN=TEXT".into(),
        None => return,
    };
    let doubt = "rows have the same times, so the table may hold several series";
    report.warn("order", format!("{doubt}; choose one with `--where`, as in `{condition}`"));
}
