//! `export`: each format is read back as its users would read it, and compared with the definitions.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::{Value, json};
use tsinv::Database;
use tsinv::internal::config::{Config, GivenArgs};
use tsinv_model::{Constraint, Letter};

use crate::support::{Output, Scratch, default_db, tsinv, tsinv_on};
use crate::truth::{constraints, exported, feasible, is_true, own_db, read, result};

fn all_constraints(db: &Path) -> BTreeMap<String, Constraint> {
    let database = Database::open(db).unwrap();
    let build = |named: &tsinv::Named| (named.name.clone(), named.constraint().unwrap());
    database.definitions().iter().map(build).collect()
}

fn atom_holds(atom: &Value, point: &[i64]) -> bool {
    let coefficients: Vec<i64> = read(&atom["coefficients"]);
    assert_eq!(coefficients.len(), point.len());
    let sum: i64 = coefficients.iter().zip(point).map(|(a, x)| a * x).sum();
    let value = atom["modulus"].as_i64().map_or(sum, |modulus| sum.rem_euclid(modulus));
    let order = value.cmp(&read(&atom["constant"]));
    match atom["relation"].as_str().unwrap() {
        "<=" => order.is_le(),
        ">=" => order.is_ge(),
        relation => order.is_eq() == (relation == "="),
    }
}

#[test]
fn formulas_are_true_of_every_short_series_and_agree_with_their_atoms() {
    let words = (0..=7).flat_map(|length| {
        let word =
            move |code: u32| (0..length).map(|i| (code / 3u32.pow(i) % 3) as Letter).collect();
        (0..3u32.pow(length)).map(word)
    });
    let words: Vec<Vec<Letter>> = words.collect();
    let column = |(name, constraint): (String, Constraint)| {
        (name, words.iter().map(|word| result(&constraint, word).unwrap()).collect())
    };
    let results: BTreeMap<String, Vec<i64>> =
        all_constraints(default_db()).into_iter().map(column).collect();
    let lines = exported(default_db(), "jsonl");
    let ids: BTreeSet<&str> = lines.iter().map(|line| line["id"].as_str().unwrap()).collect();
    assert!(ids.len() == lines.len() && ids.len() > 1000, "{} of {}", ids.len(), lines.len());
    let mut rng = fastrand::Rng::with_seed(2);
    for line in &lines {
        let (names, formula): (Vec<String>, String) =
            (read(&line["constraints"]), read(&line["formula"]));
        assert!(names.is_sorted());
        assert_eq!(line["maximum"].is_object(), names.len() == 1);
        assert_eq!(line["facet"].is_string(), line["facet_status"]["status"] == "facet");
        let columns: Vec<&Vec<i64>> = names.iter().map(|name| &results[name]).collect();
        let point = |(index, word): (usize, &Vec<Letter>)| {
            [word.len() as i64 + 1].into_iter().chain(columns.iter().map(|c| c[index])).collect()
        };
        for point in words.iter().enumerate().map(point).collect::<BTreeSet<Vec<i64>>>() {
            assert!(is_true(&formula, &point), "{line} at {point:?}");
        }
        for _ in 0..100 {
            let mut point: Vec<i64> = (0..=names.len()).map(|_| rng.i64(0..9)).collect();
            point[0] += 1;
            let (atoms, holds) = (&line["atoms"], |atom| atom_holds(atom, &point));
            let applies = atoms["guards"].as_array().unwrap().iter().all(holds);
            let structured = !applies || holds(&atoms["conclusion"]);
            assert_eq!(structured, is_true(&formula, &point), "{line} at {point:?}");
        }
    }
}

#[test]
fn ids_and_lines_do_not_depend_on_the_rest_of_the_database() {
    let of_pair = |db| {
        let mut lines = exported(db, "jsonl");
        lines.retain(|line| line["constraints"] == json!(["nb_peak", "nb_valley"]));
        lines
    };
    assert!(!of_pair(own_db()).is_empty());
    assert_eq!(of_pair(own_db()), of_pair(default_db()));
}

#[test]
fn every_family_reaches_the_points_that_it_claims() {
    let mut rng = fastrand::Rng::with_seed(5);
    for (db, jobs) in [(default_db(), 990), (own_db(), 14)] {
        let (known, mut seen) = (all_constraints(db), BTreeSet::new());
        for line in exported(db, "witnesses") {
            let (names, pieces): (Vec<String>, Vec<String>) =
                (read(&line["constraints"]), read(&line["pieces"]));
            let (mut point, periods): (Vec<i64>, Vec<Vec<i64>>) =
                (read(&line["base"]), read(&line["periods"]));
            assert_eq!((pieces.len(), point.len()), (2 * periods.len() + 1, names.len() + 1));
            let signature = known[&names[0]].signature();
            let letters = |piece: &str| -> Vec<Letter> {
                let separator = if signature.alphabet[0].len() == 1 { "" } else { " " };
                let place = |name| signature.alphabet.iter().position(|other| other == name);
                let names = piece.split(separator).filter(|name| !name.is_empty());
                names.map(|name| place(name).unwrap() as Letter).collect()
            };
            let mut word = letters(&pieces[0]);
            for (period, pieces) in periods.iter().zip(pieces[1..].chunks(2)) {
                let times = rng.usize(0..4);
                word.extend([letters(&pieces[0]).repeat(times), letters(&pieces[1])].concat());
                point.iter_mut().zip(period).for_each(|(x, step)| *x += times as i64 * step);
            }
            let mut reached = vec![word.len() as i64 + i64::from(signature.arity) - 1];
            reached.extend(names.iter().map(|name| result(&known[name], &word).unwrap()));
            assert_eq!(reached, point, "{line}");
            seen.insert(names);
        }
        assert_eq!(seen.len(), jobs);
    }
}

