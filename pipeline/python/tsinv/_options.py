"""The options that all functions share, as the command's arguments."""

import json
import os
import tempfile
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ._arguments import Texts, flag, integer, interval, items, texts
from ._command import Done, Error, run

Config = str | os.PathLike[str] | Mapping[str, Any] | None
Values = Sequence[int] | None
Patterns = Mapping[str, Any] | None


@dataclass(frozen=True)
class Options:
    """Equal options give equal answers, since they hold the text of the configuration and not its path."""

    arguments: tuple[str, ...]
    configuration: bytes | None
    #: What an error calls the configuration.
    label: str

    def run(self, command: str, arguments: Iterable[str], text: str = "") -> Done:
        """Runs `tsinv COMMAND` with these options and `arguments`, and with `text` as its input."""
        if self.configuration is None:
            return run([command, *self.arguments, *arguments], text)
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "config.toml")
            path.write_bytes(self.configuration)
            try:
                return run([command, f"--config={path}", *self.arguments, *arguments], text)
            except Error as error:
                raise Error(str(error).replace(str(path), self.label)) from None


def options(
    config: Config,
    values: Values,
    rules: Texts | None,
    *,
    patterns: Patterns = None,
    open: str | None = None,
    history: Iterable[int] | None = None,
    cyclic: bool | None = None,
    features: Texts | None = None,
) -> Options:
    arguments = []
    if values is not None:
        arguments.append(f"--values={interval(values, 'values')}")
    if rules is not None:
        arguments += [f"--rule={rule}" for rule in texts(rules, "rules")] or ["--no-rules"]
    if open is not None:
        arguments.append(f"--open={open}")
    if history is not None:
        past = [integer(value, "each value of history") for value in items(history, "history", may_be_empty=True)]
        arguments.append("--history=" + ",".join(map(str, past)))
    if cyclic is not None:
        arguments.append("--cyclic=true" if flag(cyclic, "cyclic") else "--cyclic=false")
    if features is not None:
        arguments.append("--features=" + ",".join(texts(features, "features")))

    configuration, label = None, "config" if config is not None else "patterns"
    if isinstance(config, Mapping):
        configuration = toml(config).encode()
    elif config is not None:
        label = os.fsdecode(config)
        configuration = read(label)
    if patterns is not None:
        tables = toml({"pattern": pattern_tables(patterns)}).encode()
        configuration = tables if configuration is None else configuration + b"\n" + tables
    return Options(tuple(arguments), configuration, label)


def read(path: str) -> bytes:
    try:
        return Path(path).read_bytes()
    except OSError as problem:
        raise Error(f"cannot read {path}: {problem.strerror}") from None


def pattern_tables(patterns: Mapping[str, Any]) -> list[dict[str, Any]]:
    if not isinstance(patterns, Mapping):
        raise TypeError(f"patterns must be a dictionary from names to expressions, and {patterns!r} is not")
    tables = []
    for name, pattern in patterns.items():
        keys = pattern if isinstance(pattern, Mapping) else {"regex": pattern}
        if keys.get("name", name) != name:
            raise Error(f"the pattern `{name}` has a second name, `{keys['name']}`")
        tables.append({"name": name, **keys})
    return tables


def toml(config: Mapping[str, Any]) -> str:
    """`config` as a file. Its patterns come last, each as a [[pattern]], so that more can follow."""
    lines = [toml_entry(key, value) for key, value in config.items() if key != "pattern" and value is not None]
    patterns = config.get("pattern") or []
    for table in pattern_tables(patterns) if isinstance(patterns, Mapping) else patterns:
        if not isinstance(table, Mapping):
            raise TypeError(f"each pattern of config must be a dictionary, and {table!r} is not")
        lines += ["[[pattern]]", *(toml_entry(key, value) for key, value in table.items())]
    return "\n".join(lines)


def toml_entry(key: Any, value: Any) -> str:
    return f"{toml_value(str(key))} = {toml_value(value)}"


def toml_value(value: Any) -> str:
    if isinstance(value, (str, bool)):
        return json.dumps(value, ensure_ascii=False)
    if isinstance(value, Mapping):
        return "{" + ", ".join(toml_entry(*entry) for entry in value.items()) + "}"
    if isinstance(value, Iterable):
        return "[" + ", ".join(map(toml_value, items(value, "a list in config", may_be_empty=True))) + "]"
    return str(integer(value, "a number in config or patterns"))
