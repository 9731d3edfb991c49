//! Lists the whole-numbered solutions of a linear model, by narrowing bounds and trying values.

use tsinv_solving::linear::{LinearModel, Sense};

type Bounds = Vec<(i64, i64)>;

/// The series of each solution, with its results and then its edges, sorted. A repeat stands for another solution.
pub fn solutions(model: &LinearModel) -> Vec<(Vec<i64>, Vec<i64>)> {
    let mut found = Vec::new();
    let mut open: Vec<Bounds> =
        vec![model.variables().iter().map(|v| (v.lower, v.upper)).collect()];
    while let Some(mut bounds) = open.pop() {
        if narrow(model, &mut bounds).is_none() {
            continue;
        }
        // The series comes first, and then the narrowest, since those settle the others.
        let free = (0..bounds.len()).filter(|&id| bounds[id].0 < bounds[id].1);
        let turn = |&id: &usize| (!model.series().contains(&id), bounds[id].1 - bounds[id].0);
        let Some(free) = free.min_by_key(turn) else {
            let values = |ids: &[usize]| ids.iter().map(|&id| bounds[id].0).collect();
            found.push((
                values(model.series()),
                values(&[model.results(), &model.edges().concat()].concat()),
            ));
            continue;
        };
        for value in bounds[free].0..=bounds[free].1 {
            let mut tried = bounds.clone();
            tried[free] = (value, value);
            open.push(tried);
        }
    }
    found.sort();
    found
}

/// Narrows `bounds` until no row narrows them more. It gives `None` if a row cannot hold.
fn narrow(model: &LinearModel, bounds: &mut Bounds) -> Option<()> {
    loop {
        let before = bounds.clone();
        for row in model.rows() {
            if row.sense != Sense::AtLeast {
                at_most(&row.terms, 1, row.constant, bounds)?;
            }
            if row.sense != Sense::AtMost {
                at_most(&row.terms, -1, -row.constant, bounds)?;
            }
        }
        if *bounds == before {
            return Some(());
        }
    }
}

/// Narrows `bounds` by the row that `sign` times the sum of `terms` is at most `limit`.
fn at_most(terms: &[(usize, i64)], sign: i64, limit: i64, bounds: &mut Bounds) -> Option<()> {
    let least = |&(id, c): &(usize, i64)| (sign * c * bounds[id].0).min(sign * c * bounds[id].1);
    let slack = limit - terms.iter().map(least).sum::<i64>();
    if slack < 0 {
        return None;
    }
    for &(id, coefficient) in terms {
        let ((lower, upper), room) = (bounds[id], slack / coefficient.abs());
        bounds[id] = match sign * coefficient > 0 {
            true => (lower, upper.min(lower + room)),
            false => (lower.max(upper - room), upper),
        };
    }
    Some(())
}
