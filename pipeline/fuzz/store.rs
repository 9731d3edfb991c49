//! Shards and manifests, mutated behind a repaired checksum. Reading one must not panic, and what
//! `verify` then accepts must be true.

use std::collections::BTreeMap;
use std::sync::Arc;

use anyhow::{Result, ensure};
use serde_json::{Map, Value};
use tsinv_model::internal::{Constraint, Values, Vector};

use super::definitions::some_series;
use super::{Case, Fuzzer, Outcome};
use crate::build::Build;
use crate::config::{Config, GivenArgs};
use crate::store::{Database, Disk, Memory, Survey, audit};

const MANIFEST: &str = "manifest.json";
const CHECKSUM_BYTES: usize = 32;

/// Small databases, with each kind of proof and of definition among them.
const CONFIGS: [&str; 4] = [
    "constraints = ['nb_peak', 'nb_valley']",
    "constraints = ['sum_width_decreasing_sequence', 'sum_width_zigzag']\nmethod = 'paper'",
    "constraints = ['nb_on', 'sum_width_on']\nvalues = [0, 1]\nrules = ['min_width_on >= 3']",
    include_str!("../../configs/nb_group.toml"),
];

type Files = BTreeMap<String, Vec<u8>>;

fn built(config: &str) -> Result<Files> {
    let config = Config::parse("fuzz.toml", config, &GivenArgs::default())?;
    let (disk, pool) = (Arc::new(Memory::default()), one_thread());
    Build::new(&config, &pool).run(disk.clone())?;
    let shards = disk.list("shards")?.into_iter().map(|name| format!("shards/{name}"));
    let paths = shards.chain([MANIFEST.into()]);
    paths.map(|path| Ok((path.clone(), disk.read(&path, usize::MAX)?))).collect()
}

fn one_thread() -> rayon::ThreadPool {
    rayon::ThreadPoolBuilder::new().num_threads(1).stack_size(16 << 20).build().unwrap()
}

/// Reads and verifies the database of `files`, with `bytes` in place of the file at `path`.
fn check(files: &Files, path: &str, bytes: Vec<u8>) -> Outcome {
    let mut files = files.clone();
    files.insert(path.into(), bytes);
    let database = Database::on(Arc::new(Memory::new("fuzz", files)))?;
    let finished = Survey::of(&database)?.json().to_string();
    let names: Vec<&str> = database.definitions().iter().map(|named| &*named.name).collect();
    let known = database.known(&names);
    let texts: Vec<String> = known.iter().flatten().map(|formula| formula.to_string()).collect();

    let mut failures = audit(&database).err().unwrap_or_default();
    assert!(!failures.concat().contains("panicked"), "{failures:?}");
    // Whoever forges a shard can mend its totals too.
    failures.retain(|failure| !failure.contains("its totals are not"));
    ensure!(failures.is_empty(), "{}", failures[0]);
    let constraints: Vec<Constraint> =
        names.iter().map(|n| database.constraint(n)).collect::<Result<_>>()?;
    let known = known?;
    for point in feasible_points(&constraints, &database) {
        assert!(
            !known.iter().any(|formula| formula.excludes(point)),
            "{texts:?} exclude {point:?}"
        );
    }
    Ok(finished)
}

/// The points of some short series, straight from the definitions.
fn feasible_points(constraints: &[Constraint], database: &Database) -> Vec<Vector> {
    let values = database.given().values().unwrap_or(Values::new(0, 2).unwrap());
    let point = |series: &Vec<i64>| {
        let results = constraints.iter().map(|constraint| constraint.result_of(series));
        let point: Option<Vec<i64>> =
            [Some(series.len() as i64)].into_iter().chain(results).collect();
        Some(Vector::new(&point?))
    };
    let mut allowed = some_series(values);
    allowed.retain(|series| database.given().breach(series).is_none());
    allowed.iter().filter_map(point).collect()
}

#[test]
fn fuzz_shards() {
    let databases = CONFIGS.map(|config| built(config).unwrap());
    let (mut places, mut corpus) = (Vec::new(), Vec::new());
    for files in &databases {
        for (path, bytes) in files.iter().filter(|(path, _)| *path != MANIFEST) {
            corpus.push(Case::new(places.len(), &bytes[..bytes.len() - CHECKSUM_BYTES]));
            places.push((files, path));
        }
    }
    // Small numbers, and the starts of long ones, as bincode writes them.
    let dictionary: [&[u8]; 9] = [
        &[0],
        &[1],
        &[2],
        &[5],
        &[250],
        &[251, 255, 255],
        &[252, 254, 255, 255, 127],
        &[253, 254, 255, 255, 255, 255, 255, 255, 255],
        &[253, 255, 255, 255, 255, 255, 255, 255, 255],
    ];
    one_thread().install(|| {
        Fuzzer { corpus, dictionary: &dictionary, rounds: 1500 }.run(|case| {
            let (files, path) = places[case.setting];
            check(files, path, [&case.bytes[..], blake3::hash(&case.bytes).as_bytes()].concat())
        })
    });
}

#[test]
fn fuzz_manifests() {
    let databases = CONFIGS.map(|config| built(config).unwrap());
    let compact = |(index, files): (usize, &Files)| {
        let mut content: Map<String, Value> = serde_json::from_slice(&files[MANIFEST]).unwrap();
        content.shift_remove("checksum");
        Case::new(index, Value::from(content).to_string())
    };
    let corpus = databases.iter().enumerate().map(compact).collect();
    let dictionary: [&[u8]; 10] =
        [b"0", b"1", b"9", b"-", b"null", b"[]", b"0,", b"<", b"*", b"\\u0000"];
    one_thread().install(|| {
        Fuzzer { corpus, dictionary: &dictionary, rounds: 1500 }.run(|case| {
            let mut content: Map<String, Value> = serde_json::from_slice(&case.bytes)?;
            let checksum = blake3::hash(serde_json::to_string(&content)?.as_bytes());
            content.insert("checksum".into(), checksum.to_string().into());
            check(&databases[case.setting], MANIFEST, serde_json::to_vec(&content)?)
        })
    });
}
