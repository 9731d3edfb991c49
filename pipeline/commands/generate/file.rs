//! Reading `--targets`: an object of results, or a list of segments that each have one.
//!
//! Each thing is checked as it is read, so that the parser can add its line and column to an error.

use std::collections::BTreeSet;
use std::fmt;
use std::ops::RangeInclusive;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde::de::{DeserializeSeed, Deserializer, Error, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde_json::Value;
use tsinv_model::internal::Range;

use super::question::{self, Wish};
use super::reference::{MAX_LENGTH, Reference};
use crate::config::Config;
use crate::input;
use crate::report::say;

/// The keys of a segment.
const KEYS: &[&str] = &["start", "length", "results", "values"];

#[derive(Default)]
pub struct Targets {
    wishes: Vec<Wish>,
    /// The last value of any segment, counted from 1, if it is a list of segments.
    pub end: Option<usize>,
    /// The names whose result is null somewhere.
    undefined: BTreeSet<String>,
    file_name: String,
}

pub fn read(path: &Path, config: &Config) -> Result<Targets> {
    let text = input::read_to_string(path)?;
    let targets = parse(input::name(path), &text, config)?;
    match &Vec::from_iter(&targets.undefined)[..] {
        [] => {}
        [name] => say(format_args!("`{name}` is no target where its result is null.")),
        [name, others @ ..] => say(format_args!(
            "`{name}` and {} more are no targets where their results are null.",
            others.len()
        )),
    }
    Ok(targets)
}

fn parse(file_name: String, text: &str, config: &Config) -> Result<Targets> {
    ensure!(
        !text.trim().is_empty(),
        "{file_name} is empty; expected what `tsinv eval --json` prints"
    );
    let mut targets = Targets { file_name, ..Targets::default() };
    let mut parser = serde_json::Deserializer::from_str(text);
    let parsed = parser.deserialize_any(File(Reader { config, targets: &mut targets }));
    parsed.and_then(|()| parser.end()).with_context(|| {
        format!(
            "cannot read the targets in {} as `tsinv eval --json` prints them",
            targets.file_name
        )
    })?;
    Ok(targets)
}

impl Targets {
    /// The values that its bounds leave to a series of this `length`, if it has any bounds. They
    /// must then cover every place.
    pub fn range(&self, length: usize) -> Result<Option<Range>> {
        let bounds = || self.wishes.iter().filter(|wish| wish.is_bound);
        let least = bounds().map(|wish| *wish.range.start()).min();
        let Some((least, most)) = least.zip(bounds().map(|wish| *wish.range.end()).max()) else {
            return Ok(None);
        };
        let mut segments = Vec::from_iter(bounds().filter_map(|wish| wish.places.clone()));
        segments.sort_by_key(|places| places.start);
        let covered = segments
            .iter()
            .fold(0, |end, next| if next.start <= end { end.max(next.end) } else { end });
        ensure!(
            covered >= length,
            "{} has `values` for some places, but none for value {}; give --values LO..HI for the rest",
            self.file_name,
            covered + 1
        );
        Ok(Some(Range::new(least, most)?))
    }

    /// Its wishes, which must lie within a series of this `length`.
    pub fn wishes(self, length: usize, reference: Option<&Reference>) -> Result<Vec<Wish>> {
        let cause = match reference {
            Some(near) => format!(
                "{} has {length} values; give --near a series that is long enough",
                near.file_name
            ),
            None => format!("--length is {length}"),
        };
        let end = self.end.unwrap_or(0);
        ensure!(end <= length, "a segment in {} ends at value {end}, but {cause}", self.file_name);
        Ok(self.wishes)
    }
}

struct Reader<'a> {
    config: &'a Config,
    targets: &'a mut Targets,
}

/// The whole file, one segment, and an object of results.
struct File<'a>(Reader<'a>);
struct Segment<'a, 'b>(&'b mut Reader<'a>);
struct Results<'a, 'b>(&'b mut Reader<'a>);

impl<'de> Visitor<'de> for File<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object of results, or a list of segments")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, map: A) -> Result<(), A::Error> {
        Results(&mut self.0).visit_map(map)
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut segments: A) -> Result<(), A::Error> {
        while segments.next_element_seed(Segment(&mut self.0))?.is_some() {}
        self.0.targets.end.map(drop).ok_or_else(|| Error::custom("the list has no segment"))
    }
}

