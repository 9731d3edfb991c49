//! The atlas of the features of the whole catalogue, and of schedules.

use std::collections::BTreeSet;

use tsinv::internal::store::Database;
use tsinv_model::internal::{ProductInvariant, Vector};

use super::{LAPTOP, go, marks, open_on, pair_address, shown_series, site_of};
use crate::browser::Browser;
use crate::points::brute_force;

#[test]
#[ignore = "needs Chromium; scripts/test-atlas runs it"]
fn in_a_browser_every_kind_of_measure_has_the_points_of_all_series() {
    let names = ["max_max_peak", "max_width_peak", "min_surf_valley", "sum_surf_zigzag", "total"];
    let (scratch, site) = site_of("values = [-1, 1]", &["--only", &names.join(",")]);
    let database = Database::open(&scratch.path("db")).unwrap();
    let mut browser = open_on(&site, "", LAPTOP);
    for (place, first) in names.into_iter().enumerate() {
        for pair in names[..place].iter().map(|&second| [first, second]) {
            for n in [1, 7] {
                go(&mut browser, &pair_address(pair, n));
                let drawn = marks(&mut browser, "feasible");
                let found = BTreeSet::from_iter(drawn.iter().map(|point| point.to_vec()));
                assert_eq!(found, brute_force(&pair, [-1, 1], n as u32), "{pair:?}, n = {n}");
                assert!(drawn.is_disjoint(&lit_by_any_invariant(&mut browser)), "{pair:?}");

                let &[x, y] = drawn.iter().nth(drawn.len() / 2).unwrap();
                browser.click(&format!(".feasible[data-at='{x},{y}']"));
                let series = shown_series(&mut browser);
                let result = |name| database.constraint(name).unwrap().result_of(&series);
                assert_eq!(pair.map(result), [Some(x), Some(y)], "{pair:?} on {series:?}");
            }
        }
    }
    go(&mut browser, "#constraint=min_surf_valley");
    let text = browser.text("main");
    assert!(text.contains("find their sum. The result R is the least of those"), "{text}");
    assert!(text.contains("With no match it is n + 1"), "{text}");
}

#[test]
#[ignore = "needs Chromium; scripts/test-atlas runs it"]
fn in_a_browser_a_product_is_explained_and_excludes_what_it_says() {
    let names = ["min_width_peak", "nb_peak"];
    let (scratch, site) = site_of("", &["--only", &names.join(",")]);
    let database = Database::open(&scratch.path("db")).unwrap();
    let products = database.products(&names).unwrap();
    assert!(!products.is_empty());
    let mut browser = open_on(&site, &pair_address(names, 16), LAPTOP);
    let drawn = marks(&mut browser, "mark");
    for ProductInvariant { formula, .. } in products {
        browser.point_at(&format!("[data-id='{}']", formula.id(&names)));
        let excluded = drawn.iter().filter(|&&[x, y]| formula.excludes(Vector::new(&[16, x, y])));
        assert_eq!(marks(&mut browser, "excluded"), excluded.copied().collect(), "{formula}");
    }
    let terms = browser.text("main");
    assert!(terms.contains("Product The invariant multiplies") && terms.contains("Cases A proof"));
}

fn lit_by_any_invariant(browser: &mut Browser) -> BTreeSet<[i64; 2]> {
    let mut lit = BTreeSet::new();
    for index in 0..browser.count(".invariant") {
        browser.eval(&format!("all('.invariant')[{index}].focus({{preventScroll: true}})"));
        lit.append(&mut marks(browser, "excluded"));
    }
    lit
}

#[test]
#[ignore = "needs Chromium; scripts/test-atlas runs it"]
fn in_a_browser_many_constraints_are_chosen_by_their_parts_and_loaded_as_needed() {
    let (_scratch, site) = site_of("values = [0, 1]", &["--only", "nb_*,sum_width_*,max_max_p*"]);
    let mut browser = open_on(&site, "", LAPTOP);
    assert_eq!(browser.count(".matrix td a"), 48 * 48);
    browser.click("[title='Rows: later']");
    assert!(browser.text(".pagers").contains("Rows 49 to "));

    browser.eval("all('[name=row-feature]')[0].focus()");
    browser.press(&["ArrowDown"]);
    let rows = browser.eval("all('[scope=row]').map(name => name.textContent)");
    assert!(
        rows.as_array().unwrap().iter().all(|name| name.as_str().unwrap().starts_with("max_max_"))
    );
    go(&mut browser, "#row-aggregator=max&row-pattern=peak&column-feature=nb&column-pattern=on");
    assert_eq!(browser.count(".matrix td a"), 1);

    let data = |requests: &[String]| {
        let folders = ["/pairs/", "/constraints/", "/automata/"];
        folders.map(|folder| requests.iter().filter(|url| url.contains(folder)).count())
    };
    assert_eq!(data(&browser.requests), [0, 0, 0]);
    browser.click(".matrix td a");
    browser.wait_for("all('.plot').length === 1");
    assert_eq!(browser.text("h1"), "max_max_peak with nb_on");
    assert_eq!(data(&browser.requests), [1, 2, 2]);
}

#[test]
#[ignore = "needs Chromium; scripts/test-atlas runs it"]
fn in_a_browser_ends_counts_and_windows_are_said_in_plain_words() {
    let config = "values = [0, 1]\nrules = ['sum_width_on <= 2 per 3', 'nb_on >= 1']";
    let only = ["--only", "nb_on,sum_width_on"];
    for (ends, words) in [
        (
            &["--history", "1,1", "--open", "end"][..],
            "goes on from 1 1, which the rules see too. The end is open",
        ),
        (&["--cyclic"], "The series is a cycle"),
    ] {
        let (_scratch, site) = site_of(config, &[&only, ends].concat());
        let mut browser = open_on(&site, &pair_address(["nb_on", "sum_width_on"], 2), LAPTOP);
        let text = browser.text(".assumption");
        for words in [words, "is at most 2 on any 3 values in a row", "is at least 1 in all"] {
            assert!(text.contains(words), "{text}");
        }
        // Both would put three values in a row on: 1 1 after the history, or 1 1 again and again.
        assert_eq!(marks(&mut browser, "feasible"), BTreeSet::from([[1, 1]]));
    }
}
