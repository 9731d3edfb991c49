//! At short lengths, the generator says what a look at every series says.

use std::collections::BTreeSet;
use std::ops::Range;

use fastrand::Rng;
use tsinv_model::{Constraint, Given};
use tsinv_solving::generate::{Conflict, Extent, Outcome, Reason, Request, Target};

use crate::support::{all_series, answer, catalogue, found, given, meets, results};

/// A few constraints, and their results on some segments of every allowed series.
struct World {
    constraints: Vec<Constraint>,
    given: Given,
    length: usize,
    /// Each is a constraint and a segment.
    questions: Vec<(usize, Range<usize>)>,
    /// For each series, the answer to each question.
    answers: Vec<Vec<i64>>,
    series: Vec<Vec<i64>>,
}

impl World {
    /// Three or four random constraints, each on one of `segments`.
    fn random(given: &Given, length: usize, segments: &[Range<usize>], random: &mut Rng) -> Self {
        let size = random.usize(3..=4);
        let constraints = random.choose_multiple(catalogue(given), size);
        let question = |place| (place, random.choice(segments).unwrap().clone());
        let questions: Vec<_> = (0..size).map(question).collect();
        let series = all_series(given, length);
        let answer = |series: &Vec<i64>| {
            let result = |(place, segment): &(usize, Range<usize>)| {
                constraints[*place].result_of(&series[segment.clone()]).unwrap()
            };
            questions.iter().map(result).collect()
        };
        let answers = series.iter().map(answer).collect();
        Self { constraints, given: given.clone(), length, questions, answers, series }
    }

    /// Targets that can each be met alone. Some are ranges.
    fn request(&self, random: &mut Rng) -> Request<'_> {
        let mut request = Request::new(&self.constraints, &self.given, self.length);
        for (place, segment) in self.questions.iter().cloned() {
            let reached: BTreeSet<i64> = self.answers.iter().map(|answer| answer[place]).collect();
            let least = random.choice(reached).unwrap();
            let slack = i64::from(random.u8(..4) == 0);
            request.targets.push(Target::new(place, segment, least..=least + slack));
        }
        request
    }

    /// The series that meet the `chosen` ones of `targets`.
    fn meeting(&self, targets: &[Target], chosen: &[usize]) -> Vec<&Vec<i64>> {
        let meets = |answer: &[i64]| chosen.iter().all(|&i| targets[i].range.contains(&answer[i]));
        let all = self.series.iter().zip(&self.answers);
        all.filter(|(_, answer)| meets(answer)).map(|(series, _)| series).collect()
    }

    fn check_conflict(&self, targets: &[Target], conflict: &Conflict) {
        assert!(self.meeting(targets, &conflict.targets).is_empty(), "{conflict:?} can be met");
        assert!(conflict.minimal);
        for dropped in 0..conflict.targets.len() {
            let mut fewer = conflict.targets.clone();
            fewer.remove(dropped);
            assert!(!self.meeting(targets, &fewer).is_empty(), "{conflict:?} is not minimal");
        }
        if let Some(Reason::Linear(invariant)) = &conflict.reason {
            let n = targets[conflict.targets[0]].places.len() as i64;
            for answer in &self.answers {
                let terms = invariant.results().iter().zip(&conflict.targets);
                let sum: i64 = terms.map(|(factor, &target)| factor * answer[target]).sum();
                let total = invariant.constant() + invariant.length() * n + sum;
                assert!(total >= 0, "{invariant:?} is false of {answer:?}");
            }
        }
    }
}

/// The lengths and segments are as long as enumeration allows.
fn worlds(random: &mut Rng) -> Vec<World> {
    let settings = [
        (Given::default(), 8),
        (given(1, &["min_width_on >= 2"]), 12),
        (given(2, &[]), 7),
        (given(3, &["step <= 1", "nb_zigzag = 0"]), 7),
    ];
    let mut worlds = Vec::new();
    for (given, length) in settings {
        let overlapping = [0..length - 2, 2..length];
        for _ in 0..5 {
            worlds.push(World::random(&given, length, std::slice::from_ref(&(0..length)), random));
            worlds.push(World::random(&given, length, &overlapping, random));
        }
    }
    worlds
}

#[test]
fn verdicts_and_conflicts_agree_with_enumeration() {
    let mut random = Rng::with_seed(14);
    let (mut possible, mut impossible, mut proved) = (0, 0, 0);
    for world in worlds(&mut random) {
        for _ in 0..15 {
            let request = world.request(&mut random);
            match answer(&request) {
                Outcome::Found(found) => {
                    assert!(meets(&request, &found.series[0]));
                    possible += 1;
                }
                Outcome::Impossible(conflict) => {
                    world.check_conflict(&request.targets, &conflict);
                    impossible += 1;
                    proved += usize::from(conflict.proved);
                }
                Outcome::Undecided => panic!("undecided with no deadline: {:?}", request.targets),
            }
        }
    }
    println!("{possible} possible, {impossible} impossible, {proved} of those proved");
    assert!(possible >= 100 && impossible >= 100, "{possible} and {impossible}");
    assert_eq!(proved, impossible);
}

#[test]
fn asked_for_too_many_it_gives_every_shape_once() {
    let mut random = Rng::with_seed(15);
    for world in worlds(&mut random) {
        let mut request = world.request(&mut random);
        let original = random.choice(&world.answers).unwrap();
        for (target, &result) in request.targets.iter_mut().zip(original) {
            target.range = result..=result;
        }
        request.count = world.series.len() + 1;
        let found = found(&request);

        let all: Vec<usize> = (0..request.targets.len()).collect();
        let shape = |series: &Vec<i64>| found.signature.word_of(series).unwrap();
        let expected: BTreeSet<_> =
            world.meeting(&request.targets, &all).into_iter().map(shape).collect();
        assert_eq!(found.series.iter().map(shape).collect::<BTreeSet<_>>(), expected);
        assert_eq!(found.series.len(), expected.len());
        assert_eq!(found.extent, Extent::All { proved: true });
    }
}

#[test]
fn eleven_values_on_of_21_allow_1_to_20_changes() {
    let assumed = given(1, &[]);
    let names = ["nb_decreasing", "nb_increasing", "sum_width_on"];
    let mut constraints = catalogue(&assumed);
    constraints.retain(|constraint| names.contains(&constraint.name()));
    let mut changes = BTreeSet::new();
    for (downs, ups) in (0..=12).flat_map(|downs| (0..=12).map(move |ups| (downs, ups))) {
        let mut request = Request::new(&constraints, &assumed, 21);
        for (place, result) in [downs, ups, 11].into_iter().enumerate() {
            request.targets.push(Target::new(place, 0..21, result..=result));
        }
        if let Outcome::Found(found) = answer(&request) {
            let all: Vec<&Constraint> = constraints.iter().collect();
            assert_eq!(results(&all, &found.series[0]), [downs, ups, 11]);
            changes.insert(downs + ups);
        }
    }
    assert_eq!(changes, (1..=20).collect());
}
