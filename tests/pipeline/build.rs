//! Runs on a disk that fails, and with jobs that fail. The solver here is a quick stand-in whose
//! results still depend on the constraints, on what they inherit and on the settings.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock, Mutex};

use anyhow::Result;
use tsinv::internal::build::{Build, Outcome, Solved, Solver, Stop};
use tsinv::internal::config::Config;
use tsinv::internal::store::{
    Database, Manifest, Part, Record, Survey, Totals, Writer, codec, merge,
};
use tsinv_model::internal::{Atom, Description, Facet, Formula, Invariant, Limit, Origin, Vector};
use tsinv_synthesis::internal::{Job, Prepared, Settings};

use crate::faulty::{Failing, FaultyDisk};

const A: &str = r#"constraints = ["nb_peak", "nb_valley", "nb_steady", "nb_plateau"]"#;
const B: &str = r#"constraints = ["nb_peak", "nb_valley", "nb_steady", "nb_plain"]
                   lengths = [5, 9]"#;

fn quick(job: &Job, settings: &Settings) -> Result<Solved> {
    let bound = i64::from(job.class()[0]) + 256 * i64::from(settings.lengths[0]);
    let formula = Formula::new([Atom::at_least(Vector::new(&[-1, 1]), bound)]);
    let (origin, facet) = (Origin::Linear, Facet::NotApplicable);
    let invariants = vec![Invariant { formula, origin, proof: Vec::new(), facet }];
    let description = Description { invariants, ..Description::default() };
    Ok(Solved { description, shortfalls: Vec::new() })
}

fn run_with(
    disk: &Arc<FaultyDisk>,
    config: &str,
    change: impl FnOnce(&mut Build),
) -> Result<Outcome> {
    let pool = &rayon::ThreadPoolBuilder::new().num_threads(2).build()?;
    let config = &Config::parse("test.toml", config, &Default::default())?;
    let mut build = Build { update: true, solver: quick, ..Build::new(config, pool) };
    change(&mut build);
    build.run(disk.clone())
}

fn run(disk: &Arc<FaultyDisk>, config: &str) -> Result<Outcome> {
    run_with(disk, config, |_| {})
}

fn built(config: &str) -> Arc<FaultyDisk> {
    let disk = Arc::default();
    assert!(run(&disk, config).unwrap().survey.finished());
    disk
}

fn error(outcome: Result<Outcome>) -> String {
    format!("{:#}", outcome.err().expect("the run must fail"))
}

/// Asserts that `disk` holds only whole shards of the `clean` databases, that a reader gets results
/// of the one whose manifest it has, and that a run of `config` ends as the last of them.
fn assert_recovers(disk: &Arc<FaultyDisk>, config: &str, clean: &[&Arc<FaultyDisk>]) {
    for (path, bytes) in disk.files("shards/").into_iter().chain(disk.files("manifest")) {
        assert!(clean.iter().any(|clean| clean.files(&path).get(&path) == Some(&bytes)), "{path}");
    }
    if let Ok(database) = Database::on(disk.clone()) {
        let same = clean.iter().find(|clean| clean.files("manifest") == disk.files("manifest"));
        let compare = |job: Vec<usize>, expected| {
            assert!(database.unchecked(&job).ok().is_none_or(|found| found == expected));
        };
        Database::on((*same.unwrap()).clone()).unwrap().for_each_unchecked(compare).unwrap();
    }
    assert!(run(disk, config).unwrap().survey.finished());
    assert_eq!(disk.files("shards/"), clean[clean.len() - 1].files("shards/"));
    assert!(disk.files("partial/").is_empty() && disk.files("tsinv.incoming").is_empty());
}

#[test]
fn each_operation_fails_in_turn_in_a_fresh_run_and_in_an_update() {
    let (old, new, mut random) = (built(A), built(B), fastrand::Rng::with_seed(1));
    for start in [&Arc::default(), &old] {
        let counted = start.copy(Failing::Never);
        run(&counted, B).unwrap();
        let mut errors = 0;
        for failing in
            (0..counted.operations()).flat_map(|at| [Failing::Once(at), Failing::From(at)])
        {
            let disk = start.copy(failing);
            match run(&disk, B) {
                Ok(_) => assert_eq!(disk.files("shards/"), new.files("shards/"), "{failing:?}"),
                Err(error) => {
                    assert!(format!("{error:#}").contains("injected"), "{failing:?}: {error:#}");
                    errors += 1;
                }
            }
            assert_recovers(&disk.copy(Failing::Never), B, &[&old, &new]);
            assert_recovers(&disk.after_power_cut(&mut random), B, &[&old, &new]);
            assert_recovers(&disk.after_power_cut(&mut random), A, &[&new, &old]);
        }
        assert!(
            errors > counted.operations(),
            "{errors} of {} runs failed",
            counted.operations() * 2
        );
    }
}

