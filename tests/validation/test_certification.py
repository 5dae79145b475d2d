import json
import subprocess
import sys

import pytest
from rule_mixes import RULES, mixed
from support import KINDS, PROVEN, ROOT, awkward, proven

import mfisp
from mfisp.files.settings import with_settings
from mfisp.heuristics.decoding import DECODERS, load_decoder
from mfisp.models.compact import model, size
from mfisp.validation.brute_force import brute_force
from mfisp.validation.certification import judging

NAME = "12x3-medium-1"


@pytest.mark.parametrize("kind", KINDS)
def test_every_decoder_certifies_on_awkward_instances(kind):
    certificate = mfisp.certify(awkward(kind, seed=1, orders=7), samples=15)
    assert certificate.certified, certificate.to_json()
    assert certificate.model_consulted
    assert (list(certificate.decoders), certificate.samples) == (list(DECODERS), 15)


def test_the_command_certifies_twenty_orders(cli):
    outcome = cli("certify", PROVEN / "20x4-medium-rich-3.json", "--samples", 12, "--json")
    document = json.loads(outcome.out)
    assert (outcome.status, document["certified"], document["samples"]) == (0, True, 12)
    assert document["max_error"] < 1e-6
    assert "no decoder gap" in document["notes"][0]


def test_the_published_decoder_misses_the_optimum_and_the_stronger_one_does_not():
    instance, optimum = proven("5x2-medium-1")
    reports = mfisp.certify(instance, samples=5).decoders
    assert reports["hbica"].optimum == pytest.approx(optimum)
    assert reports["hbica"].decoder_gap == pytest.approx(0.047, abs=5e-4)
    assert reports["hbica-plus"].decoder_gap == pytest.approx(0, abs=1e-6)


def test_the_table_shows_the_optimum(cli, tmp_path):
    instance = awkward("plain", seed=1, orders=3)
    mfisp.write(instance, tmp_path / "in.json")
    outcome = cli("certify", tmp_path / "in.json", "--samples", 5)
    assert outcome.status == 0
    assert f"{brute_force(instance)[1]:.2f}" in outcome.out


def test_above_the_size_limit_it_says_that_only_the_checker_was_consulted(cli, monkeypatch):
    monkeypatch.setattr(size, "MAX_COMPACT_SIZE", 100)
    outcome = cli("certify", PROVEN / f"{NAME}.json", "--samples", 3)
    assert outcome.status == 0
    assert "only the checker was consulted" in outcome.out


@pytest.mark.parametrize(("flag", "value"), [("--samples", 0), ("--seed", -1)])
def test_bad_options_are_refused(cli, flag, value):
    outcome = cli("certify", PROVEN / f"{NAME}.json", flag, value)
    assert outcome.status == 2
    assert flag.lstrip("-") in outcome.err


def setting(**settings):
    return lambda instance: with_settings(instance, settings)


def each_order(change):
    return lambda instance: instance.replace(orders=[dict(o) | change(o) for o in instance.orders])


def believing(distort):
    """A real decoder that works from wrong data, and so applies one rule wrongly throughout."""
    return lambda decoder: lambda instance: decoder(distort(instance))


def leaving_early(decoder):
    class Faulty(decoder):
        def decode(self, encoding):
            decoded = super().decode(encoding)
            orders = {
                j: trace._replace(departure=trace.departure - 0.1) for j, trace in decoded.orders.items()
            }
            return decoded._replace(orders=orders)

    return Faulty


# The fault, and the equations that may be blamed.
FAULTS = {
    "no turnaround": (believing(setting(turnaround=0)), {"15"}),
    "wrong leg load": (believing(each_order(lambda o: {"weight": o.weight * 1.01})), {"16-17"}),
    "early departure": (leaving_early, {"12"}),
    "overload": (believing(setting(capacity=100)), {"10"}),
    "quick production": (
        believing(each_order(lambda o: {"processing": {f: h * 0.99 for f, h in o.processing.items()}})),
        {"4-5"},
    ),
    "quick driving": (believing(setting(speed=61)), {"13"}),
    "slow unloading": (believing(each_order(lambda o: {"service": 0.1})), {"14", "15"}),
    "a free vehicle": (believing(setting(fixed_cost=0)), {"21"}),
    "cheap energy": (believing(setting(power=149)), {"6"}),
    "no drag": (believing(setting(drag_fuel=0)), {"18-19"}),
    "cheap lateness": (believing(setting(late_penalty=119)), {"20"}),
}


