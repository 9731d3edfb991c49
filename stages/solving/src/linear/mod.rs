//! A linear integer model of a series and its results.
