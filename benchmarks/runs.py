"""Timed runs, one a core. With `--results`, each is saved as it ends, and a saved one is not repeated."""

import argparse
import json
import re
from collections.abc import Callable, Iterable
from concurrent.futures import ProcessPoolExecutor, as_completed
from functools import cache
from multiprocessing import get_context
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from common import INSTANCES
from look_alikes import look_alike, read_setups, tardiness
from routing_files import convention_of

import mfisp
from mfisp.solving.solver import available_cores

_TOWNS, _TOWN_KM = 12, 6


class Job(NamedTuple):
    """`source` is a path, `wt40.txt#index`, `like:windows,1` or `generate:60,5,medium,1[,light][,rules]`.

    `plant` in place of `medium` draws a plant's day. Names of rules may stand in place of `rules`.
    `towns:` before a source gathers its customers in towns, and `first:20,` keeps only its first orders.
    """

    source: str
    method: str
    seconds: float
    seed: int = 1
    threads: int = 1
    parameters: str = "{}"
    stop_at: float | None = None  # a known optimum, which only ends the run early


def parser(description: str, suites: Iterable[str]) -> argparse.ArgumentParser:
    arguments = argparse.ArgumentParser(description=description)
    arguments.add_argument("suites", nargs="+", choices=list(suites))
    arguments.add_argument("--seeds", type=int, default=3)
    arguments.add_argument("--results", type=Path, help="a file that keeps finished runs")
    return arguments


def references(least: int, most: int, status: str | None = None) -> dict[str, float]:
    """The bundled instances of these sizes that have a plan from an independent solver, and its cost."""
    costs = {}
    plans = (plan for folder in ("proven", "reference") for plan in INSTANCES.glob(f"{folder}/*.plan.json"))
    for plan in sorted(plans, key=lambda path: (size_of(str(path)), path.name)):
        stored = json.loads(plan.read_text())
        if least <= size_of(str(plan))[0] <= most and status in (None, stored["status"]):
            costs[str(plan).replace(".plan", "")] = stored["total_cost"]
    return costs


def size_of(source: str) -> tuple[int, ...]:
    return tuple(map(int, Path(source).name.split("-")[0].split("x")))


def name_of(source: str) -> str:
    return instance_of(source).name


@cache
def instance_of(source: str) -> mfisp.Instance:
    scheme, _, recipe = source.partition(":")
    if scheme == "generate":
        orders, factories, due, seed, *more = recipe.split(",")
        if due == "plant":
            return mfisp.generate(int(orders), int(factories), seed=int(seed), plant=True, rules=more)
        rules = ["all" if word == "rules" else word for word in more if word != "light"]
        return mfisp.generate(
            int(orders), int(factories), due=due, seed=int(seed), light="light" in more, rules=rules
        )
    if scheme == "towns":
        return _in_towns(instance_of(recipe))
    if scheme == "first":
        count, _, whole = recipe.partition(",")
        day = instance_of(whole)
        return day.replace(name=f"{day.name}, first {count}", orders=day.orders[: int(count)])
    if scheme == "like":
        kind, seed = recipe.split(",")
        return look_alike(kind, int(seed))
    path, _, index = source.partition("#")
    if index:
        return tardiness(np.array(Path(path).read_text().split(), int).reshape(-1, 3, 40)[int(index)])
    if path.endswith(".instance"):
        return read_setups(Path(path))
    if lines := re.fullmatch(r"wt\d+-(\d+)m-\d+", Path(path).stem):
        jobs = np.array(Path(path).read_text().split()[1:], int).reshape(3, -1)
        return tardiness(jobs, int(lines[1])).replace(name=lines[0])
    is_routing = Path(path).suffix in (".vrp", ".txt")
    return mfisp.read(path, {"rounding": convention_of(Path(path)).rounding} if is_routing else None)


def _in_towns(instance: mfisp.Instance) -> mfisp.Instance:
    """The places of the first orders become the towns."""
    rng, towns = np.random.default_rng(0), [(order.x, order.y) for order in instance.orders[:_TOWNS]]
    places = rng.normal(rng.choice(towns, len(instance.orders)), _TOWN_KM).round(1).tolist()
    orders = [order.replace(x=x, y=y) for order, (x, y) in zip(instance.orders, places, strict=True)]
    return instance.replace(name=f"{instance.name}, in towns", orders=orders)


def run_all(
    work: Callable[[Job], dict[str, Any]], jobs: Iterable[Job], saved: Path | None, alone: bool = False
) -> dict[Job, dict[str, Any]]:
    """`alone` gives each job the whole machine, and a fresh process."""
    jobs, done = list(jobs), {}
    if saved and saved.exists():
        done = {Job(*job): figures for job, figures in map(json.loads, saved.read_text().splitlines())}
    waiting = sorted(set(jobs) - set(done), key=lambda job: (job.seed, -job.seconds, job))
    workers, reuse = (1, 1) if alone else (available_cores(), None)
    with ProcessPoolExecutor(workers, get_context("spawn"), max_tasks_per_child=reuse) as pool:
        running = {pool.submit(work, job): job for job in waiting}
        for future in as_completed(running):
            if future.exception():
                pool.shutdown(cancel_futures=True)
            done[running[future]] = future.result()
            if saved:
                with saved.open("a") as file:
                    print(json.dumps([running[future], future.result()]), file=file)
    return {job: done[job] for job in jobs}
