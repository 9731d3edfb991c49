//! A pair's view on a small screen, with many points, and what is taken out of it.

use std::collections::BTreeSet;

use super::{
    LAPTOP, PAIR, PHONE, go, marks, open_on, pair_address, shown_series, shown_word, site, site_of,
};
use crate::support::default_db;
use crate::truth::{constraints, feasible, read, result};

#[test]
#[ignore = "needs Chromium; scripts/test-atlas runs it"]
fn in_a_browser_the_answer_to_a_click_is_in_view_and_a_hole_leads_to_its_invariant() {
    let site = site(default_db());
    for screen in [LAPTOP, PHONE] {
        let mut browser = open_on(&site, &pair_address(PAIR, 12), screen);
        for point in [".feasible[data-at='10,10']", ".hole[data-at='11,10']"] {
            browser.click(point);
            assert!(browser.sees(".detail") && browser.sees(".plot"), "{point} on {screen:?}");
        }
        assert!(browser.text(".violated .proof").contains("proved by capped slack"));
        browser.click(".violated a");
        assert_eq!(browser.text(".invariant:focus .formula"), browser.text(".violated .formula"));
        assert!(browser.sees(".invariant:focus"));
    }
}

#[test]
#[ignore = "needs Chromium; scripts/test-atlas runs it"]
fn in_a_browser_the_axes_are_in_the_order_of_the_link() {
    let (site, names) = (site(default_db()), [PAIR[1], PAIR[0]]);
    let pair = constraints(default_db(), names);
    let mut browser = open_on(&site, &format!("{}&at=4,8", pair_address(names, 12)), LAPTOP);
    let word = shown_word(&mut browser);
    assert_eq!(pair.each_ref().map(|c| result(c, &word)), [Some(4), Some(8)]);
    assert_eq!(marks(&mut browser, "feasible"), feasible(&pair, 12));
    assert_eq!(browser.count(".plot .admitted"), 0);
    assert_eq!(browser.text(".invariant .formula").trim(), "R1 ≤ R2");
}

#[test]
#[ignore = "needs Chromium; scripts/test-atlas runs it"]
fn in_a_browser_a_phone_steps_through_lengths_and_reads_a_series_in_one_row() {
    let site = site(default_db());
    let mut browser = open_on(&site, &format!("{}&at=30,20", pair_address(PAIR, 47)), PHONE);
    for button in ["One value more", "One value more", "One value fewer"] {
        browser.click(&format!("[title='{button}']"));
    }
    assert_eq!(shown_series(&mut browser).len(), 48);
    let boxes = "all('figcaption span').map(e => e.getBoundingClientRect())";
    let boxes: Vec<[f64; 3]> =
        read(&browser.eval(&format!("{boxes}.map(r => [r.y, r.x, r.right])")));
    assert!(boxes.windows(2).all(|two| two[0][0] == two[1][0] && two[0][2] < two[1][1]));
    assert_eq!(browser.eval("document.documentElement.scrollWidth <= innerWidth"), true);
}

#[test]
#[ignore = "needs Chromium; scripts/test-atlas runs it"]
fn in_a_browser_points_in_the_hundreds_are_tiles_until_a_click_zooms_in() {
    let automaton = |name, gains: [u32; 2]| {
        let step = |on, gain| format!("{{from='s', on='{on}', to='s', update={{R='R + {gain}'}}}}");
        format!(
            "[[automaton]]\nname='{name}'\nalphabet=['a','b','c']\narity=1\nstates=['s']\n\
             registers={{R=0}}\ntransitions=[{}, {}, {}]\n",
            step('a', 0),
            step('b', gains[0]),
            step('c', gains[1])
        )
    };
    let names = ["cost", "load"];
    let config = automaton(names[0], [3, 5]) + &automaton(names[1], [4, 2]);
    let (scratch, site) = site_of(&config, &["--only", "cost,load"]);
    let points = feasible(&constraints(&scratch.path("db"), names), 50);
    let mut browser = open_on(&site, &pair_address(names, 50), LAPTOP);
    assert_eq!([browser.count(".plot .mark"), browser.count(".plot .tiles.feasible")], [0, 1]);
    assert!(browser.text(".census").starts_with("1,326 feasible points"));

    browser.click(".plot");
    let drawn = marks(&mut browser, "mark");
    let expected: BTreeSet<[i64; 2]> = &drawn & &points;
    assert!(!expected.is_empty() && drawn.len() > 2 * expected.len());
    assert_eq!(marks(&mut browser, "feasible"), expected);
    assert!(read::<f64>(&browser.eval("all('.plot .feasible')[0].getBBox().width")) > 8.0);
    browser.click(".zoom");
    assert_eq!(browser.count(".plot .mark"), 0);
}

#[test]
#[ignore = "needs Chromium; scripts/test-atlas runs it"]
fn in_a_browser_a_plot_is_saved_and_a_formula_is_copied() {
    let (site, names) = (site(default_db()), ["nb_peak", "nb_valley"]);
    let mut browser = open_on(&site, &pair_address(PAIR, 12), LAPTOP);
    let saved = browser.download(".save", &format!("{}-{}-12.svg", PAIR[0], PAIR[1]));
    for part in [PAIR[0], PAIR[1], "64 feasible points, 24 holes", "<polygon", "fill=\"rgb(31, 95"]
    {
        assert!(saved.contains(part), "{part}");
    }
    let parsed = format!("new DOMParser().parseFromString({saved:?}, 'image/svg+xml')");
    assert_eq!(browser.eval(&format!("{parsed}.querySelectorAll('.hole[data-at]').length")), 24);

    for (address, first) in [(names, "R1 ≤ R2 + 1"), ([names[1], names[0]], "R2 ≤ R1 + 1")] {
        go(&mut browser, &pair_address(address, 12));
        let find = format!("all('.invariant').find(e => e.textContent.startsWith('{first}'))");
        let id: String = read(&browser.eval(&format!("{find}.dataset.id")));
        for (language, text) in [
            ("LaTeX", r"\mathit{nb\_peak} \leq \mathit{nb\_valley} + 1"),
            ("MiniZinc", "nb_peak <= nb_valley + 1"),
        ] {
            let button = format!("[data-id='{id}'] [title='Copy as {language}']");
            assert_eq!(browser.copy(&button), text);
        }
    }
}
