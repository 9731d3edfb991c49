//! What `show` prints for programs.

use anyhow::Result;
use serde_json::{Value, json};
use tsinv_model::internal::Refutation;

use super::equations::Equations;
use super::{Findings, Section};
use crate::export;
use crate::report::say;

/// The records of the export, in its order: smaller sets first. The equations among larger sets
/// follow, in the same form.
pub fn invariants(findings: &Findings) -> Result<Value> {
    let mut records = Vec::new();
    for Section { places, description, .. } in smallest_first(findings) {
        let names = findings.names_at(places);
        records.extend(export::json::invariants(&names, description, findings.source.given()));
    }
    for Equations { names, basis } in findings.equations()? {
        let basis = basis.unwrap_or_else(|error| {
            say(format_args!(
                "note: the equations among {} results are not known, since {error}",
                names.len()
            ));
            Vec::new()
        });
        let record = |equation| export::json::equation(equation, &names, findings.source.given());
        records.extend(basis.iter().map(record));
    }
    Ok(records.into())
}

/// A record for each refuted function. None has the key `formula`, so that no program can take it
/// for an invariant.
pub fn refuted(findings: &Findings) -> Value {
    let given = findings.source.given();
    let mut records = Vec::new();
    for Section { places, alphabet, description, .. } in smallest_first(findings) {
        for Refutation { formula, word } in &description.refutations {
            records.push(json!({
                "constraints": findings.names_at(places),
                "refuted": formula.to_string(),
                "series": given.series_of(alphabet, word),
                "word": alphabet.spell(word),
                "given": export::json::given(given),
            }));
        }
    }
    records.into()
}

fn smallest_first<'a>(findings: &'a Findings) -> Vec<&'a Section> {
    let mut sections = Vec::from_iter(&findings.sections);
    sections.sort_by_key(|section| section.places.len());
    sections
}
