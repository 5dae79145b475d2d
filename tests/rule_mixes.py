"""Tiny seeded instances that mix the rules of a real day at random. Some have no complete plan."""

import random
from itertools import count

import numpy as np

import mfisp
from mfisp.data.fleet import standard_fleet

RULES = ("windows", "fleet", "shifts", "volume", "stock", "lines", "pauses", "skip", "roads", "locked")
LINE_RULES = ("changeovers", "unlike", "materials", "curing")
DRIVER_RULES = ("closed", "stop_time", "priority", "hauliers", "traffic", "breaks", "duty", "wages")


def mixed(seed, orders=4, factories=2, rules=None):
    """With no `rules`, each of RULES has an even chance."""
    for attempt in count():
        rng = random.Random(f"{seed} {attempt}")
        chosen = {rule for rule in RULES if rng.random() < 0.5} if rules is None else set(rules)
        try:
            return _draw(rng, mfisp.generate(orders, factories, seed=seed), chosen)
        except mfisp.InputError:  # such as an order that no vehicle can carry
            if attempt > 200:
                raise


def with_lines_and_drivers(seed, orders=3, factories=2, rules=None):
    """A `mixed` instance with these rules too. With none, each has an even chance."""
    base, rng = mixed(seed, orders, factories), random.Random(f"lines and drivers {seed}")
    rules = (
        {rule for rule in LINE_RULES + DRIVER_RULES if rng.random() < 0.5} if rules is None else set(rules)
    )
    plants, jobs = [dict(f) | {"max_vehicles": None} for f in base.factories], [dict(j) for j in base.orders]
    fleet = [dict(group) for group in base.fleet or standard_fleet(base.factories)]
    fields = _line_rules(rng, plants, jobs, rules) | _driver_rules(rng, fleet, jobs, rules)
    name = f"{base.name} {' '.join(sorted(rules))}"
    return base.replace(name=name, factories=plants, orders=jobs, fleet=fleet, **fields)


def _line_rules(rng, plants, jobs, rules):
    families, places = [None, "red", "red", "white"], [None, None, *(plant["id"] for plant in plants)]
    for plant in plants if "unlike" in rules else ():
        plant["lines"] = [
            {
                "id": f"{plant['id']}-{number}",
                "family": rng.choice(families),
                "power": rng.choice([None, 90, 260]),
                "pauses": rng.choice([[], [(0.4, 1.1)]]),
            }
            for number in range(max(2, plant["lines"]))
        ]
        plant["opens"] = plant["opens"] if np.size(plant["opens"]) == len(plant["lines"]) else 0
        places.append(line := rng.choice(plant["lines"])["id"])
        for job in (job for job in jobs if plant["id"] in job["processing"] and rng.random() < 0.7):
            job["processing"] = dict(job["processing"])
            hours = (
                job["processing"].pop(plant["id"]) if rng.random() < 0.4 else job["processing"][plant["id"]]
            )
            job["processing"][line] = hours * rng.choice([0.5, 2])
    for job in jobs:
        job["family"] = rng.choice(families) if "changeovers" in rules else None
        job["materials"] = rng.choice([None, 0.6, 2]) if "materials" in rules else None
        job["curing"] = rng.choice([0, 0.25, 1.5]) if "curing" in rules else 0
    rows = [
        {"from": rng.choice(families), "to": rng.choice(families), "at": rng.choice(places)}
        | {"hours": rng.choice([0, 0.2, 1]), "cost": rng.choice([0, 20, 150])}
        for _ in range(6 * ("changeovers" in rules))
    ]
    return {"changeovers": rows}


def _driver_rules(rng, fleet, jobs, rules):
    for job in jobs:
        shuts = [round(rng.uniform(1, 6), 1) for _ in range(rng.randint(0, 2) * ("closed" in rules))]
        job["closed"] = [(hour, hour + rng.choice([0.5, 1])) for hour in shuts]
        job["priority"] = rng.choice([-1, 0, 0, 2]) * ("priority" in rules)
        if "stop_time" in rules:
            job["stop_time"] = rng.choice([0, 0.2, 0.5])
            job |= {"x": jobs[0]["x"], "y": jobs[0]["y"]} if rng.random() < 0.5 else {}
    if "hauliers" in rules:
        haulier = {"id": "haulier", "fixed_cost": 300, "single_trip": True, "one_way": True}
        fleet.append(haulier | {"time_factor": rng.choice([0.7, 1.25]), "shift_end": rng.choice([None, 6])})
    for group in fleet:
        if "breaks" in rules:
            group |= {"break_after": rng.choice([1, 2.5]), "break_hours": rng.choice([0.25, 0.75])}
        if "duty" in rules:
            group |= {"max_duty": rng.choice([None, 4, 7]), "max_driving": rng.choice([None, 3, 6])}
        if "wages" in rules:
            group["hourly_cost"] = rng.choice([0, 45, 200])
            group |= rng.choice([{}, {"overtime_after": 3, "overtime_cost": 150}])
    jams = [(1, 3, 1.6), (3, 3.5, 1.2), (5, 6.5, 2)]
    return {"traffic": rng.sample(jams, rng.randint(1, 3)) if "traffic" in rules else []}


