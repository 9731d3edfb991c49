//! The seeds of the fuzzer. An input on which it found a fault joins them once that is mended.

#[path = "../../fuzz/src/checks.rs"]
mod checks;

use std::fs;
use std::path::Path;

#[test]
fn each_seed_is_accepted_unless_its_name_says_that_it_is_refused() {
    let seeds = Path::new(env!("CARGO_MANIFEST_DIR")).join("fuzz/seeds");
    assert_eq!(seeds.read_dir().unwrap().count(), checks::PARSERS.len());
    for (parser, check) in checks::PARSERS {
        for path in seeds.join(parser).read_dir().unwrap().map(|entry| entry.unwrap().path()) {
            let outcome = check(&fs::read(&path).unwrap());
            let is_bad = path.file_name().unwrap().to_string_lossy().starts_with("refused");
            assert_eq!(outcome.is_err(), is_bad, "{}: {outcome:?}", path.display());
        }
    }
}
