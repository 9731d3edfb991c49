//! The one door to HiGHS, for linear and integer programs.
//!
//! HiGHS works in floating point, so all that comes through here is a proposal. The caller turns it
//! into integers, by [`Point::integer`] or [`roundings`], and confirms it.
//!
//! ```
//! use tsinv_synthesis::internal::lp::{Options, Program};
//!
//! // The least x + y with 2·x + 3·y >= 7, in natural numbers.
//! let mut program = Program::default();
//! let (x, y) = (program.integer(1.0, 0.0..), program.integer(1.0, 0.0..));
//! program.require(7.0.., [(x, 2.0), (y, 3.0)]);
//! let point = program.minimise(&Options::default()).solve().optimum().unwrap();
//! assert_eq!(point.integer(x) + point.integer(y), 3);
//! ```

use std::ops::{Index, RangeBounds};

use highs::{Col, HighsModelStatus, HighsSolutionStatus, Model, RowProblem, Sense};

/// The smallest coefficient of a direction is rounded to each of 1 to this, then to `LARGE_SCALE`.
const MOST_SMALL_SCALE: u32 = 60;
const LARGE_SCALE: u32 = 100_000;
/// A coefficient this much smaller than the largest is taken for zero.
const NEGLIGIBLE: f64 = 1e-7;
/// How far from an integer a number may be, and still be taken for it.
const TOLERANCE: f64 = 1e-5;

/// An unknown of a [`Program`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Variable(Col);

/// A row of a [`Program`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Row(usize);

/// Unknowns with costs, and rows that bound sums of them. To maximise, negate the costs.
#[derive(Clone, Debug, Default)]
pub struct Program(RowProblem);

/// How far a [`Solver`] goes. By default it goes on to a proved optimum, on one thread.
#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    /// Chooses among equally good ways to go on.
    pub seed: i32,
    /// The most seconds for a solve. A result that must be the same on every machine has none.
    pub seconds: Option<f64>,
    /// The most nodes of the search tree of an integer program.
    pub nodes: Option<i32>,
    /// Whether an integer program stops at its first solution.
    pub first_solution: bool,
    /// Whether integers are held to a finer tolerance, which coefficients past 50,000 need.
    pub fine_tolerance: bool,
    /// Whether the program will be changed and solved again. Each solve then starts from the last.
    pub repeated: bool,
}

/// A program in the hands of HiGHS. It can be solved, changed and solved again.
#[derive(Debug)]
pub struct Solver {
    /// `None` once HiGHS has failed. All answers are unknown from then on.
    model: Option<Model>,
    iterations: u64,
}

/// What HiGHS says of a program.
#[derive(Clone, Debug)]
pub enum Answer {
    /// The best point.
    Optimal(Point),
    /// A point, but a limit came before it was shown to be the best.
    Feasible(Point),
    /// There is no point.
    Infeasible,
    /// HiGHS failed or met a limit, or the cost has no least value.
    Unknown,
}

/// A value for each [`Variable`], by which it is indexed.
#[derive(Clone, Debug)]
pub struct Point(highs::Solution);

/// Integers that point nearly the same way as some real coefficients.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rounding {
    /// One for each coefficient.
    pub integers: Vec<i64>,
    /// Whether they are a multiple of the coefficients, as far as floating point can tell.
    pub is_exact: bool,
}

impl Program {
    /// Adds a real unknown, of which each unit costs `cost`.
    pub fn real(&mut self, cost: f64, bounds: impl RangeBounds<f64>) -> Variable {
        Variable(self.0.add_column(cost, bounds))
    }

    /// Adds an integer unknown.
    pub fn integer(&mut self, cost: f64, bounds: impl RangeBounds<f64>) -> Variable {
        Variable(self.0.add_integer_column(cost, bounds))
    }

    /// Keeps the sum of `terms` within `bounds`. No variable may come twice.
    pub fn require(
        &mut self,
        bounds: impl RangeBounds<f64>,
        terms: impl IntoIterator<Item = (Variable, f64)>,
    ) -> Row {
        self.0.add_row(bounds, terms.into_iter().map(|(variable, factor)| (variable.0, factor)));
        Row(self.0.num_rows() - 1)
    }

