//! `run` and `status`: what is built, what is refused, and what `--update` redoes.

use std::fs;
use std::process::Stdio;

use serde_json::json;

use crate::support::{Output, Scratch, command, default_db, paper_db, shards, tsinv, tsinv_on};

const RIDGE: &str = r#"
constraints = ["nb_peak", "nb_valley", "nb_steady", "nb_ridge"]
[[pattern]]
name = "ridge"
regex = "<<=*>"
"#;

#[test]
fn the_catalogue_has_990_jobs_and_verifies() {
    for db in [default_db(), paper_db()] {
        let status = tsinv_on(db, ["status", "--json"]).exits(0).json();
        assert_eq!(status["totals"]["jobs_by_size"], json!([44, 946, 0, 0]));
        assert_eq!(status["totals"]["points"]["feasible"], 168_078);
        assert_eq!(status["totals"]["points"]["holes"], 52_471);
        tsinv_on(db, ["verify"]).exits(0).says("is verified: 990 jobs");
    }
    let status = tsinv_on(default_db(), ["status"]).exits(0);
    status.says("946 of 946 pairs exact").says("946 complete for every n");
    tsinv_on(paper_db(), ["status"]).exits(0).says("sound only");
}

#[test]
fn the_totals_are_those_of_the_stored_descriptions() {
    let (mut total, mut facets, mut sizes) = (0, 0, Vec::new());
    let database = tsinv::Database::open(default_db()).unwrap();
    let visit = |names: &[&str], description: tsinv_model::Description| {
        let invariants = description.invariants;
        total += invariants.len();
        facets += invariants.iter().filter_map(|invariant| invariant.facet.condition()).count();
        sizes.extend((names.len() == 2).then_some(invariants.len()));
        Ok(())
    };
    database.for_each(visit).unwrap();
    sizes.sort_unstable();
    let totals = &tsinv_on(default_db(), ["status", "--json"]).json()["totals"];
    assert_eq!(
        (&totals["invariants"]["total"], &totals["facets"]),
        (&json!(total), &json!(facets))
    );
    assert_eq!(totals["invariants"]["median_per_pair"], sizes[sizes.len() / 2]);
}

#[test]
fn a_job_has_the_same_result_whatever_else_is_in_the_run() {
    let (scratch, pair) = (Scratch::new(), ["nb_valley", "sum_width_summit"]);
    let db = scratch.path("db");
    tsinv_on(&db, ["run", "--only", "sum_width_summit, nb_valley"]).exits(0).says("3 of 3 done");
    let description = |db| tsinv::Database::open(db).unwrap().description(&pair).unwrap();
    assert_eq!(description(&db), description(default_db()));
}

#[test]
fn threads_comments_spelling_file_times_and_place_redo_nothing() {
    let scratch = Scratch::new();
    scratch.run("db", RIDGE, &["--jobs", "1"]).exits(0).says("Did 10 jobs");
    let before = shards(&scratch.path("db"));
    fs::rename(scratch.path("db"), scratch.path("moved")).unwrap();
    let shard = fs::File::options().write(true).open(scratch.path("moved/shards/singles.shard"));
    shard.unwrap().set_modified(std::time::UNIX_EPOCH).unwrap();
    let respelled = format!("# A comment.\n{}", RIDGE.replace("<<=*>", "<{2} (=+|ε) >"));
    scratch.run("moved", &respelled, &["--jobs", "3"]).exits(0).says("Nothing to do");
    assert_eq!(shards(&scratch.path("moved")), before);
    assert!(
        fs::read_to_string(scratch.path("moved/manifest.json")).unwrap().contains("<{2} (=+|ε) >")
    );
}

#[test]
fn a_change_is_refused_and_then_updates_just_the_jobs_affected() {
    let (scratch, redefined) = (Scratch::new(), RIDGE.replace("<<=*>", "<=*>>"));
    scratch.run("db", RIDGE, &[]).exits(0);
    let first = shards(&scratch.path("db"));
    for (index, (config, why, work)) in [
        (redefined, "redefined: nb_ridge", "Did 4 jobs"),
        (RIDGE.replace("nb_steady", "nb_zigzag"), "removed: nb_steady", "Did 4 jobs"),
        (RIDGE.replace("\"nb_peak\", ", ""), "removed: nb_peak", "Nothing to do"),
        (format!("arity = 3{RIDGE}"), "`arity` changes from 2 to 3", "Did 4 jobs"),
        (
            format!("lengths = [6, 9]{RIDGE}"),
            "`lengths` changes from [7,12] to [6,9]",
            "Did 10 jobs",
        ),
    ]
    .into_iter()
    .enumerate()
    {
        scratch.run("db", &config, &[]).exits(2).says(why).says("--update");
        assert_eq!(shards(&scratch.path("db")), first);
        scratch.run("db", &config, &["--update"]).exits(0).says(why).says(work);
        let fresh = format!("fresh-{index}");
        scratch.run(&fresh, &config, &[]).exits(0);
        assert_eq!(shards(&scratch.path("db")), shards(&scratch.path(&fresh)));
        scratch.run("db", RIDGE, &["--update"]).exits(0);
        assert_eq!(shards(&scratch.path("db")), first);
    }
}

