//! Databases of hostile sizes: each is refused, or read, within 1 GB. Checksums are right, so only
//! the limits stand in the way.
#![cfg(target_os = "linux")]

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;

use flate2::write::GzEncoder;
use serde_json::{Value, json};
use tar::{EntryType, Header};

use crate::support::{Output, Scratch, tsinv_on};

const MIB: usize = 1 << 20;
const SINGLES: &str = "db/shards/singles.shard";
const ONE: &str = "constraints = ['nb_peak']";

/// Runs `tsinv ARGUMENTS DB` with 1 GB of address space.
fn capped(arguments: &[&str], db: &Path) -> Output {
    let mut shell = Command::new("sh");
    shell.args(["-c", "ulimit -v 1000000 && exec \"$@\"", "sh", env!("CARGO_BIN_EXE_tsinv")]);
    Output::of(shell.args(arguments).arg(db))
}

/// Asserts that the commands that read all of `db` refuse it for this `reason`.
#[track_caller]
fn assert_refused(db: &Path, reason: &str) {
    for arguments in [
        &["verify", "--jobs", "2", "--db"][..],
        &["show", "nb_peak", "--db"],
        &["export", "--format", "jsonl", "--db"],
        &["diff", "--jobs", "2", db.to_str().unwrap()],
    ] {
        let output = capped(arguments, db).says(reason);
        assert!(matches!(output.code, Some(1 | 2)), "{output:?}");
    }
}

/// A folder with the database `db` of one constraint.
fn small() -> Scratch {
    let scratch = Scratch::new();
    scratch.run("db", ONE, &[]).exits(0);
    scratch
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), flate2::Compression::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

/// The database as a tar file, with its end.
fn tar_of(scratch: &Scratch) -> Vec<u8> {
    let mut builder = tar::Builder::new(Vec::new());
    builder.append_dir_all("db", scratch.path("db")).unwrap();
    builder.into_inner().unwrap()
}

fn header(kind: EntryType, size: usize) -> Header {
    let mut header = Header::new_gnu();
    header.set_path("db/extra").unwrap();
    header.set_entry_type(kind);
    header.set_size(size as u64);
    header.set_cksum();
    header
}

/// An entry of this `size` that is all hole.
fn sparse(size: usize) -> Header {
    let mut header = header(EntryType::GNUSparse, 0);
    let gnu = header.as_gnu_mut().unwrap();
    gnu.set_real_size(size as u64);
    gnu.sparse[0].set_offset(size as u64);
    gnu.sparse[0].set_length(0);
    header.set_cksum();
    header
}

/// Gzip members that unpack to `unit`, over and over, for this many MiB.
fn repeated(unit: &[u8], mebibytes: usize) -> Vec<u8> {
    gzip(&unit.repeat(MIB / unit.len())).repeat(mebibytes)
}

#[test]
fn an_archive_that_unpacks_to_gigabytes_is_refused() {
    let scratch = small();
    let database = gzip(&tar_of(&scratch));
    let entry = |kind| [gzip(header(kind, 2000 * MIB).as_bytes()), repeated(b"a", 2000)].concat();
    for (before, after, reason) in [
        (gzip(sparse(4000 * MIB).as_bytes()), vec![], "unpacks to more than 16 MiB"),
        (gzip(&sparse(10 * MIB).as_bytes().repeat(400)), vec![], "unpacks to more than 16 MiB"),
        (entry(EntryType::Regular), vec![], "unpacks to more than"),
        (repeated(header(EntryType::Regular, 0).as_bytes(), 100), vec![], "unpacks to more than"),
        (vec![], repeated(&[0], 100), "unpacks to more than"),
        (entry(EntryType::GNULongName), vec![], "headers of an entry have more than 1 MiB"),
        (entry(EntryType::XHeader), vec![], "headers of an entry have more than 1 MiB"),
    ] {
        assert_refused(
            &scratch.write("db.tar.gz", [before, database.clone(), after].concat()),
            reason,
        );
    }
}

