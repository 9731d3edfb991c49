//! `atlas`: the folder that it writes, and the site in headless Chromium, opened from file://.

mod catalogue;
mod finding;
mod pairs;

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use serde_json::json;
use tempfile::TempDir;
use tsinv::Database;
use tsinv_model::{Formula, Letter, Vector, signature_of};

use crate::browser::Browser;
use crate::support::{Scratch, default_db, paper_db, tsinv, tsinv_on};
use crate::truth::{constraints, feasible, own_db, read, result};

const PAIR: [&str; 2] = ["sum_width_decreasing_sequence", "sum_width_zigzag"];
const SHOWN: &str = "all('main')[0]?.dataset.address === location.hash";
const LAPTOP: [u32; 2] = [1366, 657];
const PHONE: [u32; 2] = [390, 720];

fn site(db: &Path) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    tsinv_on(db, ["atlas", "--out", folder.path().to_str().unwrap()]).exits(0).says("index.html");
    folder
}

/// The atlas of a new database, which is `db` in the folder that is returned beside it.
fn site_of(config: &str, arguments: &[&str]) -> (Scratch, TempDir) {
    let scratch = Scratch::new();
    scratch.run("db", config, arguments).exits(0);
    let site = site(&scratch.path("db"));
    (scratch, site)
}

fn open(site: &TempDir, address: &str, width: u32) -> Browser {
    open_on(site, address, [width, 900])
}

fn open_on(site: &TempDir, address: &str, screen: [u32; 2]) -> Browser {
    let url = format!("file://{}/index.html{address}", site.path().display());
    let mut browser = Browser::open(&url, screen);
    browser.wait_for(SHOWN);
    browser
}

fn go(browser: &mut Browser, address: &str) {
    browser.eval(&format!("location.hash = {address:?}"));
    browser.wait_for(SHOWN);
}

fn pair_address([x, y]: [&str; 2], n: i64) -> String {
    format!("#x={x}&y={y}&n={n}")
}

/// The points of the plot that have this kind of mark.
fn marks(browser: &mut Browser, kind: &str) -> BTreeSet<[i64; 2]> {
    read(
        &browser
            .eval(&format!("all('.plot .{kind}').map(m => m.dataset.at.split(',').map(Number))")),
    )
}

fn shown_series(browser: &mut Browser) -> Vec<i64> {
    browser.text("figcaption").split(' ').map(|value| value.parse().unwrap()).collect()
}

/// The signature of the series that the page shows.
fn shown_word(browser: &mut Browser) -> Vec<Letter> {
    signature_of(&shown_series(browser))
}

fn size(path: &Path) -> u64 {
    match fs::read_dir(path) {
        Ok(entries) => entries.map(|entry| size(&entry.unwrap().path())).sum(),
        Err(_) => path.metadata().unwrap().len(),
    }
}

#[test]
fn the_site_is_small_and_replaces_nothing_but_an_atlas() {
    let folder = site(default_db());
    assert!(size(folder.path()) < 10_000_000);
    let (again, page) =
        (["atlas", "--out", folder.path().to_str().unwrap()], folder.path().join("index.html"));
    tsinv_on(own_db(), again).exits(0);
    assert_eq!(size(folder.path()), size(site(own_db()).path()));
    fs::write(&page, "mine").unwrap();
    tsinv_on(own_db(), again).exits(2).says("index.html is not part of an atlas");
    assert_eq!(fs::read_to_string(page).unwrap(), "mine");
}

#[test]
#[ignore = "needs Chromium; scripts/test-atlas runs it"]
fn in_a_browser_the_matrix_is_searched_and_left_by_keyboard() {
    let site = site(default_db());
    let mut browser = open(&site, "", 1300);
    assert_eq!(browser.count(".matrix td a"), 44 * 44);
    assert!(browser.text(".totals").contains("946 pairs complete"));
    browser.press(&["Tab", "Tab"]);
    browser.type_text("Peak valley");
    browser.press(&["Tab", "ArrowRight"]);
    assert_eq!([browser.count(".matrix td a"), browser.count(".matrix .complete")], [4, 4]);
    browser.press(&["Tab", "ArrowDown", "Enter"]);
    browser.wait_for("all('.plot').length === 1");
    assert_eq!(browser.text("h1"), "nb_valley with sum_width_peak");
    browser.eval("history.back()");
    browser.wait_for("all('.matrix .complete').length === 4");

    go(&mut browser, "#constraint=<b>nb</b>");
    assert!(browser.text("[role=alert]").contains("no constraint called “<b>nb</b>”"));
}

