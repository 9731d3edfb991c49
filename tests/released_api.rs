//! A program written against the public items of 0.1.0. It must compile and pass unchanged with
//! every later release, so never edit it to suit a change.
//!
//! Each function is pinned to its signature, each struct with public fields is built by a literal,
//! and each exhaustive enum is matched with no wildcard.

#![allow(clippy::type_complexity, reason = "signatures are written out")]

use std::cmp::Ordering;
use std::error::Error;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::{Add, AddAssign, Index, IndexMut, Mul, Neg, Range, Sub};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::Path;
use std::process::ExitCode;

use serde::Serialize;
use serde::de::DeserializeOwned;
use tsinv::{Database, Named, command_line};
use tsinv_checker::{Checker, Claim, Reason, Rejection};
use tsinv_model::{
    Arc, Atom, Budget, Constraint, DIMENSION, Definition, DefinitionError, Description, Dfa,
    Exactness, Facet, Family, Feature, Formula, Invariant, Kind, Language, LengthCondition, Letter,
    Limit, LinearSet, MAX_RESULTS, MAX_STATES, MAX_STORED, Maximum, Notation, Numbering, Origin,
    Pattern, Query, Refutation, Register, RegisterAutomaton, Relation, Run, Signature, StateId,
    Step, Tally, Transition, Update, Vector, WeightedAutomaton, coarsest_partition, gcd, letter_of,
    parts, second_point_query, series_of, signature_of,
};
use tsinv_synthesis::{
    ALGORITHM_VERSION, Class, Enumeration, Hull, Job, LossAutomaton, Method, Mining, NoAutomaton,
    Phase, Prepared, Settings, Transducer, gap_automaton, loss_automaton, register_automaton,
    seed_transducer,
};

/// Each item has this type.
macro_rules! signatures {
    ($($item:expr => $type:ty;)*) => { $(const _: $type = $item;)* };
}

/// Each of the types has all the traits.
macro_rules! traits {
    ([$($bound:tt)*] $($type:ty),*) => {
        const _: fn() = || {
            fn has<T: $($bound)*>() {}
            $(has::<$type>();)*
        };
    };
}

type Weighted = WeightedAutomaton;

