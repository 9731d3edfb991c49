//! Shows a page of residues as one formula with a floor.
