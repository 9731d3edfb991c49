//! The evaluation in blocks, against matching by the definition.

use fastrand::Rng;
use tsinv_model::internal::{
    Aggregator, Definition, Feature, Function, Letter, Matcher, Measure, Pattern, Places, Range,
    signature_of,
};
use tsinv_solving::internal::evaluation::{Decimal, Mark, Outcome, Plan};

/// A random regular expression over `letters`.
fn expression(letters: &[&str], depth: u32, random: &mut Rng) -> String {
    let choice = if depth == 0 { 0 } else { random.usize(..7) };
    let mut part = || expression(letters, depth - 1, random);
    match choice {
        1 | 2 => format!("{}{}", part(), part()),
        3 => format!("({}|{})", part(), part()),
        4 => format!("({})+", part()),
        5 => format!("{}({})*{}", part(), part(), part()),
        _ => random.choice(letters).unwrap().to_string(),
    }
}

/// The values that each maximal match keeps in `stretch`, which starts at the place `first`.
fn kept<'a>(matcher: &Matcher, stretch: &'a [i64], first: usize) -> Vec<&'a [i64]> {
    let (language, extra) = (matcher.language(), usize::from(!matcher.reads_values()));
    let word: Vec<Letter> = if extra == 1 {
        signature_of(stretch)
    } else {
        stretch.iter().map(|&v| v as Letter).collect()
    };
    let (mut found, mut reached) = (Vec::new(), 0);
    for start in (0..word.len()).filter(|start| matcher.places().contains(first + start)) {
        let states = word[start..].iter().scan(0, |state, &letter| {
            *state = language.dfa.next(*state, letter)?;
            Some(*state)
        });
        let longest =
            (start + 1..).zip(states).filter(|&(_, state)| language.dfa.accepting(state)).last();
        if let Some((end, _)) = longest.filter(|&(end, _)| end > reached) {
            found.push(
                &stretch[start + language.before as usize..end + extra - language.after as usize],
            );
            reached = end;
        }
    }
    found
}

/// The result of `function` on `series`, where `None` is a gap. Its values count units of `10^unit`.
fn expected(
    function: &Function,
    series: &[Option<i64>],
    unit: i64,
    range: Option<Range>,
) -> Option<Decimal> {
    let (measure, mut features, mut first) = (function.measure().unwrap(), Vec::new(), 0);
    let all: Vec<i64> = series.iter().flatten().copied().collect();
    for stretch in series.split(Option::is_none) {
        let stretch: Vec<i64> = stretch.iter().flatten().copied().collect();
        let matches =
            function.matcher().map_or(Vec::new(), |matcher| kept(matcher, &stretch, first));
        features.extend(matches.into_iter().map(|values| measure.feature.of(values)));
        first += stretch.len() + 1;
    }
    features.extend(measure.pattern.is_none().then(|| measure.feature.of(&all)));
    match features.into_iter().reduce(|a, b| measure.aggregator.join(a, b)) {
        Some(units) if measure.feature.reads_values() => Some(decimal(units, unit)),
        result => result
            .or(measure.with_no_match(range).map(|line| line.at(all.len() as i64)))
            .map(Decimal::from),
    }
}

fn decimal(units: i64, unit: i64) -> Decimal {
    Decimal::parse(&format!("{units}e{unit}"), Mark::Point).unwrap()
}

/// Asserts that every measure of `pattern` is right on each of `all_series`, one after the other.
fn check(
    pattern: &Pattern,
    all_series: &[Vec<Option<i64>>],
    unit: i64,
    range: Option<Range>,
) -> usize {
    let measures =
        Measure::kinds().map(|(a, f): (Aggregator, Feature)| Measure::new(a, f, pattern.clone()));
    let measures = measures.chain(Measure::WHOLE.map(|(_, measure)| measure));
    let functions: Vec<Function> =
        measures.filter_map(|m| Function::new(Definition::Measure(m), range).ok()).collect();
    let plan = Plan::new(functions.clone(), range).unwrap();
    let mut evaluation = plan.start();
    for series in all_series {
        for value in series {
            match value {
                Some(value) => evaluation.read(decimal(*value, unit)).unwrap(),
                None => evaluation.cut(1),
            }
        }
        for (function, found) in functions.iter().zip(evaluation.finish()) {
            let expected = expected(function, series, unit, range);
            let expected =
                expected.map_or(Outcome::NoMatch, |value| Outcome::Number(value.to_string()));
            assert_eq!(found, expected, "{:?} on {series:?}", function.measure());
        }
    }
    functions.len()
}

#[test]
fn random_patterns_give_the_results_of_the_definition() {
    let (mut random, mut checked) = (Rng::with_seed(22), 0);
    for round in 0..240 {
        let reads_values = round % 3 == 0;
        let letters = if reads_values { ["0", "1", "2"] } else { ["<", "=", ">"] };
        let pattern = Pattern {
            regex: expression(&letters, 3, &mut random),
            before: random.u32(..2),
            after: random.u32(..3),
        };
        let places =
            Places::new(random.u32(1..5), random.bool().then(|| random.u32(1..4))).unwrap();
        let pattern = if round % 5 == 0 { pattern.at(places) } else { pattern };
        let (least, unit) = if reads_values { (0, 0) } else { (-1, -random.i64(0..3)) };
        let range = (unit == 0 && round % 2 == 0 || reads_values)
            .then(|| Range::new(least, least + 2).unwrap());
        // A series of 5,000 passes two ends of blocks.
        let series = [1, 2, 9, if round % 4 == 0 { 5000 } else { 40 }].map(|length| {
            let is_gap = |place: usize, random: &mut Rng| place > 0 && random.usize(..length) == 0;
            (0..length)
                .map(|place| (!is_gap(place, &mut random)).then(|| least + random.i64(0..3)))
                .collect()
        });
        checked += check(&pattern, &series, unit, range);
    }
    assert!(checked > 2500, "only {checked} measures were not refused");
}

#[test]
fn matches_that_span_many_blocks_keep_their_values() {
    let mut random = Rng::with_seed(23);
    // The climb starts in whole numbers, and only later needs two decimals.
    let climb =
        (0..4500).map(|place| if place < 2500 { 100 * place } else { 100 * place + 7 } - 99_000);
    let series: Vec<Option<i64>> =
        climb.chain((0..50).map(|_| random.i64(-500..500))).map(Some).collect();
    for (regex, before, after) in
        [("<(<|=)*(>|=)*>", 1, 1), ("<<<+>", 2, 2), ("<", 0, 0), ("<+=|<<", 0, 1)]
    {
        check(
            &Pattern { regex: regex.into(), before, after },
            std::slice::from_ref(&series),
            -2,
            None,
        );
    }
    // Each 1 is maximal unless a 2 comes.
    let waiting = Pattern { regex: "0.*2|1".into(), before: 0, after: 0 };
    let series =
        [0, 2].map(|last| (0..4200).map(|place| place % 2).chain([last, 1]).map(Some).collect());
    check(&waiting, &series, 0, Range::new(0, 2).ok());
}
