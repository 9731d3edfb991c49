//! The readers on damaged bytes, and `verify` on false claims whose checksums are right.

use std::path::Path;
use std::process::{Command, ExitCode};
use std::sync::Arc;

use tsinv::command_line;
use tsinv::internal::store::{
    Database, Folder, Group, Manifest, Record, Shard, Totals, Writer, audit, records,
};
use tsinv_model::internal::{
    Atom, Description, Facet, Formula, Invariant, Notation, Origin, Step, Vector,
};

const MANIFEST: &str = "manifest.json";
const SHARDS: &str = "shards";
const PAIR: [&str; 2] = ["nb_peak", "nb_valley"];

fn tsinv(db: &Path, arguments: &[&str]) -> ExitCode {
    command_line([&["tsinv"], arguments, &["--db", db.to_str().unwrap()]].concat())
}

fn small() -> tempfile::TempDir {
    built(PAIR)
}

fn built(pair: [&str; 2]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    assert_eq!(tsinv(folder.path(), &["run", "--only", &pair.join(",")]), ExitCode::SUCCESS);
    folder
}

/// `bytes` with one random change.
fn damage(bytes: &[u8], random: &mut fastrand::Rng) -> Vec<u8> {
    let (mut bytes, at) = (bytes.to_vec(), random.usize(..bytes.len()));
    match random.u8(..5) {
        0 => bytes[at] ^= 1 << random.u8(..8),
        1 => bytes.truncate(at),
        2 => _ = bytes.remove(at),
        3 => bytes.insert(at, random.u8(..)),
        // The marker of a 64-bit number, and a huge one: a length that must not be allocated.
        _ => {
            _ = bytes.splice(
                at..=at,
                [253].into_iter().chain((u64::MAX >> random.u32(..30)).to_le_bytes()),
            )
        }
    }
    bytes
}

fn with_checksum(content: &[u8]) -> Vec<u8> {
    [content, blake3::hash(content).as_bytes()].concat()
}

#[test]
fn a_damaged_shard_is_an_error_and_no_panic_even_with_a_right_checksum() {
    let (folder, mut random) = (small(), fastrand::Rng::with_seed(4));
    let mut undecodable = 0;
    for name in ["singles.shard", "pairs-nb_peak.shard"] {
        let bytes = std::fs::read(folder.path().join(SHARDS).join(name)).unwrap();
        assert_eq!(Shard::from_bytes(&bytes).unwrap().to_bytes(), bytes);
        for _ in 0..10_000 {
            assert!(Shard::from_bytes(&damage(&bytes, &mut random)).is_err());
            let content = damage(&bytes[..bytes.len() - 32], &mut random);
            let Ok(mut shard) = Shard::from_bytes(&with_checksum(&content)) else { continue };
            shard.totals.add(&shard.totals.clone());
            assert!(shard.totals.json().is_object() && !shard.totals.to_string().is_empty());
            for record in shard.records {
                undecodable += usize::from(records::decode(&record.bytes).is_err());
            }
        }
        let record = &Shard::from_bytes(&bytes).unwrap().records[0];
        for _ in 0..10_000 {
            let decoded = records::decode(&damage(&record.bytes, &mut random));
            undecodable += usize::from(decoded.is_err());
        }
    }
    assert!(undecodable > 5_000, "{undecodable}");
}

#[test]
fn a_shard_of_a_newer_format_says_so() {
    let mut bytes = Shard { totals: Totals::default(), records: Vec::new() }.to_bytes();
    bytes[8] = 2;
    let error = Shard::from_bytes(&with_checksum(&bytes[..bytes.len() - 32])).unwrap_err();
    assert!(error.to_string().contains("format version 2"), "{error}");
}

#[test]
fn a_damaged_manifest_or_archive_never_reads_as_another() {
    let (folder, mut random) = (small(), fastrand::Rng::with_seed(5));
    let read = |bytes: &[u8]| Manifest::from_bytes(bytes, Path::new(MANIFEST));
    let bytes = std::fs::read(folder.path().join(MANIFEST)).unwrap();
    let manifest = read(&bytes).unwrap();
    for _ in 0..5_000 {
        assert!(read(&damage(&bytes, &mut random)).ok().is_none_or(|other| other == manifest));
    }
    let mut packer =
        tar::Builder::new(flate2::write::GzEncoder::new(Vec::new(), Default::default()));
    packer.append_dir_all("catalogue", folder.path()).unwrap();
    let packed = packer.into_inner().unwrap().finish().unwrap();
    let file = tempfile::NamedTempFile::new().unwrap();
    let open = |bytes: &[u8]| {
        std::fs::write(&file, bytes).unwrap();
        Database::open(file.path())?.known(&PAIR)
    };
    let known = open(&packed).unwrap();
    for _ in 0..300 {
        assert!(open(&damage(&packed, &mut random)).ok().is_none_or(|other| other == known));
    }
}

/// Rewrites the shard of the one `pair` of `db`, with right checksums and keys.
fn rewrite(db: &Path, pair: [&str; 2], change: impl FnOnce(&mut Description, &mut Totals)) {
    let database = Database::open(db).unwrap();
    let mut description = database.description(&pair).unwrap();
    let mut totals = Totals::of(&pair, &description);
    change(&mut description, &mut totals);
    let record = Record { key: database.plan().key(&[0, 1]), bytes: records::encode(&description) };
    let manifest = database.plan().manifest.clone();
    let writer = Writer::open(Arc::new(Folder::new(db)), manifest, false).unwrap();
    writer.save(&Group::of(&[0, 1]), [(vec![0, 1], Ok((record, totals)))].into()).unwrap();
    assert_eq!(tsinv(db, &["status"]), ExitCode::SUCCESS);
}

