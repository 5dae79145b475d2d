"""Drivers' duty, wages and driving. Each block adds nothing to an instance that does not use its rule.

Traffic and breaks are not modelled.
"""

import math
from typing import Any

import numpy as np

from mfisp.engine.problem import Problem
from mfisp.models.compact.builder import Builder


def counts_duty(problem: Problem) -> bool:
    drivers = problem.drivers
    return bool((drivers["hourly_cost"] + drivers["overtime_cost"] + np.isfinite(drivers["max_duty"])).any())


def count_duty(b: Builder) -> None:
    """A vehicle's first departure is handed on to its last stop, where its duty ends, within `max_duty`."""
    m, net, reach, drivers = b.model, b.network, b.reach, b.problem.drivers
    if not counts_duty(b.problem):
        return
    b.amounts("first_departure", net.orders)
    b.amounts("on_duty_since", net.steps.by_pair)
    b.amounts("duty", net.lasts)
    for i, j in net.steps.by_pair:
        b.require(
            "duty_on_step",
            (i, j),
            m.on_duty_since[i, j] <= net.latest[i] * (b.drives(i, j) + b.relinks(i, j)),
        )
    b.amounts("final_since", net.orders)
    for j in net.orders:
        starts = sum(m.start[j, g] for g in net.first_by[j] if not drivers["has_been_out"][g])
        b.require("duty_begins", j, m.first_departure[j] <= m.departure[j])
        b.require("duty_begins_once", j, m.first_departure[j] <= net.latest[j] * starts)
        brought = m.first_departure[j] + sum(m.on_duty_since[i, j] for i in net.steps.into[j])
        handed_on = m.final_since[j] + sum(m.on_duty_since[j, k] for k in net.steps.out_of[j])
        b.require("duty_hand_on", j, handed_on == brought)
        b.require("duty_final", j, m.final_since[j] <= m.final_clock[j])
        rest = {g: reach.homeward(j, g) - drivers["on_duty_since"][g] for g in net.last_by[j]}
        length = m.final_clock[j] - m.final_since[j] + sum(rest[g] * m.finish[j, g] for g in rest)
        b.require("duty_ends", j, sum(m.duty[j, g] for g in rest) == length)
        for g in rest:
            most = min(drivers["max_duty"][g] + net.leeway, _longest_duty(b, j, g))
            b.require("duty_limit", (j, g), m.duty[j, g] <= most * m.finish[j, g])
    for g in net.groups:
        b.require(
            "cut_duty_covers_work", g, sum(m.duty[j, own] for j, own in net.lasts if own == g) >= _work(b, g)
        )


def wages_for_work(b: Builder) -> Any:
    """The part of the wages that is paid for driving and unloading."""
    return sum(rate * _work(b, g) for g, rate in enumerate(b.problem.drivers["hourly_cost"].tolist()) if rate)


def _work(b: Builder, g: int) -> Any:
    """The hours for which a group's drivers drive and unload."""
    m, net, reach = b.model, b.network, b.reach
    hours = sum(reach.outward(j, g) * m.first[j, g] for j, own in net.firsts if own == g)
    hours += sum(reach.homeward(j, g) * m.last[j, g] for j, own in net.lasts if own == g)
    return hours + sum(reach.leg_hours(i, j, g) * m.leg[i, j, g] for i, j, own in net.legs.all if own == g)


def pay_wages(b: Builder) -> Any:
    """Overtime is at least zero, and at least the duty past its threshold. Returns the wages still to pay."""
    m, drivers, wages = b.model, b.problem.drivers, 0
    duties = dict(m.duty.items()) if counts_duty(b.problem) else {}
    b.amounts("overtime", [(j, g) for j, g in duties if drivers["overtime_cost"][g]])
    for (j, g), duty in duties.items():
        driver = b.problem.driver(g)
        paid = driver.last_return - driver.on_duty_since
        wages += driver.hourly_cost * (duty - paid * m.finish[j, g])
        if driver.overtime_cost:
            usual = min(max(driver.overtime_after, paid), _longest_duty(b, j, g))
            b.require("overtime_past", (j, g), m.overtime[j, g] >= duty - usual * m.finish[j, g])
            wages += driver.overtime_cost * m.overtime[j, g]
    return wages


def _longest_duty(b: Builder, j: int, g: int) -> float:
    return b.network.latest[j] + b.reach.homeward(j, g) - b.problem.drivers["on_duty_since"][g]


def limit_driving(b: Builder) -> None:
    """The hours of driving so far flow along a vehicle's path, and stay within its `max_driving`."""
    m, net, reach, drivers = b.model, b.network, b.reach, b.problem.drivers
    allowed = (drivers["max_driving"] - drivers["driven"] + net.leeway).tolist()
    if min(allowed, default=math.inf) == math.inf:
        return
    b.amounts("driven", net.steps.by_pair)
    for i, j in net.steps.by_pair:
        arcs = [(m.leg[i, j, g], g) for g in net.legs.by(i, j)] + [
            (m.link[i, j, g], g) for g in net.links.by(i, j)
        ]
        b.require(
            "driven_on_step",
            (i, j),
            m.driven[i, j] <= sum(min(allowed[g], net.latest[i]) * arc for arc, g in arcs),
        )
    for j in net.orders:
        driven = sum(reach.outward(j, g) * m.first[j, g] for g in net.first_by[j])
        for i in net.steps.into[j]:
            driven += m.driven[i, j] + sum(
                reach.driving_between(i, j, g) * m.leg[i, j, g] for g in net.legs.by(i, j)
            )
            driven += sum(reach.driving_home(i, g) * m.link[i, j, g] for g in net.links.by(i, j))
        left = sum(
            min(allowed[g] - reach.driving_home(j, g), net.latest[j]) * m.finish[j, g] for g in net.last_by[j]
        )
        b.require("driving_limit", j, driven <= left + sum(m.driven[j, k] for k in net.steps.out_of[j]))
