//! Finding one's way in the atlas: the search, the matrix, going back, and what is assumed.

use std::fs;

use super::{LAPTOP, PHONE, SHOWN, go, open_on, pair_address, site, site_of};
use crate::browser::patiently;
use crate::support::{Scratch, default_db, tsinv_on};
use crate::truth::read;

#[test]
#[ignore = "needs Chromium; scripts/test-atlas runs it"]
fn in_a_browser_enter_opens_what_a_search_means() {
    let site = site(default_db());
    let mut browser = open_on(&site, "", LAPTOP);
    for (search, heading) in [
        ("nb_peak with nb_valley", "nb_peak with nb_valley"),
        ("peaks valleys", "nb_peak with nb_valley"),
        ("Zigzags and the number of gorges", "nb_gorge with nb_zigzag"),
        ("sum width peak nb plateau", "nb_plateau with sum_width_peak"),
        ("sum_width_peak, nb_decreasing", "nb_decreasing with sum_width_peak"),
        ("summits", "nb_summit"),
    ] {
        browser.click("[type=search]");
        browser.type_text(search);
        browser.press(&["Enter"]);
        browser.wait_for("all('[type=search]').length === 0");
        assert_eq!(browser.text("h1"), heading, "{search}");
        go(&mut browser, "");
    }
    go(&mut browser, "#search=peak+with+hillock");
    assert_eq!(browser.text("[role=status]"), "No constraint has “hillock” in its name.");
}

#[test]
#[ignore = "needs Chromium; scripts/test-atlas runs it"]
fn in_a_browser_the_names_of_columns_stay_and_back_returns_to_the_same_place() {
    const PLACE: &str = "[scrollY, all('.window')[0]?.scrollTop, document.activeElement.hash]";
    let site = site(default_db());
    for (screen, link) in
        [(LAPTOP, ".matrix tr:last-child td a"), (PHONE, "details[open] .partners a")]
    {
        let mut browser = open_on(&site, "", screen);
        if screen == PHONE {
            browser.click(".constraints li:nth-child(30) summary");
            browser.wait_for("all('.partners').length === 1");
        }
        browser.point_at(link);
        browser.eval(&format!("all({link:?})[0].focus()"));
        browser.eval("new Promise(done => requestAnimationFrame(done))");
        assert!(screen == PHONE || browser.sees("[scope=col]") && browser.sees(link));
        let place = browser.eval(PLACE);
        assert!(read::<f64>(&place[0]) > 100.0, "{place}");
        browser.click(link);
        browser.wait_for("all('.plot').length === 1 && scrollY === 0");
        browser.eval("history.back()");
        browser.wait_for("all('.front').length === 1");
        assert_eq!(browser.eval(PLACE), place);
    }
}

#[test]
#[ignore = "needs Chromium; scripts/test-atlas runs it"]
fn in_a_browser_rules_and_letters_are_said_in_plain_words() {
    let assumption = |config: &str| {
        let path = format!("{}/configs/{config}.toml", env!("CARGO_MANIFEST_DIR"));
        let (_scratch, site) = site_of(&fs::read_to_string(path).unwrap(), &[]);
        open_on(&site, "", LAPTOP).text(".assumption")
    };
    let plant = assumption("plant");
    for words in [
        "step <= 1: Each value differs from the one before by at most 1.",
        "nb_reversal = 0: The series never has a step that is undone at once.",
        "has a run at full load, that is at most 6 values wide.",
    ] {
        assert!(plant.contains(words), "{plant}");
    }
    for (config, letters) in [("among_stretch", "0, 1, 2, 3"), ("nb_group", "in, out")] {
        let text = assumption(config);
        assert!(text.contains(&format!("each value is read as one of the letters {letters}.")));
        assert!(!text.contains("unbounded"), "{text}");
    }
}

#[test]
#[ignore = "needs Chromium; scripts/test-atlas runs it"]
fn in_a_browser_an_atlas_that_is_replaced_is_loaded_again() {
    let names = ["nb_on", "sum_width_on"];
    let only = ["--only", "nb_on,sum_width_on"];
    let (_scratch, site) = site_of("values = [0, 1]", &only);
    let mut browser = open_on(&site, "", LAPTOP);
    let other = Scratch::new();
    other.run("db", "values = [0, 1]\nrules = ['min_width_on >= 3']", &only).exits(0);
    tsinv_on(&other.path("db"), ["atlas", "--out", site.path().to_str().unwrap()]).exits(0);

    browser.eval(&format!("location.hash = {:?}", pair_address(names, 9)));
    patiently(|| (browser.loads() > 1).then_some(())).expect("the page is loaded again");
    browser.wait_for(&format!("{SHOWN} && all('.plot').length === 1"));
    assert!(browser.text(".assumption").contains("min_width_on >= 3"));
    assert_eq!(browser.count(".feasible[data-at='1,2']"), 0);
}
