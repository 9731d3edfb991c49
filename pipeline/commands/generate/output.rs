//! What `generate` prints.

use std::io::Write;

use anyhow::Result;
use serde::Serialize;
use serde_json::{Value, json};
use tsinv_model::internal::Letter;
use tsinv_solving::internal::generate::{Conflict, Distinct, Extent, Found, Target};

use super::question::Question;
use crate::export;

#[derive(Serialize)]
struct Series<'a> {
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    series: &'a [Vec<i64>],
    /// In place of `series`, if the letters are only names.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    signatures: Vec<Vec<&'a str>>,
    /// Whether there is no other shape, and if so, whether that is proved.
    all: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    proved: Option<bool>,
    given: Value,
}

pub fn series(out: &mut impl Write, question: &Question, found: &Found, json: bool) -> Result<()> {
    let name = |letter: &Letter| found.signature.alphabet[usize::from(*letter)].as_str();
    let named = found.words.iter().filter(|_| found.series.is_empty());
    let signatures: Vec<Vec<&str>> = named.map(|word| word.iter().map(name).collect()).collect();
    if !json && signatures.is_empty() {
        return columns(out, &found.series);
    } else if !json {
        let cells = |word: &Vec<&str>| Vec::from_iter(word.iter().copied().map(as_text));
        return columns(out, &Vec::from_iter(signatures.iter().map(cells)));
    }
    let proved = match found.extent {
        Extent::All { proved } => Some(proved),
        Extent::Enough | Extent::CutShort => None,
    };
    let (series, given) = (&found.series[..], given(question));
    let answer = Series { series, signatures, all: proved.is_some(), proved, given };
    serde_json::to_writer(&mut *out, &answer)?;
    Ok(writeln!(out)?)
}

/// What the answer assumes, as an exported record has it.
fn given(question: &Question) -> Value {
    let mut given = export::json::given(question.given());
    if question.is_unbounded() {
        given["values"] = Value::Null;
    }
    given
}

/// The cell for a named letter. An apostrophe in front keeps a spreadsheet from taking it for a
/// formula. A name that starts with an apostrophe gets one too, so dropping one always undoes this.
fn as_text(name: &str) -> String {
    let is_risky = name.starts_with(|first: char| "=+-@'".contains(first) || first.is_whitespace());
    if is_risky { format!("'{name}") } else { name.into() }
}

/// Writes CSV with a header, and a column for each of `series`.
fn columns(out: &mut impl Write, series: &[Vec<impl ToString>]) -> Result<()> {
    let mut writer = csv::Writer::from_writer(out);
    // The cause of a failed write must stay an I/O error, for a closed pipe to be known as one.
    let cause = |error: csv::Error| match error.into_kind() {
        csv::ErrorKind::Io(error) => error,
        other => std::io::Error::other(format!("{other:?}")),
    };
    writer.write_record((1..=series.len()).map(|i| format!("series_{i}"))).map_err(cause)?;
    for place in 0..series[0].len() {
        writer.write_record(series.iter().map(|one| one[place].to_string())).map_err(cause)?;
    }
    Ok(writer.flush()?)
}

/// What to say if there are fewer series than were wanted.
pub fn note_on_extent(question: &Question, found: &Found) -> Option<String> {
    let (count, wanted) = (found.words.len(), question.count);
    let (one, many) = if question.distinct == Distinct::Values {
        ("series", "series")
    } else {
        ("shape", "shapes")
    };
    let all = match count {
        1 => format!("Only 1 {one} meets the targets; there are no more."),
        _ => format!("Only {count} {many} meet the targets; there are no more."),
    };
    match found.extent {
        _ if count == wanted => None,
        Extent::All { proved: true } => Some(all),
        Extent::All { proved: false } => Some(format!("{all} {NOT_PROVED}")),
        _ => {
            Some(format!("Found {count} of {wanted} series by the time limit; there may be more."))
        }
    }
}

const NOT_PROVED: &str = "That is not proved: HiGHS alone says so, in floating point.";

pub fn conflict(
    out: &mut impl Write,
    question: &Question,
    conflict: &Conflict,
    json: bool,
) -> Result<()> {
    if !json {
        return Ok(write!(out, "{}", question.describe(conflict))?);
    }
    let entry = |&target: &usize| {
        let target = &question.targets[target];
        let (start, length) = (target.places.start + 1, target.places.len());
        json!({"constraint": question.name(target), "start": start, "length": length})
    };
    let targets: Vec<Value> = conflict.targets.iter().map(entry).collect();
    let mut answer = json!({"conflict": targets, "proved": conflict.proved});
    if let Some(shown) = question.shown(conflict) {
        answer["formula"] = shown.formula.into();
        answer["constraints"] = question.names(conflict).into();
        answer["text"] = shown.text.into();
    }
    if conflict.targets.is_empty() {
        answer["text"] = question.describe(conflict).trim_end().into();
    }
    answer["minimal"] = conflict.minimal.into();
    answer["given"] = given(question);
    Ok(writeln!(out, "{answer}")?)
}

impl Question<'_> {
    /// Some lines on why there is no series.
    pub fn describe(&self, conflict: &Conflict) -> String {
        let length = self.length;
        let band =
            self.reference.and_then(|near| near.band_in_words()).map(|words| format!(" {words}"));
        let series = format!("No series of length {length}{}", band.unwrap_or_default());
        let lengths = self.knows_lengths().then(|| self.given().allowed_lengths().ok()).flatten();
        let mut lines = vec![match conflict.targets.len() {
            0 => match lengths.filter(|lengths| !lengths.contains(length)) {
                Some(lengths) => lengths.to_string(),
                None => format!("{series} obeys the values and the rules."),
            },
            1 => format!("{series} has this result:"),
            _ => format!("{series} has these results together:"),
        }];
        let targets = conflict.targets.iter().map(|&target| &self.targets[target]);
        lines.extend(targets.clone().map(|target| format!("  {}", self.spelled(target))));
        if let Some(shown) = self.shown(conflict) {
            let segment = targets.map(|target| target.places.len()).find(|&n| n != length);
            let of = segment.map(|n| format!(", with n = {n} for the segment")).unwrap_or_default();
            lines.extend([
                format!("It would violate this invariant{of}:"),
                format!("  {}", shown.text),
            ]);
        } else if !conflict.proved {
            lines.push(NOT_PROVED.into());
        } else if !conflict.targets.is_empty() {
            lines.push("That is proved, by a complete search in integers.".into());
        }
        if !conflict.minimal {
            lines.push("Some of them may not be needed: the search stopped before it knew.".into());
        }
        lines.join("\n") + "\n"
    }

    /// A target as it is typed, with its segment if that is not the whole series.
    fn spelled(&self, target: &Target) -> String {
        let range = match target.range.clone().into_inner() {
            (least, most) if least == most => least.to_string(),
            (i64::MIN, most) => format!("..{most}"),
            (least, i64::MAX) => format!("{least}.."),
            (least, most) => format!("{least}..{most}"),
        };
        let (name, places) = (self.name(target), &target.places);
        match places.len() == self.length {
            true => format!("{name}={range}"),
            false => format!("{name}={range} on values {} to {}", places.start + 1, places.end),
        }
    }
}
