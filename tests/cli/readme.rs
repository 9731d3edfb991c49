//! The README's transcripts: each command is run, and must print what is shown under it.

use crate::support::{Output, command};

const README: &str = include_str!("../../README.md");

fn blocks(language: &str) -> impl Iterator<Item = &'static str> {
    README.split("```").skip(1).step_by(2).filter_map(move |block| block.strip_prefix(language))
}

#[test]
fn the_commands_print_what_the_readme_shows() {
    let folder = tempfile::tempdir().unwrap();
    let mut commands = 0;
    for entry in blocks("console").flat_map(|block| block.split("\n$ tsinv ").skip(1)) {
        let (line, shown) = entry.split_once('\n').unwrap_or((entry, ""));
        let arguments = line.split('#').next().unwrap().split_whitespace();
        let output = Output::of(command().current_dir(folder.path()).args(arguments));
        assert!(
            output.code == Some(0) || output.code == Some(1) && !shown.is_empty(),
            "{line}: {output:?}"
        );
        assert!(output.stdout.starts_with(shown.trim_end()), "{line}:\n{}", output.stdout);
        commands += 1;
    }
    assert!(commands >= 5);
}

#[test]
fn ci_runs_the_scripts_that_the_readme_names() {
    let ci: Vec<&str> = include_str!("../../.ci/run").lines().collect();
    let scripts: Vec<&str> = blocks("sh")
        .flat_map(str::lines)
        .filter_map(|line| line.split_whitespace().next())
        .collect();
    assert_eq!(scripts, ["scripts/regenerate", "scripts/test"]);
    assert!(scripts.iter().all(|script| ci.contains(script)));
}