signatures! {
    MAX_RESULTS => usize;
    DIMENSION => usize;
    MAX_STATES => usize;
    MAX_STORED => u64;
    gcd => fn(i64, i64) -> i64;
    Vector => fn([i64; 5]) -> Vector;
    Vector::ZERO => Vector;
    Vector::LENGTH => Vector;
    Vector::unit(1) => Vector;
    Vector::new => fn(&[i64]) -> Vector;
    Vector::dot => fn(Vector, Vector) -> i64;
    Vector::checked_dot => fn(Vector, Vector) -> Option<i64>;
    Vector::cross => fn(Vector, Vector) -> Vector;
    Vector::content => fn(Vector) -> i64;
    Vector::primitive => fn(Vector) -> Vector;
    Vector::norm => fn(Vector) -> i64;
    Vector::embed => fn(Vector, &[usize]) -> Vector;
    Budget::new => fn(u64) -> Budget;
    Budget::for_automaton => fn() -> Budget;
    Budget::spend => fn(&mut Budget, usize) -> Result<(), Limit>;

    Signature::comparisons => fn() -> Signature;
    Signature::is_comparisons => fn(&Signature) -> bool;
    Signature::spell => fn(&Signature, &[u8]) -> String;
    letter_of => fn(Ordering) -> Letter;
    signature_of::<char> => fn(&[char]) -> Vec<Letter>;
    series_of => fn(&[Letter]) -> Vec<i64>;
    Feature::prefix => fn(Feature) -> &'static str;
    Pattern::language => fn(&Pattern) -> Result<Language, DefinitionError>;
    Language::fingerprint => fn(&Language, Feature) -> [u8; 32];
    Language::maximal_matches => fn(&Language, &[Letter]) -> Vec<Range<usize>>;
    Language::weighted => fn(&Language, Feature) -> Result<Weighted, Limit>;
    Dfa::states => fn(&Dfa) -> usize;
    Dfa::next => fn(&Dfa, StateId, Letter) -> Option<StateId>;
    Dfa::accepting => fn(&Dfa, StateId) -> bool;
    Dfa::accepts => fn(&Dfa, &[Letter]) -> bool;
    Constraint::new => fn(String, Definition) -> Result<Constraint, DefinitionError>;
    Constraint::name => fn(&Constraint) -> &str;
    Constraint::definition => fn(&Constraint) -> &Definition;
    Constraint::signature => fn(&Constraint) -> &Signature;
    Constraint::language => fn(&Constraint) -> Option<(Feature, &Language)>;
    Constraint::automaton => fn(&Constraint) -> &Weighted;
    Constraint::fingerprint => fn(&Constraint) -> [u8; 32];

    Numbering::id => fn(&mut Numbering<char>, char) -> Result<usize, Limit>;
    Numbering::visit => fn(&mut Numbering<char>) -> Option<(StateId, char)>;
    Weighted::states => fn(&Weighted) -> Range<StateId>;
    Weighted::initial => fn(&Weighted) -> &[(StateId, Vector)];
    Weighted::accepting => fn(&Weighted, StateId) -> Option<Vector>;
    Weighted::arcs => fn(&Weighted) -> &[Arc];
    Weighted::leaving => fn(&Weighted, StateId) -> &[Arc];
    Weighted::product => fn(&[&Weighted]) -> Result<Weighted, Limit>;
    Weighted::reduced => fn(&Weighted) -> Result<Weighted, Limit>;
    Weighted::distances => fn(&Weighted, Vector) -> Result<Vec<i64>, Vector>;
    Weighted::least => fn(&Weighted, Vector, &[i64]) -> Option<i64>;
    Weighted::same_function => fn(&Weighted, &Weighted) -> Result<bool, Limit>;
    Weighted::successors => fn(&Weighted, &[StateId], Letter) -> Vec<StateId>;
    Weighted::evaluate => fn(&Weighted, &[Letter]) -> Option<Vector>;
    Run::new => fn(&'static Weighted) -> Run<'static>;
    Run::step => fn(&mut Run<'static>, Letter);
    Run::point => fn(&Run<'static>) -> Option<Vector>;
    Update::sum => fn(usize, &[usize], i64) -> Update;
    RegisterAutomaton::main => fn(&RegisterAutomaton) -> usize;
    RegisterAutomaton::leaving => fn(&RegisterAutomaton) -> Vec<Vec<&Transition>>;
    RegisterAutomaton::run => fn(&RegisterAutomaton, &[Letter]) -> Option<Vec<i64>>;
    RegisterAutomaton::check_incremental => fn(&RegisterAutomaton) -> Result<(), DefinitionError>;
    RegisterAutomaton::weighted => fn(&RegisterAutomaton) -> Result<Weighted, Limit>;

    Relation::holds => fn(Relation, i64) -> bool;
    Relation::negated => fn(Relation) -> Relation;
    Relation::modulus => fn(Relation) -> Option<i64>;
    Relation::constant => fn(Relation) -> i64;
    Atom::TRUE => Atom;
    Atom::FALSE => Atom;
    Atom::new => fn(Vector, Relation) -> Atom;
    Atom::at_least => fn(Vector, i64) -> Atom;
    Atom::at_most => fn(Vector, i64) -> Atom;
    Atom::equal => fn(Vector, i64) -> Atom;
    Atom::congruent => fn(Vector, i64, i64) -> Atom;
    Atom::form => fn(Atom) -> Vector;
    Atom::relation => fn(Atom) -> Relation;
    Atom::holds => fn(Atom, Vector) -> bool;
    Atom::negated => fn(Atom) -> Atom;
    Atom::as_lower_bound => fn(Atom) -> Option<(Vector, i64)>;
    Atom::embed => fn(Atom, &[usize]) -> Atom;
    Kind::name => fn(Kind) -> &'static str;
    Formula::new => fn(Vec<Atom>) -> Formula;
    Formula::implication => fn(&[Atom], Atom) -> Formula;
    Formula::atoms => fn(&Formula) -> &[Atom];
    Formula::guards => fn(&Formula) -> &[Atom];
    Formula::conclusion => fn(&Formula) -> Atom;
    Formula::excludes => fn(&Formula, Vector) -> bool;
    Formula::kind => fn(&Formula) -> Kind;
    Formula::embed => fn(&Formula, &[usize]) -> Formula;
    Formula::id::<String> => fn(&Formula, &[String]) -> String;
    Formula::line => fn(&Formula) -> Option<Atom>;
    Notation::minizinc => fn() -> Notation;
    Notation::mathematical => fn() -> Notation;
    Notation::with_names => fn(Notation, Vec<String>) -> Notation;
    Notation::sum => fn(&Notation, Vector, i64) -> String;
    Notation::atom => fn(&Notation, Atom) -> String;
    Notation::formula => fn(&Notation, &Formula) -> String;
    Query::new => fn(usize) -> Query<'static>;
    Query::require => fn(Query<'static>, &[Atom]) -> Query<'static>;
    Query::forbid => fn(Query<'static>, &'static [Vec<Atom>]) -> Query<'static>;
    Query::implies => fn(usize, &'static [Formula], &Formula, &mut Budget) -> Result<bool, Limit>;
    Query::any_point => fn(&Query<'static>, &mut Budget) -> Result<Option<Vector>, Limit>;
    Query::short_points => fn(&Query<'static>, usize, &mut Budget) -> Result<Vec<Vector>, Limit>;
    Query::shortest_point => fn(&Query<'static>, &mut Budget) -> Result<Option<Vector>, Limit>;

    parts => fn(usize) -> Vec<Vec<usize>>;
    Step::rule => fn(&Step) -> &'static str;
    Maximum::at => fn(&Maximum, i64) -> Option<i64>;
    Maximum::closed_form => fn(&Maximum) -> Option<(i64, i64, i64, i64)>;
    Maximum::text => fn(&Maximum) -> String;
    LinearSet::atoms => fn(&LinearSet) -> Option<Vec<Atom>>;
    LinearSet::counts => fn(&LinearSet, Vector) -> Option<Vec<usize>>;
    LinearSet::lengths => fn(&LinearSet) -> Vec<Atom>;
    LinearSet::above => fn(&LinearSet) -> Atom;
    LinearSet::embed => fn(&LinearSet, &[usize]) -> LinearSet;
    Family::word_for => fn(&Family, Vector) -> Option<Vec<Letter>>;
    LengthCondition::holds => fn(&LengthCondition, u32) -> bool;
    LengthCondition::classes => fn(&LengthCondition) -> Vec<Vec<Atom>>;
    LengthCondition::text => fn(&LengthCondition, &Notation) -> String;
    Facet::condition => fn(&Facet) -> Option<&LengthCondition>;
    second_point_query => fn(&Formula, &'static [Formula]) -> Option<(Vec<Atom>, Vec<Vec<Atom>>)>;

    ALGORITHM_VERSION => u32;
    [0u8; 32] => Class;
    Settings::check => fn(&Settings) -> Result<(), (&'static str, String)>;
    Prepared::new => fn(Constraint, &Settings) -> Prepared;
    Prepared::constraint => fn(&Prepared) -> &Constraint;
    Job::new => fn(&[&'static Prepared], &[Formula]) -> Job<'static>;
    Job::class => fn(&Job<'static>) -> Class;
    Job::solve => fn(&Job<'static>, &Settings) -> Result<Description, Limit>;
    Job::orient => fn(&Job<'static>, Description) -> Description;
    Enumeration::new => fn(&Weighted, usize, usize, usize) -> Result<Enumeration, Limit>;
    Enumeration::last => fn(&Enumeration) -> usize;
    Enumeration::contains => fn(&Enumeration, Vector) -> bool;
    Enumeration::hull => fn(&Enumeration, usize) -> Hull;
    Hull::new => fn(Vec<[i64; 2]>) -> Hull;
    Phase::name => fn(Phase) -> &'static str;
    seed_transducer => fn(&Constraint) -> Result<Transducer, NoAutomaton>;
    register_automaton => fn(&Constraint) -> Result<RegisterAutomaton, NoAutomaton>;
    loss_automaton => fn(&Constraint) -> Result<LossAutomaton, NoAutomaton>;
    gap_automaton => fn(&Constraint, u32) -> Result<Dfa, NoAutomaton>;

    Checker::check => fn(&Checker, &[&Constraint], &[Formula], &Description) -> Result<(), Rejection>;

    command_line => fn(Vec<String>) -> ExitCode;
    Named::constraint => fn(&Named) -> anyhow::Result<Constraint>;
    Named::signature => fn(&Named) -> Signature;
    Database::open => fn(&Path) -> anyhow::Result<Database>;
    Database::path => fn(&Database) -> &Path;
    Database::settings => fn(&Database) -> &Settings;
    Database::arity => fn(&Database) -> usize;
    Database::definitions => fn(&Database) -> &[Named];
    Database::constraint => fn(&Database, &str) -> anyhow::Result<Constraint>;
    Database::description => fn(&Database, &[String]) -> anyhow::Result<Description>;
    Database::known => fn(&Database, &[Named]) -> anyhow::Result<Vec<Formula>>;
    Database::require_finished => fn(&Database) -> anyhow::Result<()>;
}

// The variants of the enums that are not exhaustive, with their fields.
signatures! {
    |text, column, problem| DefinitionError::Syntax { text, column, problem }
        => fn(String, usize, String) -> DefinitionError;
    |shortest, before, after, width| DefinitionError::NegativeWidth { shortest, before, after, width }
        => fn(usize, u32, u32, i64) -> DefinitionError;
    |index, name, problem| DefinitionError::Transition { index, name, problem }
        => fn(usize, String, String) -> DefinitionError;
    DefinitionError::MatchesEmptyWord => DefinitionError;
    DefinitionError::Malformed => fn(String) -> DefinitionError;
    DefinitionError::TooLarge => fn(Limit) -> DefinitionError;
    [NoAutomaton::NotAPattern, NoAutomaton::NoTransducer] => [NoAutomaton; 2];
    [NoAutomaton::NotHomogeneous, NoAutomaton::IrregularMaximum] => [NoAutomaton; 2];
    NoAutomaton::TooLarge => fn(Limit) -> NoAutomaton;
    [Claim::Job, Claim::Exactness, Claim::Maximum] => [Claim; 3];
    |invariant, step| Claim::Invariant { invariant, step } => fn(String, usize) -> Claim;
    Claim::Family => fn(usize) -> Claim;
    [Claim::Facet, Claim::Refutation] => [fn(String) -> Claim; 2];
    [Reason::NoSuchAtom, Reason::NegativeCycle, Reason::SeriesRemain] => [Reason; 3];
    [Reason::NotAccepted, Reason::WrongWeight, Reason::NoCounterExample] => [Reason; 3];
    Reason::UnknownRule => fn(u32) -> Reason;
    [Reason::MissingLemma, Reason::CircularLemma] => [fn(Formula) -> Reason; 2];
    [Reason::NotImplied, Reason::Uncovered, Reason::AboveMaximum] => [fn(Vector) -> Reason; 3];
    [Reason::OffTheLine, Reason::Excluded] => [fn(Vector) -> Reason; 2];
    [Reason::NoTwoPoints, Reason::TwoPoints] => [fn(i64) -> Reason; 2];
    Reason::Malformed => fn(&'static str) -> Reason;
    Reason::Limit => fn(Limit) -> Reason;
}

traits!([Copy + Debug + Ord + Hash] Vector, Atom, Relation, Kind, Feature, Arc);
traits!([Copy + Debug + Eq + Hash] Method, Mining, Settings, Phase);
traits!([Copy + Debug + Eq] Limit, Exactness, Tally, Origin);
traits!([Clone + Debug + Ord + Hash] Formula, LinearSet, Dfa, Language);
traits!([Clone + Debug + Eq + Hash] Signature, Register, Update, Transition, RegisterAutomaton);
traits!([Clone + Debug + Eq + Hash] Weighted);
traits!([Clone + Debug + Eq] Pattern, Definition, Description, Invariant, Refutation, Step, Facet);
traits!([Clone + Debug + Eq] Family, Maximum, LengthCondition, Hull, Transducer, LossAutomaton);
traits!([Clone + Debug + Eq] Claim, Reason, Named);
traits!([Clone + Debug] Constraint, Budget, Notation, Query<'_>, Run<'_>, Enumeration);
traits!([Clone + Eq + Error + Send + Sync] Limit, DefinitionError, NoAutomaton, Rejection);
traits!([Default] Vector, Description, Exactness, Tally, Mining, Settings, Checker, Numbering<u8>);
traits!([Serialize + DeserializeOwned] Vector, Atom, Relation, Formula, Signature, Feature, Pattern);
traits!([Serialize + DeserializeOwned] Register, Update, Transition, RegisterAutomaton, Definition);
traits!([Serialize + DeserializeOwned] Description, Invariant, Origin, Exactness, Refutation, Tally);
traits!([Serialize + DeserializeOwned] Step, Facet, LengthCondition, Family, LinearSet, Maximum);
traits!([Serialize + DeserializeOwned] Method, Mining, Settings, Named);
traits!([Debug + Send + Sync + UnwindSafe + RefUnwindSafe] Constraint, Prepared, Job<'_>, Checker);
traits!([Clone + Send + Sync] Database);
traits!([Display] Atom, Formula);
traits!([Ord] Origin);
traits!([AddAssign] Tally);
traits!([From<Limit>] DefinitionError, NoAutomaton, Reason);
traits!([From<Vec<Atom>> + AsRef<[Atom]>] Formula);
traits!([TryFrom<(Vector, Relation), Error = String> + Into<(Vector, Relation)>] Atom);
traits!([TryFrom<[i64; 5], Error = String> + Index<usize, Output = i64> + IndexMut<usize>] Vector);
traits!([Add<Output = Vector> + Sub<Output = Vector> + Neg<Output = Vector>] Vector);
traits!([Mul<i64, Output = Vector>] Vector);

// Each exhaustive enum, with the types of its fields.
signatures! {
    |limit| match limit {
        Limit::States(size) | Limit::Memory(size) | Limit::Length(size) => (size, 0),
        Limit::Steps(steps) => (0, steps),
        Limit::Overflow => (0, 0),
    } => fn(Limit) -> (usize, u64);
    |relation| match relation {
        Relation::AtLeast(c) | Relation::AtMost(c) | Relation::Equal(c) | Relation::NotEqual(c) => c,
        Relation::Congruent { modulus, residue } | Relation::Incongruent { modulus, residue } => {
            modulus + residue
        }
    } => fn(Relation) -> i64;
    |step| match step {
        Step::Slack(form) => (form, 0, Vec::new(), 0),
        Step::Residue(form, number) | Step::Consequence(form, number) => (form, number, Vec::new(), 0),
        Step::Lemmas(lemmas) => (Vector::ZERO, 0, lemmas, 0),
        Step::Unknown(rule) => (Vector::ZERO, 0, Vec::new(), rule),
    } => fn(Step) -> (Vector, i64, Vec<Formula>, u32);
    |facet| match facet {
        Facet::NotApplicable | Facet::NotProved => (0, false, Vec::new()),
        Facet::Never { first } => (first, false, Vec::new()),
        Facet::Proved { condition, only_then, points } => (condition.first, only_then, points),
    } => fn(Facet) -> (u32, bool, Vec<[LinearSet; 2]>);
    |exactness| match exactness {
        Exactness::Sound | Exactness::Complete => (Vector::ZERO, 0),
        Exactness::Inexact(point) => (point, 0),
        Exactness::UpTo(length) => (Vector::ZERO, length),
    } => fn(Exactness) -> (Vector, u32);
    |definition| match definition {
        Definition::Pattern(Feature::Count | Feature::Width, pattern) => (Some(pattern), None),
        Definition::Automaton(automaton) => (None, Some(automaton)),
    } => fn(Definition) -> (Option<Pattern>, Option<RegisterAutomaton>);
    |(Origin::Maximum | Origin::Linear | Origin::Mined | Origin::Completed)| () => fn(Origin);
    |(Kind::Linear | Kind::Conditional | Kind::NonLinear)| () => fn(Kind);
    |(Method::Exact | Method::Paper)| () => fn(Method);
    |phase| match phase {
        Phase::Found | Phase::FoundEnd | Phase::In | Phase::MaybeBefore | Phase::MaybeAfter => true,
        Phase::Out | Phase::OutReset | Phase::OutAfter => false,
    } => fn(Phase) -> bool;
}

fn peaks() -> Named {
    let pattern = Pattern { regex: "<(<|=)*(>|=)*>".to_string(), before: 1u32, after: 1u32 };
    Named { name: "nb_peak".to_string(), definition: Definition::Pattern(Feature::Count, pattern) }
}

fn settings() -> Settings {
    let mining =
        Mining { atoms: 3u32, constant: 5u32, modulus: 2u32, gap: 1u32, coefficient: 2u32 };
    Settings {
        lengths: [7u32, 12],
        method: Method::Exact,
        mining,
        complete: true,
        budget: 200_000_000u64,
    }
}

#[test]
fn a_description_is_written_by_hand_and_checked() {
    let slack = Vector::new(&[1, -2]);
    let formula = Formula::implication(&[], Atom::at_least(slack, 1));
    let (origin, facet) = (Origin::Linear, Facet::NotApplicable);
    let invariant = Invariant { formula, origin, proof: vec![Step::Slack(slack)], facet };
    let periods = vec![Vector::LENGTH, Vector([2, 1, 0, 0, 0])];
    let points = LinearSet { base: Vector::LENGTH, periods };
    let family = Family { pieces: vec![vec![], vec![1], vec![], vec![0, 2], vec![]], points };
    let ray = |n| LinearSet { base: Vector::LENGTH * n, periods: vec![Vector::new(&[2, 1])] };
    let no_peak = Formula::from(vec![Atom::at_least(Vector::unit(1), 1)]);
    let zero = 0u64;
    let mut description = Description {
        invariants: vec![invariant],
        maximum: Some(Maximum { pieces: vec![ray(1), ray(2)] }),
        families: vec![family],
        exactness: Exactness::Complete,
        refutations: vec![Refutation { formula: no_peak, word: vec![0, 2] }],
        tally: Tally {
            feasible: zero,
            holes: zero,
            holes_excluded: zero,
            mined: zero,
            proved: zero,
            refuted: zero,
            unknown: zero,
        },
    };
    let constraint = peaks().constraint().unwrap();
    assert_eq!(Checker::default().check(&[&constraint], &[], &description), Ok(()));

    description.families[0].points.base[1] = 1;
    let expected = Rejection { claim: Claim::Family(1), reason: Reason::WrongWeight };
    assert_eq!(Checker::default().check(&[&constraint], &[], &description), Err(expected));
    assert!(LengthCondition { first: 3u32, modulus: 2u32, residues: vec![1u32] }.holds(5));
}

#[test]
fn automata_are_built_by_hand() {
    let signature = Signature { alphabet: vec!["a".to_string()], arity: 1u8 };
    let updates = vec![Update { constant: 2i64, coefficients: vec![1i64] }];
    let registers = RegisterAutomaton {
        signature,
        states: vec!["s".to_string()],
        initial: 0,
        accepting: vec![true],
        registers: vec![Register { name: "R".to_string(), initial: 0i64 }],
        transitions: vec![Transition { from: 0, letter: 0, to: 0, updates }],
    };
    assert_eq!(registers.weighted().unwrap().evaluate(&[0, 0]), Some(Vector::new(&[2, 4])));

    let weight = Vector::LENGTH;
    let looping = Weighted::build([('s', weight)], |state, arcs| {
        arcs.push((0, state, weight));
        Ok(Some(Vector::ZERO))
    });
    assert_eq!(looping.unwrap().arcs(), [Arc { from: 0, letter: 0, to: 0, weight }]);
    assert_eq!(Vector::unit(2).support().next_back(), Some(2));

    let step = |&rises: &u8, letter| Ok(if letter == 0 { (rises + 1).min(2) } else { 2 });
    let one_rise = Dfa::build(3, 0u8, step, |&rises| rises == 1).unwrap();
    let language = Language { dfa: one_rise, before: 0u32, after: 0u32 };
    assert_eq!(language.maximal_matches(&[0, 1, 0]), [0..1, 2..3]);
    assert_eq!(coarsest_partition(3, |state, _| state % 2), Ok(vec![0, 1, 0]));
}

#[test]
fn a_job_is_solved_and_its_automata_are_taken_apart() {
    assert_eq!(settings(), Settings::default());
    let prepared = Prepared::new(peaks().constraint().unwrap(), &settings());
    let job = Job::new(&[&prepared], &[]);
    let description = job.orient(job.solve(&settings()).unwrap());
    assert_eq!(description.invariants[0].formula.to_string(), "2*R1 <= n - 1");

    let constraint = prepared.constraint();
    let Transducer { transitions } = seed_transducer(constraint).unwrap();
    let _: &Vec<[(StateId, Phase); 3]> = &transitions;
    let LossAutomaton { automaton, regrets } = loss_automaton(constraint).unwrap();
    assert_eq!(regrets.iter().max(), Some(&1i64));
    assert_eq!(automaton.states.len(), 4);
    let table = Enumeration::new(constraint.automaton(), 1, 1, 3).unwrap();
    assert_eq!(table.points(3).last(), Some(Vector::new(&[3, 1])));
    let segment = vec![[0, 0], [2, 0]];
    let hull = Hull { feasible: segment.clone(), corners: segment.clone(), holes: vec![[1, 0]] };
    assert_eq!(Hull::new(segment), hull);
}

#[test]
fn a_database_is_built_and_read() {
    let db = concat!(env!("CARGO_TARGET_TMPDIR"), "/released_api");
    let _ = std::fs::remove_dir_all(db);
    let exit = command_line(["tsinv", "run", "--only", "nb_peak,nb_valley", "--db", db]);
    assert_eq!(exit, ExitCode::SUCCESS);
    let mut jobs = Vec::new();
    let visit = |names: &[&str], description: Description| {
        jobs.push((names.join(" "), description.invariants.len()));
        Ok(())
    };
    Database::open(Path::new(db)).unwrap().for_each(visit).unwrap();
    assert!(jobs.contains(&("nb_peak nb_valley".to_string(), 3)), "{jobs:?}");
}
