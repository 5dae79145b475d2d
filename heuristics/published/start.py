"""New countries, greedy or random (section 3.2.1)."""

from typing import NamedTuple

import numpy as np

from mfisp.engine.jit import inline, kernel
from mfisp.heuristics.published.countries import Pool, keep_if_best, price
from mfisp.heuristics.published.decoder import Line, add_order, empty_line, line_cost, with_order
from mfisp.heuristics.published.problem import PaperProblem
from mfisp.heuristics.randomness import shuffle, uniform

_LINE = np.dtype(list(Line.__annotations__.items()))


class Builder(NamedTuple):
    """What it takes to make a country. The arrays are working space."""

    greedy_share: float  # P_H
    lines: np.ndarray  # [factory] the fields of a Line
    ready: np.ndarray  # [factory, vehicle]
    factory_of: np.ndarray  # [order]


def new_builder(problem: PaperProblem, greedy_share: float) -> Builder:
    return Builder(
        greedy_share=float(greedy_share),
        lines=np.zeros(problem.n_factories, _LINE),
        ready=np.zeros((problem.n_factories, problem.n_orders)),
        factory_of=np.zeros(problem.n_orders, np.int64),
    )


@kernel
def make_country(problem: PaperProblem, pool: Pool, builder: Builder, country: int, rng: np.ndarray) -> int:
    """Fill a row with a new country, and return the effort that it took."""
    symbols = pool.symbols[country]
    greedy = uniform(rng) < builder.greedy_share
    if greedy:
        orders = pool.spare[: problem.n_orders]
        for order in range(len(orders)):
            orders[order] = order
        shuffle(rng, orders, len(orders))
        _assign_greedily(problem, builder, orders)
        _write_sequences(problem, builder, orders, symbols)
    else:
        shuffle(rng, symbols, len(symbols))
    price(problem, pool, country)
    keep_if_best(pool, country)
    return len(symbols) * (1 + greedy * problem.n_factories)


@kernel
def _assign_greedily(problem: PaperProblem, builder: Builder, orders: np.ndarray) -> None:
    """Append each order to the factory where it adds least cost."""
    for factory in range(problem.n_factories):
        _store(builder.lines, factory, empty_line(problem, factory))
    for order in orders:
        least = np.inf
        for factory in range(problem.n_factories):
            line = _load(builder.lines, factory)
            longer = with_order(problem, factory, line, builder.ready[factory], order)
            added = line_cost(problem, factory, longer) - line_cost(problem, factory, line)
            if added < least:
                least, builder.factory_of[order] = added, factory
        chosen = builder.factory_of[order]
        line = add_order(problem, chosen, _load(builder.lines, chosen), builder.ready[chosen], order)
        _store(builder.lines, chosen, line)


@inline
def _write_sequences(
    problem: PaperProblem, builder: Builder, orders: np.ndarray, symbols: np.ndarray
) -> None:
    position = 0
    for factory in range(problem.n_factories):
        if factory > 0:
            symbols[position] = problem.n_orders + factory - 1
            position += 1
        for order in orders:
            if builder.factory_of[order] == factory:
                symbols[position] = order
                position += 1


@inline
def _load(lines: np.ndarray, factory: int) -> Line:
    row = lines[factory]
    totals = row["made"], row["fuel"], row["lateness"], row["fleet"]
    trip = row["stops"], row["last"], row["load"], row["departure"], row["latest"]
    return Line(*totals, *trip, row["hours"], row["distance"])


@inline
def _store(lines: np.ndarray, factory: int, line: Line) -> None:
    row = lines[factory]
    row["made"], row["fuel"], row["lateness"], row["fleet"], row["stops"], row["last"] = line[:6]
    row["load"], row["departure"], row["latest"], row["hours"], row["distance"] = line[6:]
