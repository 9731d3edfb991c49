//! Results and rules in a form that a constraint solver can follow, on values of any range.
//!
//! Nothing is multiplied here. Each result has a [reader](reader::Reader) and each rule a
//! [test](rules::Test), and they meet only in the series. None of them constrains a series by itself,
//! so a model may also negate them.

pub mod reader;
pub mod rules;