/// Loads the facts of `db` in SWI-Prolog, which must not warn, and returns what `goal` writes.
fn ask_prolog(db: &Path, goal: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    let facts = folder.path().join("invariants.pl");
    fs::write(&facts, tsinv_on(db, ["export", "--format", "prolog"]).exits(0).stdout).unwrap();
    let mut swipl = Command::new("swipl");
    let output = Output::of(swipl.args(["-q", "-f", "none", "-g", goal, "-t", "halt"]).arg(facts));
    assert_eq!(output.stderr, "");
    output.exits(0).stdout
}

#[test]
fn prolog_loads_the_facts_and_finds_the_feasible_points() {
    let [a, b] = ["sum_width_decreasing_sequence", "sum_width_zigzag"];
    let goal = format!(
        "findall([X, Y], (between(0, 13, X), between(0, 13, Y),
            forall((member(Names-Point, [[{a}, {b}]-[12, X, Y], [{a}]-[12, X], [{b}]-[12, Y]]),
                    invariant(_, Names, _, Point, Guards, Conclusion), maplist(call, Guards)),
                   Conclusion)), Points),
         aggregate_all(count, invariant(_, _, _, _, _, _), Invariants),
         aggregate_all(count, facet(_, for(_, _, _)), Facets),
         aggregate_all(count, (only_then(Id), facet(Id, for(_, _, _))), OnlyThen),
         given(unbounded, []),
         write([Points, Invariants, Facets, OnlyThen])"
    );
    let answer: Value = ask_prolog(default_db(), &goal).parse().unwrap();
    let lines = exported(default_db(), "jsonl");
    let facets = lines.iter().filter(|line| line["facet"].is_string()).count();
    let only_then = lines.iter().filter(|line| line["facet_status"]["only_then"] == true).count();
    let points = feasible(&constraints(default_db(), [a, b]), 12);
    assert_eq!(answer, json!([points, lines.len(), facets, only_then]));
}

#[test]
fn prolog_reads_a_users_expression_as_it_was_written() {
    let goal =
        "constraint(nb_ridge, pattern(nb, Regex, 1, 0)), atom_codes(Regex, Codes), write(Codes)";
    let codes: Value = ask_prolog(own_db(), goal).parse().unwrap();
    assert_eq!(codes, "<><(=|ε)".chars().map(u32::from).collect::<Value>());
}

#[test]
fn gnu_prolog_loads_the_facts_and_has_an_expression_without_epsilon() {
    let only = ["export", "--format", "prolog", "--only", "nb_peak,nb_valley,nb_zigzag"];
    let folder = Scratch::new();
    let facts = folder.write("invariants.pl", tsinv_on(default_db(), only).exits(0).stdout);
    let goal = "constraint(nb_zigzag, pattern(nb, Regex, 1, 1)), write(Regex),
        invariant(_, [nb_peak, nb_valley], _, [9, 4, 2], Guards, Conclusion),
        maplist(call, Guards), \\+ Conclusion, write(' forbidden'), nl, halt";
    let mut gprolog = Command::new("gprolog");
    let output = Output::of(gprolog.arg("--consult-file").arg(facts).args(["--entry-goal", goal]));
    let output = output.exits(0).says("(<>)+<(>|())|(><)+>(<|()) forbidden");
    assert!(!output.stdout.contains("warning") && !output.stdout.contains("error"), "{output:?}");
}

/// The export of `only`, worked out on the spot with these `options`.
fn computed(format: &str, only: &str, options: &[&str]) -> String {
    tsinv([&["export", "--format", format, "--only", only], options].concat()).exits(0).stdout
}

