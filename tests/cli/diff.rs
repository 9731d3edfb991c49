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
    let text = text.says(&summary).says("was sound only, now complete for every n").stdout;
    let place = |words: &str| text.find(words).unwrap_or_else(|| panic!("no `{words}`"));
    assert!(place("`method` changes from \"paper\" to \"exact\"") < place("== Changes of meaning"));
    assert!(text.rfind(": stronger\n").unwrap() < place("== Changes of wording"));
    assert!(place("== Changes of wording") < place(": equivalent\n"));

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
    let (text, _) = diff(&old, ridge("<{2} (=+|ε) >", "'nb_peak'"), 0);
    text.says("0 redefined").says("Constraints respelled: nb_ridge");
    let (text, report) = diff(&old, ridge("<<<=*>", "'nb_peak'"), 1);
    text.says("Constraints redefined: nb_ridge").says("nb_ridge: stronger");
    let expression =
        json!({"name": "nb_ridge", "old": "number of <<=*>", "new": "number of <<<=*>"});
    assert_eq!(report["expressions"], json!([expression]));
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

#[test]
fn the_summary_is_the_opening_and_names_settings_and_expressions() {
    let old = ridge("<<>", "'nb_peak'");
    let new = built(
        "constraints = ['nb_ridge', 'nb_peak']
         pattern = [{ name = 'ridge', regex = '<<<>', before = 0, after = 0 }]
         mining.atoms = 2",
    );
    let arguments =
        ["diff", "--summary", old.db.to_str().unwrap(), new.db.to_str().unwrap(), "--json"];
    let (whole, mut report) = diff(&old, &new, 1);
    let summary = tsinv(&arguments[..4]).exits(1).says("`mining.atoms` changes from 3 to 2");
    let summary = summary.says("was number of <<>\n      now number of <<<>").stdout;
    assert!(whole.stdout.strip_prefix(&summary).unwrap().starts_with("\n== Changes of meaning"));
    assert_eq!(report["settings"], json!([{"key": "mining.atoms", "old": 3, "new": 2}]));
    report.as_object_mut().unwrap().remove("jobs").unwrap();
    assert_eq!(tsinv(arguments).exits(1).json(), report);
}

#[test]
fn other_rules_are_named_with_the_points_that_they_change() {
    let config = "values = [0, 1]\nconstraints = ['nb_on', 'sum_width_on']";
    let (free, ruled) = (built(config), built(&format!("{config}\nrules = ['min_width_on >= 3']")));
    let (text, report) = diff(&free, &ruled, 1);
    text.says("They assume different values or rules")
        .says("old assumes  values 0..1\n  new assumes  values 0..1, min_width_on >= 3")
        .says("now excludes n = 1, R1 = 1, R2 = 1, which only the old series reach")
        .says("0 redefined");
    assert_eq!(report["given"]["new"], json!({"values": [0, 1], "rules": ["min_width_on >= 3"]}));
    diff(&ruled, &free, 1).0.says("which only the new series reach");
    diff(&ruled, &ruled, 0).0.says("both assume  values 0..1, min_width_on >= 3");
}

#[test]
fn the_same_points_under_other_values_are_not_the_same_claim() {
    let with = |values: &str| built(&format!("constraints = ['nb_steady']\n{values}"));
    let (text, report) = diff(with(""), with("values = [0, 1]"), 1);
    text.says("old assumes  unbounded values").says("1 equivalent");
    assert_eq!([&report["same"], &report["given"]["same"]], [false, false]);
}

#[test]
fn definitions_in_different_letters_are_compared_on_the_values_of_both() {
    let rise = |greatest: u8, regex: &str| {
        built(&format!(
            "values = [0, {greatest}]
             constraints = ['nb_rise']
             pattern = [{{ name = 'rise', regex = '{regex}', before = 0, after = 0 }}]"
        ))
    };
    let on_values = rise(1, "01");
    diff(&on_values, rise(1, "<"), 0).0.says("Constraints respelled: nb_rise");
    diff(&on_values, rise(1, ">"), 1).0.says("Constraints redefined: nb_rise");
    diff(&on_values, rise(2, "0{1}1"), 1).0.says("Constraints respelled: nb_rise");
    diff(&on_values, rise(2, "12"), 1).0.says("Constraints redefined: nb_rise");
}

#[test]
fn a_rule_whose_pattern_changed_shows_both_expressions() {
    let with = |regex: &str| {
        built(&format!(
            "constraints = ['nb_peak']
             rules = ['nb_bad = 0']
             pattern = [{{ name = 'bad', regex = '{regex}', before = 0, after = 0 }}]"
        ))
    };
    diff(with("<>"), with("<<"), 1).0.says("nb_bad = 0\n      was <>\n      now <<");
}
