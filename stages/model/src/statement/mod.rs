//! Statements: any formula that a user may write over n and the results.

mod atoms;
pub mod expression;
pub mod parse;
pub mod tokens;
