//! Statements: any formula that a user may write over n and the results, and what a proof of one
//! is made of.
//!
//! [`parse`] reads a statement, and [`expression`] says what it means. [`condition`] says the same
//! in [polynomials](crate::linear::polynomial). A [certificate](crate::proof::certificate) divides the series that would break it into
//! [cases](case), and closes each.

mod atoms;
pub mod case;
pub mod condition;
pub mod expression;
pub mod parse;
pub mod partner;
pub mod subject;
mod text;
pub mod tie;
pub mod tokens;
