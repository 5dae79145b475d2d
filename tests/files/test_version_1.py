"""Files that the first release wrote. Every later release must open them: never write them again."""

import shutil
from datetime import datetime

import pytest
from support import ROOT

import mfisp
from mfisp.files.formats import read_result

V1 = ROOT / "tests" / "fixtures" / "v1"
INSTANCE = mfisp.Instance(
    name="Version 1",
    start=datetime(2027, 3, 1, 6),
    road_factor=1.25,
    vehicle={"capacity": 12, "curb_weight": 10, "speed": 50, "fixed_cost": 400, "turnaround": 0.5}
    | {"load_fuel": 0.01, "drag_fuel": 0.00002},
    costs={"power": 150, "electricity_price": 0.8, "fuel_price": 2, "late_penalty": 120},
    factories=[
        {"id": "007", "lat": 50.9, "lon": 7, "power": 100, "electricity_price": 0.5, "max_vehicles": 1},
        {"id": "weight", "x": 1, "y": -2, "extra": {"town": "Köln"}},
    ],
    orders=[
        {"id": "007", "weight": 4, "due": 2, "service": 0.25, "late_penalty": 30, "processing": {"007": 1}},
        {"id": "=A1", "x": 3, "y": 4, "weight": 2, "processing": {"007": 0.5, "weight": 2}}
        | {"extra": {"customer": " 北京, Ltd", "due": "soon"}},
    ],
    distances=[[0, 1, 10, 2], [3, 0, 4, 5], [6, 7, 0, 20], [30, 8, 9, 0]],
    travel_times=[[0, 1, 1, 2], [3, 0, 4, 5], [6, 7, 0, 2], [3, 8, 9, 0]],
)
PLAN = mfisp.Plan(
    [mfisp.FactoryPlan("007", ["007", "=A1"], [mfisp.VehiclePlan([mfisp.Trip(["007", "=A1"])])])]
)
# Energy, fuel on three legs, one vehicle, and half an hour late.
COST = 1.5 * 100 * 0.5 + 2 * (10 * 0.21 + 20 * 0.17 + 30 * 0.15) + 400 + 0.5 * 30


@pytest.mark.parametrize("name", ["instance.json", "instance.xlsx", "tables"])
def test_instances_open_whole(name):
    assert mfisp.read(V1 / name) == INSTANCE


@pytest.mark.parametrize(("name", "bound"), [("plan.json", 500), ("plan.xlsx", 500), ("plan.csv", None)])
def test_plans_open_whole(name, bound):
    result = read_result(INSTANCE, V1 / name)
    assert result.plan.factories[0] == PLAN.factories[0]
    assert result.cost == pytest.approx(COST)
    assert result.lower_bound == bound


def test_a_json_plan_keeps_its_provenance():
    result = read_result(INSTANCE, V1 / "plan.json")
    assert (result.method, result.seed, result.history) == ("auto", 3, ((0.5, 510, 500),))


OWN_COLUMNS_HASH = "933a2f2e198f9eb41def85c2267cb512522831c74cd65f226d0644aefa042716"


@pytest.mark.parametrize("name", ["own-columns", "own-columns.xlsx"])
def test_own_columns_with_the_names_of_later_fields_stay_text(name, tmp_path):
    instance = mfisp.read(V1 / name)
    assert instance == mfisp.read(V1 / "own-columns.json")
    assert (instance.fingerprint, instance.rules) == (OWN_COLUMNS_HASH, ())
    assert [instance.orders[0].extra[column] for column in ("volume", "latest", "stock")] == [
        "3",
        "08:00",
        "007",
    ]
    assert any("set version to 2 to read 'volume' as volume" in note for note in instance.notes)
    mfisp.write(instance, tmp_path / name)
    again = mfisp.read(tmp_path / name)
    assert again == instance
    assert not [note for note in again.notes if "version" in note]


def test_a_later_table_beside_them_is_left_alone_with_a_note(tmp_path):
    shutil.copytree(V1 / "tables", tmp_path / "tables")
    (tmp_path / "tables" / "fleet.csv").write_text("id,count\nvan,1")
    instance = mfisp.read(tmp_path / "tables")
    assert instance == INSTANCE
    assert instance.notes == ("the settings say version 1; set version to 2 to use fleet.csv",)


def test_an_export_that_a_planner_tidied_with_added_columns_keeps_its_hash():
    instance = mfisp.read(ROOT / "tests" / "files" / "plans" / "inputs" / "many-columns-day.xlsx")
    assert instance.fingerprint.endswith("cb7da2f8098897a2")
