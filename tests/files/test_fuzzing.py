"""Whatever is done to a good file, each reader gives a value or an InputError."""

import json
import re
import shutil
import tempfile
import zipfile
from contextlib import contextmanager
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import ROOT

import mfisp
from mfisp.files.formats import read_result

FIXTURES = ROOT / "tests" / "fixtures"
INSTANCE = mfisp.read(FIXTURES / "v1" / "instance.json")
seeded = settings(derandomize=True, deadline=None, max_examples=50, database=None)

WORDS = [
    "",
    "-1",
    "0",
    "1e999",
    "nan",
    "9" * 400,
    "1,200",
    "03/04/2027",
    "9999-12-31 24:00",
    "0001-01-01",
    "1:30",
    "22:00-06:00",
]
WORDS += [
    '"',
    "'",
    ",",
    ";",
    "\n",
    "\0",
    "[",
    "{}",
    "null",
    "true",
    "id",
    "due",
    "007",
    ":",
    "EOF",
    "²",
    "٣",
    ".",
]
PIECES = st.sampled_from([word.encode() for word in WORDS]) | st.binary(max_size=4)
EDITS = st.lists(st.tuples(st.integers(0, 5000), PIECES), min_size=1, max_size=3)
VALUES = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.sampled_from([*WORDS, "\ud800", 10**400]),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(WORDS), inner, max_size=2),
    max_leaves=4,
)


def edited(data, edits, pattern=rb"[\w.:-]+|\W"):
    for place, piece in edits:
        tokens = list(re.finditer(pattern, data))
        token = tokens[place % len(tokens)]
        data = data[: token.start()] + piece + data[token.end() :]
    return data


@contextmanager
def copy_of(name):
    """A copy of a fixture to damage, which is then read."""
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, name)
        if path.suffix == ".csv":
            shutil.copytree((FIXTURES / name).parent, path.parent)
        else:
            path.parent.mkdir(exist_ok=True)
            shutil.copy(FIXTURES / name, path)
        yield path
        try:
            if path.stem == "plan":
                outcome = read_result(INSTANCE, path)
            else:
                outcome = mfisp.read(path.parent if path.suffix == ".csv" else path)
        except mfisp.InputError as error:
            outcome = error.problems[0]
        assert isinstance(outcome, mfisp.Instance | mfisp.Result) or outcome.startswith(scratch)


@pytest.mark.parametrize(
    "name",
    ["small.vrp", "small-cordeau.txt", "v1/instance.json", "v1/plan.json", "v1/plan.csv", "v1/instance.xlsx"]
    + [f"v1/tables/{table}.csv" for table in ("orders", "factories", "settings", "distances")]
    + [f"v2/tables/{table}.csv" for table in ("orders", "factories", "fleet", "locked", "settings")]
    + ["v2/instance.json", "exports/day.xls", "exports/day.ods"]
    + ["v3/rest.json", "v3/rest/factories.csv", "v3/rest/settings.csv", "misread/long-matrix/distances.csv"],
)
@seeded
@given(EDITS)
def test_damaged_bytes(name, edits):
    with copy_of(name) as path:
        path.write_bytes(edited(path.read_bytes(), edits))


@pytest.mark.parametrize("name", ["v1/instance.xlsx", "v1/plan.xlsx"])
@seeded
@given(st.integers(1, 4), EDITS)
def test_damaged_cells(name, sheet, edits):
    with copy_of(name) as path, zipfile.ZipFile(FIXTURES / name) as old, zipfile.ZipFile(path, "w") as new:
        for part in old.namelist():
            data = old.read(part)
            values = rb'(?<=<[vt]>)[^<]+|(?<= [rst]=")\w+'
            new.writestr(part, edited(data, edits, values) if part.endswith(f"sheet{sheet}.xml") else data)


@pytest.mark.parametrize("name", ["v1/instance.json", "v1/plan.json"])
@seeded
@given(st.lists(st.integers(0, 50), min_size=1, max_size=5), VALUES)
def test_any_value_anywhere_in_json(name, steps, value):
    with copy_of(name) as path:
        node = document = json.loads(path.read_bytes())
        for step in steps:
            if node and isinstance(node, dict | list):
                parent, key = (
                    node,
                    list(node)[step % len(node)] if isinstance(node, dict) else step % len(node),
                )
                node = parent[key]
        parent[key] = value
        path.write_text(json.dumps(document))
