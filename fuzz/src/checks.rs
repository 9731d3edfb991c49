//! A check for each parser. It returns the error of an input that is refused, and panics if what is
//! accepted is wrong. To add a parser, write its check, list it here and give it a folder of seeds.

use std::process::ExitCode;
use std::sync::{Arc, LazyLock};

use anyhow::{Context, Result, ensure};
use serde_json::{Map, Value};
use tsinv::internal::build::Build;
use tsinv::internal::config::{Config, GivenArgs};
use tsinv::internal::store::{Database, Files, Memory, Survey};
use tsinv::internal::threads;
use tsinv_checker::check_statement;
use tsinv_model::internal::statement::Subject;
use tsinv_model::internal::{Constraint, Statement, Values, Vector};
use tsinv_synthesis::internal::decide::{Effort, certify};

pub type Check = fn(&[u8]) -> Result<()>;

pub const PARSERS: &[(&str, Check)] = &[
    ("comparisons", |input| expression(input, "")),
    ("configuration", |input| configuration(str::from_utf8(input)?)),
    ("formula", formula),
    ("manifest", manifest),
    ("rule", rule),
    ("series", series),
    ("shard", shard),
    ("targets", |input| command(&["generate", "--length", "12", "--targets"], input)),
    ("values", |input| expression(input, "values = [-2, 12]")),
];

/// Short random series with the values of `constraint`, which are the same each time.
fn some_series(constraint: &Constraint) -> Vec<Vec<i64>> {
    let values = constraint.given().values().unwrap_or(Values::new(0, 2).unwrap());
    let (mut random, range) = (fastrand::Rng::with_seed(1), values.least()..=values.greatest());
    (0..40).map(|n| (0..=n % 13).map(|_| random.i64(range.clone())).collect()).collect()
}

fn parse(text: &str) -> Result<Config> {
    Config::parse("fuzz.toml", text, &GivenArgs::default())
}

/// The automata of the first constraints give each allowed series its result, and no other one.
fn configuration(text: &str) -> Result<()> {
    let config = parse(text)?;
    for named in config.selected.iter().take(3) {
        let constraint = config.constraint(&named.name)?;
        ensure!(constraint.is_exact(), "its automaton guesses a match");
        for series in some_series(&constraint) {
            let Some(word) = constraint.alphabet().word_of(&series) else { continue };
            let found = constraint.automaton().evaluate(&word).map(|point| point[1]);
            let is_allowed = config.given.first_breach(&series)?.is_none();
            let expected = constraint.result_of(&series).filter(|_| is_allowed);
            assert_eq!(found, expected, "{} on {series:?}", named.name);
        }
    }
    Ok(())
}

/// `input` as a string of TOML, whose escapes are those of JSON.
fn quoted(input: &[u8]) -> Result<String> {
    Ok(Value::from(str::from_utf8(input)?).to_string())
}

fn expression(input: &[u8], values: &str) -> Result<()> {
    let table = format!("[[pattern]]\nname = 'p'\nafter = 1\nregex = {}", quoted(input)?);
    configuration(&format!("{values}\nconstraints = ['sum_width_p']\n{table}"))
}

/// A rule is also the same when it is printed and read again.
fn rule(input: &[u8]) -> Result<()> {
    let with = |rule: &[u8]| {
        anyhow::Ok(format!("values = [0, 2]\nconstraints = ['nb_on']\nrules = [{}]", quoted(rule)?))
    };
    let given = parse(&with(input)?)?.given;
    let printed = given.rules()[0].to_string();
    assert_eq!(parse(&with(printed.as_bytes())?).unwrap().given, given, "{printed}");
    configuration(&with(input)?)
}

/// A formula is also certified only if the checker agrees and no short series breaks it.
fn formula(input: &[u8]) -> Result<()> {
    static SUBJECT: LazyLock<Subject> = LazyLock::new(|| {
        let config = parse("values = [-1, 1]").unwrap();
        let constraints =
            ["nb_peak", "min_width_peak", "total"].map(|name| config.constraint(name));
        Subject::new(&config.given, constraints.map(Result::unwrap).into()).unwrap()
    });
    let axis_of = |name: &str| ["n", "a", "b", "c"].iter().position(|known| *known == name);
    let statement =
        Statement::parse(str::from_utf8(input)?, |name| axis_of(name).ok_or(name.into()))?;
    let _ = statement.as_invariant();
    let effort = Effort { steps: 1_000_000, ..Effort::SMALL };
    let Some(certificate) = certify(&SUBJECT, &statement, &effort, None) else { return Ok(()) };
    assert_eq!(check_statement(&SUBJECT, &statement, &certificate).err(), None);
    for series in some_series(&SUBJECT.named()[0]) {
        let point = SUBJECT.point(&SUBJECT.alphabet().word_of(&series).unwrap()).unwrap();
        assert_ne!(statement.holds(&point), Ok(false), "on {series:?}");
    }
    Ok(())
}

