//! Damage, signals and rival runs, on the real file system. Those in tests/pipeline fail each
//! disk operation and each job.

use std::fs;
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use serde_json::json;

use crate::catalogue::{PART_OF_THE_CATALOGUE, part_db};
use crate::support::{Output, Scratch, command, default_db, shards, tsinv_on};

const SMALL: &str = r#"constraints = ["nb_gorge", "nb_peak", "nb_steady", "nb_valley"]"#;
/// A run that is still far from its end when a signal reaches it.
const LONG_RUN: [&str; 5] = ["run", "--config", "tests/fixtures/long_run.toml", "--jobs", "1"];
const SHARD: &str = "shards/pairs-nb_peak.shard";

#[test]
fn a_damaged_shard_is_named_refused_and_redone_alone() {
    let scratch = Scratch::new();
    scratch.run("db", SMALL, &[]).exits(0);
    let (db, path) = (scratch.path("db"), scratch.path(&format!("db/{SHARD}")));
    let (clean, bytes) = (shards(&db), fs::read(&path).unwrap());
    let mut flipped = bytes.clone();
    flipped[bytes.len() / 2] ^= 4;
    for (damaged, kind) in [
        (Some(&bytes[..bytes.len() / 2]), "damaged"),
        (Some(&[]), "damaged"),
        (Some(&flipped), "damaged"),
        (Some(&clean["pairs-nb_gorge.shard"]), "outdated"),
        (None, "missing"),
    ] {
        let time = fs::metadata(&path).unwrap().modified().unwrap();
        fs::remove_file(&path).unwrap();
        if let Some(bytes) = damaged {
            fs::write(&path, bytes).unwrap();
            fs::File::options().write(true).open(&path).unwrap().set_modified(time).unwrap();
        }
        let named = format!("{SHARD} is {kind}");
        tsinv_on(&db, ["status"]).exits(1).says(&named);
        assert_eq!(
            tsinv_on(&db, ["status", "--json"]).exits(1).json()["shards"][kind],
            json!([SHARD])
        );
        tsinv_on(&db, ["verify"]).exits(1).says(&named);
        tsinv_on(&db, ["show", "nb_peak", "nb_valley"]).exits(2).says(&named);
        assert_eq!(tsinv_on(&db, ["export", "--format", "jsonl"]).exits(2).says(&named).stdout, "");
        scratch.run("db", SMALL, &[]).exits(0).says("Did 2 jobs");
        assert_eq!(shards(&db), clean);
    }
    fs::remove_file(db.join("shards/singles.shard")).unwrap();
    tsinv_on(&db, ["verify"]).exits(1).says("singles.shard is missing").says("6 jobs not checked");
    scratch.run("db", SMALL, &[]).exits(0).says("Did 4 jobs");
}

#[test]
fn a_damaged_manifest_costs_no_shard() {
    let scratch = Scratch::new();
    scratch.run("db", SMALL, &[]).exits(0);
    let (db, path) = (scratch.path("db"), scratch.path("db/manifest.json"));
    let (clean, text) = (shards(&db), fs::read_to_string(&path).unwrap());
    for damaged in
        [Some(""), Some("\0\u{1}{"), Some(&text[..200]), Some(&text.replace("12", "13")), None]
    {
        damaged.map_or_else(|| fs::remove_file(&path), |text| fs::write(&path, text)).unwrap();
        fs::remove_file(db.join("tsinv.lock")).unwrap();
        for command in ["status", "verify"] {
            tsinv_on(&db, [command]).exits(1).says("manifest.json is damaged");
        }
        scratch
            .run("db", format!("lengths = [5, 6]\n{SMALL}"), &[])
            .exits(2)
            .says("does not fit this run");
        scratch.run("db", SMALL, &[]).exits(0).says("Nothing to do");
        assert_eq!(
            (shards(&db), fs::read_to_string(&path).unwrap()),
            (clean.clone(), text.clone())
        );
    }
    fs::write(&path, text.replace("\"format\": 1", "\"format\": 99")).unwrap();
    for command in [&["status"][..], &["verify"], &["run", "--update"]] {
        tsinv_on(&db, command).exits(2).says("format version 99, which is newer");
    }
}

/// A run in the background, which is killed if the test ends first.
struct Running(Option<Child>);