#[test]
fn a_finished_run_survives_a_power_cut() {
    let (disk, mut random) = (built(A), fastrand::Rng::with_seed(2));
    for _ in 0..10 {
        Database::on(disk.after_power_cut(&mut random)).unwrap().require_finished().unwrap();
    }
}

#[test]
fn each_operation_of_a_merge_fails_in_turn() {
    let part = |index| {
        let disk = Arc::default();
        run_with(&disk, A, |build| build.part = Part { index, count: 2 }).unwrap();
        Database::on(disk).unwrap()
    };
    let (parts, clean, mut random) = ([part(1), part(0)], built(A), fastrand::Rng::with_seed(3));
    let counted = Arc::<FaultyDisk>::default();
    merge(&parts, None, counted.clone(), false).unwrap();
    for at in 0..counted.operations() {
        let disk = FaultyDisk::default().copy(Failing::From(at));
        let error = merge(&parts, None, disk.clone(), false).err().unwrap();
        assert!(format!("{error:#}").contains("injected"), "{error:#}");
        let disk = disk.after_power_cut(&mut random);
        assert!(merge(&parts, None, disk.clone(), false).unwrap().finished());
        assert_eq!(disk.files("shards/"), clean.files("shards/"));
    }
}

#[test]
fn a_full_disk_is_named_and_the_run_resumes_when_there_is_room() {
    let clean = built(A);
    let size: usize = clean.files("").values().map(Vec::len).sum();
    for room in (0..size).step_by(101) {
        let disk = FaultyDisk::default().copy(Failing::Full(room));
        let message = error(run(&disk, A));
        assert!(
            message.contains("cannot write db/") && message.contains("no storage space"),
            "{message}"
        );
        assert!(disk.files("tsinv.incoming").is_empty());
        assert_recovers(&disk.copy(Failing::Never), A, &[&clean]);
    }
}

#[test]
fn a_disk_with_no_locks_or_no_writing_has_its_own_message_and_can_be_read() {
    for (failing, message) in
        [(Failing::Locks, "does not support locks"), (Failing::ReadOnly, "read-only")]
    {
        let disk = built(A).copy(failing);
        assert!(error(run(&disk, A)).contains(message));
        assert!(Survey::of(&Database::on(disk).unwrap()).unwrap().finished());
    }
}

fn failures(outcome: &Outcome) -> Vec<String> {
    outcome.survey.failures.iter().map(ToString::to_string).collect()
}

/// Whether `job` is about the constraints `names` alone, or symmetric to that.
fn is_about(job: &Job, names: &[&str]) -> bool {
    let config = Config::load(None, &Default::default()).unwrap();
    let prepare = |name: &&str| Prepared::new(config.constraint(name).unwrap(), &config.settings);
    let prepared: Vec<Prepared> = names.iter().map(prepare).collect();
    let mut inherited = Vec::new();
    for (place, single) in prepared.iter().enumerate().filter(|_| names.len() > 1) {
        let single = quick(&Job::new(&[single], &[]), &config.settings).unwrap().description;
        inherited.push(single.invariants[0].formula.embed(&[place]));
    }
    Job::new(&prepared.iter().collect::<Vec<_>>(), &inherited).class() == job.class()
}

#[test]
fn a_job_that_panics_is_named_and_alone_is_tried_again() {
    let (disk, pair) = (Arc::default(), ["nb_peak", "nb_plateau"]);
    let solver: Solver = |job, settings| {
        assert!(!is_about(job, &["nb_peak", "nb_plateau"]), "a bug");
        quick(job, settings)
    };
    let outcome = run_with(&disk, A, |build| build.solver = solver).unwrap();
    let failure = "nb_peak, nb_plateau: it panicked: a bug";
    assert_eq!(failures(&outcome), [failure]);
    assert_eq!((outcome.work.computed, outcome.survey.finished()), (9, false));
    let database = Database::on(disk.clone()).unwrap();
    assert!(database.description(&pair).unwrap_err().to_string().contains(failure));
    database.unchecked(&database.job(&["nb_peak", "nb_valley"]).unwrap()).unwrap();
    assert_eq!(run(&disk, A).unwrap().work.computed, 1);
    assert_recovers(&disk, A, &[&built(A)]);
}

