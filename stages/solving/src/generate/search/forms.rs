//! Choosing the linear forms that the search keeps bounds on.

use crate::joint::Joint;

/// The form zero, then each result, then each result negated, then any others.
pub fn choose(joint: &Joint, _letters: usize) -> Vec<Vec<i64>> {
    let mut forms = vec![vec![0; joint.results()]];
    for sign in [1, -1] {
        for result in 0..joint.results() {
            forms.push((0..joint.results()).map(|i| if i == result { sign } else { 0 }).collect());
        }
    }
    forms
}
