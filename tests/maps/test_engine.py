"""OSRM itself, on the drawn map, whose distances can be added up by hand."""

import errno
import re
import shutil
import signal
import socket
import subprocess
import sys
import time
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from drawn_map import STREETS, TABLES, append, degrees, draw, house, needs_osrm, write_day
from support import PATIENCE

import mfisp
from mfisp.maps import engine, extract
from mfisp.report import plot_routes

pytestmark = needs_osrm
OVER_THE_BRIDGE, OVER_THE_HILL = 6.1, 12.1  # from the works to order A
QUICKLY = ("--method", "hbica-plus", "--iterations", 50)


def test_the_command_writes_places_and_roads(cli, day, town_map, tmp_path):
    outcome = cli("roads", day, "--map", town_map, "-o", tmp_path / "out.json")
    instance = mfisp.read(tmp_path / "out.json")
    assert "Matched 4 sites to a house, 0 to a street and 0 to a postcode" in outcome.err
    assert (instance.orders[1].lat, instance.orders[1].lon) == house("Mühlenweg", 4, "Ostheim")
    assert instance.distances[0] == pytest.approx([0, OVER_THE_BRIDGE, 1.35, 6.75], abs=0.03)
    assert instance.distances[3, 0] == pytest.approx(9.35, abs=0.03)  # St Mary's Street is one-way.
    assert 30 < instance.distances[0, 1] / instance.travel_times[0, 1] < 60


@pytest.mark.parametrize(
    ("size", "fits", "too_much"),
    [("weight", 7, 8), ("height", 3.1, 3.3), ("width", 2.1, 2.5), ("length", 8, 10)],
)
def test_a_truck_keeps_off_roads_that_it_may_not_use(cli, day, town_map, tmp_path, size, fits, too_much):
    for value, km in ((fits, OVER_THE_BRIDGE), (too_much, OVER_THE_HILL)):
        cli("roads", day, "--map", town_map, f"--truck-{size}", value, "-o", tmp_path / "out.json")
        assert mfisp.read(tmp_path / "out.json").distances[0, 1] == pytest.approx(km, abs=0.05)


def test_a_limit_that_spares_deliveries_lets_the_truck_in(day, town_map):
    append(day / "orders.csv", "D,Farm,2 Orchard Close,9002,,1,0.5,6")
    instance = mfisp.read(day, {"map": town_map, "truck_weight": 12})
    assert instance.distances[0, 4] == pytest.approx(14.85, abs=0.05)


@pytest.mark.parametrize(
    ("point", "message"),
    [
        (
            (3, 1.4),
            r"row 5: order D: cannot place it: .* is 1,[34]\d\d m from the nearest road; .* Low Bridge",
        ),
        ((300, 0), r"order D: cannot place it: .* is 2\d\d km from the nearest road"),
        ((12, 0.5), "no road leads from factory Works to order D"),
    ],
)
def test_a_site_that_no_road_reaches_is_refused_by_name(tmp_path, town_map, point, message):
    orders = TABLES["orders"].replace("due\n", "due,lat,lon\n") + "D,,,,,1,1,6,{},{}\n".format(
        *degrees(*point)
    )
    with pytest.raises(mfisp.InputError, match=message):
        mfisp.read(write_day(tmp_path / "day", orders=orders), {"map": town_map})


def test_a_map_is_prepared_once_for_each_file_and_truck(cli, day, town_map, tmp_path, empty_cache):
    def steps(path, *truck):
        said = cli("roads", day, "--map", path, *truck).err
        return "Reading the addresses" in said, "Preparing the roads" in said

    copy = Path(shutil.copy(town_map, tmp_path / "renamed (1).pbf"))
    assert [steps(town_map), steps(town_map), steps(copy)] == [(True, True), (False, False), (False, False)]
    assert [steps(copy, "--truck-height", 4) for _ in range(2)] == [(False, True), (False, False)]
    copy.unlink()
    assert steps(draw(copy, STREETS[:-1])) == (True, True)


def test_many_sites_take_the_other_algorithm_and_get_the_same_roads(day, town_map, monkeypatch):
    expected = mfisp.read(day, {"map": town_map})
    monkeypatch.setattr(engine, "_MOST_POINTS_UNCONTRACTED", 1)
    assert mfisp.read(day, {"map": town_map}).distances == pytest.approx(expected.distances, abs=0.002)


def test_a_large_map_is_cut_to_the_area_which_then_serves_other_days(day, tmp_path, monkeypatch, empty_cache):
    path = draw(
        tmp_path / "wide.osm.pbf",
        [
            *STREETS,
            ("Far Road", "primary", [(7, 1), (90, 1)], {}),
            ("End", "primary", [(90, 1), (91, 1)], {}),
        ],
    )
    kept, cut = [], extract.cut
    monkeypatch.setattr(engine, "_MOST_WAYS_UNCUT", 0)
    monkeypatch.setattr(
        extract, "cut", lambda path, ways, target: (kept.append(len(ways)), cut(path, ways, target))
    )
    instance = mfisp.read(day, {"map": path})
    assert instance.distances[0, 1] == pytest.approx(OVER_THE_BRIDGE, abs=0.03)
    mfisp.on_roads(instance, orders=instance.orders[1:2])
    lat, lon = degrees(90.5, 1)
    mfisp.on_roads(instance, orders=[instance.orders[0].replace(lat=lat, lon=lon)])
    assert kept == [len(STREETS) + 1, len(STREETS) + 2]


def left_in(cache):
    return sorted(path.name.partition("-")[2] for path in cache.iterdir() if path.is_dir())


