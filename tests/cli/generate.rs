//! `tsinv generate`.
