import csv
import tempfile
from datetime import datetime, timedelta, timezone
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import awkward

import mfisp
from mfisp.data.generator import COSTS, VEHICLE

TRICKY = [
    "=A1",
    "007",
    "7",
    "weight",
    "due",
    "id",
    "a",
    "A",
    " a ",
    "'=x",
    "'",
    "-1",
    "@x",
    "+1",
    "#N/A",
    "1.0",
]
TRICKY += [
    "a,b;c",
    'a"\r\nb',
    "_x0041_",
    "\x01",
    "deu",
    "F1 (h)",
    "extra:a",
    "order:a",
    "processing:a",
    "北京",
]


def named(factories, orders, extras=(), start=None, due=1 / 3):
    sites = len(factories) + len(orders)
    extra = dict(zip(extras, reversed(extras), strict=True))
    return mfisp.Instance(
        name=orders[0],
        start=start,
        vehicle=VEHICLE,
        costs=COSTS,
        factories=[{"id": factory, "extra": extra} for factory in factories],
        orders=[
            {"id": order, "weight": 0.1 + 0.2, "due": due, "extra": extra}
            | {"processing": {factory: n / 7 for n, factory in enumerate(factories)}}
            for order in orders
        ],
        distances=np.arange(sites**2).reshape(sites, sites) / 7,
    )


def assert_survives(instance, folder):
    for name in ("book.xlsx", "tables", "file.json"):
        mfisp.write(instance, folder / name)
        assert mfisp.read(folder / name) == instance, name


@pytest.mark.parametrize("kind", ["optional fields", "broken triangle", "all zero", "everything"])
def test_every_field_survives(kind, tmp_path):
    assert_survives(awkward(kind, 1), tmp_path)


def test_an_empty_order_list_survives(tmp_path):
    assert_survives(awkward("plain", 1).replace(orders=()), tmp_path)


def test_awkward_names_survive(tmp_path):
    assert_survives(named(TRICKY, TRICKY, [*TRICKY, ""]), tmp_path)


@pytest.mark.parametrize("due", [8.5, 18, 0.123456789, 46447.0, -1e12])
@pytest.mark.parametrize(
    "start", [datetime(2027, 3, 1), datetime(2027, 3, 1, 6, 0, 1, 25, timezone(timedelta(hours=-5)))]
)
def test_start_and_due_dates_survive(tmp_path, start, due):
    assert_survives(named(["F"], ["J"], start=start, due=due), tmp_path)


NAMES = st.lists(
    (st.sampled_from(TRICKY) | st.text(max_size=4) | st.text("'= xy1\t(h)", max_size=5)).filter(str.strip),
    min_size=1,
    max_size=4,
    unique=True,
)


@settings(derandomize=True, deadline=None, max_examples=25, database=None)
@given(NAMES, NAMES, NAMES)
def test_any_names_survive_in_instances_and_plans(priced, factories, orders, extras):
    instance = named(factories, orders, extras)
    result = priced(instance)
    with tempfile.TemporaryDirectory() as scratch:
        assert_survives(instance, Path(scratch))
        for path in (Path(scratch, "plan.csv"), Path(scratch, "plan.xlsx")):
            mfisp.write_plan(result, path)
            assert mfisp.check(instance, mfisp.read_plan(path, instance)).factories == result.factories


def test_no_text_becomes_a_formula(tmp_path, priced):
    texts = ["=1+1", "+A1", "-A1", "@SUM(A1)", "\t=A1", "\r=A1"]
    instance = named(texts, texts, texts)
    mfisp.write(instance, tmp_path)
    mfisp.write(instance, tmp_path / "book.xlsx")
    for name in ("plan.csv", "plan.xlsx"):
        mfisp.write_plan(priced(instance), tmp_path / name)
    for path in tmp_path.glob("*.csv"):
        with path.open(encoding="utf-8-sig", newline="") as file:
            cells = [cell for row in csv.reader(file) for cell in row]
        assert any("=1+1" in cell for cell in cells)
        assert not [cell for cell in cells if cell.startswith(tuple("=+-@\t\r"))]
    for path in tmp_path.glob("*.xlsx"):
        cells = [cell for sheet in openpyxl.load_workbook(path) for row in sheet for cell in row]
        assert {cell.data_type for cell in cells if cell.value == "=1+1"} == {"s"}


def test_convert_applies_settings_and_spares_its_source(cli, folder, tmp_path):
    assert cli("convert", folder(), tmp_path / "a.xlsx", "--set", "fuel_price=9").status == 0
    assert mfisp.read(tmp_path / "a.xlsx").costs.fuel_price == 9
    for target in (folder(), folder() / "orders.csv", tmp_path / "a.txt", tmp_path / "no" / "a.xlsx"):
        assert cli("convert", folder(), target).status == 2


def test_a_matrix_left_in_the_target_folder_is_not_adopted(folder):
    path = folder(distances="old")
    before = (path / "orders.csv").read_bytes()
    with pytest.raises(mfisp.InputError, match="would be read as part of this instance"):
        mfisp.write(awkward("plain", 1), path)
    assert (path / "orders.csv").read_bytes() == before


@pytest.mark.parametrize("name", ["orders.xlsx", "orders"])
def test_the_template_is_an_instance_and_never_replaces_one(cli, tmp_path, name):
    assert cli("template", tmp_path / name).status == 0
    assert mfisp.read(tmp_path / name).orders[1].processing == {"Leeds": 0.6}
    assert "already exists" in cli("template", tmp_path / name).err


def test_the_template_explains_every_column(cli, tmp_path):
    cli("template", tmp_path / "a.xlsx")
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    explained = {(row[0], column) for row in book["guide"].values for column in row[1].split(", ")}
    assert {(name, cell.value) for name in ("orders", "factories") for cell in book[name][1]} <= explained
