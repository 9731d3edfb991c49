//! A program written against the public items that 0.2.0 added to those of 0.1.0, which
//! `released_api.rs` holds. It must compile and pass unchanged with every later release, so never
//! edit it to suit a change.
//!
//! Each function is pinned to its signature, each public field to its type, and each exhaustive
//! enum is matched with no wildcard.

#![allow(clippy::type_complexity, reason = "signatures are written out")]

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::error::Error;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::{Range, RangeInclusive};
use std::path::Path;
use std::str::FromStr;
use std::time::Instant;

use serde::Serialize;
use serde::de::DeserializeOwned;
use tsinv::{Database, Named};
use tsinv_checker::suffixes::{
    Bound, Class, Flaw, Least, Passage, check_bound, check_costs, check_ways,
};
use tsinv_checker::{Checker, Reason};
use tsinv_model::{
    Atom, Breach, Budget, Constraint, Datum, Definition, DefinitionError, Description, Dfa,
    Feature, Floor, Formula, Given, Lengths, Letter, Limit, MAX_BOUND, MAX_VALUES, Match, Matcher,
    Notation, Pattern, Product, Relation, Rule, Scanner, SeriesRun, Signature, StateId, Sweep,
    Update, Values, Vector, Watch, WeightedAutomaton, Widths, parts, signature_of,
};
use tsinv_solving::example::{picture, tiny};
use tsinv_solving::generate::{
    self, Conflict, Extent, Found, GenerateError, Invariants, MAX_OUTPUT, Outcome, Progress,
    Request, Target,
};
use tsinv_solving::joint::{Joint, JointArc, LinearInvariant};
use tsinv_solving::linear::{
    Condition, LinearModel, ModelError, Row, Sense, Test, Variable, VariableId,
};
use tsinv_solving::machine::{Machine, Move, State, Sum};
use tsinv_solving::suffixes::{Balance, Group, Ledger, Members, Plan};
use tsinv_synthesis::{
    Intersection, Job, JobError, NoAutomaton, Prepared, Settings, Shortfall, Solution,
    intersection_automaton,
};

/// Each item has this type.
macro_rules! signatures {
    ($($item:expr => $type:ty;)*) => { $(const _: $type = $item;)* };
}

