//! `tsinv model`.
