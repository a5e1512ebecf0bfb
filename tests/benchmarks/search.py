"""The certified gap that ``search`` reaches on each seed, and how soon.

python -m tests.benchmarks.search [SECONDS [SEEDS]]
"""

import sys
import time

import splitmodel as sm

FORMULATION, MACHINES, JOBS = "lst-strong", 6, 5
TARGETS = 1.8, 2.0  # The second is the gap of the paper's family at this size.


def run(seconds, seed):
    began, reached = time.monotonic(), {}

    def listen(progress):
        for target in TARGETS:
            if progress.lower >= target - 1e-6:
                reached.setdefault(target, f"{time.monotonic() - began:.1f}")

    size = {"machines": MACHINES, "jobs": JOBS}
    found = sm.search(
        FORMULATION, **size, time_limit=seconds, seed=seed, progress=listen
    )
    assert found.certificate.check(found.instance) == []
    return [
        seed,
        f"{found.gap:.4f}",
        f"{found.instance.num_machines} × {found.instance.num_jobs}",
        *(reached.get(target, "never") for target in TARGETS),
        found.rounds,
        f"{time.monotonic() - began:.0f}",
    ]


def main(seconds=120, seeds=5):
    header = ["seed", "certified gap", "machines × jobs"]
    header += [*(f"seconds to {target}" for target in TARGETS), "rounds", "seconds"]
    print("|", " | ".join(header), "|")
    print("|---" * len(header) + "|")
    for seed in range(seeds):
        print("|", " | ".join(map(str, run(seconds, seed))), "|", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