#[test]
#[ignore = "needs Chromium; scripts/test-atlas runs it"]
fn in_a_browser_a_pair_shows_its_points_and_what_each_invariant_excludes() {
    let site = site(default_db());
    let pair = constraints(default_db(), PAIR);
    let mut browser = open(&site, &pair_address(PAIR, 8), 1300);
    browser.eval("all('[type=range]')[0].focus()");
    browser.press(&["ArrowRight"]);
    let points = tsinv(["points", PAIR[0], PAIR[1], "--length", "9", "--json"]).exits(0).json();
    assert_eq!(marks(&mut browser, "feasible"), feasible(&pair, 9));
    assert_eq!(marks(&mut browser, "hole"), read(&points["holes"]));
    let corners = browser.eval("all('.hull')[0].points.length");
    assert_eq!(corners, points["hull"].as_array().unwrap().len());

    let drawn = marks(&mut browser, "mark");
    let database = Database::open(default_db()).unwrap();
    for (names, places) in [(&PAIR[..], &[0, 1][..]), (&PAIR[..1], &[0]), (&PAIR[1..], &[1])] {
        for invariant in database.description(names).unwrap().invariants {
            browser.point_at(&format!("[data-id='{}']", invariant.formula.id(names)));
            let formula = invariant.formula.embed(places);
            let excluded =
                drawn.iter().filter(|&&[x, y]| formula.excludes(Vector::new(&[9, x, y])));
            assert_eq!(marks(&mut browser, "excluded"), excluded.copied().collect(), "{formula}");
        }
    }

    for [x, y] in feasible(&pair, 9) {
        browser.click(&format!(".feasible[data-at='{x},{y}']"));
        let word = shown_word(&mut browser);
        assert_eq!((word.len(), pair.each_ref().map(|c| result(c, &word))), (8, [x, y].map(Some)));
    }
    browser.click(".feasible[data-at='9,4']");
    browser.press(&["ArrowUp"]);
    let address: String = read(&browser.eval("location.hash"));
    let detail = open(&site, &address, 1300).text(".detail");
    assert!(detail.contains("R1 = 9, R2 = 5") && detail.contains("violate"), "{detail}");

    go(&mut browser, &pair_address(PAIR, 64));
    assert_eq!(marks(&mut browser, "feasible"), feasible(&pair, 64));
}

#[test]
#[ignore = "needs Chromium; scripts/test-atlas runs it"]
fn in_a_browser_an_inexact_pair_shows_what_it_wrongly_admits() {
    let (site, names) = (site(paper_db()), ["nb_decreasing", "nb_zigzag"]);
    let mut browser = open(&site, &pair_address(names, 31), 1300);
    assert!(browser.text(".badge").contains("sound only"));
    let reached = feasible(&constraints(paper_db(), names), 31);
    assert_eq!(marks(&mut browser, "feasible"), reached);
    let known = Database::open(paper_db()).unwrap().known(&names).unwrap();
    let mut admitted = &marks(&mut browser, "mark") - &reached;
    admitted
        .retain(|&[x, y]| !known.iter().any(|f: &Formula| f.excludes(Vector::new(&[31, x, y]))));
    assert!(!admitted.is_empty());
    assert_eq!(marks(&mut browser, "admitted"), admitted);
}