#[test]
fn a_job_that_fails_takes_with_it_only_the_jobs_that_inherit_from_it() {
    let solver: Solver = |job, settings| match is_about(job, &["nb_steady"]) {
        true => Err(Limit::States(7).into()),
        false => quick(job, settings),
    };
    let disk = Arc::default();
    let outcome = run_with(&disk, A, |build| build.solver = solver).unwrap();
    assert_eq!((outcome.work.computed, failures(&outcome).len()), (6, 4));
    let first = "nb_peak, nb_steady: it needs the job nb_steady: an automaton needs more than 7";
    assert!(failures(&outcome).iter().any(|line| line.starts_with(first)));
    assert_eq!(run(&disk, A).unwrap().work.computed, 4);
}

#[test]
fn a_stop_saves_finished_jobs_and_does_not_wait_for_a_long_one() {
    static STOP: LazyLock<Arc<Stop>> = LazyLock::new(Arc::default);
    static LONG: Mutex<()> = Mutex::new(());
    static STARTED: AtomicUsize = AtomicUsize::new(0);
    // The two workers each get stuck in a job, after all before them have ended.
    let solver: Solver = |job, settings| {
        let started = STARTED.fetch_add(1, Ordering::SeqCst);
        if started >= 5 {
            if started >= 6 {
                STOP.request();
            }
            drop(LONG.lock());
        }
        quick(job, settings)
    };
    let config = r#"constraints = ["nb_peak", "nb_zigzag", "nb_steady", "nb_inflexion"]"#;
    let (disk, _long) = (Arc::default(), LONG.lock());
    let outcome =
        run_with(&disk, config, |build| (build.solver, build.stop) = (solver, STOP.clone()))
            .unwrap();
    assert!(outcome.work.interrupted);
    assert_eq!((outcome.work.computed, outcome.survey.totals.jobs()), (5, 5));
    assert_eq!(run(&disk, config).unwrap().work.computed, 5);
    assert_eq!(disk.files("shards/"), built(config).files("shards/"));
}

#[test]
fn symmetric_jobs_are_solved_once() {
    static SOLVED: Mutex<Vec<tsinv_synthesis::internal::Class>> = Mutex::new(Vec::new());
    let solver: Solver = |job, settings| {
        SOLVED.lock().unwrap().push(job.class());
        quick(job, settings)
    };
    assert_eq!(
        run_with(&Arc::default(), "", |build| build.solver = solver).unwrap().work.computed,
        990
    );
    let solved = SOLVED.lock().unwrap();
    assert_eq!(solved.iter().collect::<std::collections::HashSet<_>>().len(), solved.len());
    assert!(solved.len() < 990 / 2, "{}", solved.len());
}

#[test]
fn every_job_of_a_class_reports_the_limit_that_the_class_met() {
    let solver: Solver = |job, settings| {
        let shortfalls = Vec::from_iter(is_about(job, &["nb_peak"]).then(|| "no steps".into()));
        Ok(Solved { shortfalls, ..quick(job, settings)? })
    };
    let outcome = run_with(&Arc::default(), A, |build| build.solver = solver).unwrap();
    assert!(outcome.survey.finished());
    assert_eq!(
        outcome.work.shortfalls,
        ["nb_peak: no steps", "nb_plateau: no steps", "nb_valley: no steps"]
    );
}

#[test]
fn a_description_that_could_not_be_read_again_fails_its_job() {
    let solver: Solver = |job, settings| {
        let mut solved = quick(job, settings)?;
        solved.description.invariants = vec![solved.description.invariants[0].clone(); 300_000];
        Ok(solved)
    };
    let config = r#"constraints = ["nb_peak"]"#;
    let outcome = run_with(&Arc::default(), config, |build| build.solver = solver).unwrap();
    let cause = "its description is too large to store: it decodes to more than 16 MiB";
    assert!(failures(&outcome)[0].contains(cause), "{:?}", failures(&outcome));
}

#[test]
fn a_new_version_of_the_algorithm_redoes_everything_but_only_on_request() {
    let (clean, disk) = (built(A), Arc::<FaultyDisk>::default());
    let database = Database::on(clean.clone()).unwrap();
    let manifest = Manifest { algorithm: 0, ..database.plan().manifest.clone() };
    let writer = Writer::open(disk.clone(), manifest, false).unwrap();
    let plan = writer.database().plan();
    for group in plan.groups() {
        let bytes = codec::encode(&tsinv_model::Description::default());
        let result = |job: Vec<usize>| {
            let record = Record { key: plan.key(&job), bytes: bytes.clone() };
            (job, Ok((record, Totals::default())))
        };
        writer.save(&group, plan.jobs(&group).map(result).collect()).unwrap();
    }
    writer.database().require_finished().unwrap();
    let refusal = error(run_with(&disk, A, |build| build.update = false));
    assert!(refusal.contains("the algorithm's version changes from 0 to"), "{refusal}");
    assert_eq!(run(&disk, A).unwrap().work.computed, 10);
    assert_eq!(disk.files("shards/"), clean.files("shards/"));
}
