"""The compact MILP and certification: proofs from a warm start, model size, and certification time."""

import argparse
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from common import INSTANCES, print_table, run_process

import mfisp
from mfisp.engine.run import Run
from mfisp.models.compact.solve import solve_compact

PROVEN = INSTANCES / "proven"


def proven_instances(most_orders: int) -> list[tuple[str, mfisp.Instance]]:
    paths = (path for path in sorted(PROVEN.glob("*.json")) if not path.name.endswith(".plan.json"))
    named = sorted(((path.stem, mfisp.read(path)) for path in paths), key=lambda pair: len(pair[1].orders))
    return [(name, instance) for name, instance in named if len(instance.orders) <= most_orders]


def proofs(most_orders: int, misses: list[str]) -> Iterator[list[object]]:
    for name, instance in proven_instances(min(most_orders, 7)):
        limit = 60 if len(instance.orders) <= 6 else 300
        run = Run(instance, time_limit=limit)
        run.found.offer_plan(mfisp.read_plan(PROVEN / f"{name}.plan.json"))
        stored = run.found.cost
        solve_compact(run)
        if not run.found.proven or run.found.cost < stored * (1 - 1e-6):
            misses.append(f"{name}: the stored optimum was not proven in {limit} s")
        yield [name, f"{run.found.cost:.2f}", f"{run.found.lower_bound:.2f}", f"{run.elapsed:.1f}", limit]


def certificates(most_orders: int, samples: int, misses: list[str]) -> Iterator[list[object]]:
    mfisp.certify(mfisp.generate(3, 2, seed=0), samples=20)  # compiles the kernels
    for name, instance in proven_instances(min(most_orders, 20)):
        started = time.perf_counter()
        certificate = mfisp.certify(instance, samples=samples)
        seconds = time.perf_counter() - started
        if not certificate.certified or seconds > 60:
            misses.append(f"{name}: not certified within 60 s")
        gaps = ", ".join(
            f"{decoder} {report.decoder_gap:.1%}"
            for decoder, report in certificate.decoders.items()
            if report.decoder_gap is not None
        )
        yield [name, certificate.certified, f"{certificate.max_error:.0e}", gaps or "-", f"{seconds:.1f}"]


def exports(most_orders: int, misses: list[str]) -> Iterator[list[object]]:
    with TemporaryDirectory() as name:
        source, target = Path(name, "instance.json"), Path(name, "model.lp")
        for orders, factories in ((5, 2), (20, 4), (50, 5), (90, 6)):
            if orders <= most_orders:
                mfisp.write(mfisp.generate(orders, factories, seed=1), source)
                done = run_process(sys.executable, "-m", "mfisp", "export-model", source, target)
                if done.status:
                    misses.append(f"{orders}×{factories}: export-model failed")
                yield [f"{orders}×{factories}", f"{done.seconds:.1f}", f"{done.peak_megabytes:.0f}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--most-orders", type=int, default=90)
    parser.add_argument("--samples", type=int, default=200)
    arguments = parser.parse_args()
    most, misses = arguments.most_orders, list[str]()
    print_table(["export-model", "seconds", "peak MB"], list(exports(most, misses)))
    print_table(["model alone", "cost", "bound", "seconds", "limit"], list(proofs(most, misses)))
    headers = [f"certify, {arguments.samples} samples", "certified", "max error", "decoder gap", "seconds"]
    print_table(headers, list(certificates(most, arguments.samples, misses)))
    sys.exit("\n".join(misses) or 0)


if __name__ == "__main__":
    main()