#[test]
fn a_valid_archive_is_read_however_it_was_packed() {
    let scratch = small();
    let tar = tar_of(&scratch);
    let members: Vec<u8> = tar.chunks(700).flat_map(gzip).collect();
    for packed in [
        members.clone(),
        [gzip(b""), members.clone(), gzip(b"")].concat(),
        [members.clone(), vec![0; 5000]].concat(),
        [gzip(sparse(MIB).as_bytes()), gzip(&tar)].concat(),
    ] {
        tsinv_on(&scratch.write("db.tar.gz", packed), ["verify"]).exits(0).says("is verified");
    }
    let cut = scratch.write("db.tar.gz", &members[..members.len() - 3]);
    tsinv_on(&cut, ["verify"]).exits(2).says("nor a .tar.gz of one");
}

#[test]
fn a_link_in_an_archive_is_read_as_its_target() {
    let scratch = small();
    for (kind, target) in [(EntryType::Link, "./old/copy"), (EntryType::Symlink, "../../old/copy")]
    {
        let mut builder = tar::Builder::new(Vec::new());
        builder.append_path_with_name(scratch.path(SINGLES), "old/copy").unwrap();
        builder
            .append_path_with_name(scratch.path("db/manifest.json"), "db/manifest.json")
            .unwrap();
        builder.append_link(&mut header(kind, 0), SINGLES, target).unwrap();
        let archive = scratch.write("db.tar.gz", gzip(&builder.into_inner().unwrap()));
        tsinv_on(&archive, ["verify"]).exits(0).says("is verified");
    }
}

#[test]
fn links_count_towards_what_an_archive_unpacks_to() {
    let mut builder = tar::Builder::new(Vec::new());
    builder.append_data(&mut header(EntryType::Regular, MIB), "large", &vec![0; MIB][..]).unwrap();
    for copy in 0..2000 {
        builder.append_link(&mut header(EntryType::Link, 0), copy.to_string(), "large").unwrap();
    }
    let scratch = Scratch::new();
    let archive = scratch.write("db.tar.gz", gzip(&builder.into_inner().unwrap()));
    assert_refused(&archive, "unpacks to more than 16 MiB");
}

fn encode(value: impl serde::Serialize) -> Vec<u8> {
    bincode::serde::encode_to_vec(value, bincode::config::standard()).unwrap()
}

/// An encoded list of `count` items, each with these bytes.
fn list(count: usize, item: &[u8]) -> Vec<u8> {
    [encode(count), item.repeat(count)].concat()
}

/// Rewrites the shard of [`small`] with these encoded `totals` and this encoded description.
fn forge(scratch: &Scratch, totals: &[u8], description: &[u8]) -> PathBuf {
    let database = tsinv::Database::open(&scratch.path("db")).unwrap();
    let real = encode(database.description(&["nb_peak"]).unwrap());
    let shard = fs::read(scratch.path(SINGLES)).unwrap();
    let key_end = shard.len() - 32 - real.len() - encode(real.len()).len();
    let index = [totals, &[1], &shard[key_end - 32..key_end], &encode(description.len())].concat();
    let content = [&shard[..12], &index, description].concat();
    scratch.write(SINGLES, [&content[..], blake3::hash(&content).as_bytes()].concat());
    scratch.path("db")
}

/// Seventeen counts, the pairs by their invariants, one more count, and two more lists.
const NO_TOTALS: [u8; 21] = [0; 21];
/// The formula of one atom, n >= 2.
const FORMULA: [u8; 8] = [1, 2, 0, 0, 0, 0, 0, 4];

#[test]
fn a_description_whose_lists_decode_to_gigabytes_is_refused() {
    const MANY: usize = 3_000_000;
    let too_large = "decodes to more than 16 MiB";
    // One invariant, its origin, and one step of the rule "lemmas" with a zero form and number.
    let up_to_lemmas = [&[1][..], &FORMULA, &[1, 1, 2], &[0; 6]].concat();
    for (description, reason) in [
        ([&up_to_lemmas[..], &list(MANY, &[0])].concat(), "a formula has no atoms"),
        ([&up_to_lemmas[..], &list(MANY / 4, &FORMULA)].concat(), too_large),
        // No invariant, no maximum, and one family with empty pieces.
        ([&[0, 0, 1][..], &list(MANY, &[0])].concat(), too_large),
        ([&[0, 0][..], &list(MANY / 4, &[0; 7])].concat(), too_large),
        ([&[0, 0, 1, 1][..], &encode(u64::MAX)].concat(), "is damaged at nb_peak"),
    ] {
        assert_refused(&forge(&small(), &NO_TOTALS, &description), reason);
    }
}

