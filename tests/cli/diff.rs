//! `diff`: it compares meaning, and its points show the difference.

use std::path::{Path, PathBuf};

use serde_json::{Value, json};
use tsinv::Database;
use tsinv_model::Vector;

use crate::support::{Output, Scratch, default_db, paper_db, tsinv};
use crate::truth::read;

/// A database of one test's own.
struct Built {
    db: PathBuf,
    _scratch: Scratch,
}

impl AsRef<Path> for Built {
    fn as_ref(&self) -> &Path {
        &self.db
    }
}

fn built(config: &str) -> Built {
    let scratch = Scratch::new();
    scratch.run("db", config, &[]).exits(0);
    Built { db: scratch.path("db"), _scratch: scratch }
}

/// The text and the JSON of a comparison that ends with `code`.
fn diff(old: impl AsRef<Path>, new: impl AsRef<Path>, code: i32) -> (Output, Value) {
    let arguments = ["diff".as_ref(), old.as_ref(), new.as_ref(), "--json".as_ref()];
    (tsinv(&arguments[..3]).exits(code), tsinv(arguments).exits(code).json())
}

fn ridge(regex: &str, with: &str) -> Built {
    built(&format!(
        "constraints = ['nb_ridge', {with}]
         pattern = [{{ name = 'ridge', regex = '{regex}', before = 0, after = 0 }}]"
    ))
}

#[test]
fn no_pair_is_weaker_than_by_the_papers_method() {
    let (text, report) = diff(paper_db(), default_db(), 1);
    let pairs = &report["summary"]["pairs"];
    let (equivalent, stronger): (u32, u32) = (read(&pairs["equivalent"]), read(&pairs["stronger"]));
    assert!(equivalent + stronger == 946 && stronger > 100, "{pairs}");
    let summary = format!("{equivalent} equivalent, {stronger} stronger, 0 weaker, 0 incomparable");
    text.says(&summary).says("was sound only, now complete for every n");

    let databases = [paper_db(), default_db()].map(|db| Database::open(db).unwrap());
    for job in report["jobs"].as_array().unwrap().iter().filter(|job| job["verdict"] == "stronger")
    {
        let names: Vec<String> = read(&job["constraints"]);
        let point = Vector::new(&read::<Vec<i64>>(&job["now_excluded"]));
        let excludes = |db: &Database| db.known(&names).unwrap().iter().any(|f| f.excludes(point));
        assert_eq!(databases.each_ref().map(excludes), [false, true], "{job}");
    }
    assert_eq!(diff(default_db(), paper_db(), 1).1["summary"]["pairs"]["weaker"], stronger);
}

#[test]
fn a_database_says_the_same_as_itself() {
    let (text, report) = diff(default_db(), default_db(), 0);
    text.says("say the same").says("946 equivalent");
    assert_eq!(report["jobs"].as_array().unwrap().len(), 990);
}

#[test]
fn a_respelled_expression_is_no_change_and_another_language_is() {
    let old = ridge("<<=*>", "'nb_peak'");
    diff(&old, ridge("<{2} (=+|ε) >", "'nb_peak'"), 0).0.says("0 redefined");
    let (text, report) = diff(&old, ridge("<<<=*>", "'nb_peak'"), 1);
    text.says("Constraints redefined: nb_ridge").says("nb_ridge: stronger");
    assert_eq!(report["constraints"]["redefined"], json!(["nb_ridge"]));
}

#[test]
fn an_automaton_with_the_results_of_a_pattern_is_no_redefinition() {
    let counting = |letter: &str, others: &str| {
        built(&format!(
            "constraints = ['nb_ridge']
             [[automaton]]
             name = 'nb_ridge'
             states = ['s']
             registers = {{ R = 0 }}
             transitions = [
                {{ from = 's', on = {letter}, to = 's', update = {{ R = 'R + 1' }} }},
                {{ from = 's', on = {others}, to = 's' }},
             ]"
        ))
    };
    let pattern = ridge("<", "");
    diff(&pattern, counting("'<'", "['=', '>']"), 0);
    let (_, report) = diff(&pattern, counting("'>'", "['=', '<']"), 1);
    assert_eq!(report["constraints"]["redefined"], json!(["nb_ridge"]));
    assert_eq!(report["summary"]["singles"]["equivalent"], 1);
}

#[test]
fn constraints_and_jobs_on_one_side_are_listed() {
    let (text, report) = diff(ridge("<<>", "'nb_peak'"), ridge("<<>", "'nb_valley'"), 1);
    text.says("Constraints added: nb_valley").says("Constraints removed: nb_peak");
    let pairs = &report["summary"]["pairs"];
    assert_eq!([&pairs["added"], &pairs["removed"], &pairs["equivalent"]], [1, 1, 0]);
}

#[test]
fn triples_are_compared_with_what_they_inherit() {
    let names = "constraints = ['nb_decreasing', 'nb_zigzag', 'sum_width_zigzag']";
    let triples = built(&format!("{names}\narity = 3"));
    assert_eq!(diff(built(names), &triples, 1).1["summary"]["triples"]["added"], 1);
    let paper = built(&format!("{names}\narity = 3\nmethod = 'paper'\ncomplete = false"));
    assert_eq!(diff(paper, &triples, 1).1["summary"]["triples"]["stronger"], 1);
}
