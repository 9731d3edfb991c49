//! The words that cannot name a predicate.

/// The keywords of MiniZinc 2.6 to 2.10, with those that it keeps for later.
const KEYWORDS: &str = "ann annotation any array bool case constraint default diff div else \
    elseif endif enum false float function if in include infinity int intersect let list maximize \
    minimize mod not of op opt output par predicate record satisfy set solve string subset \
    superset symdiff test then true tuple type union var variant_record where xor";

/// Whether MiniZinc keeps `name` for itself.
pub fn is_reserved(name: &str) -> bool {
    KEYWORDS.split_whitespace().any(|keyword| keyword == name)
}
