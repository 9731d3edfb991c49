//! The linear model in the LP format of MIP solvers.

use std::io::{self, Write};

use anyhow::{Result, bail};

use super::written::Written;

/// A line is broken once it has this many characters. Some readers take only 255.
const LINE: usize = 100;

/// The words that start a section or stand for a bound in some reader, in any case.
const KEYWORDS: &str = "bin binaries binary bins bound bounds end free gen general generals gens int \
                        integer integers ints lazy max maximise maximize maximum min minimise \
                        minimize minimum pwl pwlobj scenario semi semis sos sos1 sos2 st subject \
                        such user";
/// The longest name that every reader takes.
const LONGEST_NAME: usize = 100;

/// Refuses a result's `name` if a reader would take it for something else in a model of this
/// `length`. The model's other names have a full stop, which no constraint's has.
pub fn check_name(name: &str, length: usize) -> Result<()> {
    let lower = name.to_ascii_lowercase();
    let place = name.strip_prefix('x').and_then(|number| number.parse::<usize>().ok());
    let problem = if place.is_some_and(|i| (1..=length).contains(&i) && name == format!("x{i}")) {
        "it is the name of a value of the series"
    } else if KEYWORDS.split(' ').any(|keyword| keyword == lower) {
        "it is a keyword there"
    } else if lower.starts_with("inf") || lower.starts_with("nan") {
        "solvers read a name that starts with `inf` or `nan` as a number"
    } else if matches!(lower.as_bytes(), [b'e'] | [b'e', b'e' | b'0'..=b'9', ..]) {
        "solvers may read `e` as an exponent, if it is alone or a digit or another `e` follows"
    } else if name.len() > LONGEST_NAME {
        &format!("some solvers take at most {LONGEST_NAME} characters")
    } else {
        return Ok(());
    };
    bail!(
        "`{name}` cannot name a result in an LP file: {problem}; rename the constraint, or use \
         --format json"
    )
}

pub fn write(out: &mut impl Write, written: &Written) -> io::Result<()> {
    let Written { model, range, given, .. } = written;
    let name = |variable: usize| &model.variables()[variable].name;
    writeln!(out, "\\ Written by tsinv {}.", env!("CARGO_PKG_VERSION"))?;
    writeln!(out, "\\ The series is x1 to x{}, with values {range}.", model.series().len())?;
    for rule in given.rules() {
        writeln!(out, "\\ It obeys {rule}.")?;
    }
    if !given.ends().are_closed() {
        // A long history would make a line that some readers refuse.
        let ends = format!("It is {}.", given.ends());
        for line in ends.as_bytes().chunks(LINE) {
            writeln!(out, "\\ {}", String::from_utf8_lossy(line))?;
        }
    }

    // Solvers number variables as they meet them, so the series comes first, then the results.
    writeln!(out, "Minimize")?;
    let first = model.series().iter().chain(model.results()).chain(model.edges().iter().flatten());
    let terms = first.map(|&variable| format!("+ 0 {}", name(variable)));
    write_wrapped(out, ["objective.0:".into()].into_iter().chain(terms))?;

    writeln!(out, "Subject To")?;
    if model.rows().is_empty() {
        // GLPK reads no file without a row.
        let first = &model.variables()[model.series()[0]];
        writeln!(out, " value.0: + {} >= {}", first.name, first.lower)?;
    }
    for (number, row) in (1..).zip(model.rows()) {
        let label = format!("{}.{number}:", row.role);
        let terms = row.terms.iter().map(|&(variable, factor)| term(factor, name(variable)));
        let comparison = format!("{} {}", row.sense.symbol(), row.constant);
        write_wrapped(out, [label].into_iter().chain(terms).chain([comparison]))?;
    }

    writeln!(out, "Bounds")?;
    for variable in model.variables() {
        writeln!(out, " {} <= {} <= {}", variable.lower, variable.name, variable.upper)?;
    }
    writeln!(out, "General")?;
    let integers = model.variables().iter().filter(|variable| variable.integer);
    write_wrapped(out, integers.map(|variable| variable.name.clone()))?;
    writeln!(out, "End")
}

fn term(coefficient: i64, name: &str) -> String {
    let sign = if coefficient < 0 { '-' } else { '+' };
    match coefficient.unsigned_abs() {
        1 => format!("{sign} {name}"),
        magnitude => format!("{sign} {magnitude} {name}"),
    }
}

/// Writes `words` on as many indented lines as they need.
fn write_wrapped(out: &mut impl Write, words: impl Iterator<Item = String>) -> io::Result<()> {
    let mut column = 0;
    for word in words {
        if column + word.len() >= LINE {
            write!(out, "\n  ")?;
            column = 2;
        }
        write!(out, " {word}")?;
        column += word.len() + 1;
    }
    writeln!(out)
}
