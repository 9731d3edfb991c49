//! `generate` in real units: near a given series, with bounds by segment, and on long series.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use crate::support::{Output, Scratch, tsinv};
use crate::truth::read;

/// An invented day of half-hourly demand, with two peaks and a little noise.
fn day() -> Vec<i64> {
    let mut random = fastrand::Rng::with_seed(26);
    let hump = |place: f64, top: f64| (-((place - top) / 6.0).powi(2)).exp();
    let smooth =
        |place: f64| 23_000.0 + 13_000.0 * hump(place, 20.0) + 11_000.0 * hump(place, 35.0);
    (0..48).map(|place| smooth(place.into()) as i64 + random.i64(-120..=120)).collect()
}

/// A folder with the file `near.csv`, and commands that may name its files as `@near.csv`.
struct Desk(Scratch);

impl Desk {
    fn with(reference: &[i64]) -> Self {
        let desk = Self(Scratch::new());
        desk.0.write("near.csv", reference.iter().map(|x| format!("{x}\n")).collect::<String>());
        desk
    }

    fn run(&self, line: &str) -> Output {
        let word = |word: &str| match word.strip_prefix('@') {
            Some(name) => self.0.path(name).display().to_string(),
            None => word.into(),
        };
        tsinv(line.split_whitespace().map(word))
    }

    fn series(&self, line: &str) -> Vec<Vec<i64>> {
        read(&self.run(&format!("generate --no-db --json {line}")).exits(0).json()["series"])
    }

    fn results(&self, series: &[i64], options: &str) -> Value {
        self.0.write("one.json", json!(series).to_string());
        self.run(&format!("eval @one.json --json {options}")).exits(0).json()
    }
}

fn roughness(series: &[i64]) -> i64 {
    series.windows(3).map(|x| (x[0] - 2 * x[1] + x[2]).abs()).sum()
}

#[test]
fn look_alikes_are_near_smooth_and_spread() {
    let (day, desk) = (day(), Desk::with(&day()));
    let (results, total, top) =
        (desk.results(&day, ""), day.iter().sum::<i64>(), *day.iter().max().unwrap());
    desk.0.write("day.json", results.to_string());
    // All 44 results leave this day only a few shapes, and most of those force a kink.
    for (distinct, count) in [("values", 30), ("shapes", 5)] {
        let line = format!(
            "--targets @day.json --near @near.csv --within 5% --rule step<=4000 total={total} \
             max_max_peak={}..{} --count {count} --distinct {distinct}",
            top - 300,
            top + 300
        );
        let all = desk.series(&line);
        assert_eq!((BTreeSet::from_iter(&all).len(), &all), (count, &desk.series(&line)));
        for series in &all {
            assert!(series.iter().zip(&day).all(|(x, near)| 20 * (x - near).abs() <= *near));
            assert!(series.iter().max().unwrap().abs_diff(top) <= 300);
            assert_eq!(series.iter().sum::<i64>(), total);
            let is_smooth = 2 * roughness(series) <= 3 * roughness(&day);
            assert!(is_smooth || distinct == "shapes", "{series:?} is rough");
        }
        all[..3].iter().for_each(|series| assert_eq!(desk.results(series, ""), results));
        for place in 0..day.len() {
            let values = BTreeSet::from_iter(all.iter().map(|series| series[place]));
            assert!(
                values.last().unwrap() - values.first().unwrap() > day[place] / 200,
                "{values:?}"
            );
        }
    }
}

#[test]
fn a_segment_bounds_or_fixes_its_values() {
    let desk = Desk::with(&[]);
    let segments = json!([
        {"start": 1, "length": 1, "values": [-7_000_000, -7_000_000]},
        {"start": 5, "length": 4, "values": [100, 200], "results": {"nb_peak": 1}},
    ]);
    desk.0.write("parts.json", segments.to_string());
    let line = "--length 12 --targets @parts.json --values -9000000..9000000 total=-5 --count 5";
    for series in desk.series(line) {
        assert_eq!((series[0], series.iter().sum()), (-7_000_000, -5));
        assert!(series[4..8].iter().all(|x| (100..=200).contains(x)));
    }
    desk.run("generate --no-db --targets @parts.json")
        .exits(2)
        .says("none for value 2; give --values");
    let clash = "  highest=..50\n  values=100.. on values 5 to 8\nThat is proved";
    desk.run(&format!("generate --no-db {line} highest=..50")).exits(1).says(clash);
}

