//! The two ways to a gap automaton.

use tsinv_model::{Constraint, Definition, Feature, Pattern};
use tsinv_synthesis::internal::paper::{by_loss, by_slack, proved_maximum};

#[test]
fn the_loss_and_the_slack_give_the_same_automaton() {
    for (regex, before, after) in [
        ("<(<|=)*(>|=)*>", 1, 1),
        ("(<>)+<(>|ε)|(><)+>(<|ε)", 1, 1),
        ("(>(>|=)*)*>", 0, 0),
        (">><>>", 2, 1),
        (">=+>", 1, 1),
        ("=", 0, 0),
    ] {
        for feature in [Feature::Count, Feature::Width] {
            let pattern = Pattern { regex: regex.into(), before, after };
            let constraint = Constraint::new("c", Definition::Pattern(feature, pattern)).unwrap();
            let maximum = proved_maximum(constraint.automaton()).unwrap();
            for gap in 0..4 {
                let expected =
                    by_slack(constraint.automaton(), &maximum, gap).unwrap().words(3).unwrap();
                assert_eq!(by_loss(&constraint, &maximum, gap), Some(expected), "{regex} {gap}");
            }
        }
    }
}
