import json

import pytest
from support import ROOT

import mfisp

V1 = ROOT / "tests" / "fixtures" / "v1"
JSON = (V1 / "instance.json").read_text("utf-8")


def with_order(**changes):
    document = json.loads(JSON)
    document["orders"][1] |= changes
    return json.dumps(document)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (None, ["no such file"]),
        ("", ["empty"]),
        (JSON[:200], ["not valid JSON at line"]),
        (with_order(id="007"), ["order 007, id", "duplicate"]),
        (with_order(weight=-1), ["order =A1, weight"]),
        (with_order(due=float("nan")), ["order =A1, due", "finite"]),
        (with_order(x=float("inf")), ["order =A1, x", "finite"]),
        (with_order(weight=13), ["order =A1, weight", "capacity"]),
        (with_order(weight="1.200"), ["order =A1, weight", "text"]),
        (with_order(processing={}), ["order =A1, processing", "no factory"]),
        (with_order(deu=1), ["order =A1", "did you mean 'due'"]),
        (JSON.replace('"name"', '"name": "a", "name"'), ["appears twice"]),
        (JSON.replace('"version": 1', '"version": 99, "new": 1'), ["newer than this mfisp reads"]),
        (JSON.replace("mfisp-instance", "mfisp-plan"), ["expected 'mfisp-instance'"]),
        ("[" * 100_000, ["nested deeper than the limit"]),
    ],
    ids=lambda value: "-".join(value) if isinstance(value, list) else "",
)
def test_bad_json_exits_2_names_the_cause_and_touches_nothing(cli, tmp_path, text, words):
    source, output = tmp_path / "bad.json", tmp_path / "plan.json"
    if text is not None:
        source.write_text(text, "utf-8")
    output.write_text("yesterday's plan")
    outcome = cli("solve", source, "-o", output)
    assert outcome.status == 2
    assert [word for word in ["bad.json", *words] if word not in outcome.err] == []
    assert output.read_text() == "yesterday's plan"


def test_brackets_in_text_are_not_nesting(tmp_path):
    (tmp_path / "a.json").write_text(with_order(id='\\"' + "[" * 99))
    assert mfisp.read(tmp_path / "a.json").orders[1].id == '\\"' + "[" * 99


def test_a_newer_plan_is_refused(tmp_path):
    (tmp_path / "plan.json").write_text('{"format": "mfisp-plan", "version": 3}')
    with pytest.raises(mfisp.InputError, match="newer"):
        mfisp.read_plan(tmp_path / "plan.json")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
@pytest.mark.parametrize(
    ("source", "read"),
    [
        (V1 / "instance.json", mfisp.read),
        (V1 / "plan.json", mfisp.read_plan),
        (V1.parent / "small.vrp", mfisp.read),
        (V1.parent / "small-cordeau.txt", mfisp.read),
    ],
)
def test_files_saved_on_windows_read_the_same(tmp_path, source, read, encoding):
    (tmp_path / source.name).write_text(source.read_text("utf-8"), encoding, newline="\r\n")
    assert read(tmp_path / source.name) == read(source)
