//! `tsinv eval` on files as people and programs write them: fixed cases, and one series in many
//! random layouts.

use fastrand::Rng;
use serde_json::{Value, json};

use crate::support::{Output, Scratch, tsinv};

/// Together with the segments, these show every comparison of the series.
const PROBE: [&str; 5] = ["--only", "nb_increasing,nb_decreasing", "--segments", "2:1", "--json"];

/// Asserts that `output` comes from a series with the length and the shape of `series`.
#[track_caller]
fn assert_reads(output: &Output, series: &[i64], context: &str) {
    let segment = |(start, pair): (u64, &[i64])| {
        let (falls, rises) = (u8::from(pair[0] > pair[1]), u8::from(pair[0] < pair[1]));
        let results = json!({"nb_decreasing": falls, "nb_increasing": rises});
        json!({"start": start, "length": 2, "results": results})
    };
    assert_eq!(output.code, Some(0), "{context}\n{}", output.stderr);
    let expected = Value::from_iter((1..).zip(series.windows(2)).map(segment));
    assert_eq!(output.json(), expected, "{context}\n{}", output.stderr);
}

fn fixture(name: &str, options: &[&str]) -> Output {
    tsinv([&["eval", &format!("tests/fixtures/series/{name}")], &PROBE[..], options].concat())
}

#[test]
fn files_that_mislead_line_by_line_are_read_rightly() {
    let (load, none): (&[&str], &[&str]) = (&["--column", "load"], &[]);
    for (name, options, series, said) in [
        ("r-write-csv.csv", none, &[5, 7, 3][..], "3 values from the column `x`"),
        ("pandas-series.csv", none, &[5, 3, 1], "Line 1 is taken for the header"),
        ("average-footer.csv", none, &[1, 2, 6], "Left out line 5, below the values: `Average 3`"),
        ("source-footer.csv", none, &[1, 3, 2], "Left out line 6, below the values: `Source: grid"),
        ("units-row.csv", load, &[1, 3, 2], "Left out line 2, under the header: `UTC MW`"),
        ("array.json", none, &[1, 3, 2, 5, 4], "5 values from a JSON array"),
        ("year-header.csv", none, &[5, 7, 3], "from the column `2023`, lines 2 to 4"),
        ("year-header.csv", &["--header"], &[5, 7, 3], "from the column `2023`"),
        ("year-header.csv", &["--no-header"], &[2023, 5, 7, 3], "with no header, lines 1 to 4"),
        ("descending.csv", none, &[3, 2, 1], "warning: the times run backwards; give `--reverse`"),
        ("descending.csv", &["--reverse"], &[1, 2, 3], "lines 2 to 4, in reverse"),
        ("average-footer.csv", &["--lines", "3..5"], &[2, 6, 3], "lines 3 to 5"),
    ] {
        assert_reads(&fixture(name, options).says(said), series, name);
    }
    fixture("short-row.txt", &["--column", "temp"]).exits(2).says("line 3: it has only 2 of");
}

