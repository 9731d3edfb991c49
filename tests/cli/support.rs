//! Runs the binary, and builds the databases that all tests share.

use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::OnceLock;

/// What a command did.
#[derive(Debug)]
pub struct Output {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Output {
    /// Runs `command` to its end.
    pub fn of(command: &mut Command) -> Self {
        command.output().unwrap_or_else(|error| panic!("cannot run {command:?}: {error}")).into()
    }

    /// Asserts the exit code.
    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "{}\n{}", self.stdout, self.stderr);
        self
    }

    /// Asserts that standard output or standard error holds `text`.
    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        let all = format!("{}{}", self.stdout, self.stderr);
        assert!(all.contains(text), "no `{text}` in:\n{all}");
        self
    }

    /// Standard output as one JSON value.
    #[track_caller]
    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error} in {self:?}"))
    }
}

impl From<std::process::Output> for Output {
    fn from(output: std::process::Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).expect("output is UTF-8");
        Self {
            code: output.status.code(),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }
}

/// The binary, to be run at the top of the repository.
pub fn command() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_tsinv"));
    command.current_dir(env!("CARGO_MANIFEST_DIR"));
    command
}

/// Sends the signal `name`, such as `INT`, to the process `id`.
pub fn signal(id: u32, name: &str) {
    Output::of(Command::new("sh").arg("-c").arg(format!("kill -{name} {id}"))).exits(0);
}

/// Runs `tsinv ARGUMENTS` at the top of the repository.
pub fn tsinv(arguments: impl IntoIterator<Item: AsRef<OsStr>>) -> Output {
    Output::of(command().args(arguments))
}

/// Runs `tsinv ARGUMENTS --db DB`.
pub fn tsinv_on(db: &Path, arguments: impl IntoIterator<Item: AsRef<OsStr>>) -> Output {
    Output::of(command().args(arguments).arg("--db").arg(db))
}

/// The database of the default run. Do not change it.
pub fn default_db() -> &'static Path {
    static DB: OnceLock<PathBuf> = OnceLock::new();
    DB.get_or_init(|| shared("default", &["run"]))
}

/// The database of configs/paper.toml. Do not change it.
pub fn paper_db() -> &'static Path {
    static DB: OnceLock<PathBuf> = OnceLock::new();
    DB.get_or_init(|| shared("paper", &["run", "--config", "configs/paper.toml"]))
}

/// Builds a database afresh under target/, where the next test run replaces it.
pub fn shared(name: &str, arguments: &[&str]) -> PathBuf {
    let db = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    if db.exists() {
        fs::remove_dir_all(&db).unwrap();
    }
    tsinv_on(&db, arguments).exits(0);
    db
}

/// The bytes of each file in the `shards/` of `db`.
pub fn shards(db: &Path) -> BTreeMap<String, Vec<u8>> {
    let entries = fs::read_dir(db.join("shards")).into_iter().flatten().map(Result::unwrap);
    entries
        .map(|entry| (entry.file_name().display().to_string(), fs::read(entry.path()).unwrap()))
        .collect()
}

/// A folder of one test's own, for its files and databases.
pub struct Scratch(tempfile::TempDir);

impl Scratch {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// Writes the file `name`, and returns its path.
    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, content).unwrap();
        path
    }

    /// Runs `tsinv run ARGUMENTS` on the database `db`, with the configuration `config`.
    pub fn run(&self, db: &str, config: impl AsRef<[u8]>, arguments: &[&str]) -> Output {
        let config = self.write("config.toml", config);
        tsinv_on(
            &self.path(db),
            [&["run", "--config", config.to_str().unwrap()], arguments].concat(),
        )
    }
}
