//! The linear equations among more constraints than a database describes together.

use anyhow::Result;
use tsinv_model::internal::{Constraint, DefinitionError};
use tsinv_solving::internal::equations::{Equation, equations_among};

use super::Findings;

/// The equations among some constraints that can be read together.
pub struct Equations<'a> {
    pub names: Vec<&'a str>,
    /// A basis of them all, or why it was not found.
    pub basis: Result<Vec<Equation>, DefinitionError>,
}

impl<'a> Findings<'a> {
    /// The equations of each group of the names that is too large to be a job.
    pub(super) fn equations(&self) -> Result<Vec<Equations<'a>>> {
        let config = &self.source.config;
        let mut groups: Vec<(_, Vec<&str>)> = Vec::new();
        for &name in &self.names {
            // An automaton that guesses a match knows no equation of the widest or the narrowest.
            if !config.function(name)?.is_exact() {
                continue;
            }
            let letters = config.named(name)?.kind(&config.given);
            match groups.iter_mut().find(|(other, _)| *other == letters) {
                Some((_, names)) => names.push(name),
                None => groups.push((letters, vec![name])),
            }
        }
        let large = groups.into_iter().filter(|(_, names)| names.len() > config.arity);
        large.map(|(_, names)| self.equations_among(names)).collect()
    }

    fn equations_among(&self, names: Vec<&'a str>) -> Result<Equations<'a>> {
        let constraints: Vec<Constraint> =
            names.iter().map(|name| self.source.constraint(name)).collect::<Result<_>>()?;
        let basis = equations_among(&Vec::from_iter(&constraints));
        Ok(Equations { names, basis })
    }
}
