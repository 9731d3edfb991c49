//! Claims that an inequality on a pair is a facet: that two distinct feasible points which meet
//! its guards lie on its line.

use serde::{Deserialize, Serialize};

use crate::claims::family::LinearSet;
use crate::linear::vector::Vector;
use crate::logic::atom::{Atom, Relation};
use crate::logic::formula::Formula;
use crate::logic::notation::Notation;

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
                format!("({})", options.join(notation.symbols().or))
            }
        };
        classes + notation.symbols().and + &from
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
/// guards and are admitted by `known`: the atoms to require and the conjunctions to forbid.
///
/// It is a query over three results. The first point is (n, R1, R2), and
/// second = first + (R3 + 1)·step, where step is the shortest integer move along the line. Since
/// R3 >= 0, the two differ. On the line R1 + R2 = n - 2 the step is (0, 1, -1), so the atom R2 >= 0
/// says of the second point that R2 - R3 >= 1.
pub fn second_point_query<'a>(
    formula: &Formula,
    known: impl IntoIterator<Item = &'a Formula>,
) -> Option<(Vec<Atom>, Vec<Vec<Atom>>)> {
    let line = formula.line()?;
    let step = Vector::new(&[0, line.form()[2], -line.form()[1]]).primitive();
    let of_second = |atoms: &[Atom]| -> Vec<Atom> {
        atoms.iter().map(|&atom| at_second_point(atom, step)).collect()
    };
    let natural = [1, 2].map(|axis| Atom::at_least(Vector::unit(axis), 0));
    let of_first = [&natural, formula.guards()].concat();
    // A step keeps to the line, so the second point is on it if the first is.
    let required = [&[line], &of_first[..], &of_second(&of_first)].concat();
    let mut forbidden = Vec::new();
    for known in known {
        forbidden.extend([known.atoms().to_vec(), of_second(known.atoms())]);
    }
    Some((required, forbidden))
}

/// The atom that holds at (n, R1, R2, R3) if `atom` holds at (n, R1, R2) + (R3 + 1)·step.
fn at_second_point(atom: Atom, step: Vector) -> Atom {
    // There the form has grown by slope·R3 + slope. The last term moves to the other side.
    let (mut form, slope) = (atom.form(), atom.form().dot(step));
    form[3] = slope;
    Atom::new(form, atom.relation().plus(-slope))
}
