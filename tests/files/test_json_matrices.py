import json

import numpy as np
import pytest

import mfisp
from mfisp.files import instance_json
from mfisp.files.instance_json import format_instance
from mfisp.files.json_matrices import parse_with_matrices

BASE = json.loads(format_instance(mfisp.generate(2, 1)))
ROWS = "[[0, 1.5, null], [2e0, 0, 3], [4, 5, 0]]"


def text_with(rows, **more):
    return json.dumps(more | BASE | {"distances": "ROWS"}).replace('"ROWS"', rows)


def outcome(path):
    try:
        return mfisp.read(path)
    except mfisp.InputError as error:
        return str(error)


@pytest.mark.parametrize("indent", [None, 1])
def test_rows_are_read_in_any_layout(indent):
    data = json.dumps(BASE | dict.fromkeys(["travel_times", "distances"], json.loads(ROWS)), indent=indent)
    document = parse_with_matrices(data.encode(), "mfisp-instance", 3)
    for name in ("distances", "travel_times"):
        assert document[name].tolist() == [[0, 1.5, np.inf], [2, 0, 3], [4, 5, 0]]


@pytest.mark.parametrize(
    "text",
    [
        *(
            text_with(ROWS.replace("1.5", cell))
            for cell in ("1.5", "-1", '"1"', "true", "NaN", "1e999", "[1]", "01", "")
        ),
        *(
            text_with(rows)
            for rows in ("[[0]]", "[[0, 1, 2], [1], [2, 1, 0]]", ROWS[:-1] + ", [1, 2, 3]]", "[[]]")
        ),
        text_with(ROWS, other={"distances": [[7]]}),
        text_with(ROWS)[:-9],
    ],
)
def test_the_quick_way_reads_and_refuses_what_the_ordinary_one_does(tmp_path, monkeypatch, text):
    (path := tmp_path / "day.json").write_text(text)
    expected = outcome(path)
    monkeypatch.setattr(instance_json, "_PARSES_QUICKLY_BYTES", 0)
    assert outcome(path) == expected