/// Each struct has these public fields, of these types.
macro_rules! fields {
    ($($owner:ty { $($field:ident: $type:ty),* })*) => {
        $(const _: fn($owner) = |owner| { $(let _: $type = owner.$field;)* };)*
    };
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
type Defined<T> = Result<T, DefinitionError>;

// The model.
signatures! {
    MAX_VALUES => usize;
    MAX_BOUND => u32;
    Budget::check => fn(&Budget) -> Result<(), Limit>;
    Budget::share => fn(&mut Budget, u64, fn(&mut Budget) -> char) -> char;
    Signature::orders => fn(&Signature) -> Option<Vec<Ordering>>;
    Signature::values => fn(&Signature) -> Option<Vec<i64>>;
    Signature::word_of => fn(&Signature, &[i64]) -> Option<Vec<Letter>>;
    Definition::signature => fn(&Definition, Option<Values>) -> Defined<Signature>;
    DefinitionError::NeedsValues => DefinitionError;
    Constraint::under => fn(String, Definition, &Given) -> Defined<Constraint>;
    Constraint::given => fn(&Constraint) -> &Given;
    Constraint::matcher => fn(&Constraint) -> Option<(Feature, &Matcher)>;
    Constraint::unrestricted => fn(&Constraint) -> (&Signature, &Weighted);
    Constraint::result_of => fn(&Constraint, &[i64]) -> Option<i64>;
    Constraint::definition_fingerprint => fn(&Constraint) -> [u8; 32];

    Pattern::reads_values => fn(&Pattern) -> bool;
    Pattern::matcher => fn(&Pattern, Option<Values>) -> Defined<Matcher>;
    Matcher::reads_values => fn(&Matcher) -> bool;
    Matcher::matches => fn(&Matcher, &[i64]) -> Vec<Match>;
    Datum::new => fn(Option<Ordering>, Option<i64>) -> Datum;
    Datum::on_line => fn(Datum, u64) -> Datum;
    Datum::as_first => fn(Datum) -> Datum;
    Scanner::new => fn(&'static Matcher) -> Scanner<'static>;
    Scanner::read => fn(&mut Scanner<'static>, Datum);
    Scanner::finish => fn(Scanner<'static>) -> Widths;
    Dfa::letters => fn(&Dfa) -> usize;
    Dfa::intersection => fn(&Dfa, &Dfa) -> Result<Dfa, Limit>;
    Dfa::fingerprint => fn(&Dfa) -> [u8; 32];

    Values::new => fn(i64, i64) -> Defined<Values>;
    [Values::least, Values::greatest] => [fn(Values) -> i64; 2];
    Values::count => fn(Values) -> usize;
    Values::letter => fn(Values, i64) -> Option<Letter>;
    Values::signature => fn(Values) -> Signature;
    [Values::off, Values::on] => [fn(Values) -> Pattern; 2];
    Rule::parse => fn(&str, fn(&str) -> Result<Pattern, String>) -> Defined<Rule>;
    Rule::pattern => fn(&Rule) -> Option<(&str, &Pattern)>;
    |name, pattern, bound| Rule::MaxWidth { name, pattern, bound } => fn(String, Pattern, u32) -> Rule;
    |name, pattern, bound| Rule::MinWidth { name, pattern, bound } => fn(String, Pattern, u32) -> Rule;
    |name, pattern| Rule::NoMatch { name, pattern } => fn(String, Pattern) -> Rule;
    |bound| Rule::Step { bound } => fn(u32) -> Rule;
    Given::new => fn(Option<Values>, Vec<Rule>) -> Defined<Given>;
    Given::values => fn(&Given) -> Option<Values>;
    Given::rules => fn(&Given) -> &[Rule];
    [Given::assumes_nothing, Given::reads_values] => [fn(&Given) -> bool; 2];
    Given::fingerprint => fn(&Given) -> [u8; 32];
    Given::allowed_comparisons => fn(&Given) -> Result<Option<&Dfa>, Limit>;
    Given::allowed_series => fn(&Given) -> Result<Option<&Dfa>, Limit>;
    Given::allowed_words => for<'a> fn(&'a Given, &Signature) -> Result<Option<&'a Dfa>, Limit>;
    Given::common_to => for<'a> fn(&[&'a Constraint]) -> Defined<(&'a Given, Signature)>;
    Given::signature => fn(&Given, &[&Definition]) -> Defined<Signature>;
    Given::series => fn(&Given, &Signature, &[Letter]) -> Option<Vec<i64>>;
    Given::lengths => fn(&Given) -> Result<Lengths, Limit>;
    Given::watch => fn(&Given) -> Watch<'_>;
    Given::breach => fn(&Given, &[i64]) -> Option<Breach>;
    Lengths::contains => fn(&Lengths, usize) -> bool;
    [Lengths::is_all, Lengths::is_empty] => [fn(&Lengths) -> bool; 2];
    Watch::read => fn(&mut Watch<'static>, Datum);
    Watch::finish => fn(Watch<'static>) -> Option<Breach>;
    Product::of => fn(&[&Constraint]) -> Defined<Product>;
    Product::signature => fn(&Product) -> &Signature;
    Product::factors => fn(&Product) -> &[Weighted];
    Product::allowed => fn(&Product) -> Option<&Dfa>;
    Product::automaton => fn(&Product) -> Result<Weighted, Limit>;

    Weighted::exact_product => fn(&[&Weighted], Option<&Dfa>) -> Result<Weighted, Limit>;
    Weighted::within => fn(&Weighted, &Dfa) -> Result<Weighted, Limit>;
    Weighted::words => fn(&Weighted, usize) -> Result<Dfa, Limit>;
    Update::apply => fn(&Update, &[i64]) -> i64;
    SeriesRun::new => fn(&'static Weighted, &Signature) -> Option<SeriesRun<'static>>;
    SeriesRun::with_codes => fn(&'static Weighted, Vec<i64>) -> SeriesRun<'static>;
    SeriesRun::read => fn(&mut SeriesRun<'static>, Datum);
    SeriesRun::point => fn(&SeriesRun<'static>) -> Option<Vector>;

    Floor::replacing => fn(usize, &[&Formula], &[&Formula], &mut Budget) -> Option<(Floor, Vec<usize>)>;
    Floor::formulas => fn(&Floor) -> Vec<Formula>;
    Floor::text => fn(&Floor, &Notation) -> String;
    Sweep::new => fn(usize, &[Atom], &mut Budget) -> Result<Sweep, Limit>;
    Sweep::next_point => fn(&mut Sweep, &mut Budget) -> Result<Option<Vector>, Limit>;
    Sweep::remove => fn(&mut Sweep, &[Atom], Vector, &mut Budget) -> Result<(), Limit>;
    Sweep::up_to => fn(&Sweep, i64, &mut Budget) -> Result<Sweep, Limit>;
}

// The synthesiser, the checker and the database.
signatures! {
    Job::attempt => fn(&Job<'static>, &Settings) -> Result<Solution, JobError>;
    Job::compare_provers => fn(&Job<'static>, &Settings) -> Result<usize, JobError>;
    JobError::TooLarge => fn(Limit) -> JobError;
    JobError::Disagreement => fn(Formula) -> JobError;
    intersection_automaton => fn(&[&Constraint], &Formula) -> Result<Intersection, NoAutomaton>;
    [NoAutomaton::ReadsValues, NoAutomaton::Restricted] => [NoAutomaton; 2];
    NoAutomaton::Incompatible => fn(DefinitionError) -> NoAutomaton;
    NoAutomaton::Unbounded => fn(Atom) -> NoAutomaton;

    Reason::Feasible => fn(Vector) -> Reason;
    Bound::new => fn(Vec<Atom>, Vector, Vec<Least>) -> Bound;
    Class::new => fn(StateId, Vec<Relation>) -> Class;
    Passage::new => fn(Option<StateId>, Option<StateId>, i64, &[i64]) -> Passage;
    check_bound => fn(&Weighted, &Bound, &[Class]) -> Result<(), Flaw>;
    check_costs => fn(&[Passage], &[i64], &[i64], &[i64]) -> Result<(), Flaw>;
    check_ways => fn(&Weighted, &[Vector]) -> Result<(), Flaw>;
    Flaw::Malformed => fn(&'static str) -> Flaw;
    [Flaw::EndingLeftOut, Flaw::ArcLeftOut, Flaw::TooStrong] => [fn(usize) -> Flaw; 3];
    [Flaw::NoWay, Flaw::WrongCost, Flaw::NegativeCost] => [fn(usize) -> Flaw; 3];
    Flaw::Overflow => Flaw;

    Named::under => fn(&Named, &Given) -> anyhow::Result<Constraint>;
    Database::given => fn(&Database) -> &Given;
    Database::signature => fn(&Database, &[String]) -> anyhow::Result<Signature>;
    Database::jobs_among => fn(&Database, &[String]) -> anyhow::Result<Vec<Vec<usize>>>;
}

// Solving.
signatures! {
    tiny => fn(&Constraint) -> Option<Vec<Letter>>;
    picture => fn(&Constraint) -> Option<(Vec<Letter>, Vec<Match>)>;

    Joint::new => fn(&[&Constraint]) -> Defined<Joint>;
    Joint::signature => fn(&Joint) -> &Signature;
    Joint::results => fn(&Joint) -> usize;
    Joint::states => fn(&Joint) -> Range<StateId>;
    Joint::accepting => fn(&Joint, StateId) -> Option<&[i64]>;
    Joint::evaluate => fn(&Joint, &[Letter]) -> Option<Vec<i64>>;
    Joint::rows => fn(&Joint) -> &[Vec<i64>];
    Joint::equations => fn(&Joint) -> Result<Vec<LinearInvariant>, Limit>;
    LinearInvariant::is_equation => fn(&LinearInvariant) -> bool;
    [LinearInvariant::constant, LinearInvariant::length] => [fn(&LinearInvariant) -> i64; 2];
    LinearInvariant::results => fn(&LinearInvariant) -> &[i64];
    LinearInvariant::support => fn(&LinearInvariant) -> Vec<usize>;
    LinearInvariant::mathematical => fn(&LinearInvariant, &[String]) -> String;
    LinearInvariant::minizinc => fn(&LinearInvariant, &[String]) -> String;

    MAX_OUTPUT => usize;
    generate::generate => fn(&Request, &Progress) -> Result<Outcome, GenerateError>;
    Target::new => fn(usize, Range<usize>, RangeInclusive<i64>) -> Target;
    Request::new => fn(&'static [Constraint], &'static Given, usize) -> Request<'static>;
    [Progress::found, Progress::clashing] => [fn(&Progress) -> usize; 2];
    |known| known => fn(&'static dyn Fn(&[usize]) -> Vec<Formula>) -> Invariants<'static>;
    [GenerateError::Malformed, GenerateError::Wrong] => [fn(String) -> GenerateError; 2];
    GenerateError::Definition => fn(DefinitionError) -> GenerateError;
    GenerateError::TooLarge => fn(Limit) -> GenerateError;
    GenerateError::TooMany => fn(usize) -> GenerateError;
    GenerateError::NoMethod => GenerateError;

    0usize => VariableId;
    LinearModel::new
        => fn(&[(&str, &Definition)], &Given, RangeInclusive<i64>, usize) -> Result<LinearModel, ModelError>;
    LinearModel::add_invariant => fn(&mut LinearModel, &Formula, &[usize]);
    LinearModel::variables => fn(&LinearModel) -> &[Variable];
    LinearModel::rows => fn(&LinearModel) -> &[Row];
    [LinearModel::series, LinearModel::results] => [fn(&LinearModel) -> &[VariableId]; 2];
    LinearModel::is_plainly_infeasible => fn(&LinearModel) -> bool;
    Sense::holds => fn(Sense, i64, i64) -> bool;
    Sense::symbol => fn(Sense) -> &'static str;
    [Test::Rise, Test::Level, Test::Fall, Test::Within(0i64, 0i64)] => [Test; 4];
    Test::arity => fn(Test) -> usize;
    ModelError::Length => fn(usize) -> ModelError;
    [ModelError::EmptyRange, ModelError::Magnitude] => [fn(i64, i64) -> ModelError; 2];
    |arcs, length| ModelError::TooLarge { arcs, length } => fn(usize, usize) -> ModelError;
    |name, problem| ModelError::Refused { name, problem } => fn(String, DefinitionError) -> ModelError;
    ModelError::Limit => fn(Limit) -> ModelError;

    Machine::new => fn(&Weighted, usize) -> Result<Machine, Limit>;
    Machine::of_rule => fn(&Rule, Option<Values>) -> Defined<(Signature, Machine)>;
    Machine::is_total => fn(&Machine) -> bool;
    Machine::marking_rejection => fn(Machine, Vector) -> Machine;
    Machine::evaluate => fn(&Machine, &[Letter]) -> Option<Vector>;

    Vec::<usize>::new() => Members;
    Plan::new => fn(&[Constraint], &BTreeMap<Members, Vec<Formula>>) -> Result<Plan, Flaw>;
    Plan::covers => fn(&Plan, &[usize]) -> bool;
    Group::places => fn(&Group, &[usize]) -> Option<Vec<usize>>;
}

// Each exhaustive enum, with the types of its fields.
signatures! {
    |least| match least {
        Least::Value(value) => value,
        Least::Unbounded | Least::Impossible => 0,
    } => fn(Least) -> i64;
    |outcome| match outcome {
        Outcome::Found(found) => (Some(found), None),
        Outcome::Impossible(conflict) => (None, Some(conflict)),
        Outcome::Undecided => (None, None),
    } => fn(Outcome) -> (Option<Found>, Option<Conflict>);
    |extent| match extent {
        Extent::All { proved } => proved,
        Extent::Enough | Extent::CutShort => false,
    } => fn(Extent) -> bool;
    |reason| match reason {
        generate::Reason::Known(formula) => (Some(formula), None),
        generate::Reason::Linear(invariant) => (None, Some(invariant)),
    } => fn(generate::Reason) -> (Option<Formula>, Option<LinearInvariant>);
    |(Sense::AtMost | Sense::Equal | Sense::AtLeast)| () => fn(Sense);
}

fields! {
    Widths { count: i64, sum: i64, min: i64, max: i64 }
    Match { places: Range<usize>, width: i64 }
    Breach { places: Range<usize>, lines: [u64; 2], problem: String }
    Solution { description: Description, shortfalls: Vec<Shortfall> }
    Shortfall { stage: &'static str, limit: Limit }
    Intersection { signature: Signature, factors: Vec<(Vec<Atom>, usize)> }
    Intersection { states: Vec<(Vec<StateId>, bool)>, transitions: Vec<(StateId, Letter, StateId)> }
    Intersection { example: Option<Vec<Letter>>, longest: Option<i64> }
    Bound { guards: Vec<Atom>, form: Vector, least: Vec<Least> }
    Class { state: StateId, values: Vec<Relation>, least: Least, longer: Vec<usize> }
    Passage { from: Option<StateId>, to: Option<StateId>, weight: Vec<i64> }
    JointArc<'_> { from: StateId, letter: Letter, to: StateId, weights: &[i64], row: usize }
    Target { constraint: usize, places: Range<usize>, range: RangeInclusive<i64> }
    Request<'_> { constraints: &[Constraint], given: &Given, length: usize, targets: Vec<Target> }
    Request<'_> { count: usize, seed: u64, deadline: Option<Instant>, invariants: Option<Invariants> }
    Found { signature: Signature, words: Vec<Vec<Letter>>, series: Vec<Vec<i64>>, extent: Extent }
    Conflict { targets: Vec<usize>, proved: bool, minimal: bool, reason: Option<generate::Reason> }
    Variable { name: String, lower: i64, upper: i64, integer: bool }
    Row { role: &'static str, terms: Vec<(VariableId, i64)>, sense: Sense, constant: i64 }
    Condition { place: usize, test: Test }
    Sum { register: usize, gain: Vector }
    Move { to: StateId, updates: Vec<Sum> }
    State { moves: Vec<Option<Move>>, end: Option<Sum> }
    Machine { start: Vec<Vector>, states: Vec<State>, register_of: Vec<usize> }
    Plan { groups: Vec<Group>, ledgers: Vec<Ledger> }
    Group { members: Members, signature: Signature, automaton: Weighted, machine: Machine }
    Group { ways: Vec<Vector>, bounds: Vec<Bound> }
    Ledger { members: Members, signature: Signature, states: usize, passages: Vec<Passage> }
    Ledger { letters: Vec<Option<Letter>>, balances: Vec<Balance> }
    Balance { form: Vec<i64>, costs: Vec<i64> }
}

traits!([Copy + Debug + Eq + Hash] Values);
traits!([Copy + Debug + Ord] Least, Test, Condition);
traits!([Copy + Debug + Eq] Datum, Widths, Shortfall, Flaw, JointArc<'_>, Extent, Sense);
traits!([Copy + Debug] Sum);
traits!([Clone + Debug + Eq] Given, Rule, Lengths, Breach, Match, Floor, Solution, Intersection);
traits!([Clone + Debug + Eq] Bound, Class, Passage, LinearInvariant, Target, Variable, Row);
traits!([Clone + Debug] Matcher, Scanner<'_>, SeriesRun<'_>, Product, Sweep, Joint, Machine);
traits!([Clone + Debug] Move, State, Outcome, Found, Conflict, generate::Reason);
traits!([AsRef<str>] Named);
traits!([Clone] Request<'_>);
traits!([Debug] Watch<'_>, Progress, LinearModel, Plan, Group, Ledger, Balance);
traits!([Clone + Eq + Error + Send + Sync] JobError, Flaw, ModelError);
traits!([Clone + Error + Send + Sync] GenerateError);
traits!([Default] Given, Widths, Solution, Progress, Sum, Plan);
traits!([Display] Values, Given, Rule, Lengths, Breach, Shortfall, Test);
traits!([Serialize + DeserializeOwned] Values, Given, Rule);
traits!([Send + Sync] Given, Matcher, Product, Joint, Machine, LinearModel, Plan, Progress, Outcome);
traits!([From<Limit>] JobError, GenerateError, ModelError);
traits!([From<DefinitionError>] GenerateError);
traits!([FromStr + TryFrom<[i64; 2]> + Into<[i64; 2]>] Values);

fn peak() -> Pattern {
    Pattern { regex: "<(<|=)*(>|=)*>".to_string(), before: 1, after: 1 }
}

fn count_of(pattern: Pattern) -> Definition {
    Definition::Pattern(Feature::Count, pattern)
}

/// Values 0 and 1, where every run of ones has three or more.
fn shifts() -> Given {
    let values: Values = "0..1".parse().unwrap();
    let rule = Rule::parse("min_width_on >= 3", |_| Ok(values.on())).unwrap();
    Given::new(Some(values), vec![rule]).unwrap()
}

fn runs() -> Constraint {
    let given = shifts();
    Constraint::under("nb_on", count_of(given.values().unwrap().on()), &given).unwrap()
}

#[test]
fn a_series_is_scanned_and_held_to_the_rules() {
    let matcher = peak().matcher(None).unwrap();
    let series = [1, 3, 2, 4, 4, 0];
    let mut scanner = Scanner::new(&matcher);
    Datum::all(&series).for_each(|datum| scanner.read(datum));
    let Widths { count, sum, min, max, .. } = scanner.finish();
    assert_eq!([count, sum, min, max], [2, 3, 1, 2]);
    let widths: Vec<i64> = matcher.matches(&series).iter().map(|found| found.width).collect();
    assert_eq!(widths, [1, 2]);

    assert_eq!(shifts().rules()[0].to_string(), "min_width_on >= 3");
    assert_eq!(shifts().breach(&[0, 1, 1, 0]).unwrap().places, 1..3);
    assert!(shifts().lengths().unwrap().is_all());
    assert_eq!(runs().result_of(&[1, 1, 1, 0, 1, 1, 1]), Some(2));
    assert_eq!(runs().automaton().evaluate(&[1, 1, 0]), None);
    let stored = serde_json::to_string(&shifts()).unwrap();
    assert_eq!(serde_json::from_str::<Given>(&stored).unwrap(), shifts());
}

#[test]
fn a_job_under_rules_is_solved_and_checked() {
    let settings = Settings::default();
    let prepared = Prepared::new(runs(), &settings);
    let job = Job::new(&[&prepared], &[]);
    let solution = job.attempt(&settings).unwrap();
    assert_eq!(solution.shortfalls, []);
    let description = job.orient(solution.description);
    assert_eq!(description.invariants[0].formula.to_string(), "4*R1 <= n + 1");
    assert_eq!(Checker::default().check(&[&runs()], &[], &description), Ok(()));
}

#[test]
fn a_joint_automaton_is_taken_apart() {
    let comparison = |regex: &str| {
        let pattern = Pattern { regex: regex.to_string(), before: 0, after: 0 };
        Constraint::new(regex, count_of(pattern)).unwrap()
    };
    let joint = Joint::new(&[&comparison("<"), &comparison("="), &comparison(">")]).unwrap();
    assert_eq!(joint.evaluate(&signature_of(&[1, 2, 2, 3])), Some(vec![2, 1, 0]));
    assert_eq!(joint.equations().unwrap()[0].support(), [0, 1, 2]);

    let starts: Vec<(StateId, &[i64])> = joint.initial().clone().collect();
    assert_eq!(starts.len(), joint.initial().len());
    let leaving: usize = joint.states().map(|state| joint.leaving(state).clone().len()).sum();
    assert_eq!(leaving, joint.arcs().clone().len());
    let last: JointArc = joint.arcs().next_back().unwrap();
    assert_eq!(last.weights, joint.rows()[last.row]);
}

#[test]
fn series_are_generated_or_shown_impossible() {
    let (constraints, given) = ([runs()], shifts());
    let ask = |wanted| {
        let mut request = Request::new(&constraints, &given, 7);
        request.targets.push(Target::new(0, 0..7, wanted..=wanted));
        generate::generate(&request, &Progress::default()).unwrap()
    };
    let Outcome::Found(found) = ask(2) else { panic!("two runs fit") };
    assert_eq!(found.series, [[1, 1, 1, 0, 1, 1, 1]]);
    let Outcome::Impossible(conflict) = ask(3) else { panic!("three runs do not fit") };
    assert_eq!((conflict.targets, conflict.proved), (vec![0], true));
}

#[test]
fn models_are_built_for_other_solvers() {
    let peaks = Constraint::new("nb_peak", count_of(peak())).unwrap();
    let named = [("nb_peak", peaks.definition())];
    let model = LinearModel::new(&named, &Given::default(), 0..=999, 5).unwrap();
    assert_eq!((model.series().len(), model.results().len()), (5, 1));
    let indicators: Vec<(Condition, VariableId)> = model.indicators().collect();
    assert!(indicators.iter().any(|(condition, _)| condition.test == Test::Rise));

    let machine = Machine::new(peaks.automaton(), 3).unwrap();
    assert_eq!(machine.evaluate(&signature_of(&[1, 3, 2, 4, 4, 0])), Some(Vector::new(&[6, 2])));
    assert_eq!(peaks.automaton().evaluate(&tiny(&peaks).unwrap()), Some(Vector::new(&[3, 1])));

    let bound = Formula::implication(&[], Atom::at_least(Vector::new(&[1, -2]), 1));
    let plan = Plan::new(&[peaks], &BTreeMap::from([(vec![0], vec![bound])])).unwrap();
    assert!(plan.covers(&[0]));
    assert_eq!(check_ways(&plan.groups[0].automaton, &plan.groups[0].ways), Ok(()));
}

#[test]
fn databases_of_format_2_are_read_and_checked_through_the_library() {
    let fixtures = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/format2");
    for (name, least, rules) in [("values", 0, 0), ("rules", 0, 3), ("negative", -2, 1)] {
        let database = Database::open(&fixtures.join(format!("{name}.tar.gz"))).unwrap();
        assert_eq!(database.given().values().unwrap().least(), least);
        assert_eq!(database.given().rules().len(), rules);
        let mut jobs = 0;
        let check = |names: &[&str], description: Description| {
            let constraints: Vec<Constraint> =
                names.iter().map(|name| database.constraint(name).unwrap()).collect();
            let mut inherited = Vec::new();
            for part in parts(names.len()) {
                let members: Vec<&str> = part.iter().map(|&place| names[place]).collect();
                let invariants = database.description(&members)?.invariants;
                inherited.extend(invariants.iter().map(|own| own.formula.embed(&part)));
            }
            jobs += 1;
            let constraints: Vec<&Constraint> = constraints.iter().collect();
            Ok(Checker::default().check(&constraints, &inherited, &description)?)
        };
        database.for_each(check).unwrap();
        let names: Vec<&str> = database.definitions().iter().map(|named| &named.name[..]).collect();
        assert_eq!(database.jobs_among(&names).unwrap().len(), jobs);
    }
}
