"""The one loop behind HBICA and the three other imperialist algorithms.

It advances one country at a time, and all that it knows is in the `World`. So it can return to Python
after any step, and where it does so has no effect on the search.
"""

import math
from typing import NamedTuple

import numpy as np

from mfisp.arrays import Problem
from mfisp.heuristics.published.assimilation import Model, learn, sample
from mfisp.heuristics.published.countries import (
    Pool,
    copy_country,
    copy_values,
    keep_if_best,
    price,
    sort_by_key,
)
from mfisp.heuristics.published.empires import Empires, compete, crown, dissolve, found
from mfisp.heuristics.published.operators import cross, improve, random_operator, try_move
from mfisp.heuristics.published.plunder import apply_resource, draw_resource, is_strong, use_own_resource
from mfisp.heuristics.published.start import Builder, make_country
from mfisp.heuristics.randomness import uniform
from mfisp.jit import entry, inline, kernel

# Each stage passes over the seats of one empire.
POPULATE, ASSIMILATE, STRUGGLE, PLUNDER = range(4)
CURSOR = np.dtype([(name, np.int64) for name in ("generation", "stage", "empire", "seat", "kept")])


class Rules(NamedTuple):
    learns: bool  # whether colonies are sampled from a model, or crossed with their imperialist
    plunders: bool
    least_size: int  # γ, rounded up
    elite_share: float
    revolution_rate: float
    colony_weight: float


class World(NamedTuple):
    pool: Pool  # the population, and after it the virtual countries
    cursor: np.ndarray  # [1] the next step
    rules: Rules
    builder: Builder
    empires: Empires
    model: Model
    resources: np.ndarray  # [country, η] operators
    strong: np.ndarray  # [country]
    ranking: np.ndarray  # [country] working space
    rng: np.ndarray


def share_of(count: int, share: float) -> int:
    """⌈count × share⌉, where 100 × 0.07 is 7 although its float is a little more."""
    return max(1, math.ceil(count * share - 1e-9))


_share_of = inline(share_of)


@entry
def advance(problem: Problem, world: World, generations: int, effort: int) -> bool:
    """Spend about `effort`, and say whether all `generations` are done."""
    cursor, empires = world.cursor[0], world.empires
    while effort > 0:
        stage, seat = cursor["stage"], cursor["seat"]
        if stage != POPULATE and cursor["generation"] >= generations:
            return True
        members = empires.members[cursor["empire"], : empires.size[cursor["empire"]]]
        if seat < len(members):
            effort -= _step(problem, world, stage, members, seat)
            cursor["seat"] += 1
        else:
            _next_stage(world, members)
    return False


@inline
def _step(problem: Problem, world: World, stage: int, members: np.ndarray, seat: int) -> int:
    """One country's part in a stage. Returns the effort."""
    pool, rng, country = world.pool, world.rng, members[seat]
    resource, length = world.resources[country], pool.symbols.shape[1]
    if stage == POPULATE:
        draw_resource(resource, rng)
        return make_country(problem, pool, world.builder, country, rng)
    if stage == ASSIMILATE:
        if seat == 0:
            return length * learn_from_elite(problem, world, members) if world.rules.learns else 1
        _assimilate(problem, world, country, members[0])
        if uniform(rng) < world.rules.revolution_rate:
            improve(problem, pool, country, random_operator(rng), rng)
        return 2 * length
    if stage == STRUGGLE:
        world.strong[country] = is_strong(members, seat, pool.cost)
        if world.strong[country]:
            use_own_resource(problem, pool, country, resource, rng)
    elif not world.strong[country]:
        apply_resource(problem, pool, members[0], resource, rng)
    return length * len(resource) // 2 + 1


@kernel
def _next_stage(world: World, members: np.ndarray) -> None:
    cursor, empires, cost = world.cursor[0], world.empires, world.pool.cost
    cursor["seat"] = 0
    if cursor["stage"] == POPULATE:
        found(empires, cost, cursor["kept"], world.rng)
        cursor["stage"] = ASSIMILATE
        return
    if len(members) > 0:
        crown(members, cost)
    if world.rules.plunders and cursor["stage"] < PLUNDER:
        cursor["stage"] += 1
        return
    cursor["stage"] = ASSIMILATE
    cursor["empire"] += 1
    if cursor["empire"] == len(empires.size):
        cursor["empire"] = 0
        cursor["generation"] += 1
        if compete(empires, cost, world.rules.colony_weight, world.rng):
            cursor["seat"] = cursor["kept"] = dissolve(empires, world.pool)
            cursor["stage"] = POPULATE


@kernel
def learn_from_elite(problem: Problem, world: World, members: np.ndarray) -> int:
    """Fill a small empire up with virtual countries, and model its best (equation 26). Returns its size."""
    pool, rng = world.pool, world.rng
    ranking = world.ranking[: max(len(members), world.rules.least_size)]
    copy_values(members, ranking)
    for seat in range(len(members), len(ranking)):
        ranking[seat] = len(world.resources) + seat
        try_move(problem, pool, members[0], random_operator(rng), np.inf, rng)
        copy_country(pool, pool.trial, ranking[seat])
        keep_if_best(pool, ranking[seat])
    sort_by_key(ranking, pool.cost)
    learn(world.model, pool.symbols, ranking[: _share_of(len(ranking), world.rules.elite_share)])
    return len(ranking)


@inline
def _assimilate(problem: Problem, world: World, colony: int, imperialist: int) -> None:
    pool, symbols = world.pool, world.pool.symbols
    if world.rules.learns:
        sample(world.model, symbols[colony], world.rng)
    else:
        cross(symbols[imperialist], symbols[colony], symbols[pool.trial], pool.spare, world.rng)
        copy_values(symbols[pool.trial], symbols[colony])
    price(problem, pool, colony)
    keep_if_best(pool, colony)
