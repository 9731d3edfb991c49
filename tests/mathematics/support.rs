//! The catalogue, databases built by the real command, and jobs solved in memory.

use std::path::Path;
use std::process::Command;
use std::sync::OnceLock;

use tsinv::Database;
use tsinv_model::{
    Constraint, Definition, Description, Feature, Formula, Pattern, Vector, WeightedAutomaton,
    parts,
};
use tsinv_synthesis::{Enumeration, Job, Prepared, Settings};

pub const FEATURES: [Feature; 2] = [Feature::Count, Feature::Width];

/// The named patterns of a file under configs/.
pub fn patterns(file: &str) -> Vec<(String, Pattern)> {
    let text =
        std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("configs").join(file));
    let table: toml::Table = text.unwrap().parse().unwrap();
    let named = |entry: &toml::Value| {
        (entry["name"].as_str().unwrap().into(), entry.clone().try_into().unwrap())
    };
    table["pattern"].as_array().unwrap().iter().map(named).collect()
}

pub fn build(name: &str, feature: Feature, pattern: &Pattern) -> Constraint {
    Constraint::new(
        format!("{}{name}", feature.prefix()),
        Definition::Pattern(feature, pattern.clone()),
    )
    .unwrap()
}

/// The 44 constraints, sorted by name.
pub fn catalogue() -> &'static [Constraint] {
    static ALL: OnceLock<Vec<Constraint>> = OnceLock::new();
    ALL.get_or_init(|| {
        let patterns = patterns("patterns.toml");
        FEATURES
            .iter()
            .flat_map(|&feature| patterns.iter().map(move |(name, p)| build(name, feature, p)))
            .collect()
    })
}

pub fn named(name: &str) -> &'static Constraint {
    catalogue().iter().find(|constraint| constraint.name() == name).unwrap()
}

/// The 946 pairs.
pub fn pairs() -> impl Iterator<Item = [&'static Constraint; 2]> {
    let all = catalogue();
    all.iter().enumerate().flat_map(move |(i, a)| all[i + 1..].iter().map(move |b| [a, b]))
}

/// The database of `tsinv run` with these arguments.
pub fn run(name: &str, arguments: &[&str]) -> Database {
    let db = Path::new(env!("CARGO_TARGET_TMPDIR")).join("mathematics").join(name);
    let _ = std::fs::remove_dir_all(&db);
    let mut command = Command::new(env!("CARGO_BIN_EXE_tsinv"));
    command.current_dir(env!("CARGO_MANIFEST_DIR")).arg("run").args(arguments).arg("--db").arg(&db);
    let output = command.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    Database::open(&db).unwrap()
}

pub fn default_db() -> &'static Database {
    static DB: OnceLock<Database> = OnceLock::new();
    DB.get_or_init(|| run("default", &[]))
}

pub fn paper_db() -> &'static Database {
    static DB: OnceLock<Database> = OnceLock::new();
    DB.get_or_init(|| run("paper", &["--config", "configs/paper.toml"]))
}

pub fn names<'a>(constraints: &[&'a Constraint]) -> Vec<&'a str> {
    constraints.iter().map(|constraint| constraint.name()).collect()
}

/// The points of `constraints` for every length up to `last`.
pub fn enumerate(constraints: &[&Constraint], last: usize) -> Enumeration {
    let factors: Vec<_> = constraints.iter().map(|constraint| constraint.automaton()).collect();
    let product = WeightedAutomaton::product(&factors).unwrap().reduced().unwrap();
    Enumeration::new(&product, constraints.len(), 1, last).unwrap()
}

/// What `constraints` inherit, and their description.
pub fn solve(constraints: &[&Constraint], settings: &Settings) -> (Vec<Formula>, Description) {
    let mut inherited = Vec::new();
    for places in parts(constraints.len()) {
        let part: Vec<_> = places.iter().map(|&place| constraints[place]).collect();
        inherited
            .extend(solve(&part, settings).1.invariants.iter().map(|i| i.formula.embed(&places)));
    }
    let prepared: Vec<_> =
        constraints.iter().map(|&c| Prepared::new(c.clone(), settings)).collect();
    let job = Job::new(&prepared.iter().collect::<Vec<_>>(), &inherited);
    let description = job.orient(job.solve(settings).unwrap());
    (inherited, description)
}

/// `inherited`, then the formulas of `description`.
pub fn all_known(inherited: &[Formula], description: &Description) -> Vec<Formula> {
    inherited.iter().chain(description.invariants.iter().map(|i| &i.formula)).cloned().collect()
}

pub fn admits(known: &[Formula], point: Vector) -> bool {
    !known.iter().any(|formula| formula.excludes(point))
}

/// The points of a pair at `length`, out to a margin past the feasible ones.
pub fn window(table: &Enumeration, length: usize) -> impl Iterator<Item = Vector> {
    let [a, b] =
        [1, 2].map(|axis| table.points(length).map(|point| point[axis]).max().unwrap_or(0) + 3);
    (0..=a).flat_map(move |x| (0..=b).map(move |y| Vector::new(&[length as i64, x, y])))
}

/// A feasible point of one of `lengths` that `known` excludes.
pub fn lost(
    known: &[Formula],
    table: &Enumeration,
    lengths: impl IntoIterator<Item = usize>,
) -> Option<Vector> {
    lengths.into_iter().flat_map(|length| table.points(length)).find(|&point| !admits(known, point))
}

/// An infeasible point of a pair, at one of `lengths`, that `known` admits.
pub fn left(
    known: &[Formula],
    table: &Enumeration,
    lengths: impl IntoIterator<Item = usize>,
) -> Option<Vector> {
    let mut points = lengths.into_iter().flat_map(|length| window(table, length));
    points.find(|&point| !table.contains(point) && admits(known, point))
}
