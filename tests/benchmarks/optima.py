"""How soon ``exact`` proves whole jobs, and how near ``auto`` ends to its bound."""

import argparse
import time
from itertools import product

import numpy as np

import splitmodel as sm
from tests.benchmarks.kinds import SHOPS, shop

PROOF_SECONDS, AUTO_SECONDS = 10, 3
PROOFS = ("setups", (60, 8)), ("setups releases", (30, 4)), ("families", (20, 4))
NEAR, FAR = 1.05, 1.15


def warm_up():
    """Compiles the kernels, for which a run with a limit in steps waits."""
    for kind in product(
        ["makespan", "jobs"], ["split", "nonpreemptive"], ["unrelated"]
    ):
        for features in "families", "families releases":
            sm.solve(shop(*kind, features, (30, 4)), step_limit=100_000)


def proofs(seed, decimals):
    print("| objective | machines | features | size | value ÷ bound | seconds |")
    print("|---|---|---|---|--:|--:|")
    kinds = product(["jobs", "tardiness"], PROOFS, ["unrelated", "identical"])
    for objective, (features, shape), machines in kinds:
        kind = objective, "nonpreemptive", machines, features
        instance, began = shop(*kind, shape, seed, decimals), time.perf_counter()
        result = sm.solve(instance, "exact", time_limit=PROOF_SECONDS)
        ratio = "optimal" if result.status == "optimal" else f"{result.ratio:.5f}"
        print(
            f"| {objective} | {machines} | {features} | {shape[0]} × {shape[1]} "
            f"| {ratio} | {time.perf_counter() - began:.1f} |",
            flush=True,
        )


def gaps(seed, decimals, part, parts):
    """Prints the ratio of each of the 108 kinds, or of a random part of them."""
    ratios = []
    order = np.random.default_rng(0).permutation(len(SHOPS))
    for kind in (SHOPS[k] for k in sorted(order[part - 1 :: parts])):
        instance = shop(*kind, seed=seed, decimals=decimals)
        ratios.append(sm.solve(instance, time_limit=AUTO_SECONDS).ratio)
        print(f"{ratios[-1]:.3f}", *kind, flush=True)
    near, far = (sum(ratio <= most for ratio in ratios) for most in (NEAR, FAR))
    print(f"\nOf {len(ratios)} kinds, {near} are within {NEAR} and {far} within {FAR}.")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=["proofs", "gaps"])
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--decimals", type=int, default=0, help="of the times")
    parser.add_argument(
        "--part",
        type=int,
        nargs=2,
        default=(1, 3),
        metavar=("K", "N"),
        help="the K-th of N random parts of the kinds; 1 1 takes five minutes",
    )
    given = parser.parse_args()
    warm_up()
    if given.only != "gaps":
        proofs(given.seed, given.decimals)
    if given.only != "proofs":
        gaps(given.seed, given.decimals, *given.part)


if __name__ == "__main__":
    main()
