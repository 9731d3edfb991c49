//! Linear invariants over any number of results, and their text.

use tsinv_checker::suffixes::lower_bound;
use tsinv_model::internal::{Form, Joint, Linear, Notation, Symbols, WeightedAutomaton};

/// A proved equation or inequality between the length and the results of a series. It says that
/// `constant + length·n + results[0]·R1 + results[1]·R2 + …` is zero, or at least zero.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LinearInvariant {
    constant: i64,
    length: i64,
    results: Vec<i64>,
    is_equation: bool,
}

/// The least value of `form` on a word of `automaton`, if it has one and the checker confirms it.
pub fn least_value(automaton: &WeightedAutomaton<Form>, form: &Form) -> Option<i64> {
    let paths = automaton.shortest_paths(|weight| form.checked_dot(weight)).ok()?;
    lower_bound(automaton, form, &paths.distances).ok()?
}

impl LinearInvariant {
    /// The sum of `terms` is zero. They are the constant, then the coefficients of n and of each
    /// result. It takes the sign that puts n on the right, or else the first result on the left.
    pub(crate) fn equation(mut terms: Vec<i64>) -> Self {
        let first_result = terms[2..].iter().copied().find(|&c| c != 0).unwrap_or(0);
        if terms[1] > 0 || terms[1] == 0 && first_result < 0 {
            terms.iter_mut().for_each(|term| *term = -*term);
        }
        Self { is_equation: true, ..Self::inequality(terms) }
    }

    /// The sum of such `terms` is at least zero.
    pub(crate) fn inequality(mut terms: Vec<i64>) -> Self {
        Self {
            results: terms.split_off(2),
            constant: terms[0],
            length: terms[1],
            is_equation: false,
        }
    }

    /// Whether the checker confirms that it holds of every word that `joint` accepts.
    pub(crate) fn holds_on(&self, joint: &Joint) -> bool {
        let is_never_negative = |sign: i64| {
            let least = least_value(joint.automaton(), &self.form().times(sign));
            least.is_some_and(|least| least >= -sign * self.constant)
        };
        is_never_negative(1) && (!self.is_equation || is_never_negative(-1))
    }

    /// Its coefficients.
    #[doc(hidden)]
    pub fn form(&self) -> Form {
        Form::from_slice(&[&[self.length], self.results()].concat())
    }

    /// The same over just the results at these `places`, which include all that it mentions.
    #[doc(hidden)]
    pub fn over(&self, places: &[usize]) -> Self {
        Self { results: places.iter().map(|&place| self.results[place]).collect(), ..*self }
    }

    /// Whether the sum is zero, and not only at least zero.
    pub fn is_equation(&self) -> bool {
        self.is_equation
    }

    /// The constant term.
    pub fn constant(&self) -> i64 {
        self.constant
    }

    /// The coefficient of n.
    pub fn length(&self) -> i64 {
        self.length
    }

    /// The coefficient of each result.
    pub fn results(&self) -> &[i64] {
        &self.results
    }

    /// The places of the results that it mentions.
    pub fn support(&self) -> Vec<usize> {
        self.form().support().filter_map(|axis| axis.checked_sub(1)).collect()
    }

    /// Its text for people, given the `names` of all results: `2·nb_peak ≤ n − 1`.
    pub fn mathematical(&self, names: &[impl AsRef<str>]) -> String {
        self.text(names, Symbols::MATHEMATICAL)
    }

    /// Its text in MiniZinc, given the `names` of all results: `2*R1 <= n - 1`.
    pub fn minizinc(&self, names: &[impl AsRef<str>]) -> String {
        self.text(names, Symbols::MINIZINC)
    }

    /// Results are never subtracted, and n and the constant come last on the right.
    fn text(&self, names: &[impl AsRef<str>], symbols: Symbols) -> String {
        let (sign, relation) = match self.is_equation {
            true => (1, symbols.equal),
            false if self.results.iter().any(|&c| c < 0) => (-1, symbols.at_most),
            false => (1, symbols.at_least),
        };
        let notation =
            Notation::new(symbols).with_names(names.iter().map(AsRef::as_ref).chain(["n"]));
        let results = Form::from_slice(&self.results).times(sign);
        let left = results.map(|coefficient| coefficient.max(0));
        let right = left.minus(&results).with(names.len(), -sign * self.length);
        format!(
            "{} {relation} {}",
            notation.sum(left, 0),
            notation.sum(right, -sign * self.constant)
        )
    }
}
