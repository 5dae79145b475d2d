"""The methods that search first, and then bound or prove."""

from collections.abc import Iterator
from contextlib import contextmanager

from mfisp.data.generator import generate
from mfisp.engine.run import Run
from mfisp.models.bounds.instant import instant_bound
from mfisp.models.compact.size import require_compact_size
from mfisp.models.sizes import MAX_ORDERS_TO_DECOMPOSE, fits_time_indexed, least_bounding_seconds
from mfisp.solving.methods import load_method


def auto(run: Run) -> None:
    """A small instance gets all the time that its proof needs. In a large one, the plan comes first."""
    instant_bound(run)
    if len(run.instance.orders) > MAX_ORDERS_TO_DECOMPOSE:
        _bound_then_search(run)
        return
    _search(run.phase(_warm_up_seconds(run)))
    _prove(run)
    if run.iterations is None and not run.should_stop():
        _search(run.phase())


def exact(run: Run) -> None:
    instant_bound(run)
    _search(run.phase(_warm_up_seconds(run)) if _can_bound(run) else run)
    if len(run.instance.orders) > MAX_ORDERS_TO_DECOMPOSE:
        run.found.note(
            f"the decomposition takes up to {MAX_ORDERS_TO_DECOMPOSE} orders, so there is only a bound"
        )
    _prove(run)


def milp(run: Run) -> None:
    require_compact_size(run.instance)
    instant_bound(run)
    _search(run.phase(_warm_up_seconds(run)))
    _prove(run.phase(0.5 * run.remaining), decompose=False)
    if not run.should_stop():
        with _plan_survives(run, "the compact MILP"):
            from mfisp.models.compact.solve import solve_compact

            solve_compact(run)


def _bound_then_search(run: Run) -> None:
    budget, given = run.remaining, run.found.plan
    bounding = max(0.12 * budget, min(0.6 * budget, budget - _ample_search_seconds(run)))
    too_short = bounding * min(run.threads, 2) < least_bounding_seconds(len(run.instance.orders))
    if too_short or not _can_bound(run):
        _search(run)
        return
    _load_search()
    _search(run.phase(0.02 * budget if run.iterations is None else budget - bounding))
    _prove(run.phase(bounding))
    if run.iterations is None and not run.should_stop():
        from mfisp.heuristics.plus.search import search_from

        # The brief search's plan is only for the bound: a search from it would not start at full heat.
        search_from(run.phase(), given)


def _search(run: Run) -> None:
    load_method("hbica-plus")(run)


def _load_search() -> None:
    """On a slow machine, loading the kernels would otherwise use up all of a short search's share."""
    _search(Run(generate(4, 1), iterations=10))


def _ample_search_seconds(run: Run) -> float:
    """Past this, more search gains little."""
    return max(0.1, len(run.instance.orders) ** 2 / 400 / min(run.threads, 4))


def _warm_up_seconds(run: Run) -> float:
    _load_search()
    return (
        min(_ample_search_seconds(run), 0.5 * run.remaining)
        if run.iterations is None
        else 0.5 * run.remaining
    )


def _can_bound(run: Run) -> bool:
    return fits_time_indexed(len(run.instance.orders), len(run.instance.factories))


def _prove(run: Run, decompose: bool = True) -> None:
    if _can_bound(run) and not run.should_stop():
        with _plan_survives(run, "the proof"):
            from mfisp.models.proving import prove

            prove(run, decompose)


@contextmanager
def _plan_survives(run: Run, step: str) -> Iterator[None]:
    """Whatever goes wrong in an exact method, the user still gets the plan and the bound so far."""
    try:
        yield
    except MemoryError:
        run.found.note(f"{step} ran out of memory; the plan and the bound so far stand")
    except Exception as error:
        run.found.note(
            f"{step} failed ({type(error).__name__}: {error}); the plan and the bound so far stand"
        )