@pytest.mark.parametrize(
    ("failure", "status", "message"),
    [(KeyboardInterrupt(), 130, "Interrupted"), (OSError(errno.ENOSPC, "No space"), 2, "the disk is full")],
)
def test_a_failure_leaves_no_half_made_cache(
    cli, day, town_map, monkeypatch, empty_cache, failure, status, message
):
    def fail_second(package, step, folder, run=engine._run):
        if step[0] != "extract":
            raise failure
        run(package, step, folder)

    with monkeypatch.context() as patch:
        patch.setattr(engine, "_run", fail_second)
        outcome = cli("roads", day, "--map", town_map)
    assert (outcome.status, message in outcome.err, left_in(empty_cache)) == (status, True, ["index1"])
    assert cli("roads", day, "--map", town_map).status == 0


def test_a_damaged_cache_is_deleted_and_made_again(cli, day, town_map, empty_cache):
    cli("roads", day, "--map", town_map)
    next(empty_cache.glob("*/*.osrm.geometry")).unlink()
    assert "was damaged" in cli("roads", day, "--map", town_map).err
    assert cli("roads", day, "--map", town_map).status == 0


def test_addresses_become_a_plan_and_a_new_order_needs_only_its_address(cli, day, town_map, tmp_path):
    plan, rest, on_map = tmp_path / "plan.json", tmp_path / "rest", ("--map", town_map, "--truck-height", 4)
    assert cli("solve", day, *on_map, *QUICKLY, "-o", plan).status == 0
    assert cli("check", day, plan, *on_map).status == 0
    assert cli("advance", day, plan, *on_map, "--now", 0.2, "-o", rest).status == 0
    assert "measured anew" not in cli("solve", rest, *QUICKLY).err
    headings = (rest / "orders.csv").read_text(encoding="utf-8-sig").splitlines()[0].split(",")
    rush = {"id": "R", "weight": "1", "Works": "0.5", "address": "Hauptstrasse 1 Westerby"}
    append(rest / "orders.csv", ",".join(rush.get(heading, "") for heading in headings))
    assert cli("solve", rest, *QUICKLY).status == 0
    assert mfisp.read(rest).distances[0, -1] == pytest.approx(OVER_THE_HILL, abs=0.05)


def test_a_trip_is_drawn_along_its_roads_over_the_map(day, town_map):
    instance = mfisp.read(day, {"map": town_map, "truck_height": 4})
    result = mfisp.solve(instance, "hbica-plus", iterations=50)
    chart = ElementTree.fromstring(plot_routes(result).svg)

    def of_class(name):
        return [element for element in chart.iter() if element.get("class") == name]

    def length(line):
        points = np.array([point.split(",") for point in line.get("points").split()], float)
        return np.hypot(*np.diff(points, axis=0).T).sum()

    scale, km = of_class("scale")[0], re.search(r">([\d.]+) km<", plot_routes(result).svg)[1]
    drawn = sum(
        length(line)
        for group in chart.iter()
        if group.get("data-trip")
        for line in group
        if line.tag.endswith("polyline")
    )
    driven = sum(trip.distance for vehicle in result.factories[0].vehicles for trip in vehicle)
    assert drawn / (length(scale) - 12) * float(km) == pytest.approx(driven, rel=0.02)
    assert sum(path.get("d").count("M") for path in of_class("background")[0]) == len(STREETS) - 1
    assert "<b>Nook</b>" in [element.text for element in of_class("place")]
    assert "OpenStreetMap" in of_class("credit")[0].text


@pytest.fixture
def routed(day, town_map, empty_cache):
    """A real osrm-routed, which takes tables of 3 × 3 and routes through 3 points."""
    import osrm

    mfisp.read(day, {"map": town_map})
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    data = str(next(empty_cache.glob("*/*.osrm.geometry"))).removesuffix(".geometry")
    flags = (
        f"--ip 127.0.0.1 --port {port} --algorithm MLD --threads 1 --max-table-size 3 --max-viaroute-size 3"
    )
    command = [Path(osrm.__file__).parent / "bin" / "osrm-routed", data, *flags.split()]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        deadline = time.monotonic() + PATIENCE
        while process.poll() is None and time.monotonic() < deadline:
            with socket.socket() as probe:
                if not probe.connect_ex(("127.0.0.1", port)):
                    break
            time.sleep(0.02)
        yield f"http://127.0.0.1:{port}"
        process.send_signal(signal.SIGKILL if sys.platform != "win32" else signal.SIGTERM)


def test_a_real_server_gives_the_same_roads_in_blocks(day, town_map, routed):
    for number in (3, 7, 11):
        append(day / "orders.csv", f"N{number},,Hauptstrasse {number},9002,,0.1,0.1,9")
    own, served = (mfisp.read(day, {"map": town_map, "osrm": url}) for url in (None, routed))
    assert served.distances == pytest.approx(own.distances, abs=0.002)
    assert served.travel_times == pytest.approx(own.travel_times, abs=2e-5)
    plan = mfisp.solve(own, "hbica-plus", iterations=50).plan
    charts = [
        plot_routes(mfisp.solve(each, "hbica-plus", iterations=0, initial=plan)).svg for each in (own, served)
    ]
    own_points, served_points = (len(re.findall(r"\d,\d", svg)) for svg in charts)
    assert served_points == pytest.approx(own_points, abs=3)


def test_a_site_some_way_from_its_road_is_listed(day, town_map):
    instance, (lat, lon) = mfisp.read(day, {"map": town_map}), degrees(3, 0.6)
    (note,) = mfisp.on_roads(instance, orders=[instance.orders[0].replace(lat=lat, lon=lon)]).notes
    assert re.fullmatch(r"order A: it is (59|60)\d m from the nearest road", note)
