//! The database as LaTeX, with the constraints' names in the formulas. It needs no package.

use std::io::{self, Write};

use tsinv_model::internal::{Description, Given, Notation};

use crate::latex::{math, name, text};
use crate::wording;

/// LaTeX lets `\@nodocument` relax once a document has begun.
const HEADER: &str = r"% Proved invariants of time-series constraints, written by `tsinv export --format latex`.
% Compile this file on its own, or \input it in a document.
\expandafter\ifx\csname @nodocument\endcsname\relax
  \def\tsinvend{}
\else
  \documentclass{article}
  \begin{document}
  \def\tsinvend{\end{document}}
\fi
\begingroup\raggedright
";

/// What comes after the jobs.
pub const FOOTER: &str = "\n\\par\\endgroup\n\\tsinvend\n";

/// Writes what comes before the jobs, and what is `given`.
pub fn write_header(out: &mut impl Write, given: &Given) -> io::Result<()> {
    let assumed = given.to_string().replace("<=", "≤").replace(">=", "≥");
    writeln!(out, "{HEADER}\nThese invariants hold of every series of $n \\geq 1$ values.")?;
    writeln!(out, "Assumed: {}.", text(&assumed))
}

/// Writes a paragraph for the job of `names`.
pub fn write_job(
    out: &mut impl Write,
    names: &[&str],
    description: &Description,
) -> io::Result<()> {
    let names = Vec::from_iter(names.iter().map(|plain| name(plain)));
    let status = text(&wording::status(description.exactness)).replace(" n", " $n$");
    writeln!(out, "\n\\medskip\\noindent ${}$: {status}.", names.join("$, $"))?;
    if description.invariants.is_empty() && description.products.is_empty() {
        return writeln!(out, "No invariant beyond those of fewer constraints.");
    }
    writeln!(out, "\\begin{{itemize}}")?;
    let notation = Notation::mathematical();
    for invariant in &description.invariants {
        write!(out, "\\item ${}$", math(&notation.formula(&invariant.formula), &names))?;
        match invariant.facet.condition().map(|lengths| math(&lengths.text(&notation), &names)) {
            Some(lengths) => writeln!(out, " \\quad\\mbox{{\\small(a facet if ${lengths}$)}}")?,
            None => writeln!(out)?,
        }
    }
    for product in &description.products {
        writeln!(out, "\\item ${}$", math(&notation.product(&product.formula), &names))?;
    }
    writeln!(out, "\\end{{itemize}}")
}