fn manifest(scratch: &Scratch) -> serde_json::Value {
    serde_json::from_slice(&fs::read(scratch.path("db/manifest.json")).unwrap()).unwrap()
}

#[test]
fn another_meaning_is_stored_and_redoes_nothing() {
    let scratch = Scratch::new();
    scratch.run("db", RIDGE, &[]).exits(0);
    scratch.run("db", format!("{RIDGE}meaning = 'a ridge'"), &[]).exits(0).says("Nothing to do");
    let manifest = manifest(&scratch);
    assert_eq!(
        (&manifest["meanings"]["nb_ridge"], &manifest["format"]),
        (&json!("a ridge"), &json!(1))
    );
}

#[test]
fn a_database_says_what_it_assumes_and_other_assumptions_take_an_update() {
    let (scratch, rules) = (Scratch::new(), ["max_width_on <= 4", "min_width_on >= 2"]);
    let db = scratch.path("db");
    let options = |[first, second]: [&'static str; 2]| {
        ["--values", "0..2", "--rule", first, "--rule", second]
    };
    let assert_assumes = |text: &str, given, format: u32| {
        tsinv_on(&db, ["status"]).exits(0).says(&format!("Assumes     {text}\n"));
        tsinv_on(&db, ["verify"]).exits(0).says(&format!("It assumes {text}."));
        assert_eq!(tsinv_on(&db, ["status", "--json"]).json()["given"], given);
        assert_eq!(manifest(&scratch)["format"], format);
    };
    scratch.run("db", RIDGE, &[]).exits(0).says("unbounded values");
    assert_assumes("unbounded values", json!({"values": null, "rules": []}), 1);
    let plain = shards(&db);

    scratch.run("db", RIDGE, &options(rules)).exits(2).says("what is assumed changes");
    scratch
        .run("db", RIDGE, &[&options(rules)[..], &["--update"]].concat())
        .exits(0)
        .says("Did 10 jobs");
    let text = "values 0..2, max_width_on <= 4, min_width_on >= 2";
    assert_assumes(text, json!({"values": [0, 2], "rules": rules}), 2);
    scratch.run("db", RIDGE, &options([rules[1], rules[0]])).exits(0).says("Nothing to do");

    // With no manifest to compare, the keys still tell the shards apart.
    fs::remove_file(db.join("manifest.json")).unwrap();
    scratch.run("db", RIDGE, &[]).exits(2).says("does not fit this run");
    scratch.run("db", RIDGE, &["--update"]).exits(0).says("Did 10 jobs");
    assert_eq!((shards(&db), &manifest(&scratch)["format"]), (plain, &json!(1)));
}

#[test]
fn lengths_with_no_series_are_stated() {
    for (rules, statement) in [
        ("['nb_on = 0', 'nb_off = 0']", "The rules allow no series, of any length."),
        ("['min_width_on >= 3', 'min_width_off >= 4']", "allow no series of length 1 to 2."),
    ] {
        let scratch = Scratch::new();
        let config =
            format!("values = [0, 1]\nrules = {rules}\nconstraints = ['nb_on', 'nb_peak']");
        scratch.run("db", config, &[]).exits(0).says(statement);
        for arguments in [&["status"][..], &["status", "--json"], &["verify"]] {
            tsinv_on(&scratch.path("db"), arguments).exits(0).says(statement);
        }
    }
}

#[test]
fn the_first_release_is_whole_and_assumes_nothing() {
    let release = std::path::Path::new("outputs/releases/0.1.0");
    tsinv_on(release, ["status"]).exits(0).says("990 of 990 done").says("unbounded values");
}

#[test]
fn only_constraints_with_one_signature_share_a_job() {
    let counter = |name: &str, alphabet: &str, letter: &str| {
        format!(
            "[[automaton]]\nname = '{name}'\nalphabet = {alphabet}\nstates = ['s']\nregisters = {{ R = 0 }}\n\
             transitions = [{{ from = 's', on = '{letter}', to = 's', update = {{ R = 'R + 1' }} }}]\n"
        )
    };
    let config = [
        "constraints = ['nb_peak', 'ups', 'a', 'A']\n".into(),
        counter("ups", "['>', '=', '<']", "<"),
        counter("a", "['x', 'y']", "x"),
        counter("A", "['y', 'x']", "x"),
    ];
    let scratch = Scratch::new();
    scratch.run("db", config.concat(), &[]).exits(0).says("4 singles, 2 pairs");
    tsinv_on(&scratch.path("db"), ["verify"]).exits(0);
    let error =
        tsinv::Database::open(&scratch.path("db")).unwrap().known(&["a", "ups"]).unwrap_err();
    assert!(error.to_string().contains("read different signatures"), "{error}");
}

