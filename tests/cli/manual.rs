//! The README and the manual: each command in a `console` block is run, and all that it prints on
//! standard output must be what is shown under it. Links must lead somewhere.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::support::{Output, default_db};

const TOP: &str = env!("CARGO_MANIFEST_DIR");

fn pages() -> Vec<PathBuf> {
    let docs = Path::new(TOP).join("docs").read_dir().unwrap().map(|entry| entry.unwrap().path());
    let docs = docs.filter(|path| path.extension().is_some_and(|ending| ending == "md"));
    docs.chain([Path::new(TOP).join("README.md")]).collect()
}

fn blocks<'a>(page: &'a str, language: &str) -> impl Iterator<Item = &'a str> {
    page.split("```").skip(1).step_by(2).filter_map(move |block| block.strip_prefix(language))
}

/// A folder as a reader has it after `scripts/regenerate`.
fn checkout() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    let script = r#"cp -R "$0/configs" "$0/examples" . && mkdir outputs &&
        cp -R "$0/outputs/releases" outputs && cp -R "$1" outputs/catalogue"#;
    let mut copy = Command::new("sh");
    Output::of(copy.current_dir(&folder).args(["-c", script, TOP]).arg(default_db())).exits(0);
    folder
}

/// `page` with what each command of its transcripts prints now in place of what is shown. All of
/// them run in one folder.
fn replayed(page: &str) -> String {
    let binaries = Path::new(env!("CARGO_BIN_EXE_tsinv")).parent().unwrap().display();
    let (folder, path) = (checkout(), format!("{binaries}:{}", std::env::var("PATH").unwrap()));
    let run = |line: &str| {
        let mut shell = Command::new("sh");
        let output = Output::of(shell.current_dir(&folder).env("PATH", &path).args(["-c", line]));
        let is_negative = output.code == Some(1) && !output.stdout.is_empty();
        assert!(output.code == Some(0) || is_negative, "{line}: {output:?}");
        format!("$ {line}\n{}", output.stdout)
    };
    let replay = |(place, part): (usize, &str)| match part.strip_prefix("console\n") {
        Some(block) if place % 2 == 1 => {
            let commands = block.lines().filter_map(|line| line.strip_prefix("$ "));
            format!("console\n{}", String::from_iter(commands.map(run)))
        }
        _ => part.to_string(),
    };
    Vec::from_iter(page.split("```").enumerate().map(replay)).join("```")
}

/// With `TSINV_REWRITE_MANUAL` set, it brings the pages up to date instead.
#[test]
fn the_commands_print_exactly_what_the_pages_show() {
    let mut drifted = Vec::new();
    for path in pages() {
        let page = fs::read_to_string(&path).unwrap();
        let is_a_tour = path.ends_with("README.md") || path.ends_with("tutorial.md");
        assert!(page.matches("\n$ ").count() >= 4 || !is_a_tour, "{}", path.display());
        let now = replayed(&page);
        if std::env::var_os("TSINV_REWRITE_MANUAL").is_some() {
            fs::write(&path, now).unwrap();
        } else if let Some(lines) = page.lines().zip(now.lines()).find(|(old, new)| old != new) {
            drifted.push(format!("{} shows {:?} for {:?}", path.display(), lines.0, lines.1));
        }
    }
    assert!(drifted.is_empty(), "{}", drifted.join("\n"));
}

/// The anchor that a line gets if it is a heading.
fn anchor(line: &str) -> Option<String> {
    let title = line.strip_prefix('#')?.trim_start_matches('#').trim().to_lowercase();
    Some(title.replace(' ', "-").replace(|c: char| !c.is_alphanumeric() && !"-_".contains(c), ""))
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    for path in pages() {
        let page = fs::read_to_string(&path).unwrap();
        let prose = page.split("```").step_by(2);
        let links = prose.flat_map(|text| text.split("](").skip(1));
        for link in links.filter_map(|rest| rest.split(')').next()).filter(|l| !l.contains("://")) {
            let (file, heading) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { path.clone() } else { path.with_file_name(file) };
            let has_heading = || {
                let text = fs::read_to_string(&target).unwrap();
                text.lines().filter_map(anchor).any(|other| other == heading)
            };
            assert!(target.exists() && (heading.is_empty() || has_heading()), "{path:?}: {link}");
        }
    }
}

#[test]
fn ci_runs_the_scripts_that_the_readme_names() {
    let ci: Vec<&str> = include_str!("../../.ci/run").lines().collect();
    let lines = blocks(include_str!("../../README.md"), "sh").flat_map(str::lines);
    let words = lines.filter_map(|line| line.split_whitespace().next());
    let scripts: Vec<&str> = words.filter(|word| word.starts_with("scripts/")).collect();
    assert_eq!(scripts, ["scripts/regenerate", "scripts/test"]);
    assert!(scripts.iter().all(|script| ci.contains(script)));
}
