"""Addresses and real roads: how well they are matched, and how long that takes. It needs the extra `roads`.

`--maps` holds liechtenstein.osm.pbf and rutland.osm.pbf, and a day at real addresses: day/, with its true
places in day-coordinates.csv and its distances for a truck of 12 t and 3.5 m in day-distances.csv.
"""

import argparse
import csv
import os
import random
import re
import shutil
import sys
import tempfile
import time
import unicodedata
from collections import Counter
from pathlib import Path

import numpy as np
import osmium
from common import Finished, print_table, run_process

import mfisp
from mfisp.data.geometry import great_circle
from mfisp.maps.addresses import Address
from mfisp.maps.atlas import Atlas
from mfisp.maps.index import Spot

TRUCK = ("--truck-weight", 12, "--truck-height", 3.5)
MFISP = (sys.executable, "-m", "mfisp")
SHORT = {
    "strasse": ("str.", "str", "straße"),
    "Strasse": ("Str.", "Str"),
    "Street": ("St", "St."),
    "Road": ("Rd",),
}
UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})


def with_a_slip(word: str, rng: random.Random) -> str:
    at = rng.randrange(1, max(2, len(word) - 1))
    swapped = word[:at] + word[at : at + 2][::-1] + word[at + 2 :]
    return rng.choice(
        [word[:at] + word[at + 1 :], word[: at + 1] + word[at:], swapped, word[:at] + "e" + word[at + 1 :]]
    )


def retyped(street: str, number: str, postcode: str, town: str, rng: random.Random) -> Address:
    """Each kind of untidiness comes by chance, so most addresses get several."""
    for full, short in SHORT.items():
        street = street.replace(full, rng.choice(short)) if rng.random() < 0.5 else street
    street = with_a_slip(street, rng) if rng.random() < 0.25 and len(street) > 5 else street
    town = with_a_slip(town, rng) if rng.random() < 0.1 and len(town) > 4 else town
    number = rng.choice([number, number, f"Nr. {number}", re.sub(r"(\d)([a-z])", r"\1 \2", number).upper()])
    line = rng.choice(
        [
            f"{street} {number}",
            f"{street} {number}",
            f"{number} {street}",
            f"{street}, {number}",
            street + number,
        ]
    )
    line = rng.choice([line] * 5 + [f"Müller AG, {line}", f"{line}, Tor 2"])
    postcode = rng.choice(
        [postcode, postcode, postcode.replace(" ", ""), f"FL-{postcode}" if postcode.isdigit() else postcode]
    )
    postcode, town = rng.choice(
        [(postcode, town)] * 4 + [(postcode or "", "" if postcode else town), ("", town)]
    )
    mark = rng.choice([", ", ", ", " "])
    parts = (line, postcode, town) if rng.random() < 0.5 else (f"{line}{mark}{postcode} {town}", "", "")
    plain = rng.choice([str, lambda text: text.translate(UMLAUTS), without_accents])
    case = rng.choice([str, str, str.upper, str.lower])
    return Address(*(case(plain(part)) for part in parts))


def without_accents(text: str) -> str:
    return "".join(
        letter for letter in unicodedata.normalize("NFD", text) if not unicodedata.combining(letter)
    )


