//! Reads a series from a user's text, in constant memory: a column of a table, a value a line, or
//! a single row. The start of the text decides the layout, and every later line is held to it.

mod fields;
mod layout;
mod number;
#[cfg(test)]
mod tests;

use std::io::{BufRead, BufReader, Read};

use anyhow::{Context, Result, anyhow, bail};

use self::fields::{Field, Fields, is_blank};
use self::layout::{Column, Layout};
pub use self::number::{Decimal, Mark};
use self::number::{is_missing, mark_of};

/// How many bytes at the start decide the layout.
const SAMPLE: usize = 1 << 18;

/// What the user says of the text. What is left out is worked out.
#[derive(Debug, Default)]
pub struct Format {
    /// A name in the header, or a number counted from 1.
    pub column: Option<String>,
    pub delimiter: Option<u8>,
    pub mark: Option<Mark>,
    /// Values are rounded to multiples of this.
    pub step: Option<Decimal>,
    /// The words that the series is written in, if not in numbers. Each is read as its place here.
    pub names: Vec<String>,
}

/// Gives each value of the text `input` to `each`, and says what was read.
pub fn read(
    mut input: impl Read,
    format: &Format,
    mut each: impl FnMut(Decimal, u64) -> Result<()>,
) -> Result<String> {
    let mut sample = Vec::new();
    input.by_ref().take(SAMPLE as u64).read_to_end(&mut sample)?;
    let layout = Layout::of(whole_lines(&sample), format)?;
    let input = BufReader::with_capacity(1 << 16, sample.as_slice().chain(input));
    let mut fields = Fields::new(input, layout.delimiter);

    let (mut mark, mut count, mut lines) = (layout.mark, 0u64, None);
    let mut value = |field: &Field| {
        let value = parse(&field.text, &mut mark, layout.delimiter, format.step);
        let value = value.with_context(|| match layout.column {
            Some(_) => format!("line {}", field.line),
            None => format!("line {}, value {}", field.line, field.place + 1),
        })?;
        each(value, field.line)?;
        count += 1;
        lines.get_or_insert([field.line; 2])[1] = field.line;
        Ok(())
    };
    let source = match &layout.column {
        None => read_row(&mut fields, layout.first_line, &mut value).map(|()| "a row".into())?,
        Some(column) => {
            read_column(&mut fields, layout.first_line, column, &mut value)?;
            match &column.name {
                Some(name) => format!("the column `{}`", excerpt(name)),
                None => format!("column {}, with no header", column.place + 1),
            }
        }
    };
    let [first, last] = lines.context("it holds no values")?;
    let lines =
        if first == last { format!("line {first}") } else { format!("lines {first} to {last}") };
    Ok(format!("{} from {source}, {lines}", crate::names::count(count, "value")))
}

/// The sample without its last line, if that is cut short and not the bulk of it.
fn whole_lines(sample: &[u8]) -> &[u8] {
    match sample.iter().rposition(|byte| b"\r\n".contains(byte)) {
        Some(end) if sample.len() == SAMPLE && end > SAMPLE / 2 => &sample[..end],
        _ => sample,
    }
}

fn read_row(
    fields: &mut Fields<impl BufRead>,
    first_line: u64,
    value: &mut impl FnMut(&Field) -> Result<()>,
) -> Result<()> {
    let (mut field, mut ended) = (Field::default(), false);
    while fields.next(&mut field)? {
        if ended && !field.text.is_empty() {
            bail!(
                "line {}: a second row follows the series; choose a column with `--column`",
                field.line
            );
        } else if !ended && field.line >= first_line {
            if field.ends_row && field.text.is_empty() {
                bail!("line {}: the row ends with a delimiter, so a value is missing", field.line);
            }
            value(&field)?;
            ended = field.ends_row;
        }
    }
    Ok(())
}

fn read_column(
    fields: &mut Fields<impl BufRead>,
    first_line: u64,
    &Column { place, width, .. }: &Column,
    value: &mut impl FnMut(&Field) -> Result<()>,
) -> Result<()> {
    let (mut field, mut chosen) = (Field::default(), Field::default());
    let (mut line, mut blank) = (0, true);
    while fields.next(&mut field)? {
        if field.place == 0 {
            (line, blank, chosen.line) = (field.line, true, field.line);
            chosen.text.clear();
        }
        if line < first_line {
            continue;
        }
        if field.place >= width && !field.text.is_empty() {
            bail!("line {line}: it has more fields than the {width} of the lines above");
        }
        let sums = |word: &&str| field.text.trim_end_matches(':').eq_ignore_ascii_case(word);
        if field.place == 0 && ["total", "totals", "grand total", "sum"].iter().any(sums) {
            bail!("line {line}: `{}` starts a summary, which is no value; remove it", field.text);
        }
        let alone = field.place == 0 && field.ends_row;
        blank &= if alone { is_blank(std::slice::from_ref(&field)) } else { field.text.is_empty() };
        let ends_row = field.ends_row;
        if field.place == place {
            std::mem::swap(&mut field, &mut chosen);
        }
        if ends_row && !blank {
            value(&chosen)?;
        }
    }
    Ok(())
}

/// The value of `text`. The first value with a point or a comma settles an unknown `mark`.
fn parse(
    text: &str,
    mark: &mut Option<Mark>,
    delimiter: Option<u8>,
    step: Option<Decimal>,
) -> Result<Decimal> {
    if mark.is_none() && text.contains(['.', ',']) {
        // Files use semicolons because their decimal mark is the comma.
        let usual = if delimiter == Some(b';') { (',', Mark::Comma) } else { ('.', Mark::Point) };
        *mark = mark_of(text).or(text.contains(usual.0).then_some(usual.1));
        if mark.is_none() && Decimal::parse(text, Mark::Point).is_ok() {
            bail!(
                "`{text}` may be a decimal or have its thousands set apart; say which with \
                 `--decimal comma` or `--decimal point`"
            );
        }
    }
    let value = Decimal::parse(text, mark.unwrap_or(Mark::Point));
    value.and_then(|value| step.map_or(Ok(value), |step| value.round(step))).map_err(|problem| {
        let shown = excerpt(text);
        match mark_of(text) {
            _ if text.is_empty() => anyhow!("the value is missing"),
            _ if is_missing(text) => anyhow!("`{shown}` stands for a missing or infinite value"),
            Some(own) if Some(own) != *mark => {
                let [own, other] =
                    if own == Mark::Point { ["point", "comma"] } else { ["comma", "point"] };
                anyhow!("`{shown}` has a decimal {own}, but the series has decimal {other}s")
            }
            _ => anyhow!("`{shown}` {problem}"),
        }
    })
}

/// The start of a user's text, fit for a message.
fn excerpt(text: &str) -> String {
    let shown = text.chars().take(48).map(|c| if c.is_control() { '\u{fffd}' } else { c });
    shown.chain(text.chars().nth(48).map(|_| '…')).collect()
}
