//! Fuzzes the parser that the variable `PARSER` names.

#![no_main]

mod checks;

use std::sync::LazyLock;

static CHECK: LazyLock<checks::Check> = LazyLock::new(|| {
    let name = std::env::var("PARSER").expect("PARSER names a folder of fuzz/seeds");
    checks::PARSERS.iter().find(|(known, _)| *known == name).expect("a known parser").1
});

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    // An input that is refused is no fault.
    let _ = CHECK(input);
});
