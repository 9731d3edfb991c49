//! Claims that an inequality on a pair is a facet: that two distinct feasible points which meet
//! its guards lie on its line.

use serde::{Deserialize, Serialize};

use crate::{Atom, Formula, LinearSet, Notation, Relation, Vector};

/// The lengths from `first` on whose remainder modulo `modulus` is one of `residues`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct LengthCondition {
    /// The least length that meets the condition.
    pub first: u32,
    /// The period, which is 1 if every length from `first` on meets it.
    pub modulus: u32,
    /// The remainders, in increasing order.
    pub residues: Vec<u32>,
}

/// What is known of whether an invariant is a facet.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Facet {
    /// The question is not asked: the invariant is not a linear or conditional invariant of a pair.
    NotApplicable,
    /// Neither answer was proved.
    NotProved,
    /// Proved not to be a facet at any length from `first` on.
    Never {
        /// The least length that the claim is about.
        first: u32,
    },
    /// Proved to be a facet at every length that meets `condition`.
    Proved {
        /// The lengths that the claim is about.
        condition: LengthCondition,
        /// Whether it is also proved not to be one at the other lengths from the first on.
        only_then: bool,
        /// Pairs of sets of feasible points on the line, with one period at most. The two sets of
        /// a pair go through the same lengths and never meet.
        points: Vec<[LinearSet; 2]>,
    },
}

impl LengthCondition {
    /// Whether `length` meets the condition.
    pub fn holds(&self, length: u32) -> bool {
        length >= self.first
            && length.checked_rem(self.modulus).is_some_and(|r| self.residues.contains(&r))
    }

    /// For each residue, the atoms that hold at its lengths.
    pub fn classes(&self) -> Vec<Vec<Atom>> {
        let class = |&residue: &u32| {
            let modulus = self.modulus.max(1).into();
            vec![
                Atom::at_least(Vector::LENGTH, self.first.into()),
                Atom::congruent(Vector::LENGTH, modulus, residue.into()),
            ]
        };
        self.residues.iter().map(class).collect()
    }

    /// The condition as text, such as `n mod 2 = 1 /\ n >= 3`.
    pub fn text(&self, notation: &Notation) -> String {
        let from = notation.atom(Atom::at_least(Vector::LENGTH, self.first.into()));
        let atom =
            |residue: u32| Atom::congruent(Vector::LENGTH, self.modulus.into(), residue.into());
        let mut missing = (0..self.modulus).filter(|residue| !self.residues.contains(residue));
        let classes = match (&self.residues[..], missing.next(), missing.next()) {
            (_, None, _) => return from,
            (&[residue], ..) => notation.atom(atom(residue)),
            (_, Some(residue), None) => notation.atom(atom(residue).negated()),
            (residues, ..) => {
                let options: Vec<String> =
                    residues.iter().map(|&r| notation.atom(atom(r))).collect();
                format!("({})", options.join(notation.symbol(" \\/ ", " ∨ ")))
            }
        };
        classes + notation.symbol(" /\\ ", " ∧ ") + &from
    }
}

impl Facet {
    /// The lengths at which the invariant is proved to be a facet.
    pub fn condition(&self) -> Option<&LengthCondition> {
        match self {
            Self::Proved { condition, .. } => Some(condition),
            _ => None,
        }
    }
}

impl Formula {
    /// The equation of the line that bounds this invariant of a pair, if it has one.
    pub fn line(&self) -> Option<Atom> {
        let conclusion = self.conclusion();
        let (form, relation) = (conclusion.form(), conclusion.relation());
        let convex =
            matches!(relation, Relation::AtLeast(_) | Relation::AtMost(_) | Relation::Equal(_));
        (convex && (form[1], form[2]) != (0, 0)).then(|| Atom::equal(form, relation.constant()))
    }
}

/// The question whether two distinct points of one length lie on the line of `formula`, meet its
/// guards and are admitted by `known`: the atoms to require and the conjunctions to forbid, in a
/// query over three results. The third is how many steps past the first the second point lies,
/// less one.
pub fn second_point_query<'a>(
    formula: &Formula,
    known: impl IntoIterator<Item = &'a Formula>,
) -> Option<(Vec<Atom>, Vec<Vec<Atom>>)> {
    let line = formula.line()?;
    let step = Vector::new(&[0, line.form()[2], -line.form()[1]]).primitive();
    let second = |atom: &Atom| {
        let (mut form, slope) = (atom.form(), atom.form().dot(step));
        form[3] = slope;
        let relation = match atom.relation() {
            Relation::AtLeast(c) => Relation::AtLeast(c - slope),
            Relation::AtMost(c) => Relation::AtMost(c - slope),
            Relation::Equal(c) => Relation::Equal(c - slope),
            Relation::NotEqual(c) => Relation::NotEqual(c - slope),
            Relation::Congruent { modulus, residue } => {
                Relation::Congruent { modulus, residue: residue - slope }
            }
            Relation::Incongruent { modulus, residue } => {
                Relation::Incongruent { modulus, residue: residue - slope }
            }
        };
        Atom::new(form, relation)
    };
    let mut required =
        vec![line, Atom::at_least(Vector::unit(1), 0), Atom::at_least(Vector::unit(2), 0)];
    required.extend(formula.guards());
    required.extend(required[1..].iter().map(second).collect::<Vec<_>>());
    let both =
        |known: &Formula| [known.atoms().to_vec(), known.atoms().iter().map(second).collect()];
    Some((required, known.into_iter().flat_map(both).collect()))
}