#[test]
fn bad_names_options_and_configurations_exit_2_and_create_nothing() {
    let scratch = Scratch::new();
    for (config, arguments, message) in [
        ("", &["--only", "nb_peek"][..], "did you mean `nb_peak`?"),
        ("", &["--only", ""], "--only names no constraint"),
        (RIDGE, &["--only", "nb_gorge"], "`nb_gorge` is not among"),
        ("", &["--shard", "2/2"], "I counts from 0"),
        ("", &["--jobs", "0"], "--jobs"),
        ("\n\ncolour = 1", &[], "config.toml, line 3: unknown key `colour`"),
    ] {
        scratch.run("db", config, arguments).exits(2).says(message);
    }
    tsinv_on(&scratch.path("db"), ["run", "--config", "absent.toml"]).exits(2).says("absent.toml");
    for command in ["status", "verify"] {
        tsinv_on(&scratch.path("db"), [command]).exits(2).says("there is no database at");
    }
    assert!(!scratch.path("db").exists());
}

#[test]
fn a_folder_that_holds_something_else_is_left_untouched() {
    for file in ["notes.txt", "manifest.json", "shards/mine.shard"] {
        let scratch = Scratch::new();
        let path = scratch.write(&format!("db/{file}"), "{\"name\": \"mine\"}");
        scratch.run("db", RIDGE, &["--update"]).exits(2).says("is not a database");
        tsinv_on(&scratch.path("db"), ["status"]).exits(2).says("is not a tsinv database");
        tsinv_on(&path, ["run"]).exits(2).says("is not a folder");
        tsinv_on(&path, ["status"]).exits(2).says("nor a .tar.gz");
        assert_eq!(fs::read_dir(scratch.path("db")).unwrap().count(), 1);
        assert_eq!(fs::read_to_string(path).unwrap(), "{\"name\": \"mine\"}");
    }
}

#[test]
fn a_configuration_reads_the_same_as_windows_saves_it() {
    let (scratch, text) = (Scratch::new(), format!("\u{feff}# Höhe{RIDGE}").replace('\n', "\r\n"));
    scratch.run("db", RIDGE, &[]).exits(0);
    for bytes in
        [text.clone().into_bytes(), text.encode_utf16().flat_map(u16::to_le_bytes).collect()]
    {
        scratch.run("db", bytes, &[]).exits(0).says("Nothing to do");
    }
}

#[test]
fn logs_go_to_standard_error_without_colour_or_a_bar() {
    let output = Scratch::new().run("db", RIDGE, &["-v"]).exits(0);
    assert!(output.stderr.contains("job{names=nb_peak,nb_valley}"), "{}", output.stderr);
    assert!(!output.stdout.contains("job{") && !output.stderr.contains(['\x1b', '\r']));
}

#[test]
fn a_closed_pipe_ends_a_command_quietly() {
    for arguments in
        [&["completions", "bash"][..], &["status", "--db", default_db().to_str().unwrap()]]
    {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = Output::of(command().args(arguments).stdout(Stdio::from(writer))).exits(0);
        assert_eq!(output.stderr, "");
    }
}

#[test]
fn every_command_has_an_example_and_a_completion() {
    tsinv(["--version"]).exits(0).says(concat!("tsinv ", env!("CARGO_PKG_VERSION")));
    let (help, script) =
        (tsinv(["--help"]).exits(0).stdout, tsinv(["completions", "bash"]).exits(0).stdout);
    let lines = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let lines = lines.take_while(|line| *line != "Options:").filter(|line| line.starts_with("  "));
    let names: Vec<&str> = lines.filter_map(|line| line.split_whitespace().next()).collect();
    assert!(names.starts_with(&["run", "show"]), "{help}");
    assert!(help.contains("To set up and learn more:\n  completions"), "a command has no group");
    for name in names.into_iter().filter(|&name| name != "help") {
        tsinv([name, "--help"]).exits(0).says("Example");
        assert!(script.contains(&format!("tsinv,{name})")), "{name}");
    }
}

#[test]
fn the_configurations_in_the_manual_run_and_verify() {
    let blocks = include_str!("../../docs/configuration.md").split("```toml").skip(1);
    let configs: Vec<&str> = blocks.filter_map(|block| block.split("```").next()).collect();
    assert_eq!(configs.len(), 2);
    for config in configs {
        let scratch = Scratch::new();
        scratch.run("db", config, &[]).exits(0).says(" pair");
        tsinv_on(&scratch.path("db"), ["verify"]).exits(0);
    }
}