/// The [`small`] database after a [`rewrite`].
fn forged(change: impl FnOnce(&mut Description, &mut Totals)) -> tempfile::TempDir {
    let folder = small();
    assert_eq!(tsinv(folder.path(), &["verify"]), ExitCode::SUCCESS);
    rewrite(folder.path(), PAIR, change);
    folder
}

/// What `verify` says of a [`forged`] database.
fn failures_after(change: impl FnOnce(&mut Description, &mut Totals)) -> String {
    let folder = forged(change);
    assert_eq!(tsinv(folder.path(), &["verify"]), ExitCode::from(1));
    audit(&Database::open(folder.path()).unwrap()).unwrap_err().join("\n")
}

/// There are never this many more peaks than valleys, which is true from 2 on.
fn excess(least: i64) -> Formula {
    Formula::new([Atom::at_least(Vector::new(&[0, 1, -1]), least)])
}

fn tighten(description: &mut Description, _: &mut Totals) {
    let mut invariants = description.invariants.iter_mut();
    invariants.find(|invariant| invariant.formula == excess(2)).unwrap().formula = excess(1);
}

fn output(arguments: &[&str], last: &Path) -> (Option<i32>, String, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_tsinv"));
    let output = command.args(arguments).arg(last).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (output.status.code(), text(output.stdout), text(output.stderr))
}

#[test]
fn no_command_prints_a_stored_invariant_that_is_false() {
    let (honest, folder) = (small(), forged(tighten));
    for command in [
        &["show", "nb_peak", "nb_valley", "--json", "--db"][..],
        &["export", "--db"],
        &["minizinc", "nb_peak", "nb_valley", "--db"],
        &["model", "nb_peak", "nb_valley", "--length", "5", "--values", "0..999", "--db"],
    ] {
        let (code, printed, error) = output(command, folder.path());
        assert!(error.contains("the checker does not confirm"), "{command:?}: {error}");
        assert!(code == Some(2) && !printed.contains(&excess(1).to_string()), "{command:?}");
    }
    let (code, printed, _) = output(&["diff", honest.path().to_str().unwrap()], folder.path());
    assert_eq!(code, Some(1));
    assert!(printed.contains("nb_peak, nb_valley: unknown\n  the checker does not"), "{printed}");
    assert!(!printed.contains("  + "), "{printed}");
}

#[test]
fn a_redundant_invariant_is_listed_but_is_no_difference_and_a_facet_is_one() {
    let honest = small();
    let diff = |folder: tempfile::TempDir| {
        output(&["diff", honest.path().to_str().unwrap()], folder.path())
    };
    let (code, printed, _) = diff(forged(|description, _| {
        let proof = vec![Step::Lemmas(vec![excess(2)])];
        let (origin, facet) = (Origin::Linear, Facet::NotApplicable);
        description.invariants.push(Invariant { formula: excess(5), origin, proof, facet });
    }));
    assert_eq!(code, Some(0));
    assert!(printed.ends_with("nb_peak, nb_valley: equivalent\n  + R1 ≤ R2 + 4\n"), "{printed}");

    let (code, printed, _) =
        diff(forged(|description, _| description.invariants[0].facet = Facet::NotProved));
    assert_eq!(code, Some(1));
    assert!(printed.ends_with("now facet not proved\n"), "{printed}");
}

#[test]
fn verify_names_an_invariant_whose_constant_was_tightened() {
    let failures = failures_after(tighten);
    assert!(failures.starts_with("nb_peak, nb_valley: "), "{failures}");
    assert!(failures.contains(&excess(1).to_string()), "{failures}");
}

#[test]
fn a_product_is_shown_and_counted_and_its_loss_makes_a_pair_weaker() {
    let pair = ["max_width_peak", "sum_width_peak"];
    let [with, without] = [(); 2].map(|()| built(pair));
    let products = Database::open(with.path()).unwrap().products(&pair).unwrap();
    let text = Notation::mathematical().product(&products[0].formula);
    assert!(output(&["show", pair[0], pair[1], "--db"], with.path()).1.contains(&text));
    let described = tsinv::describe(&pair, &Default::default()).unwrap();
    let all: usize = described.iter().map(|set| set.invariants.len()).sum();
    assert!(described[2].invariants.iter().any(|it| it.id == products[0].formula.id(&pair)));
    assert!(output(&["verify", "--db"], with.path()).1.contains(&format!(" {all} invariants")));

    rewrite(without.path(), pair, |description, _| description.products.clear());
    let (code, printed, _) = output(&["diff", with.path().to_str().unwrap()], without.path());
    assert!(printed.contains("sum_width_peak: weaker\n  now admits n = "), "{printed}");
    assert!(code == Some(1) && printed.contains(&format!("  - {text}")), "{printed}");
}

#[test]
fn verify_recounts_the_totals_that_status_prints() {
    let failures = failures_after(|_, totals| totals.add(&totals.clone()));
    assert_eq!(failures, "shards/pairs-nb_peak.shard: its totals are not those of its jobs");
}

#[test]
fn verify_notices_a_definition_that_was_swapped_under_its_shards() {
    let folder = small();
    let mut manifest = Database::open(folder.path()).unwrap().plan().manifest.clone();
    manifest.constraints[0].definition = manifest.constraints[1].definition.clone();
    std::fs::write(folder.path().join(MANIFEST), manifest.to_bytes().unwrap()).unwrap();
    let failures = audit(&Database::open(folder.path()).unwrap()).unwrap_err();
    assert!(failures[0].contains("the definition of `nb_peak` is not the one"), "{failures:?}");
}
