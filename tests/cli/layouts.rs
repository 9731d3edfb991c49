//! Series files as people save them.