impl<'de> DeserializeSeed<'de> for Segment<'_, '_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, parser: D) -> Result<(), D::Error> {
        parser.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Segment<'_, '_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a segment: an object with `start`, `length` and `results`")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        let first_wish = self.0.targets.wishes.len();
        let (mut start, mut length, mut results, mut values) = (None, None, None, None);
        while let Some(key) = map.next_key::<String>()? {
            let is_repeated = match key.as_str() {
                "start" => start.replace(place(&key, &map.next_value()?)?).is_some(),
                "length" => length.replace(place(&key, &map.next_value()?)?).is_some(),
                "results" => results.replace(map.next_value_seed(Results(self.0))?).is_some(),
                "values" => {
                    let bounds = range(&map.next_value()?)
                        .map_err(|e| Error::custom(format!("`values`: {e}")))?;
                    values.replace(bounds).is_some()
                }
                // `eval` notes this of the series that it read. It is no target.
                "broken rule" => map.next_value::<IgnoredAny>().map(|_| false)?,
                _ => return Err(Error::unknown_field(&key.escape_debug().to_string(), KEYS)),
            };
            if is_repeated {
                return Err(Error::custom(format!("the segment has `{key}` twice")));
            }
        }
        let missing = |key| A::Error::custom(format!("the segment has no `{key}`"));
        let first = start.ok_or_else(|| missing("start"))? - 1;
        let end = first + length.ok_or_else(|| missing("length"))?;
        results.or(values.as_ref().map(drop)).ok_or_else(|| missing("results"))?;
        let targets = &mut *self.0.targets;
        let bound = |range| Wish { name: "values".into(), is_bound: true, places: None, range };
        targets.wishes.extend(values.flatten().map(bound));
        targets.wishes[first_wish..].iter_mut().for_each(|wish| wish.places = Some(first..end));
        targets.end = targets.end.max(Some(end));
        Ok(())
    }
}

impl<'de> DeserializeSeed<'de> for Results<'_, '_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, parser: D) -> Result<(), D::Error> {
        parser.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Results<'_, '_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object of results, such as {\"nb_peak\": 2}")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        let Reader { config, targets } = self.0;
        let mut names = BTreeSet::new();
        while let Some(name) = map.next_key::<String>()? {
            config.named(&name).map_err(|e| Error::custom(format!("{e:#}")))?;
            if !names.insert(name.clone()) {
                return Err(Error::custom(format!("`{name}` is named twice")));
            }
            match range(&map.next_value()?).map_err(|e| Error::custom(format!("`{name}`: {e}")))? {
                Some(range) => {
                    targets.wishes.push(Wish { name, is_bound: false, places: None, range })
                }
                None => _ = targets.undefined.insert(name),
            }
        }
        Ok(())
    }
}

/// The `start` or the `length` of a segment.
fn place<E: Error>(key: &str, value: &Value) -> Result<usize, E> {
    let place = integer(value).filter(|place| (1..=MAX_LENGTH as i64).contains(place));
    let problem = || format!("`{key}` must be a whole number from 1 to {MAX_LENGTH}");
    place.map(|place| place as usize).ok_or_else(|| E::custom(problem()))
}

/// The range that a result stands for, or `None` if it is null.
fn range(value: &Value) -> Result<Option<RangeInclusive<i64>>, String> {
    let ends = match value {
        Value::Null => return Ok(None),
        Value::String(text) => return question::parse_range(text).map(Some),
        Value::Array(ends) if ends.len() == 2 => integer(&ends[0]).zip(integer(&ends[1])),
        value => integer(value).map(|value| (value, value)),
    };
    let (least, most) = ends.ok_or("expected a whole number, or a range such as [2, 4]")?;
    question::range(least, most).map(Some)
}

/// A whole number, also if a program wrote it as `2.0`.
fn integer(value: &Value) -> Option<i64> {
    const EXACT: f64 = (1_u64 << f64::MANTISSA_DIGITS) as f64;
    let whole = || value.as_f64().filter(|x| x.fract() == 0.0 && x.abs() < EXACT);
    value.as_i64().or_else(|| whole().map(|x| x as i64))
}