#[test]
#[ignore = "needs Chromium; scripts/test-atlas runs it"]
fn in_a_browser_every_constraint_has_an_example_and_no_view_overflows_a_phone() {
    let site = site(default_db());
    let mut browser = open(&site, "", 360);
    let fits = "document.documentElement.scrollWidth <= 360";
    assert_eq!(browser.eval(fits), true);
    assert_eq!([browser.count(".matrix"), browser.count(".constraints > li")], [0, 44]);
    for named in Database::open(default_db()).unwrap().definitions() {
        go(&mut browser, &format!("#constraint={}", named.name));
        let constraint = named.constraint().unwrap();
        let matches = constraint.language().unwrap().1.maximal_matches(&shown_word(&mut browser));
        assert!(!matches.is_empty(), "{}", named.name);
        assert_eq!(browser.count(".series .band"), matches.len() as u64);
        assert_eq!(browser.eval(fits), true, "{}", named.name);
    }
    go(&mut browser, "#constraint=nb_peak");
    assert_eq!(browser.text(".expression"), "<(<|=)*(>|=)*>");
    assert_eq!(browser.text(".maximum").trim(), "up(n) = ⌊(n − 1)/2⌋");
    go(&mut browser, &pair_address(PAIR, 40));
    assert_eq!(browser.eval(fits), true);
}

#[test]
#[ignore = "needs Chromium; scripts/test-atlas runs it"]
fn in_a_browser_users_automata_are_plotted_and_their_text_stays_text() {
    let (site, names) = (site(own_db()), ["blocks", "ones"]);
    let pair = constraints(own_db(), names);
    let mut browser = open(&site, "", 1300);
    for n in [1, 2, 11] {
        go(&mut browser, &pair_address(names, n));
        assert_eq!(marks(&mut browser, "feasible"), feasible(&pair, n));
    }
    browser.click(".feasible[data-at='3,7']");
    let word: Vec<Letter> = read(&browser.eval("all('.letters code').map(c => +c.textContent)"));
    assert_eq!((word.len(), pair.each_ref().map(|c| result(c, &word))), (11, [Some(3), Some(7)]));

    go(&mut browser, "#constraint=tagged");
    let row = browser.eval("all('.grid td').slice(0, 4).map(cell => cell.textContent)");
    assert_eq!(row, json!(["<i>s</i>", "</script><b>", "<i>s</i>", "R ← R + 3"]));
    assert_eq!(browser.count("main b, main i"), 0);
    assert!(!browser.text("main").contains("undefined"));
}

#[test]
#[ignore = "needs Chromium; scripts/test-atlas runs it"]
fn in_a_browser_a_newcomer_is_told_where_to_start_and_what_the_words_mean() {
    let site = site(default_db());
    let mut browser = open(&site, "", 1300);
    assert!(browser.text(".assumption").contains("the values are unbounded"));
    assert_eq!(browser.count(".start a"), 3);
    browser.click(".start li:nth-child(2) a");
    browser.wait_for("all('.plot').length === 1");
    assert!(browser.count(".plot .hole") > 0, "the second suggestion promises holes");
    assert_eq!(browser.text(".definitions").matches("the series has").count(), 2);
    let terms: Vec<String> = read(&browser.eval("all('dt').map(term => term.textContent)"));
    for term in ["Hole", "Hull", "Facet", "Capped slack"] {
        assert_eq!(terms.iter().filter(|other| *other == term).count(), 1, "{term} in {terms:?}");
    }
}

#[test]
#[ignore = "needs Chromium; scripts/test-atlas runs it"]
fn in_a_browser_each_series_obeys_the_rules_and_its_values_stand_under_its_points() {
    let config = "values = [9, 11]\nrules = ['max_width_peak <= 3']";
    let (scratch, site) = site_of(config, &["--only", "nb_on,nb_peak,nb_steady"]);
    let mut browser = open(&site, "", 400);
    assert!(
        browser.text(".assumption").contains("from 9 to 11, and that the series obeys max_width")
    );
    let centres = |selector| {
        format!("all('{selector}').map(e => e.getBoundingClientRect()).map(r => r.x + r.width / 2)")
    };
    for names in [["nb_on", "nb_peak"], ["nb_peak", "nb_steady"]] {
        go(&mut browser, &format!("{}&at=3,4", pair_address(names, 16)));
        let series = shown_series(&mut browser);
        let pair = constraints(&scratch.path("db"), names);
        assert_eq!(pair[0].given().breach(&series), None);
        assert_eq!(pair.each_ref().map(|c| c.result_of(&series)), [Some(3), Some(4)]);
        let [dots, labels]: [Vec<f64>; 2] =
            [".series circle", "figcaption span"].map(|all| read(&browser.eval(&centres(all))));
        assert!(dots.len() == 16 && dots.iter().zip(labels).all(|(a, b)| (a - b).abs() < 1.0));
    }
}