#[test]
fn targets_outside_the_band_are_named() {
    let desk = Desk::with(&day());
    for (target, name) in [
        ("total=2000000..", "total"),
        ("max_max_peak=50000..60000", "max_max_peak"),
        ("max_max_peak=20000..25000", "max_max_peak"),
        ("nb_peak=0", "nb_peak"),
    ] {
        let line =
            format!("generate --no-db --json --near @near.csv --within 5% nb_steady=0 {target}");
        let answer = desk.run(&line).exits(1).json();
        assert_eq!(answer["conflict"], json!([{"constraint": name, "start": 1, "length": 48}]));
        assert_eq!((&answer["proved"], &answer["given"]["values"]), (&json!(true), &Value::Null));
    }
    let output = desk.run("generate --no-db --near @near.csv --within 10 --rule step<=5").exits(1);
    output.says("No series of length 48 within 10 of").says("obeys the values and the rules");
}

#[test]
fn a_reference_that_does_not_fit_is_refused_with_the_way_out() {
    let desk = Desk::with(&[5, 7, 900, 4]);
    desk.0.write("gap.csv", "hour,load\n1,5\n2,\n3,6\n4,8\n");
    for (line, reason, way_out) in [
        ("--near @near.csv --length 6", "has 4 values, but --length is 6", "leave out --length"),
        (
            "--near @near.csv --values 0..500",
            "line 3: value 3, 900, is not among",
            "widen --values",
        ),
        ("--near @gap.csv --column load", "line 3: value 2 is missing", "--gaps skip"),
        ("--near @near.csv --within -3", "not negative", "such as 300 or 5%"),
        ("--length 4 --within 3", "required", "--near"),
        ("--length 4 --column load", "required", "--near"),
        ("--length 4 total=3", "`total` cannot be a target", "--values LO..HI"),
    ] {
        desk.run(&format!("generate --no-db {line}")).exits(2).says(reason).says(way_out);
    }
    assert_eq!(desk.series("--near @gap.csv --column load --gaps skip --within 0"), [[5, 6, 8]]);
}

#[test]
fn the_plot_has_the_band_the_reference_and_each_series() {
    let desk = Desk::with(&day());
    desk.series("--near @near.csv --within 5% --count 7 --plot @days.svg");
    let svg = std::fs::read_to_string(desk.0.path("days.svg")).unwrap();
    let curves = svg.lines().filter(|line| line.matches(',').count() == 48).count();
    assert_eq!((curves, svg.matches("<polygon").count()), (8, 1));
    assert!(svg.contains("within 5%") && svg.contains("series 2 to 7"));
}

#[test]
fn long_series_under_rules_are_found() {
    let desk = Desk::with(&[]);
    for (length, targets, given) in [
        (
            8760,
            json!({"nb_peak": 365, "sum_width_on": 6000}),
            "--values 0..100 --rule step<=10 --rule min_width_on>=4",
        ),
        (
            672,
            json!({"nb_on": 7, "nb_peak": 7, "sum_width_peak": 300}),
            "--values 0..127 --rule step<=10 --rule max_width_peak<=60",
        ),
    ] {
        desk.0.write("targets.json", targets.to_string());
        let series = &desk.series(&format!("--length {length} --targets @targets.json {given}"))[0];
        let names = Vec::from_iter(targets.as_object().unwrap().keys().cloned()).join(",");
        assert_eq!(desk.results(series, &format!("{given} --only {names}")), targets);
    }
}

#[test]
fn targets_on_each_day_go_with_one_on_the_year() {
    let (desk, mut random) = (Desk::with(&[]), fastrand::Rng::with_seed(3));
    let runs = (0..).flat_map(|run| std::iter::repeat_n(run % 2, random.usize(3..12)));
    let year = Vec::from_iter(runs.take(8760));
    let given = "--values 0..1 --rule min_width_off>=3 --open end";
    let daily = format!("{given} --segments 24:24 --only nb_on,sum_width_on");
    let (days, whole) =
        (desk.results(&year, &daily), desk.results(&year, "--values 0..1 --only nb_on"));
    desk.0.write("days.json", days.to_string());
    let series = &desk.series(&format!("--targets @days.json nb_on={} {given}", whole["nb_on"]))[0];
    assert_eq!(
        (desk.results(series, &daily), desk.results(series, "--values 0..1 --only nb_on")),
        (days, whole)
    );
}