/// Runs `tsinv ARGUMENTS FILE` on a file that holds `input`.
fn command(arguments: &[&str], input: &[u8]) -> Result<()> {
    let file = tempfile::NamedTempFile::new()?;
    std::fs::write(&file, input)?;
    let path = file.path().to_str().context("a path in UTF-8")?;
    let exit = tsinv::command_line([&["tsinv"], arguments, &[path]].concat());
    ensure!(exit != ExitCode::from(2), "it is refused");
    Ok(())
}

/// A text is also accepted or refused alike with the line endings of Windows.
fn series(input: &[u8]) -> Result<()> {
    let eval = |input: &[u8]| command(&["eval", "--only", "nb_peak"], input);
    let outcome = eval(input);
    if input.is_ascii() && !input.iter().any(|byte| b"\r\0".contains(byte)) {
        let from_windows = str::from_utf8(input)?.replace('\n', "\r\n");
        assert_eq!(eval(from_windows.as_bytes()).is_ok(), outcome.is_ok(), "with CRLF");
    }
    outcome
}

const MANIFEST: &str = "manifest.json";
const CHECKSUM_BYTES: usize = 32;

/// Small databases of one pair, with each kind of proof and of definition among them.
static DATABASES: LazyLock<[Files; 4]> = LazyLock::new(|| {
    [
        "constraints = ['nb_peak', 'nb_valley']",
        "constraints = ['sum_width_decreasing_sequence', 'sum_width_zigzag']\nmethod = 'paper'",
        "constraints = ['nb_on', 'sum_width_on']\nvalues = [0, 1]\nrules = ['min_width_on >= 3']",
        include_str!("../../configs/nb_group.toml"),
    ]
    .map(|text| {
        let (config, pool) = (parse(text).unwrap(), threads::pool(Some(1)).unwrap());
        let disk = Arc::new(Memory::default());
        Build::new(&config, &pool).run(disk.clone()).unwrap();
        disk.files().clone()
    })
});

/// `bytes` after `edits` of four bytes each: a place, whether to replace, insert or remove, a byte.
fn edited(bytes: &[u8], edits: &[u8]) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    for &[high, low, kind, byte] in edits.as_chunks().0.iter().take(bytes.len() - 1) {
        let place = usize::from(u16::from_be_bytes([high, low])) % bytes.len();
        match kind % 3 {
            0 => bytes[place] = byte,
            1 => bytes.insert(place, byte),
            _ => _ = bytes.remove(place),
        }
    }
    bytes
}

/// The first byte chooses a shard, which the others edit behind a mended checksum.
fn shard(input: &[u8]) -> Result<()> {
    let (&choice, edits) = input.split_first().context("it is empty")?;
    let mut files = DATABASES[usize::from(choice) % DATABASES.len()].clone();
    let mut shards = files.iter_mut().filter(|(path, _)| path.ends_with(".shard"));
    let (_, bytes) = shards.nth(usize::from(choice > 127)).context("no such shard")?;
    *bytes = edited(&bytes[..bytes.len() - CHECKSUM_BYTES], edits);
    bytes.extend(*blake3::hash(bytes).as_bytes());
    database(files)
}

/// The same for a manifest.
fn manifest(input: &[u8]) -> Result<()> {
    let (&choice, edits) = input.split_first().context("it is empty")?;
    let mut files = DATABASES[usize::from(choice) % DATABASES.len()].clone();
    let mut content: Map<String, Value> = serde_json::from_slice(&files[MANIFEST])?;
    content.shift_remove("checksum");
    content = serde_json::from_slice(&edited(&serde_json::to_vec(&content)?, edits))?;
    let checksum = blake3::hash(&serde_json::to_vec(&content)?);
    content.insert("checksum".into(), checksum.to_string().into());
    files.insert(MANIFEST.into(), serde_json::to_vec(&content)?);
    database(files)
}

/// Whatever a reader gets from the database of `files` is true.
fn database(files: Files) -> Result<()> {
    let database = Database::on(Arc::new(Memory::new("fuzz", files)))?;
    assert!(Survey::of(&database)?.json().is_object());
    let names: Vec<&str> = database.definitions().iter().map(|named| &*named.name).collect();
    let known = database.known(&names)?;
    let constraints: Vec<Constraint> =
        names.iter().map(|name| database.constraint(name)).collect::<Result<_>>()?;
    for series in some_series(&constraints[0]) {
        let results = constraints.iter().map(|constraint| constraint.result_of(&series));
        let point: Option<Vec<i64>> =
            [Some(series.len() as i64)].into_iter().chain(results).collect();
        let is_allowed = database.given().first_breach(&series)?.is_none();
        if let Some(point) = point.filter(|_| is_allowed) {
            let excluded = known.iter().find(|formula| formula.excludes(Vector::new(&point)));
            assert_eq!(excluded, None, "on {series:?}");
        }
    }
    database.description(&names).map(drop)
}
