//! Which column holds the series: the one that the user names, or the only one with values.

use anyhow::{Result, bail};

use super::top::Top;
use crate::series::number::is_number;
use crate::series::text::Row;
use crate::series::{Format, Report, excerpt};

/// The most columns that a message lists.
const LISTED: usize = 12;

/// Whether two names differ only in letter case, spaces and underscores.
pub fn same_name(a: &str, b: &str) -> bool {
    let key = |name: &str| name.to_lowercase().replace(|c: char| c.is_whitespace() || c == '_', "");
    key(a) == key(b)
}

/// The first of `names`, with commas between them.
pub fn listed(mut names: impl Iterator<Item = String>) -> String {
    let mut shown: Vec<String> = names.by_ref().take(LISTED).collect();
    shown.extend(names.next().map(|_| "...".into()));
    shown.join(", ")
}

/// The columns at `places`, by name or else by number.
fn described(places: impl IntoIterator<Item = usize>, top: &Top) -> String {
    listed(places.into_iter().map(|place| match top.name(place) {
        Some(name) => format!("`{}`", excerpt(name)),
        None => (place + 1).to_string(),
    }))
}

/// The place of the column that `wanted` gives by its number, if it is one.
pub fn number(wanted: &str, top: &Top) -> Option<usize> {
    wanted.trim().parse::<usize>().ok()?.checked_sub(1).filter(|&place| place < top.width)
}

/// The place of the row that names a column `wanted`. A title may repeat the name, so it is the
/// last such row before the first value under it.
pub fn header_with(wanted: &str, rows: &[Row], top: &Top, format: &Format) -> Result<usize> {
    let is_wanted = |cell: &str| same_name(cell.strip_prefix("# ").unwrap_or(cell), wanted);
    let mut found: Option<(usize, usize)> = None;
    for (index, row) in rows.iter().enumerate() {
        let has_value = found.is_some_and(|(_, place)| format.is_meant_as_value(row.cell(place)));
        let is_in_body = row.line > top.first_line && (found.is_some() || is_number(wanted));
        if format.lines.first.map_or(has_value || is_in_body, |first| row.line >= first) {
            break;
        }
        found = row.cells().position(is_wanted).map(|place| (index, place)).or(found);
    }
    match (found, &top.header) {
        (Some((index, _)), _) => Ok(index),
        (None, Some(header)) => bail!(
            "line {}: no column is called `{wanted}`; the header has {}",
            header.line,
            described(0..top.width, top)
        ),
        (None, None) => {
            bail!("no header names a column `{wanted}`; give its number, from 1 to {}", top.width)
        }
    }
}

/// The place of the column that holds the series.
pub fn choose(top: &Top, format: &Format, report: &mut Report) -> Result<usize> {
    let Some(wanted) = &format.column else { return only_one(top, format) };
    let places = |fits: &dyn Fn(&str) -> bool| -> Vec<usize> {
        (0..top.width).filter(|&place| top.name(place).is_some_and(fits)).collect()
    };
    let exact = places(&|name| name == wanted.trim());
    if let Some(place) = number(wanted, top) {
        if let Some(other) = exact.first().filter(|&&other| other != place) {
            report.warn(format_args!(
                "`--column {wanted}` counts from the left; the column called `{wanted}` is number {}",
                other + 1
            ));
        }
        return Ok(place);
    }
    let line = top.header.as_ref().map_or(top.first_line, |header| header.line);
    match (&places(&|name| same_name(name, wanted))[..], &exact[..]) {
        (&[place], _) | (_, &[place]) => Ok(place),
        ([], _) => bail!("line {line}: no column is called `{wanted}`"),
        (alike, _) => bail!(
            "line {line}: `{wanted}` names the columns {}; give `--column` one number",
            listed(alike.iter().map(|place| (place + 1).to_string()))
        ),
    }
}

fn only_one(top: &Top, format: &Format) -> Result<usize> {
    let mut holds_values = vec![false; top.width];
    for row in &top.body {
        for (holds, cell) in holds_values.iter_mut().zip(row.cells()) {
            *holds = *holds || format.is_meant_as_value(cell);
        }
    }
    // A column of dates stays one, though a summary in it is labelled `2024`.
    if top.labels.are_regular()
        && top.body.first().is_some_and(|row| !format.is_meant_as_value(row.cell(0)))
    {
        holds_values[0] = false;
    }
    let mut places: Vec<usize> = (0..top.width).filter(|&place| holds_values[place]).collect();
    // R and pandas number the rows in a first column with no name.
    if matches!(places[..], [0, _, ..]) && top.header.is_some() && top.name(0).is_none() {
        places.remove(0);
    }
    let line = top.header.as_ref().map_or(top.first_line, |header| header.line);
    match &places[..] {
        &[place] => Ok(place),
        _ if top.body.is_empty() => bail!("it holds no values"),
        [] if top.width == 1 => Ok(0),
        [] if format.names.is_empty() => bail!("line {}: no column holds numbers", top.first_line),
        [] => bail!("line {}: no column holds the letters {:?}", top.first_line, format.names),
        _ => bail!(
            "line {line}: the columns {} may each be the series; choose one with `--column`",
            described(places, top)
        ),
    }
}