def rows_of(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def atlas_of(path: Path) -> Atlas:
    return Atlas(mfisp.RoadSource(map=path), lambda _: None)


def houses_of(path: Path) -> list[Spot]:
    index = atlas_of(path).index
    return [spot for key in index.streets for spot in index.spots_on(key) if spot.number and spot.towns]


def true_places(maps: Path) -> dict[str, tuple[float, float]]:
    return {
        row["id"]: (float(row["lat"]), float(row["lon"])) for row in rows_of(maps / "day-coordinates.csv")
    }


def addresses(options: argparse.Namespace) -> None:
    rng, maps, places = random.Random(options.seed), options.maps, true_places(options.maps)
    day = [
        Spot(*row["address"].rsplit(" ", 1), "", row["postcode"], row["town"], *places[row["id"]])
        for name in ("factories", "orders")
        for row in rows_of(maps / "day" / f"{name}.csv")
    ]
    cases = [
        ("the day", "liechtenstein", day, False),
        ("the day, retyped 20 times", "liechtenstein", day * 20, True),
    ]
    for name in ("liechtenstein", "rutland"):
        cases.append(
            (
                f"{name}'s houses, retyped",
                name,
                rng.choices(houses_of(maps / f"{name}.osm.pbf"), k=2000),
                True,
            )
        )
    rows = []
    for title, name, spots, is_untidy in cases:
        atlas, ends = atlas_of(maps / f"{name}.osm.pbf"), Counter()
        for spot in spots:
            parts = spot.street, spot.number, spot.postcode, spot.towns.partition(";")[0]
            address = retyped(*parts, rng) if is_untidy else Address(f"{parts[0]} {parts[1]}", *parts[2:])
            match = atlas.place(address)
            is_near = match.point and great_circle(np.array(match.point), np.array(spot[-2:])) <= 0.15
            end = (
                "near"
                if is_near
                else "refused"
                if not match.point
                else "listed"
                if match.is_weak
                else "silent"
            )
            ends[end] += 1
            if options.misses and not is_near:
                print(end, tuple(address), "|", spot, "|", match)
        rows.append(
            [
                title,
                len(spots),
                *(f"{ends[end] / len(spots):.1%}" for end in ("near", "refused", "listed", "silent")),
            ]
        )
    print_table(
        ["addresses", "count", "within 150 m", "refused", "further, and listed", "further, in silence"], rows
    )


def legs(options: argparse.Namespace) -> None:
    maps, places = options.maps, true_places(options.maps)
    source = mfisp.RoadSource(map=maps / "liechtenstein.osm.pbf", truck_weight=12, truck_height=3.5)
    day = mfisp.read(maps / "day", {"map": source.map})
    placed = {
        name: [site.replace(lat=places[site.id][0], lon=places[site.id][1]) for site in getattr(day, name)]
        for name in ("factories", "orders")
    }
    known = {row["id"]: row for row in rows_of(maps / "day-distances.csv")}
    expected = np.array([[float(known[one.id][other.id]) for other in day.sites] for one in day.sites])
    off = abs(mfisp.on_roads(day, source, **placed).distances - expected)
    agree = (off <= 0.05 * expected + 0.1)[~np.eye(len(off), dtype=bool)]
    print_table(
        ["legs", "within 5% and 100 m", "largest difference, km"],
        [[agree.size, f"{agree.mean():.1%}", f"{off.max():.2f}"]],
    )


def forget_maps(folder: Path) -> None:
    shutil.rmtree(folder / "cache" / "maps", ignore_errors=True)


def timed(title: str, *arguments: object) -> list[object]:
    done: Finished = run_process(*arguments)
    assert done.status == 0, (title, done)
    return [title, f"{done.seconds:.1f}", f"{done.peak_megabytes:.0f}"]


def waiting(options: argparse.Namespace) -> None:
    command = (*MFISP, "solve", options.maps / "day", "--map", options.maps / "liechtenstein.osm.pbf", *TRUCK)
    command += ("--time-limit", 10, "-o", options.folder / "plan.json")
    timed("compiling", *command)
    forget_maps(options.folder)
    rows = [timed(title, *command) for title in ("a new map", "a later day")]
    rows.append(timed("the same with a report", *command, "--report", options.folder / "report.html"))
    print_table(["from addresses to a plan, with a limit of 10 s", "seconds", "peak MB"], rows)


def large_day(options: argparse.Namespace, n_orders: int) -> Path:
    """The day's tables, with orders at houses of the map."""
    rng, folder = random.Random(options.seed), options.folder / f"day-{n_orders}"
    shutil.copytree(options.maps / "day", folder, copy_function=shutil.copyfile)
    (folder / "fleet.csv").unlink()
    valley = [
        spot
        for spot in houses_of(options.maps / "liechtenstein.osm.pbf")
        if spot.lon < 9.54 or spot.lat > 47.19
    ]
    houses = {
        (spot.street, spot.number, spot.postcode): spot for spot in valley if spot.postcode.startswith("9")
    }
    with (folder / "orders.csv").open("w", encoding="utf-8", newline="") as file:
        rows = csv.writer(file)
        rows.writerow(["id", "address", "postcode", "town", "weight", "processing", "due"])
        for number, spot in enumerate(rng.sample([*houses.values()], n_orders)):
            address = f"{spot.street} {spot.number}", spot.postcode, spot.towns.partition(";")[0]
            rows.writerow([f"SO-{number}", *address, rng.randint(1, 15) / 10, 0.01, rng.randint(4, 16)])
    return folder


def largest(options: argparse.Namespace) -> None:
    day, out = large_day(options, 4998), options.folder / "out.json"
    forget_maps(options.folder)
    rows = [
        timed(
            "`roads`, with a new map",
            *MFISP,
            "roads",
            day,
            "--map",
            options.maps / "liechtenstein.osm.pbf",
            *TRUCK,
            "-o",
            out,
        )
    ]
    timed("compiling", *MFISP, "solve", out, "--method", "hbica-plus", "--iterations", 1)
    began = time.perf_counter()
    instance = mfisp.read(out)
    rows.append(["reading it back", f"{time.perf_counter() - began:.1f}", ""])
    result = mfisp.solve(instance, "hbica-plus", time_limit=30)
    first = next(step.seconds for step in result.history if step.cost is not None)
    rows.append(["then the first plan", f"{first:.1f}", ""])
    mfisp.write_plan(result, plan := options.folder / "plan.json")
    report = options.folder / "report.html"
    rows.append(timed("the report", *MFISP, "report", out, plan, "-o", report))
    rows[-1][0] += f", of {report.stat().st_size / 2**20:.0f} MB"
    print_table(["5,000 sites", "seconds", "peak MB"], rows)


def write_copies(source: Path, target: Path, copies: int) -> None:
    """Side by side, each but the first with streets and towns of its own."""
    with osmium.SimpleWriter(str(target)) as writer:
        for kind in (osmium.osm.NODE, osmium.osm.WAY, osmium.osm.RELATION):
            numbers = {
                own: {item.id: n for n, item in enumerate(osmium.FileProcessor(source, own), 1)}
                for own in (osmium.osm.NODE, osmium.osm.WAY)
            }
            nodes, ways = numbers.values()
            for copy in range(copies):
                shift, prefix = (
                    copy * 10**7,
                    f"{chr(97 + copy % 26) * 3}{chr(97 + copy // 26) * 2} " * bool(copy),
                )
                for number, item in enumerate(osmium.FileProcessor(source, kind), 1):
                    tags = {
                        k: prefix + v if k in ("name", "addr:street", "addr:city") else v
                        for k, v in item.tags
                    }
                    fields = {"id": number + shift, "tags": tags}
                    if item.is_node():
                        fields["location"] = item.lon + 0.25 * (copy % 10), item.lat + 0.3 * (copy // 10)
                    elif item.is_way():
                        fields["nodes"] = [
                            nodes[node.ref] + shift for node in item.nodes if node.ref in nodes
                        ]
                    else:
                        known = {"n": nodes, "w": ways, "r": {}}
                        fields["members"] = [
                            (m.type, known[m.type][m.ref] + shift, m.role)
                            for m in item.members
                            if m.ref in known[m.type]
                        ]
                    writer.add(item.replace(**fields))


def large_map(options: argparse.Namespace) -> None:
    target = options.folder / "large.osm.pbf"
    write_copies(options.maps / "liechtenstein.osm.pbf", target, options.copies)
    command = (
        *MFISP,
        "roads",
        options.maps / "day",
        "--map",
        target,
        *TRUCK,
        "-o",
        options.folder / "out.json",
    )
    forget_maps(options.folder)
    rows = [timed(title, *command) for title in ("a new map", "a later day")]
    kept = sum(path.stat().st_size for path in (options.folder / "cache" / "maps").glob("*/*"))
    print_table(
        [
            f"a map of {target.stat().st_size / 2**20:.0f} MB, of which {kept / 2**20:.0f} MB are kept",
            "seconds",
            "peak MB",
        ],
        rows,
    )


if __name__ == "__main__":
    suites = {
        suite.__name__.replace("_", "-"): suite for suite in (addresses, legs, waiting, largest, large_map)
    }
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("suites", nargs="+", choices=suites)
    arguments.add_argument("--maps", type=Path, required=True)
    arguments.add_argument("--seed", type=int, default=2)
    arguments.add_argument("--copies", type=int, default=10, help="of Liechtenstein, in the large map")
    arguments.add_argument(
        "--misses", action="store_true", help="list the addresses that are not within 150 m"
    )
    chosen = arguments.parse_args()
    with tempfile.TemporaryDirectory() as name:
        chosen.folder = Path(name)
        os.environ["MFISP_CACHE_DIR"] = str(chosen.folder / "cache")
        for suite in chosen.suites:
            suites[suite](chosen)