@pytest.mark.parametrize("name", DECODERS)
@pytest.mark.parametrize("fault", FAULTS)
def test_a_faulty_decoder_is_caught_and_its_evidence_saved(cli, monkeypatch, tmp_path, fault, name):
    inject, equations = FAULTS[fault]
    instance, _ = proven(NAME)
    monkeypatch.setattr(judging, "DECODERS", [name])
    monkeypatch.setattr(judging, "load_decoder", lambda name: inject(load_decoder(name)))
    monkeypatch.chdir(tmp_path)
    outcome = cli("certify", PROVEN / f"{NAME}.json", "--json")
    document = json.loads(outcome.out)
    failure = document["decoders"][name]["failure"]
    assert (outcome.status, document["certified"]) == (1, False)
    assert failure["equation"] in equations
    assert failure["order"] in [order.id for order in instance.orders]
    saved = tmp_path / failure["saved"]
    assert mfisp.read(saved / "instance.json") == instance
    assert mfisp.check(instance, mfisp.read_plan(saved / "plan.json")).feasible == (fault != "overload")


@pytest.mark.parametrize("name", DECODERS)
def test_a_decoders_trip_costs_are_the_checkers(name):
    instance, _ = proven("12x3-medium-rich-2")
    decoder = load_decoder(name)(instance)
    for decoded in map(decoder.decode, decoder.samples(20, seed=0)):
        factories = mfisp.check(instance, decoded.plan).factories
        trips = [trip for factory in factories for vehicle in factory.vehicles for trip in vehicle]
        assert len(decoded.trip_costs) == len(trips)
        for trip in trips:
            claimed = decoded.trip_costs[trip.deliveries[0].order]
            assert vars(claimed) == pytest.approx(vars(trip.costs), abs=1e-6)


@pytest.mark.parametrize("name", DECODERS)
@pytest.mark.parametrize("mispriced", ["J3", "J8"])
def test_a_wrong_cost_is_traced_to_the_order_that_is_mispriced(monkeypatch, mispriced, name):
    instance, _ = proven(NAME)
    overdue = each_order(lambda o: {"due": -100} if o.id == mispriced else {})(instance)
    inject = believing(each_order(lambda o: {"late_penalty": 119} if o.id == mispriced else {}))
    monkeypatch.setattr(judging, "load_decoder", lambda name: inject(load_decoder(name)))
    violation = mfisp.certify(overdue, samples=1).decoders[name].failure.violation
    assert (violation.equation, violation.order) == ("20", mispriced)


def test_a_faulty_model_is_caught(cli, monkeypatch, tmp_path):
    fuel_cost = model._fuel_cost
    monkeypatch.setattr(model, "_fuel_cost", lambda builder: 0.999 * fuel_cost(builder))
    monkeypatch.chdir(tmp_path)
    outcome = cli("certify", PROVEN / f"{NAME}.json")
    assert outcome.status == 1
    assert "the model's fuel cost" in outcome.out
    assert "(equation 18-19)" in outcome.out


@pytest.mark.parametrize("host_runs_first", [False, True])
def test_the_host_program_keeps_its_own_choice_of_threads_for_highs(host_runs_first):
    script = f"""
import highspy, mfisp

def host():
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("threads", 3)
    highs.addVar(0, 1)
    assert highs.run() == highspy.HighsStatus.kOk

if {host_runs_first}:
    host()
assert mfisp.certify(mfisp.generate(7, 2), samples=2).certified
host()
"""
    subprocess.run([sys.executable, "-c", script], check=True)


@pytest.mark.parametrize("seed", range(12))
def test_under_rules_the_published_decoder_is_left_out_with_a_note(seed):
    instance = mixed(seed, orders=6, rules=RULES if seed % 2 else None)
    certificate = mfisp.certify(instance, samples=15)
    assert certificate.certified, certificate.to_json()
    assert (list(certificate.decoders), certificate.model_consulted) == (["hbica-plus"], True)
    assert "hbica was left out" in certificate.notes[0]
    assert instance.rules[0] in certificate.notes[0]


def test_a_decoder_that_ignores_a_rule_is_caught_and_its_plan_saved(monkeypatch, tmp_path):
    instance = mfisp.read(ROOT / "instances" / "rules" / "5x2-all-20.json")
    inject = believing(each_order(lambda o: {"skip_cost": o.skip_cost and o.skip_cost - 1}))
    monkeypatch.setattr(judging, "load_decoder", lambda name: inject(load_decoder(name)))
    failure = mfisp.certify(instance).decoders["hbica-plus"].failure
    assert "skipped cost is 149" in str(failure)
    assert mfisp.read_plan(failure.save(instance, tmp_path) / "plan.json") == failure.plan
