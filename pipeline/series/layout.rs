//! Works out from the start of a file where its series is: the delimiter, the header, the column
//! and the decimal mark. Where two readings are plausible, the error names the option that decides.

use anyhow::{Result, bail, ensure};

use super::Format;
use super::fields::{Field, Fields, is_blank};
use super::number::{Mark, is_missing, is_number, mark_of};

type Row = Vec<Field>;

/// Where the values are.
#[derive(Debug)]
pub struct Layout {
    pub delimiter: Option<u8>,
    /// The first line after the title and the header.
    pub first_line: u64,
    /// `None` for a single row.
    pub column: Option<Column>,
    /// The decimal mark, if the options or the sample show it.
    pub mark: Option<Mark>,
}

/// A column of a table.
#[derive(Debug)]
pub struct Column {
    pub place: usize,
    /// The number of columns in the table.
    pub width: usize,
    pub name: Option<String>,
}

impl Layout {
    /// The layout of a file that starts with `sample`, which ends with a line unless it has none.
    pub fn of(sample: &[u8], format: &Format) -> Result<Self> {
        let first = sample.split(|byte| b"\r\n".contains(byte)).next().unwrap_or_default();
        let declared = match first.strip_prefix(b"\"").unwrap_or(first) {
            [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', delimiter, ..] => Some(*delimiter),
            _ => None,
        };
        let delimiter = match format.delimiter.or(declared) {
            None => delimiter_of(sample, format)?,
            given => given,
        };
        let rows = rows_of(sample, delimiter);
        let rows = &rows[usize::from(declared.is_some()).min(rows.len())..];
        ensure!(!rows.is_empty(), "it holds no values");
        let (start, column) = match &format.column {
            Some(wanted) => chosen_column(rows, wanted).map(|(start, c)| (start, Some(c)))?,
            None => only_series(rows)?,
        };
        let holds_value = |field: &&Field| column.as_ref().is_none_or(|c| c.place == field.place);
        let mut values = rows[start..].iter().flatten().filter(holds_value);
        let mark = format.mark.or_else(|| values.find_map(|field| mark_of(&field.text)));
        let after_header = || rows.last().map_or(1, |row| row[row.len() - 1].line + 1);
        let first_line = rows.get(start).map_or_else(after_header, |row| row[0].line);
        Ok(Self { delimiter, first_line, column, mark })
    }
}

/// The rows that hold something. An error is left for the full reading to report.
fn rows_of(sample: &[u8], delimiter: Option<u8>) -> Vec<Row> {
    let (mut fields, mut field) = (Fields::new(sample, delimiter), Field::default());
    let (mut rows, mut row) = (Vec::new(), Vec::new());
    while let Ok(true) = fields.next(&mut field) {
        row.push(field.clone());
        if field.ends_row {
            rows.extend(Some(std::mem::take(&mut row)).filter(|row| !is_blank(row)));
        }
    }
    rows
}

/// The first delimiter that splits most of the lines with digits, or `None` for a value a line.
fn delimiter_of(sample: &[u8], format: &Format) -> Result<Option<u8>> {
    let has_digit = |row: &&Row| row.iter().any(|f| f.text.contains(|c: char| c.is_ascii_digit()));
    let splits = |&delimiter: &u8| {
        let rows = rows_of(sample, Some(delimiter));
        let numeric: Vec<bool> = rows.iter().filter(has_digit).map(|row| row.len() > 1).collect();
        let split = numeric.iter().filter(|&&split| split).count();
        2 * split > numeric.len()
            || (2 * split == numeric.len() && numeric.last() != Some(&false))
                && rows.iter().any(|row| row.len() > 1)
    };
    let found = b"\t;|, ".iter().copied().find(splits);
    let Some(delimiter @ (b',' | b' ')) = found else { return Ok(found) };

    // The same lines may each be one number, such as `1,5` or `1 500`.
    let lines = rows_of(sample, None);
    let start = lines.iter().position(|line| is_number(&line[0].text)).unwrap_or(lines.len());
    let (above, body) = lines.split_at(start);
    let splits = |line: &Row| line[0].text.contains(char::from(delimiter));
    let numbers = body.iter().filter(|line| is_number(&line[0].text)).count();
    let named = |line: &Row| format.column.as_ref().is_some_and(|c| same_name(c, &line[0].text));
    let header = above.last();
    let header_splits = header.is_some_and(|line| splits(line) && !named(line));
    if 2 * numbers <= body.len() {
        return Ok(found);
    }
    let told = header.is_some_and(named) || (format.mark.is_some() && format.column.is_none());
    let uneven = !header_splits && !body.iter().all(|line| splits(line) || line[0].quoted);
    if told || uneven || body.iter().all(|line| line[0].quoted) {
        return Ok(None);
    }
    if !header_splits && format.column.is_none() && (body.len() > 1 || header.is_some()) {
        let Field { line, text, .. } = &body[0][0];
        bail!(
            "line {line}: `{text}` may be one number or several columns; say which with \
             `--decimal comma` or `--decimal point`, or with `--column`"
        );
    }
    Ok(found)
}

/// Whether two names differ only in letter case, spaces and underscores.
fn same_name(a: &str, b: &str) -> bool {
    let key = |name: &str| name.to_lowercase().replace(|c: char| c.is_whitespace() || c == '_', "");
    key(a) == key(b)
}

/// Whether a field may be meant as a value, though perhaps missing or with a unit.
fn is_value(field: &Field) -> bool {
    let bare = field.text.trim_start_matches(['$', '€', '£', '¥', ' ']);
    let bare = bare.trim_end_matches(|c: char| !c.is_ascii_digit());
    !field.text.is_empty() && (is_number(bare) || is_missing(&field.text))
}

fn first_with_number(rows: &[Row]) -> Option<usize> {
    rows.iter().position(|row| row.iter().any(|field| is_number(&field.text)))
}

/// The header, and the place of the first row after it and after any title.
fn header_of(rows: &[Row]) -> (Option<&Row>, usize) {
    let first = first_with_number(rows).unwrap_or(rows.len().saturating_sub(1));
    let Some(data) = rows.get(first) else { return (None, 0) };
    // A row whose values are all missing or malformed is data all the same.
    let numeric = || data.iter().filter(|field| is_number(&field.text)).map(|field| field.place);
    let damaged = |row: &Row| {
        let at = |place| row.get(place).is_some_and(|f: &Field| is_value(f));
        let empty = |place| row.get(place).is_some_and(|f: &Field| f.text.is_empty());
        numeric().any(at) || (numeric().next().is_some() && numeric().all(empty))
    };
    let end = first - rows[..first].iter().rev().take_while(|row| damaged(row)).count();
    if data.len() == 1 {
        return (rows[..end].last(), end);
    }
    // Of the lines that stand together above the data, the first that has the most names.
    let gap = (1..end).rfind(|&i| rows[i][0].line > rows[i - 1][0].line + 1).unwrap_or(0);
    let names = |&i: &usize| rows[i].iter().filter(|f| !f.text.is_empty()).count().min(data.len());
    let short = |row: &Row| row[1..].iter().all(|field| field.text.is_empty());
    let is_title = |row: &Row| row.len() == 1 || (short(row) && !short(data));
    match (gap..end).rev().max_by_key(names) {
        Some(header) if !is_title(&rows[header]) => (Some(&rows[header]), header + 1),
        _ => (None, end),
    }
}

fn column_at(place: usize, header: Option<&Row>, data: &[Row]) -> Column {
    let name = header.and_then(|row| row.get(place)).map(|field| field.text.clone());
    let width = header.or(data.first()).map_or(1, Vec::len);
    Column { place, width, name: name.filter(|name| !name.is_empty()) }
}

/// Up to a dozen columns, by name or else by number.
fn describe(places: impl Iterator<Item = usize>, header: Option<&Row>) -> String {
    let one = |place| match column_at(place, header, &[]).name {
        Some(name) => format!("`{}`", super::excerpt(&name)),
        None => (place + 1).to_string(),
    };
    let mut names: Vec<String> = places.take(13).map(one).collect();
    names.iter_mut().skip(12).for_each(|name| *name = "...".into());
    names.join(", ")
}

/// The first row of values and the column called `wanted`, or with that number.
fn chosen_column(rows: &[Row], wanted: &str) -> Result<(usize, Column)> {
    let (header, start) = header_of(rows);
    let width = column_at(0, header, &rows[start..]).width;
    let number = wanted.trim().parse().ok().filter(|number| (1..=width).contains(number));
    if let Some(number) = number {
        return Ok((start, column_at(number - 1, header, &rows[start..])));
    }
    // A title may repeat the name, so the header is the last such row before the first value.
    let place_in = |row: &Row| row.iter().position(|field| same_name(&field.text, wanted));
    let mut found: Option<(usize, usize)> = None;
    for (index, row) in rows.iter().enumerate() {
        if found.and_then(|(_, place)| row.get(place)).is_some_and(is_value) {
            break;
        }
        let numeric = is_number(wanted) && index > start;
        found = place_in(row).filter(|_| !numeric).map(|place| (index, place)).or(found);
    }
    let Some((index, _)) = found else {
        let Some(row) = header else {
            bail!("no header names a column `{wanted}`; give its number, from 1 to {width}")
        };
        let (line, names) = (row[0].line, describe(0..row.len(), header));
        bail!("line {line}: no column is called `{wanted}`; the header has {names}")
    };
    let row = &rows[index];
    let alike: Vec<&Field> = row.iter().filter(|field| same_name(&field.text, wanted)).collect();
    let exact: Vec<&Field> = row.iter().filter(|field| field.text == wanted.trim()).collect();
    let (([field], _) | (_, [field])) = (&alike[..], &exact[..]) else {
        let (line, places) = (row[0].line, describe(alike.iter().map(|field| field.place), None));
        bail!("line {line}: `{wanted}` names the columns {places}; give `--column` one number")
    };
    Ok((index + 1, column_at(field.place, Some(row), &[])))
}

/// The first row of values and the one column of numbers, or no column for a single row.
fn only_series(rows: &[Row]) -> Result<(usize, Option<Column>)> {
    let (header, start) = header_of(rows);
    let data = &rows[start..];
    if header.is_none() && matches!(data, [row] if row.len() > 1) {
        return Ok((start, None));
    }
    if let Some([Field { text, line, .. }]) = header.map(Vec::as_slice) {
        let under_text = start >= 2 && rows[start - 2][0].line + 1 == *line;
        let numeric = text.chars().all(|c| !c.is_alphabetic()) && text.contains(char::is_numeric);
        ensure!(
            !(numeric || (under_text && text.split(' ').any(is_number))),
            "line {line}: `{}` is not a number; if it is the header, name it with `--column`",
            super::excerpt(text)
        );
    }
    let mut places: Vec<usize> =
        data.iter().flatten().filter(|field| is_value(field)).map(|field| field.place).collect();
    places.sort_unstable();
    places.dedup();
    let width = column_at(0, header, data).width;
    places.retain(|&place| place < width);
    match (&places[..], data.first()) {
        ([place], _) => Ok((start, Some(column_at(*place, header, data)))),
        (_, None) => bail!("it holds no values"),
        ([], _) if width == 1 => Ok((start, Some(column_at(0, header, data)))),
        ([], Some(row)) => bail!("line {}: no column holds numbers", row[0].line),
        (_, Some(row)) => bail!(
            "line {}: the columns {} may each be the series; choose one with `--column`",
            header.unwrap_or(row)[0].line,
            describe(places.into_iter(), header)
        ),
    }
}