impl Running {
    /// Starts a run, and returns once `db` has `enough` shards or the run has ended.
    fn until(db: &Path, arguments: &[&str], enough: usize) -> Self {
        let mut run = command();
        run.args(arguments).arg("--db").arg(db);
        let mut child = run.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let (start, count) =
            (Instant::now(), || fs::read_dir(db.join("shards")).map_or(0, Iterator::count));
        while count() < enough
            && child.try_wait().unwrap().is_none()
            && start.elapsed().as_secs() < 600
        {
            std::thread::sleep(Duration::from_millis(1));
        }
        Self(Some(child))
    }

    fn id(&self) -> u32 {
        self.0.as_ref().unwrap().id()
    }

    fn signal(&self, name: &str) {
        crate::support::signal(self.id(), name);
    }

    fn wait(mut self) -> Output {
        self.0.take().unwrap().wait_with_output().unwrap().into()
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        if let Some(child) = &mut self.0 {
            let _ = (child.kill(), child.wait());
        }
    }
}

#[test]
fn a_run_killed_at_random_moments_ends_with_the_same_bytes() {
    kill_and_resume(&["run"], default_db(), 12);
}

#[test]
fn so_does_a_part_of_the_full_catalogue() {
    kill_and_resume(&PART_OF_THE_CATALOGUE, part_db(), 4);
}

/// Kills `run` at least this many `times`. Its shards must always be those of the database `whole`.
fn kill_and_resume(run: &[&str], whole: &Path, times: usize) {
    let (scratch, clean, mut random) = (Scratch::new(), shards(whole), fastrand::Rng::with_seed(7));
    let (db, mut cut_short, mut ended) = (scratch.path("db"), 0, 0);
    for _ in 0..1_000 {
        let enough = shards(&db).len() + random.usize(..6);
        let threads = random.usize(1..=4).to_string();
        let running = Running::until(&db, &[run, &["--jobs", &threads]].concat(), enough);
        std::thread::sleep(Duration::from_micros(random.u64(..20_000)));
        drop(running);
        let saved = shards(&db);
        assert!(saved.iter().all(|(name, bytes)| clean[name] == *bytes));
        cut_short += usize::from(saved.len() < clean.len());
        if saved.len() == clean.len() {
            tsinv_on(&db, run).exits(0).says("Nothing to do");
            fs::remove_dir_all(&db).unwrap();
            ended += 1;
        }
        if cut_short >= times && ended >= 1 {
            return;
        }
    }
    panic!("{cut_short} runs were cut short, and {ended} ended");
}

#[test]
fn a_signal_saves_the_work_and_says_how_to_resume() {
    let scratch = Scratch::new();
    let db = scratch.path("db");
    for signal in ["INT", "TERM"] {
        let running = Running::until(&db, &LONG_RUN, shards(&db).len() + 2);
        running.signal(signal);
        let output = running.wait().exits(130).says("Run the same command again to resume");
        let done = &tsinv_on(&db, ["status", "--json"]).exits(1).json()["jobs"]["done"];
        output.says(&format!("{done} of 14234 jobs saved"));
    }
    tsinv_on(&db, ["verify"]).exits(1).says("is missing");
    tsinv_on(&db, LONG_RUN).exits(0).says("Keeping");
    tsinv_on(&db, ["verify"]).exits(0);
    let saved = shards(&db);
    scratch.run("pairs", "complete = false", &[]).exits(0);
    assert!(shards(&scratch.path("pairs")).iter().all(|(name, bytes)| saved[name] == *bytes));
    assert!(!db.join("partial").exists());
}

/// A run that waits for its configuration, and the pipe that it is reading.
fn waiting_for_its_configuration(scratch: &Scratch) -> (Running, fs::File) {
    let pipe = scratch.path("pipe.toml");
    Output::of(Command::new("mkfifo").arg(&pipe)).exits(0);
    let running =
        Running::until(&scratch.path("db"), &["run", "--config", pipe.to_str().unwrap()], 0);
    (running, fs::File::options().write(true).open(pipe).unwrap())
}

#[test]
fn a_signal_ends_a_run_that_is_still_reading_its_configuration() {
    for signal in ["INT", "TERM"] {
        let scratch = Scratch::new();
        let (running, _pipe) = waiting_for_its_configuration(&scratch);
        running.signal(signal);
        running.wait().exits(130).says("Interrupted before any job began");
        assert!(!scratch.path("db").exists());
    }
}