#[test]
fn negative_results_satisfy_the_formulas_whichever_way_mod_rounds() {
    let names = ["max_max_peak", "sum_surf_zigzag", "sum_width_decreasing", "total"];
    let options = GivenArgs { values: "-2..0".parse().ok(), ..GivenArgs::default() };
    let config = Config::load(None, &options).unwrap();
    let functions = BTreeMap::from(names.map(|name| (name, config.function(name).unwrap())));
    let series = |length| {
        (0..3i64.pow(length))
            .map(move |code| Vec::from_iter((0..length).map(|place| -(code / 3i64.pow(place) % 3))))
    };
    let export = computed("jsonl", &names.join(","), &["--values=-2..0"]);
    assert!(export.contains(" mod "), "{export}");
    for line in export.lines().map(|line| line.parse::<Value>().unwrap()) {
        let (names, formula): (Vec<String>, String) =
            (read(&line["constraints"]), read(&line["formula"]));
        let point = |x: Vec<i64>| {
            let results = names.iter().map(|name| functions[name.as_str()].result_of(&x).unwrap());
            Vec::from_iter([x.len() as i64].into_iter().chain(results))
        };
        for point in BTreeSet::from_iter((1..=6).flat_map(series).map(point)) {
            let (atoms, holds) = (&line["atoms"], |atom| atom_holds(atom, &point));
            let applies = atoms["guards"].as_array().is_some_and(|guards| guards.iter().all(holds));
            assert!(!applies || holds(&atoms["conclusion"]), "{line} at {point:?}");
            assert!(is_true(&formula, &point), "{line} at {point:?}");
        }
    }
}

#[test]
fn an_invariant_with_products_has_its_terms_in_a_key_of_its_own() {
    let names = ["min_width_peak", "nb_peak"];
    let export = |format| computed(format, &names.join(","), &["--no-db"]);
    let mut lines =
        Vec::from_iter(export("jsonl").lines().map(|line| line.parse::<Value>().unwrap()));
    assert_eq!(export("latex").matches(r"\item").count(), lines.len());
    lines.retain(|line| line["atoms"].is_null());
    let holds = |point: [i64; 3]| {
        let term = |term: &Value| {
            let factors = read::<Vec<usize>>(&term["factors"]).into_iter().map(|axis| point[axis]);
            read::<i64>(&term["coefficient"]) * factors.product::<i64>()
        };
        lines.iter().map(|line| &line["product"]).all(|product| {
            let sum: i64 = product["terms"].as_array().unwrap().iter().map(term).sum();
            let mut guards = product["guards"].as_array().unwrap().iter();
            !guards.all(|guard| atom_holds(guard, &point))
                || sum + read::<i64>(&product["constant"]) >= 0
        })
    };
    // Five peaks of width 12 need 66 values.
    assert!(holds([66, 12, 5]) && !holds([65, 12, 5]));

    let folder = Scratch::new();
    tsinv_on(&folder.path("db"), ["run", "--only", &names.join(",")]).exits(0);
    let goal = "findall(N, (between(64, 67, N), forall((
        invariant(_, [_, _], _, [N, 12, 5], Guards, Conclusion), maplist(call, Guards)), Conclusion)), Ns), write(Ns)";
    assert_eq!(ask_prolog(&folder.path("db"), goal), "[66,67]");
}

#[test]
fn every_format_says_what_lies_beyond_the_ends() {
    let options =
        ["--values", "0..1", "--rule", "min_width_on >= 3", "--history", "0,1", "--open", "end"];
    let given =
        json!({"values": [0, 1], "rules": ["min_width_on >= 3"], "open": "end", "history": [0, 1]});
    for format in ["jsonl", "witnesses"] {
        let first = computed(format, "nb_on", &options).lines().next().unwrap().parse::<Value>();
        assert_eq!(first.unwrap()["given"], given);
    }
    let facts = computed("prolog", "total", &options);
    assert!(facts.contains(
        "ends(open(end)).\nends(history([0, 1])).\nconstraint('total', series(sum_surf))."
    ));
    let assumed = r"values 0..1, min\_width\_on $\geq$ 3, after the history 0,1, open at the end.";
    assert!(computed("latex", "nb_on", &options).contains(assumed));
}

#[test]
fn latex_has_an_item_for_each_invariant_with_the_names_as_text() {
    let [latex, lines] =
        ["latex", "jsonl"].map(|format| computed(format, "nb_peak,nb_valley", &["--no-db"]));
    assert_eq!(latex.matches(r"\item").count(), lines.lines().count());
    assert!(latex.contains(r"\item $\mathit{nb\_peak} \leq \mathit{nb\_valley} + 1$"), "{latex}");
    assert!(latex.is_ascii() && !latex.contains("R1"));
}

#[test]
fn no_command_answers_from_a_damaged_database() {
    let folder = tempfile::tempdir().unwrap();
    let (db, site) = (folder.path().join("db"), folder.path().join("site"));
    tsinv_on(&db, ["run", "--only", "nb_peak,nb_valley"]).exits(0);
    fs::write(db.join("shards/pairs-nb_peak.shard"), "damaged").unwrap();
    let (db_text, site_text) = (db.to_str().unwrap(), site.to_str().unwrap());
    for output in [
        tsinv_on(&db, ["export", "--format", "jsonl"]),
        tsinv_on(&db, ["export", "--format", "prolog"]),
        tsinv_on(&db, ["show", "nb_peak", "nb_valley"]),
        tsinv_on(&db, ["explain", "--length", "9", "nb_peak=1", "nb_valley=1"]),
        tsinv_on(&db, ["atlas", "--out", site_text]),
        crate::support::tsinv(["diff", db_text, db_text]),
    ] {
        assert_eq!(output.exits(2).says("pairs-nb_peak.shard is damaged").stdout, "");
    }
    assert!(!site.exists());
}