#[test]
fn totals_that_no_jobs_can_have_are_refused() {
    let with_examples = |count| [&NO_TOTALS[..20], &list(count, &[0; 4])].concat();
    assert_refused(&forge(&small(), &with_examples(100_000), &[]), "totals do not fit its jobs");
    assert_refused(&forge(&small(), &with_examples(1_000_000), &[]), "decodes to more than 16 MiB");
}

#[test]
fn a_description_just_within_the_limit_is_compared() {
    let (honest, hostile) = (small(), small());
    let invariants = list(200_000, &[&FORMULA[..], &[1, 0, 0]].concat());
    let db = forge(&hostile, &NO_TOTALS, &[&invariants[..], &[0; 11]].concat());
    let arguments = ["diff", "--jobs", "2", honest.path("db").to_str().unwrap()].map(String::from);
    capped(&arguments.each_ref().map(String::as_str), &db).exits(1).says("1 added");
    capped(&["verify", "--jobs", "2", "--db"], &db).exits(1).says("NOT verified");
}

#[test]
fn a_huge_or_endless_file_is_not_read_and_a_run_replaces_it() {
    for (file, reason) in [(SINGLES, "more than 64 MiB"), ("db/manifest.json", "more than 32 MiB")]
    {
        let scratch = small();
        let (db, path) = (scratch.path("db"), scratch.path(file));
        File::create(&path).unwrap().set_len(4 << 30).unwrap();
        assert_refused(&db, reason);
        capped(&["run", "--only", "nb_peak", "--jobs", "2", "--db"], &db).exits(0);
        fs::remove_file(&path).unwrap();
        std::os::unix::fs::symlink("/dev/zero", &path).unwrap();
        assert_refused(&db, "not a regular file");
    }
}

/// The database of [`small`], with its manifest changed and the checksum made right.
fn with_manifest(scratch: &Scratch, change: impl FnOnce(&mut Value)) -> PathBuf {
    let path = scratch.path("db/manifest.json");
    let mut manifest: Value = serde_json::from_slice(&fs::read(&path).unwrap()).unwrap();
    manifest.as_object_mut().unwrap().shift_remove("checksum");
    change(&mut manifest);
    manifest["checksum"] = blake3::hash(manifest.to_string().as_bytes()).to_string().into();
    fs::write(path, manifest.to_string()).unwrap();
    scratch.path("db")
}

/// Gives `manifest` this many copies of its constraint, whose names have this `length`.
fn multiply(manifest: &mut Value, count: usize, length: usize, arity: usize) {
    let names = (0..count).map(|number| format!("c{number:0width$}", width = length - 1));
    let definition = manifest["constraints"][0]["definition"].clone();
    let fingerprint = manifest["fingerprints"]["nb_peak"].clone();
    manifest["constraints"] =
        names.clone().map(|name| json!({"name": name, "definition": definition})).collect();
    manifest["fingerprints"] = names.map(|name| (name, fingerprint.clone())).collect();
    manifest["arity"] = arity.into();
}

#[test]
fn a_manifest_that_asks_for_too_much_is_refused() {
    for (count, length, arity, reason) in [
        (1_000, 6, 4, "need more than 500000 shards"),
        (10_001, 6, 1, "10001 constraints; the limit is 10000"),
        (2, 50_000, 1, "50000 characters; the limit is 255"),
        (4, 200, 4, "characters; the limit is 255"),
    ] {
        let scratch = small();
        assert_refused(&with_manifest(&scratch, |m| multiply(m, count, length, arity)), reason);
    }
    let scratch = small();
    scratch.write("db/manifest.json", format!("[{}0]", "[[[[0]]]],".repeat(2_000_000)));
    assert_refused(&scratch.path("db"), "values; the limit is 1000000");
}

#[test]
fn a_manifest_of_fifty_million_jobs_is_surveyed() {
    let scratch = small();
    let db = with_manifest(&scratch, |manifest| multiply(manifest, 10_000, 6, 2));
    capped(&["status", "--db"], &db).exits(1).says("0 of 50005000 done");
    capped(&["verify", "--jobs", "2", "--db"], &db).exits(1).says("10000 checks failed");
}

#[test]
fn assumptions_cannot_pass_for_format_1() {
    let scratch = small();
    let db = with_manifest(&scratch, |m| m["given"] = json!({"values": [0, 1], "rules": []}));
    assert_refused(&db, "format 1 does not go with values 0..1");
}