    /// The solver that looks for the least cost.
    pub fn minimise(self, options: &Options) -> Solver {
        let mut model = self.0.try_optimise(Sense::Minimise).ok();
        if let Some(model) = &mut model {
            options.apply(model);
        }
        Solver { model, iterations: 0 }
    }
}

impl Options {
    fn apply(&self, model: &mut Model) {
        model.make_quiet();
        // HiGHS panics if this differs between two solves of one process.
        model.set_option("threads", 1);
        // That heuristic makes a small program fifteen times as slow.
        model.set_option("mip_heuristic_run_feasibility_jump", false);
        model.set_option("mip_rel_gap", 0.0);
        model.set_option("random_seed", self.seed);
        if let Some(seconds) = self.seconds {
            model.set_option("time_limit", seconds);
        }
        if let Some(nodes) = self.nodes {
            model.set_option("mip_max_nodes", nodes);
        }
        if self.first_solution {
            model.set_option("mip_max_improving_sols", 1);
        }
        if self.fine_tolerance {
            model.set_option("mip_feasibility_tolerance", 1e-8);
        }
        if self.repeated {
            model.set_option("presolve", "off");
        }
    }
}

impl Solver {
    /// Solves the program as it now stands.
    pub fn solve(&mut self) -> Answer {
        let Some(Ok(solved)) = self.model.take().map(Model::try_solve) else {
            return Answer::Unknown;
        };
        self.iterations += solved.simplex_iteration_count().max(0) as u64;
        let has_point = solved.primal_solution_status() == HighsSolutionStatus::Feasible;
        let answer = match solved.status() {
            HighsModelStatus::Optimal => Answer::Optimal(Point(solved.get_solution())),
            HighsModelStatus::Infeasible => Answer::Infeasible,
            HighsModelStatus::Unbounded => Answer::Unknown,
            _ if has_point => Answer::Feasible(Point(solved.get_solution())),
            _ => Answer::Unknown,
        };
        self.model = Some(solved.into());
        answer
    }

    /// The simplex iterations of all solves so far: a measure of work that needs no clock.
    pub fn iterations(&self) -> u64 {
        self.iterations
    }

    /// Changes the bounds of an unknown.
    pub fn set_bounds(&mut self, variable: Variable, bounds: impl RangeBounds<f64>) {
        if let Some(model) = &mut self.model {
            model.change_column_bounds(variable.0, bounds);
        }
    }
}

impl Answer {
    /// The point, if it is the best.
    pub fn optimum(self) -> Option<Point> {
        match self {
            Self::Optimal(point) => Some(point),
            _ => None,
        }
    }

    /// The point, be it the best or not.
    pub fn point(self) -> Option<Point> {
        match self {
            Self::Optimal(point) | Self::Feasible(point) => Some(point),
            _ => None,
        }
    }
}

impl Point {
    /// The integer nearest to the value of `variable`.
    pub fn integer(&self, variable: Variable) -> i64 {
        self[variable].round() as i64
    }

    /// What the cost gains for each unit that the bound of `row` rises, in a linear program.
    pub fn dual(&self, row: Row) -> f64 {
        self.0.dual_rows()[row.0]
    }
}

impl Index<Variable> for Point {
    type Output = f64;

    fn index(&self, variable: Variable) -> &f64 {
        &self.0[variable.0]
    }
}

/// Ever finer roundings of `direction`, whose size does not matter. Zero has none.
///
/// (0.4, -0.6) gives (1, -1) or (1, -2), then (2, -3), which is exact, and so on. Take the first that
/// is exact, or the first that integer arithmetic confirms.
pub fn roundings(direction: &[f64]) -> impl Iterator<Item = Rounding> {
    let sizes = || direction.iter().map(|coefficient| coefficient.abs());
    let largest = sizes().fold(0.0, f64::max);
    let smallest = sizes().filter(|&size| size > NEGLIGIBLE * largest).reduce(f64::min);
    let scales = (1..=MOST_SMALL_SCALE).chain([LARGE_SCALE]);
    scales.filter_map(move |scale| Some(f64::from(scale) / smallest?)).map(|scale| {
        let scaled = || direction.iter().map(|coefficient| coefficient * scale);
        Rounding {
            integers: scaled().map(|x| x.round() as i64).collect(),
            is_exact: scaled().all(|x| (x - x.round()).abs() < TOLERANCE),
        }
    })
}
