//! A fuzzer for each parser.