#[test]
fn no_row_is_lost_and_each_doubt_names_its_option() {
    for (name, options, series, said) in [
        ("regions.csv", "", &[5, 7, 3, 15][..], "warning: line 5 is read as a value"),
        ("quarters.csv", "", &[1, 2, 3, 6], "Read 4 values"),
        ("estimates.csv", "--column kwh", &[98, 23, 13, 89, 94, 70, 15, 73, 47, 55, 68], "Read 11"),
        ("elapsed.csv", "", &[4, 1, 8, 5], "Read 4 values"),
        ("blank-line.csv", "", &[1, 1, 1, 0], "warning: line 4 is blank"),
        ("hours-missing.csv", "", &[1, 1, 1, 0, 0, 0], "warning: line 4: by its label, rows are"),
        (
            "interleaved.csv",
            "--column volume",
            &[5, 0, 6, 0, 7, 0, 8, 0],
            "`--where`, as in `register=taken`",
        ),
        (
            "interleaved.csv",
            "--column volume --where register=taken --strict",
            &[5, 6, 7, 8],
            "Read 4",
        ),
        ("sentinel.txt", "--column 3", &[1, 4, -99, 9, 13], "give `--missing -99.99`"),
        ("comment-header.txt", "--column 4", &[1, 4, 2], "column 4, with no header"),
        ("booleans.csv", "", &[0, 1, 0, 1], "from the column `on`"),
        ("thousands.tsv", "", &[950, 1, 980], "warning: line 3: `1.020` may be a decimal"),
        ("thousands.tsv", "--decimal comma --strict", &[950, 1020, 980], "Read 3 values"),
        ("unfilled-end.csv", "", &[10, 14, 12], "from line 5 on, where no value is filled in"),
        ("nested.json", "--column v", &[1, 3, 2], "the field `out.hourly.v`"),
        ("day-per-row.csv", "--across", &[1, 4, 6, 5, 2, 3, 7, 8, 1, 5, 4, 2], "Read 12 values"),
    ] {
        let options: Vec<&str> = options.split_whitespace().collect();
        assert_reads(&fixture(name, &options).says(said), series, name);
    }
    fixture("day-per-row.csv", &[]).exits(2).says("`--across`");
    fixture("regions.csv", &["--strict"]).exits(2).says("`--strict` stops at this: line 5");
}

#[test]
fn gaps_are_closed_or_let_no_match_cross() {
    let eval = |name: &str, options: &str| {
        let path = format!("tests/fixtures/series/{name}");
        tsinv(["eval", &path, "--json"].into_iter().chain(options.split(' ')))
    };
    let on = "--values 0..1 --only nb_on,min_width_on";
    for (name, options, expected) in [
        ("gap.csv", "--only nb_peak,nb_valley --gaps skip", json!({"nb_peak": 2, "nb_valley": 1})),
        ("gap.csv", "--only nb_peak,nb_valley --gaps split", json!({"nb_peak": 2, "nb_valley": 0})),
        ("gap.csv", "--only min_width_zigzag --gaps split", json!({"min_width_zigzag": 8})),
        (
            "sentinel.txt",
            "--only nb_peak --column 3 --missing -99.99 --gaps skip",
            json!({"nb_peak": 0}),
        ),
        ("blank-line.csv", &format!("{on} --gaps skip"), json!({"nb_on": 1, "min_width_on": 3})),
        ("blank-line.csv", &format!("{on} --gaps split"), json!({"nb_on": 2, "min_width_on": 1})),
        (
            "hours-missing.csv",
            &format!("{on} --gaps split"),
            json!({"nb_on": 2, "min_width_on": 1}),
        ),
        (
            "spell.txt",
            "--only nb_on,sum_width_on --above 25",
            json!({"nb_on": 3, "sum_width_on": 8}),
        ),
    ] {
        assert_eq!(eval(name, options).exits(0).json(), expected, "{name} {options}");
    }
    let segment = |start| json!({"start": start, "length": 3, "results": {"nb_peak": 1}});
    for gaps in ["", " --gaps skip", " --gaps split"] {
        let output = eval("gap.csv", &format!("--only nb_peak --segments 3:4{gaps}"));
        assert_eq!(
            output.exits(0).json(),
            json!([segment(1), segment(5)]),
            "a gap keeps its place"
        );
    }
    eval("gap.csv", "--only nb_peak")
        .exits(2)
        .says("line 5: `N/A` stands for")
        .says("`--gaps skip`");
    eval("gap.csv", "--segments 4:4").exits(2).says("line 5: a segment has a gap; give `--gaps");
    eval("spell.txt", "--above 25 --values 0..5").exits(2).says("`--above` gives the values 0..1");
    let broken = eval("blank-line.csv", &format!("{on} --gaps split --rule min_width_on>=2"));
    broken.exits(1).says("line 5, value 3: `min_width_on >= 2` is broken");
}

