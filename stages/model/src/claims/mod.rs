//! What a database says of a set of constraints, and the evidence that it stores.

pub mod basis;
pub mod description;
pub mod facet;
pub mod family;
pub mod maximum;
pub mod product;
pub mod stored;
