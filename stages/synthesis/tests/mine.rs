//! The two provers check each other.

use std::sync::Arc;

use tsinv_model::internal::{Alphabet, Atom, Constraint, Dfa, Pattern, Vector};
use tsinv_model::{Definition, Feature};

use tsinv_synthesis::internal::{Job, JobError, Method, Prepared, Settings, atom_automata};

/// Runs the paper's example. If `wrong` is given, it stands in for the automaton of each comparison
/// of the second result with a constant.
fn running_example(wrong: Option<Dfa>) -> Result<u64, JobError> {
    // Such short series suggest false functions too, which a wrong automaton can then admit.
    let (method, lengths) = (Method::Paper, [5, 7]);
    let settings = Settings { method, lengths, complete: false, ..Settings::default() };
    let [decreasing, zigzag] =
        [("(>(>|=)*)*>", 0), ("(<>)+<(>|ε)|(><)+>(<|ε)", 1)].map(|(regex, trim)| {
            let pattern = Pattern { regex: regex.into(), before: trim, after: trim };
            let widths = Constraint::new("c", Definition::Pattern(Feature::Width, pattern));
            Prepared::new(widths.unwrap(), &settings)
        });
    if let Some(wrong) = wrong {
        let signature = Arc::new(Alphabet::comparisons());
        for constant in 0..=5 {
            for relation in [Atom::equal, Atom::at_least, Atom::at_most] {
                let atoms = [relation(Vector::unit(1), constant)];
                atom_automata(&zigzag).get(&signature, &atoms, || Ok(wrong.clone())).unwrap();
            }
        }
    }
    Ok(Job::new(&[&decreasing, &zigzag], &[]).attempt(&settings)?.description.tally.proved)
}

#[test]
fn a_wrong_atom_automaton_fails_the_job() {
    assert!(running_example(None).unwrap() > 100);
    for accepts in [false, true] {
        let wrong = Dfa::build(3, (), |_, _| Ok(()), |_| accepts).unwrap();
        let outcome = running_example(Some(wrong));
        assert!(matches!(outcome, Err(JobError::Disagreement(_))), "{accepts}: {outcome:?}");
    }
}
