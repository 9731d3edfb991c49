//! The proof of a statement: a tree of cases, written as a list.
//!
//! It starts with one open case, that of all series that break the statement. Each inference works
//! on the first open case: it narrows it, divides it or closes it. The proof holds if none is left.
//!
//! For `nb_peak * min_width_peak <= n`, with K peaks of total width S, the narrowest of width m:
//!
//! | Inference | What it does |
//! |---|---|
//! | `Cases` | Divides by the tie of m: K = 0, or K = 1 and m = S, or K >= 2 and m·K <= S |
//! | `Empty` | Closes K = 0, where 0 >= n + 1 |
//! | `Narrow` | Closes K = 1, since no series has S >= n + 1 |
//! | `Split` | Divides K >= 2 into S >= n and S <= n - 1 |
//! | `Narrow` | Closes the first of those |
//! | `Sum` | Closes the second: (m·K - n - 1) + (S - m·K) + (n - 1 - S) is -2 |

use crate::linear::form::Form;
use crate::linear::polynomial::Polynomial;
use crate::logic::atom::Atom;
use crate::proof::Step;

/// The inferences of a proof, in the order in which they are made.
pub type Certificate = Vec<Inference>;

/// One step of a [`Certificate`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Inference {
    /// Divides the case by its choice with this number, into one case for each way, in order.
    Cases(usize),
    /// Divides the case into where this polynomial is negative, and then where it is not.
    Split(Polynomial),
    /// The facts imply these atoms, so the step may apply them to the automaton of the case. If no
    /// series is left, that closes the case.
    Narrow(Vec<Atom<Form>>, Step<Form>),
    /// Closes the case: its linear facts have no integer point, or its automaton has no series.
    Empty,
    /// Closes the case: these products of facts add up to a negative number.
    Sum(Vec<Summand>),
    /// Adds a result: the lead for the extremes on these two axes. Only the first inference may.
    Lead([usize; 2]),
    /// Divides the paths of the case into those that keep away from the cycles on which this form
    /// falls, and then the others.
    Visits(Form),
    /// The facts imply this atom, which bounds the widest match from above or the narrowest from
    /// below. So every match obeys it. If no series is left, that closes the case.
    Every(Atom<Form>),
}

/// A multiple of a product of facts.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Summand {
    /// It must not be negative.
    pub multiple: i64,
    /// The case must know each to be at least zero.
    pub factors: Vec<Polynomial>,
}
