//! Linear invariants over any number of results, and their text.

/// The places in a form of its constant, of the coefficient of n, and of that of the first result.
pub(crate) const CONSTANT: usize = 0;
pub(crate) const LENGTH: usize = 1;
pub(crate) const FIRST_RESULT: usize = 2;

/// A proved equation or inequality between the length and the results of a series. It says that
/// `constant + length·n + results[0]·R1 + results[1]·R2 + …` is zero, or at least zero.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LinearInvariant {
    form: Vec<i64>,
    is_equation: bool,
}

impl LinearInvariant {
    /// `form` = 0, with the sign that puts n on the right, or else the first result on the left.
    pub(crate) fn equation(mut form: Vec<i64>) -> Self {
        let first = form[FIRST_RESULT..].iter().find(|&&c| c != 0).copied().unwrap_or(0);
        if form[LENGTH] > 0 || form[LENGTH] == 0 && first < 0 {
            form.iter_mut().for_each(|coefficient| *coefficient = -*coefficient);
        }
        Self { form, is_equation: true }
    }

    /// `form` ≥ 0.
    pub(crate) fn inequality(form: Vec<i64>) -> Self {
        Self { form, is_equation: false }
    }

    /// The same over just the results at these `places`, which include all that it mentions.
    #[doc(hidden)]
    pub fn over(&self, places: &[usize]) -> Self {
        let mut form = self.form[..FIRST_RESULT].to_vec();
        form.extend(places.iter().map(|&place| self.results()[place]));
        Self { form, is_equation: self.is_equation }
    }

    /// Whether the sum is zero, and not only at least zero.
    pub fn is_equation(&self) -> bool {
        self.is_equation
    }

    /// The constant term.
    pub fn constant(&self) -> i64 {
        self.form[CONSTANT]
    }

    /// The coefficient of n.
    pub fn length(&self) -> i64 {
        self.form[LENGTH]
    }

    /// The coefficient of each result.
    pub fn results(&self) -> &[i64] {
        &self.form[FIRST_RESULT..]
    }

    /// The places of the results that it mentions.
    pub fn support(&self) -> Vec<usize> {
        (0..self.results().len()).filter(|&place| self.results()[place] != 0).collect()
    }

    /// Its text for people, given the `names` of all results: `2·nb_peak ≤ n − 1`.
    pub fn mathematical(&self, names: &[impl AsRef<str>]) -> String {
        self.text(names, &Symbols { minus: "−", times: "·", at_most: "≤", at_least: "≥" })
    }

    /// Its text in MiniZinc, given the `names` of all results: `2*R1 <= n - 1`.
    pub fn minizinc(&self, names: &[impl AsRef<str>]) -> String {
        self.text(names, &Symbols { minus: "-", times: "*", at_most: "<=", at_least: ">=" })
    }

    /// Results are never subtracted, and n and the constant are on the right.
    fn text(&self, names: &[impl AsRef<str>], symbols: &Symbols) -> String {
        let (sign, relation) = match self.is_equation {
            true => (1, "="),
            false if self.results().iter().any(|&c| c < 0) => (-1, symbols.at_most),
            false => (1, symbols.at_least),
        };
        let (mut left, mut right) = (Vec::new(), Vec::new());
        for (coefficient, name) in self.results().iter().zip(names) {
            let side = if sign * coefficient > 0 { &mut left } else { &mut right };
            side.push((coefficient.abs(), name.as_ref()));
        }
        right.extend([(-sign * self.length(), "n"), (-sign * self.constant(), "")]);
        format!("{} {relation} {}", symbols.sum(&left), symbols.sum(&right))
    }
}

struct Symbols {
    minus: &'static str,
    times: &'static str,
    at_most: &'static str,
    at_least: &'static str,
}

impl Symbols {
    /// The text of a sum of coefficients times names. The constant has the empty name.
    fn sum(&self, terms: &[(i64, &str)]) -> String {
        let mut text = String::new();
        for &(coefficient, name) in terms.iter().filter(|term| term.0 != 0) {
            match (text.is_empty(), coefficient < 0) {
                (true, false) => {}
                (true, true) => text += self.minus,
                (false, false) => text += " + ",
                (false, true) => text += &format!(" {} ", self.minus),
            }
            match coefficient.unsigned_abs() {
                size if name.is_empty() => text += &size.to_string(),
                1 => text += name,
                size => text += &format!("{size}{}{name}", self.times),
            }
        }
        if text.is_empty() { "0".into() } else { text }
    }
}
