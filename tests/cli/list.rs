//! `list`: every constraint has a meaning in plain words, and a true example.

use serde_json::Value;

use crate::support::{Scratch, default_db, tsinv, tsinv_on};
use crate::truth::{constraints, read};

#[test]
fn every_built_in_constraint_has_a_meaning_of_its_own_and_a_true_example() {
    let entries: Vec<Value> = read(&tsinv(["list", "--json", "--no-db"]).exits(0).json());
    let mut meanings = std::collections::BTreeSet::new();
    for entry in &entries {
        let meaning = entry["meaning"].as_str().unwrap();
        assert!(!meaning.contains(['<', '=', '>']) && meanings.insert(meaning), "{entry}");
        let [constraint] = constraints(default_db(), [entry["name"].as_str().unwrap()]);
        let result = constraint.result_of(&read::<Vec<i64>>(&entry["example"]["series"]));
        assert!(result > Some(0) && result == entry["example"]["result"].as_i64(), "{entry}");
    }
    assert_eq!(entries.len(), 44);
}

#[test]
fn a_glob_narrows_the_list_and_steps_are_set_apart() {
    let listed = tsinv(["list", "nb_*plateau", "--no-db"]).exits(0).says("pattern: < =* >").stdout;
    let names: Vec<&str> = listed.lines().filter(|line| line.starts_with("nb_")).collect();
    assert_eq!(names, ["nb_plateau", "nb_proper_plateau"]);
    tsinv(["list", "paek", "--no-db"]).exits(2).says("did you mean `nb_peak`");
}

#[test]
fn a_users_meaning_travels_with_the_database_as_one_line() {
    let scratch = Scratch::new();
    let config = "[[pattern]]\nname = 'ridge'\nregex = '<<>'\nmeaning = \"a long\\nclimb\"\n\
        [[pattern]]\nname = 'bare'\nregex = '<=>'";
    scratch.run("db", config, &["--only", "nb_ridge,nb_bare"]).exits(0);
    for command in ["list", "show"] {
        let output = tsinv_on(&scratch.path("db"), [command, "*"]).exits(0);
        output.says("how often the series has a long climb").says("has a match of < = >");
    }
}

#[test]
fn an_example_obeys_the_rules() {
    let options = ["--values", "5..6", "--rule", "min_width_on >= 96", "--rule", "nb_off = 0"];
    tsinv([&["list", "nb_on"], &options[..]].concat()).exits(0).says("example: 6×96 gives 1");
}

#[test]
fn every_feature_has_a_meaning_of_its_own_and_an_example_that_eval_confirms() {
    let scratch = Scratch::new();
    let listed =
        tsinv(["list", "*", "total", "lowest", "--features=all", "--values=-2..900", "--json"]);
    let entries: Vec<Value> = read(&listed.exits(0).json());
    let mut meanings = std::collections::BTreeSet::new();
    for entry in &entries {
        assert!(meanings.insert(entry["meaning"].as_str().unwrap()), "{entry}");
        let (name, example) = (entry["name"].as_str().unwrap(), &entry["example"]);
        let file = scratch.write("series.json", example["series"].to_string());
        let found = tsinv(["eval", file.to_str().unwrap(), "--json", "--only", name]).exits(0);
        assert_eq!(found.json()[name], example["result"], "{entry}");
    }
    assert_eq!(entries.len(), 253 + 5 + 2);
    tsinv(["list", "min_surf_peak", "--values=0..5"]).exits(0).says("; 5*n + 1 if it has none");
}
