"""scripts/check-modules finds a circle however it is spelled, and only a real one."""

import subprocess
import sys
from pathlib import Path

import pytest

SCRIPT = Path(__file__).parents[2] / "scripts/check-modules"
CRATE = {
    "lib.rs": "mod a; mod b; pub use a::Upper as Exported; pub mod all { pub use crate::a::*; }",
    "a.rs": "use crate::b::{self, Lower}; pub struct Upper(Lower);",
    "b/mod.rs": "mod inner; mod other; pub use self::inner::Lower;",
    "b/inner.rs": "pub struct Lower;",
    "b/other.rs": "use super::Lower; pub fn help() {}",
}


def check(folder, added_to_inner):
    (folder / "b").mkdir()
    for name, text in CRATE.items():
        (folder / name).write_text(text + (added_to_inner if name == "b/inner.rs" else ""))
    command = [sys.executable, SCRIPT, folder / "lib.rs"]
    return subprocess.run(command, check=False, capture_output=True, text=True)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("use crate::a::Upper;", "crate::a::Upper"),
        ("use crate::{b::Lower as Same, Exported};", "crate::Exported"),
        ("use crate::all::Upper;", "crate::all::Upper"),
        ("fn f(_: char) { f('\"'); super::super::a::Upper::new() }", "super::super::a::Upper::new"),
        ("use super::other::help;", "super::other::help"),
    ],
)
def test_a_circle_is_named_with_its_cause(tmp_path, line, cause):
    result = check(tmp_path, line)
    assert result.returncode == 1, result
    assert f"b::inner names {cause}" in result.stdout


def test_comments_and_strings_are_no_dependencies(tmp_path):
    result = check(tmp_path, '// crate::a::Upper\nconst TEXT: &str = r#"" crate::a::Upper"#;')
    assert result.returncode == 0, result
