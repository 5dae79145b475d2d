"""The bound on how many orders must go unserved, and where it is shown."""

import json

import pytest
from planned import plan, priced, road

import mfisp
from mfisp.engine.run import Findings
from mfisp.files.formats import read_result

ONE_TRIP = [{"id": "T", "count": 1, "single_trip": True}]


def overloaded(count=12):
    """The one trip takes two of the orders, and none is impossible by itself."""
    return road({chr(ord("a") + number): {"weight": 5} for number in range(count)}, fleet=ONE_TRIP)


def two_of_three():
    return priced(overloaded(3), plan("ab", "T: ab", unserved=[mfisp.Unserved("c")]), least_unserved=1)


def test_a_fleet_that_is_too_small_is_proven_to_be(cli, tmp_path):
    mfisp.write(overloaded(), tmp_path / "day.json")
    status, out, _ = cli("solve", tmp_path / "day.json", "--iterations", 100, "-o", tmp_path / "plan.json")
    assert (status, json.loads((tmp_path / "plan.json").read_text())["least_unserved"]) == (3, 10)
    assert "No plan leaves fewer of the required orders unserved." in out


def test_a_line_that_is_too_slow_is_proven_to_be():
    instance = road({str(number): {"latest": 5} for number in range(10)})
    result = mfisp.solve(instance, iterations=1000, threads=1)
    assert result.least_unserved == len(result.unserved) == 6


def test_a_search_alone_claims_nothing():
    assert mfisp.solve(overloaded(), "hbica-plus", iterations=10, threads=1).least_unserved == 0


@pytest.mark.parametrize("name", ["plan.json", "plan.xlsx"])
def test_it_is_stored_for_its_own_instance_only(tmp_path, name):
    result = two_of_three()
    mfisp.write_plan(result, tmp_path / name)
    assert read_result(result.instance, tmp_path / name).least_unserved == 1
    roomier = result.instance.replace(vehicle=result.instance.vehicle.replace(capacity=15))
    assert read_result(roomier, tmp_path / name).least_unserved == 0


def test_a_stored_number_that_its_plan_refutes_is_refused(tmp_path):
    result, path = two_of_three(), tmp_path / "plan.json"
    mfisp.write_plan(result, path)
    path.write_text(path.read_text().replace('"least_unserved": 1', '"least_unserved": 2'))
    with pytest.raises(mfisp.InputError, match="least_unserved: 2 is above"):
        read_result(result.instance, path)


def test_a_number_that_a_plan_refutes_is_dropped_as_a_fault():
    found = Findings(overloaded(3))
    found.offer_least_unserved(2)
    found.offer_plan(two_of_three().plan)
    assert (found.least_unserved, found.notes[0][:5]) == (0, "fault")