/// The label of the row at an index, in some ways that labels are written.
const LABELS: [fn(usize) -> String; 8] = [
    |i| format!("2024-01-{:02}", i + 1),
    |i| format!("{:02}.03.2024", i + 1),
    |i| format!("2024-01-31T{i:02}:00:00Z"),
    |i| format!("1/5/2024 {}:30", i + 1),
    |i| format!("{i:02}:00"),
    |i| (i + 1).to_string(),
    |i| format!("Week {}", i + 1),
    |i| ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"][i % 7].into(),
];

fn pick<T: Copy>(random: &mut Rng, choices: &[T]) -> T {
    choices[random.usize(..choices.len())]
}

/// The rows of a table whose column `load` holds tenths of `series`, with units and summaries.
fn table(series: &[i64], mark: &str, random: &mut Rng) -> Vec<Vec<String>> {
    let tenths = |value: i64| format!("{:.1}", value as f64 / 10.0).replace('.', mark);
    let (label, has_temperature) = (pick(random, &LABELS), random.bool());
    let row = |label: &str, temperature: &str, load: &str| -> Vec<String> {
        let cells = [Some(label), has_temperature.then_some(temperature), Some(load)];
        cells.into_iter().flatten().map(String::from).collect()
    };
    let mut rows = vec![row(pick(random, &["time", "Zeitpunkt", ""]), "temp", "load")];
    if random.bool() {
        rows.push(row(pick(random, &["UTC", "", "[h]"]), "°C", pick(random, &["MW", "[kWh]"])));
    }
    for (index, &value) in series.iter().enumerate() {
        rows.push(row(&label(index), &tenths(random.i64(-50..300)), &tenths(value)));
    }
    for _ in 0..random.usize(..4) {
        let name = pick(random, &["Total", "Mittelwert", "moyenne", "合计", "Std. dev.", "Max"]);
        rows.push(row(name, pick(random, &["", "12"]), &tenths(random.i64(0..999))));
    }
    rows
}

/// A file with `series` in its column `load`.
fn file(series: &[i64], random: &mut Rng) -> String {
    let between = pick(random, &[",", ", ", ";", "\t", " | "]);
    let mark = if between.starts_with(',') { "." } else { pick(random, &[".", ","]) };
    let quote = pick(random, &["", "", "\""]);
    let is_markdown = between == " | ";
    let line = |cells: &Vec<String>| match is_markdown {
        true => format!("| {} |", cells.join(between)),
        false => format!("{quote}{}{quote}", cells.join(&format!("{quote}{between}{quote}"))),
    };
    let rows = table(series, mark, random);
    let mut lines: Vec<String> = rows.iter().map(line).collect();
    if is_markdown {
        lines.insert(1, format!("|{}", "--:|".repeat(rows[0].len())));
    }
    let above = pick(random, &["", "Demand 2024\n", "Demand, by hour\n\n", "# Meter: 17\n\n"]);
    let below = pick(random, &["", "\n", "\n\nSource: grid, 2024\n", "\n* provisional\n\n"]);
    let text = format!("{above}{}{below}", lines.join("\n"));
    text.replace('\n', pick(random, &["\n", "\r\n", "\r"]))
}

fn encoded(text: &str, random: &mut Rng) -> Vec<u8> {
    let text = format!("{}{text}", pick(random, &["", "\u{feff}"]));
    match random.usize(..4) {
        0 => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        1 => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        _ => text.into(),
    }
}

#[test]
fn one_series_reads_the_same_in_every_layout() {
    let (scratch, mut random) = (Scratch::new(), Rng::with_seed(16));
    for _ in 0..500 {
        let series: Vec<i64> = (0..random.usize(3..20)).map(|_| random.i64(-20..60)).collect();
        let text = file(&series, &mut random);
        let path = scratch.write("series.txt", encoded(&text, &mut random));
        let column = pick(&mut random, &["load", "LOAD"]);
        let output =
            tsinv([&["eval", path.to_str().unwrap(), "--column", column], &PROBE[..]].concat());
        assert_reads(&output, &series, &format!("{text:?}"));
        assert!(!output.stderr.contains("warning"), "{text:?}\n{}", output.stderr);
    }
}
