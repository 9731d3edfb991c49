//! Asks a solver whether a model has exactly some solutions.

use std::process::Command;

use crate::support::{Output, Scratch};

/// The most solutions that HiGHS is asked for. Each takes up to a second to compile.
const MOST_COPIES: usize = 6;

/// Gecode comes with the `minizinc` on the PATH. The others are those of a current MiniZinc, which
/// scripts/test-minizinc installs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Solver {
    Gecode,
    Chuffed,
    Highs,
}

/// A condition on the arrays `x` and `r`, and the values of both wherever it holds.
pub struct Question {
    /// The files that tsinv wrote, and the definition of `predicate asked(x, r)`.
    pub library: String,
    /// The domain of each element of `x`, and how many there are.
    pub values: (i64, i64),
    pub length: usize,
    /// The domain of each element of `r`, and how many there are.
    pub results: (&'static str, usize),
    /// Each solution as `x ++ r`, sorted.
    pub expected: Vec<Vec<i64>>,
}

impl Solver {
    pub fn run(self, model: &str, options: &[&str]) -> Output {
        let current = || std::env::var("CURRENT_MINIZINC").expect("run scripts/test-minizinc");
        let (program, name) = match self {
            Self::Gecode => ("minizinc".into(), "gecode"),
            Self::Chuffed => (current(), "chuffed"),
            Self::Highs => (current(), "highs"),
        };
        let scratch = Scratch::new();
        let path = scratch.write("model.mzn", model);
        let output =
            Output::of(Command::new(program).args(["--solver", name]).args(options).arg(path));
        assert!(!output.stderr.contains("undefined"), "{}", output.stderr);
        output
    }

    /// The sorted solutions of `model`, each as the values of the array `shown`.
    pub fn solutions(self, model: &str, shown: &str) -> Vec<Vec<i64>> {
        let model = format!("{model}\noutput [show({shown}), \"\\n\"];");
        let output = self.run(&model, &["--all-solutions", "--non-unique"]).exits(0).says("=====");
        let lines = output.stdout.lines().filter(|line| line.starts_with('['));
        let mut found: Vec<Vec<i64>> = lines.map(|l| serde_json::from_str(l).unwrap()).collect();
        found.sort();
        found
    }

    /// Asserts that `question` has its expected solutions, and no others.
    pub fn confirm(self, question: &Question, about: &str) {
        let Question { library, expected, .. } = question;
        let model = format!("{library}\n{}\nconstraint asked(x, r);", question.variables());
        if self != Self::Highs {
            let found = self.solutions(&model, "array1d(x) ++ array1d(r)");
            let (wanted, got) = (expected.len(), found.len());
            return assert!(found == *expected, "{self:?}, {about}: {got} solutions for {wanted}");
        }
        // A MIP solver does not list solutions. It must find no other, and these in copies of the
        // model.
        let differs = |row: &Vec<i64>| {
            format!("constraint exists(i in index_set(both))(both[i] != {row:?}[i]);\n")
        };
        let others: String = expected.iter().map(differs).collect();
        let both = "array[int] of var int: both = array1d(x) ++ array1d(r);";
        let output = self.run(&format!("{model}\n{both}\n{others}"), &[]).exits(0);
        assert!(output.stdout.contains("UNSATISFIABLE"), "{about}: another solution: {output:?}");
        let sample = expected.iter().rev().step_by(expected.len().div_ceil(MOST_COPIES).max(1));
        let copies: String = sample.map(|row| question.copy_with(row)).collect();
        let output = self.run(&format!("{library}\n{copies}"), &[]).exits(0);
        assert!(output.stdout.contains("----------"), "{about}: a solution is lost: {output:?}");
    }
}

impl Question {
    /// The declarations of `x` and `r`, whose indices do not start at 1.
    fn variables(&self) -> String {
        let Self { values: (least, greatest), length, results: (domain, count), .. } = self;
        format!(
            "array[-2..{length} - 3] of var {least}..{greatest}: x;
            array[0..{count} - 1] of var {domain}: r;"
        )
    }

    /// A constraint on variables of its own, which only `solution` can satisfy. The series is given
    /// as a sum, so that it is the solver that works it out, and not the compiler.
    fn copy_with(&self, solution: &[i64]) -> String {
        let (series, results) = solution.split_at(self.length);
        let base = self.values.1 - self.values.0 + 1;
        let weights: Vec<i64> = (0..self.length as u32).map(|place| base.pow(place)).collect();
        let code: i64 = series.iter().zip(&weights).map(|(value, weight)| value * weight).sum();
        format!(
            "constraint let {{ {} }} in asked(x, r) /\\ array1d(r) = {results:?}
                /\\ sum(i in 1..{})({weights:?}[i] * array1d(x)[i]) = {code};\n",
            self.variables(),
            self.length
        )
    }
}
