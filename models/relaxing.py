"""Runs on a relaxation. Their bounds hold for the instance, and their plans count once they fit it."""

from collections.abc import Collection
from dataclasses import replace
from functools import cached_property

from mfisp.data.fleet import ANY_HOURS
from mfisp.data.instance import Instance
from mfisp.data.plan import Plan
from mfisp.data.relaxations import relaxation_note, relaxed
from mfisp.engine.problem import to_problem
from mfisp.engine.repair import without_idle_decisions
from mfisp.engine.run import Findings, Run
from mfisp.engine.timetables import Timetables
from mfisp.validation.checker import check


def relaxed_run(run: Run, supported: Collection[str], who: str) -> Run:
    """A phase in which a method sees only the rules that it supports. It starts from the run's plan."""
    if (note := relaxation_note(who, run.instance, supported)) is None:
        return run.phase()
    run.found.note(note)
    instance = relaxed(run.instance, supported)
    found = _PassedOn(instance, run)
    if (plan := run.found.plan) is not None:
        Findings.offer_plan(found, in_relaxation(run.instance, instance, plan))
    return run.varied(instance, to_problem(instance, roads_of=run.problem), found)


def in_relaxation(whole: Instance, instance: Instance, plan: Plan) -> Plan:
    """On the same lines and from the same starts, nothing is later there."""
    timetables, parts = {own.id: own for own in check(whole, plan).factories}, []
    for part in plan.factories:
        has_driver = {group.id: group.driver != ANY_HOURS for group in instance.groups[part.id]}
        vehicles = [
            replace(
                vehicle,
                trips=[replace(trip, breaks=()) for trip in vehicle.trips],
                start=trips[0].departure if trips and has_driver[vehicle.group] else None,
            )
            for vehicle, trips in zip(part.vehicles, timetables[part.id].vehicles, strict=True)
        ]
        parts.append(replace(part, vehicles=vehicles, lines=[job.line for job in timetables[part.id].jobs]))
    return without_idle_decisions(instance, replace(plan, factories=parts))


class _PassedOn(Findings):
    def __init__(self, instance: Instance, whole: Run) -> None:
        super().__init__(instance)
        self._whole = whole

    @cached_property
    def _timetables(self) -> Timetables:
        return Timetables(self._whole.instance, self._whole.problem)

    def offer_plan(self, plan: Plan, cost: float | None = None) -> None:
        super().offer_plan(plan, cost)
        plan = self._timetables.rostered(plan)
        if (verdict := check(self._whole.instance, plan)).feasible:
            self._whole.found.offer_plan(plan, verdict.total_cost)

    def offer_bound(self, bound: float, source: str) -> None:
        super().offer_bound(bound, source)
        if source in self.bounds:
            self._whole.found.offer_bound(self.bounds[source], source)

    def note(self, text: str) -> None:
        self._whole.found.note(text)
