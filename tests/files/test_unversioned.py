"""Tables that were typed for an earlier release. Each `hashes.json` is what that release made of them."""

import json

import pytest
from support import ROOT

import mfisp

TYPED = ROOT / "tests" / "fixtures" / "unversioned"
HASHES = {
    (version, folder / name): fingerprint
    for version, folder in ((1, TYPED / "first"), (2, TYPED / "second"))
    for name, fingerprint in json.loads((folder / "hashes.json").read_text()).items()
}
AS_BEFORE = ("own-stock", "own-table-products", "due-date-delivery-date-same", "plant-day", "planner")
START = "start,2027-03-01 06:00\n"


@pytest.mark.parametrize(("version", "path"), HASHES, ids=[path.name for _, path in HASHES])
def test_they_keep_their_hash_or_a_note_names_the_way_back(version, path):
    instance, before = mfisp.read(path), HASHES[version, path]
    assert (instance.fingerprint == before) == (path.name in AS_BEFORE)
    assert any(f"version={version} reads" in note for note in instance.notes) == (path.name not in AS_BEFORE)
    assert mfisp.read(path, {"version": version}).fingerprint == before


@pytest.mark.parametrize("name", sorted(path.name for version, path in HASHES if version == 1))
def test_with_the_way_back_a_stored_plan_costs_what_it_did(cli, name):
    outcome = cli(
        "check", TYPED / "first" / name, TYPED / "first" / "plan.json", "--set", "version=1", "--json"
    )
    assert json.loads(outcome.out)["total_cost"] == pytest.approx(1446.80, abs=0.005)


def orders(**columns):
    rows = [["id", "x", "y", "weight", "processing", *columns]]
    rows += [
        [f"J{n}", "3", "4", "1", "1", *cells] for n, cells in enumerate(zip(*columns.values(), strict=True))
    ]
    return "\n".join(map("|".join, rows))


@pytest.mark.parametrize(
    "columns",
    [
        {"Stock": ["120", "0", "0"]},
        {"volume": ["large", "small", "3"]},
        {"window": ["sash", "bay", "bay"]},
        {"vehicles": ["2", "1", "1"]},
        {"Delivery date": ["2027-03-01", "ASAP", "2027-03-02"]},
        {"Delivery date": ["2027-03-01"] * 3, "Promised date": ["2027-03-02"] * 3},
        {"Unloading (people)": ["2", "1", "1"]},
        {"Run time": ["2", "1", "1"], "Machine time": ["1", "1", "1"]},
        {"Longitudes": ["2", "1", "1"]},
        {"Coordinates": ["53.9, -1.1"] * 3},
    ],
    ids=lambda columns: "+".join(columns),
)
def test_a_column_that_cannot_have_its_later_meaning_stays_text_with_a_note(folder, columns):
    instance = mfisp.read(folder(START, orders=orders(**columns)))
    assert instance.fingerprint == mfisp.read(folder(START, orders=orders(remark=["a"] * 3))).fingerprint
    assert instance.orders[1].extra == {heading: cells[1] for heading, cells in columns.items()}
    assert all(any(repr(heading) in note for note in instance.notes) for heading in columns)


@pytest.mark.parametrize(
    "tables",
    [
        {"fleet": "Driver,Phone\nBob,123"},
        {"fleet": ""},
        {"vehicles": "Plate\nA", "trucks": "Plate\nB"},
        {"vehicles": "Plate,Driver\nA,Bob\nA,Sue"},
        {"locks": "Door,Key\nfront,1"},
        {"columns": "Name,Meaning\nid,the order"},
        {"distance table": "Town,Miles\nYork,20"},
    ],
    ids=lambda tables: "+".join(tables),
)
def test_a_table_that_cannot_have_its_later_meaning_is_left_alone_with_a_note(folder, tables):
    plain = mfisp.read(folder())
    instance = mfisp.read(folder(**tables))
    assert instance == plain
    assert all(f"{name}.csv" in instance.notes[0] for name in tables)


@pytest.mark.parametrize("fleet", ['id,capacity\n"van,8', "capacity,speed\n8,50"], ids=["quote", "no id"])
def test_a_fleet_that_is_plainly_one_is_refused_for_its_fault(folder, refusal, fleet):
    assert "fleet.csv, row" in refusal(folder(fleet=fleet))


def test_only_the_part_at_fault_is_set_aside(folder):
    columns = {"Stock": ["120", "35"], "Time window": ["08:00-10:00"] * 2, "Unloading time": ["0.5", "?"]}
    instance = mfisp.read(folder(START, orders=orders(**columns), vehicles="Plate,Payload\nAB12,8"))
    assert (instance.orders[0].latest, instance.fleet[0].capacity) == (4, 8)
    assert list(instance.orders[0].extra) == ["Stock", "Unloading time"]


def test_a_slip_under_a_fields_own_name_is_refused_with_the_way_back(folder, refusal):
    message = refusal(folder(START, orders=orders(window=["08:00-10:00", "08:00-12:00", "8 till ten"])))
    assert "row 4" in message
    assert "version=1 reads" in message


@pytest.mark.parametrize(
    "newer",
    [
        {"more": START + "days,2"},
        {"more": START + "version,2"},
        {"more": START, "fleet": "id,km_cost\nvan,1"},
    ],
)
def test_tables_that_are_not_that_old_get_no_such_leniency(folder, refusal, newer):
    assert "must be a number" in refusal(folder(orders=orders(volume=["large"]), **newer))


def test_a_heading_that_is_new_never_displaces_an_older_one(folder):
    instance = mfisp.read(folder(fleet="id,count,Max capacity,Payload\nvan,1,20,8"))
    assert instance.fleet[0].capacity == 8
    assert any("'Max capacity' is not used, since 'Payload'" in note for note in instance.notes)


def test_stamped_tables_say_what_a_newer_version_would_read(folder):
    instance = mfisp.read(folder(START + "version,2", orders=orders(**{"Time windows": ["08:00-10:00"]})))
    assert instance.orders[0].latest is None
    assert instance.notes == (
        "the settings say version 2; set version to 3 to read 'Time windows' as window in orders.csv",
    )


def test_naming_the_newest_version_ends_the_note():
    path = TYPED / "first" / "own-table-vehicles"
    stated = mfisp.read(path, {"version": 3})
    assert stated == mfisp.read(path)
    assert not [note for note in stated.notes if "version" in note]