#[test]
fn a_long_run_without_a_terminal_logs_its_progress_from_where_it_resumed() {
    let scratch = Scratch::new();
    let (db, config) = (scratch.path("db"), scratch.write("quadruples.toml", "arity = 4"));
    tsinv_on(&db, ["run"]).exits(0);
    let arguments = ["run", "--update", "--jobs", "1", "--config", config.to_str().unwrap()];
    let mut running = Running::until(&db, &arguments, shards(&db).len() + 1);
    // Time passes for a run that is paused, and costs nothing.
    running.signal("STOP");
    std::thread::sleep(Duration::from_secs(5));
    running.signal("CONT");
    let log = BufReader::new(running.0.as_mut().unwrap().stderr.take().unwrap());
    let line =
        log.lines().map(Result::unwrap).find(|line| line.contains("jobs done after")).unwrap();
    let (done, rest) = line.split_once(" of ").unwrap();
    assert!(done.parse::<u64>().unwrap() > 990 && rest.starts_with("149985 jobs"), "{line}");
}

#[test]
fn a_second_run_is_told_who_holds_the_folder_and_status_still_works() {
    let scratch = Scratch::new();
    let db = scratch.path("db");
    let running = Running::until(&db, &LONG_RUN, 1);
    running.signal("STOP");
    tsinv_on(&db, ["run"])
        .exits(2)
        .says(&format!("locked by another run: process {} on", running.id()));
    tsinv_on(&db, ["status"]).exits(1).says("NOT finished");
    drop(running);
    tsinv_on(&db, ["run", "--only", "nb_peak", "--update"]).exits(0);
}

#[cfg(target_os = "linux")]
#[test]
fn a_write_that_finds_no_space_is_an_error_and_loses_nothing() {
    let scratch = Scratch::new();
    scratch.run("db", SMALL, &[]).exits(0);
    let (db, clean) = (scratch.path("db"), shards(&scratch.path("db")));
    fs::remove_file(db.join(SHARD)).unwrap();
    std::os::unix::fs::symlink("/dev/full", db.join("tsinv.incoming")).unwrap();
    scratch.run("db", SMALL, &[]).exits(2).says(SHARD).says("No space left on device");
    scratch.run("db", SMALL, &[]).exits(0).says("Did 2 jobs");
    assert_eq!(shards(&db), clean);
}

#[test]
fn a_job_past_the_limit_is_named_and_the_others_finish() {
    // Each counts one letter modulo 400, so their product has 160,000 states.
    let counter = |name: &str, counted: &str, others: &str| {
        let step = |state: usize| {
            let (next, gain) = ((state + 1) % 400, usize::from(state == 0));
            format!(
                "{{ from = {state}, on = '{counted}', to = {next}, update = {{ R = 'R + {gain}' }} }},
                 {{ from = {state}, on = {others}, to = {state} }},"
            )
        };
        let (states, transitions) = (Vec::from_iter(0..400), String::from_iter((0..400).map(step)));
        format!(
            "[[automaton]]\nname = '{name}'\nstates = {states:?}\nregisters.R = 0\ntransitions = [{transitions}]\n"
        )
    };
    let config = format!(
        "constraints = ['a', 'b']\n{}{}",
        counter("a", "<", "['=', '>']"),
        counter("b", ">", "['<', '=']")
    );
    let scratch = Scratch::new();
    let (db, failure) = (scratch.path("db"), "a, b: an automaton needs more than 100000 states");
    for _ in 0..2 {
        scratch
            .run("db", &config, &[])
            .exits(2)
            .says("2 of 3 done")
            .says("1 job failed")
            .says(failure);
    }
    scratch.run("part", &config, &["--shard", "0/1"]).exits(2);
    for (arguments, code) in [
        (&["status"][..], 1),
        (&["verify"], 1),
        (&["show", "a", "b"], 2),
        (&["export", "--format", "jsonl"], 2),
        (&["merge", scratch.path("part").to_str().unwrap()], 2),
    ] {
        let output = tsinv_on(&db, arguments).exits(code).says(failure).says("fails the same way");
        let text = output.stdout + &output.stderr;
        assert!(!text.contains("redoes") && !text.contains("finishes it"), "{text}");
    }
    let failures = &tsinv_on(&db, ["status", "--json"]).json()["failures"];
    assert_eq!(failures[0]["constraints"], json!(["a", "b"]));
    tsinv_on(&db, ["show", "a"]).exits(0);

    // The failure belongs to those definitions, and goes with them.
    scratch.run("db", &config, &["--only", "a", "--update"]).exits(0);
    assert_eq!(tsinv_on(&db, ["status", "--json"]).exits(0).json()["failures"], json!([]));
    assert!(!db.join("partial").exists());
}
