"""Orders that every plan skips. A method runs without their skip costs, which would widen its tolerances."""

import math

import numpy as np

from mfisp.data.instance import Instance
from mfisp.data.plan import Plan
from mfisp.engine.run import Findings, Method, Run


def run_without_sure_skips(method: Method, run: Run) -> None:
    if not any(order.skip_cost for order in run.instance.orders):
        return method(run)
    from mfisp.engine.reasons import impossible_orders  # It needs numba, which is slow to import.

    skip_cost = run.problem.skip_cost.copy()
    sure = impossible_orders(run.problem, among=np.flatnonzero(np.isfinite(skip_cost)).tolist())
    if not (constant := math.fsum(skip_cost[sure])):
        return method(run)
    skip_cost[sure], orders = 0.0, list(run.instance.orders)
    for number in sure:
        orders[number] = orders[number].replace(skip_cost=0.0)
    instance = run.instance.model_copy(update={"orders": tuple(orders)})
    found = _PassedOn(instance, run.found, constant)
    if run.found.plan is not None:
        found.offer_plan(run.found.plan)
    return method(run.varied(instance, run.problem._replace(skip_cost=skip_cost), found))


class _PassedOn(Findings):
    """Findings that also go into the whole run's, where every cost is higher by a constant."""

    def __init__(self, instance: Instance, whole: Findings, constant: float) -> None:
        self._whole, self._constant = whole, constant
        super().__init__(instance)

    @property
    def iterations(self) -> int:
        return self._whole.iterations

    @iterations.setter
    def iterations(self, count: int) -> None:
        self._whole.iterations = count

    def offer_plan(self, plan: Plan, cost: float | None = None) -> None:
        super().offer_plan(plan, cost)
        if (best := self.best) is not None:
            self._whole.offer_plan(best[0], best[1] + self._constant)

    def offer_bound(self, bound: float, source: str) -> None:
        super().offer_bound(bound, source)
        if source in self.bounds:  # The sum may have been rounded up.
            self._whole.offer_bound(math.nextafter(self.bounds[source] + self._constant, 0), source)

    def offer_least_unserved(self, count: int) -> None:
        super().offer_least_unserved(count)
        self._whole.offer_least_unserved(count)

    def note(self, text: str) -> None:
        self._whole.note(text)