def _draw(rng, base, rules):
    plants, jobs = [dict(f) for f in base.factories], [dict(j) for j in base.orders]
    fields = {"vehicle": base.vehicle.replace(fixed_cost=rng.choice([0, 150, 400]))}
    for job in jobs:
        job["service"] = rng.choice([0, 0.25, 0.5])
        job["due"] = rng.choice([None, job["due"], job["due"], job["due"] - 1])
        job["processing"] = {f: rng.choice([h, h, h, 3 * h, 0]) for f, h in job["processing"].items()}
        if "windows" in rules:
            opens = round(rng.uniform(0, 6), 1)
            job["earliest"] = rng.choice([None, opens])
            job["latest"] = rng.choice([None, opens + rng.choice([0, 1, 3, 6])])
        if "volume" in rules:
            job["volume"] = rng.randint(0, 8)
        if "stock" in rules and rng.random() < 0.5:
            place = rng.choice(plants)["id"]
            job["stock"] = {place: rng.choice([0, 0, 1.5, 4])}
            job["processing"] = {
                f: h for f, h in job["processing"].items() if f != place and rng.random() < 0.5
            }
        if "skip" in rules:
            job["skip_cost"] = rng.choice([None, 0, 200, 400, 900])
    for plant in plants:
        if "lines" in rules:
            plant["lines"] = rng.randint(1, 3)
            plant["opens"] = rng.choice([0, 0.5, [rng.choice([0, 0.5, 1.2]) for _ in range(plant["lines"])]])
        if "pauses" in rules:
            starts = [round(rng.uniform(0, 3), 1) for _ in range(rng.randint(0, 2))]
            plant["pauses"] = [(start, start + rng.choice([0.5, 1.5])) for start in starts]
    if rules & {"fleet", "shifts", "volume"}:
        fields["fleet"] = _fleet(rng, plants, rules)
        for job in jobs if "fleet" in rules else ():
            job["vehicles"] = rng.choice([None, None, [g["id"] for g in rng.sample(fields["fleet"], 2)]])
    else:
        for plant in plants:
            plant["max_vehicles"] = rng.choice([None, 1, 2])
    if "roads" in rules:
        fields |= _roads(rng, base)
    if "locked" in rules:
        stops = [job["id"] for job in rng.sample(jobs, rng.randint(1, min(2, len(jobs))))]
        group = rng.choice([None, *(group["id"] for group in fields.get("fleet", ()))])
        fields["locked"] = [{"factory": rng.choice(plants)["id"], "stops": stops, "group": group}]
    return base.replace(
        name=f"{base.name} {' '.join(sorted(rules))}", factories=plants, orders=jobs, **fields
    )


def _fleet(rng, plants, rules):
    fleet = [{"id": "truck", "count": rng.choice([None, 1, 1, 2])}]
    if "fleet" in rules:
        van = {"id": "van", "count": 1, "capacity": 6, "curb_weight": 3, "speed": 75, "turnaround": 0.25}
        hired = {"id": "hired", "capacity": 20, "km_cost": 1.5, "single_trip": True, "fixed_cost": 250}
        fleet.append(van | {"fixed_cost": rng.choice([0, 150]), "max_trip_km": rng.choice([None, 150])})
        fleet.append(hired | {"factory": rng.choice(plants)["id"], "count": rng.choice([None, 0, 1, 2])})
    for group in fleet:
        if "shifts" in rules:
            group["shift_start"] = rng.choice([0, 1, 2.5])
            group["shift_end"] = rng.choice([None, group["shift_start"] + rng.choice([5, 7, 10])])
        if "volume" in rules:
            group["volume_capacity"] = rng.choice([None, 8, 12])
    return fleet


def _roads(rng, base):
    sites = np.arange(len(base.sites))

    def uneven(matrix):
        return [[None if rng.random() < 0.2 else km * rng.uniform(0.4, 1.6) for km in row] for row in matrix]

    km = base.distance(sites[:, None], sites).tolist()
    hours = base.travel_time(sites[:, None], sites).tolist()
    return {"distances": uneven(km), "travel_times": rng.choice([None, None, uneven(hours)])}
