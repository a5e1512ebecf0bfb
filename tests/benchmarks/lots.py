"""``auto`` on a week of 300 order lines, and how far ``exact`` reaches with cuts."""

import time

import numpy as np

import splitmodel as sm

COMPLETION = {"objective": "weighted-completion"}
PREEMPTIVE = {"mode": "preemptive"}
REACH = {
    "Split makespan, 6 × 4": (6, 4, {}),
    "Split makespan, 20 × 5": (20, 5, {}),
    "Split makespan, 30 × 8": (30, 8, {}),
    "Split ΣwC, 7 × 3": (7, 3, COMPLETION),
    "Split ΣwC, 10 × 3": (10, 3, COMPLETION),
    "Split makespan, families, releases, 5 × 3": (5, 3, {"families": 2, "late": True}),
    "Split ΣwC, families, releases, 4 × 2": (
        4,
        2,
        {"families": 2, "late": True} | COMPLETION,
    ),
    "Preemptive makespan, releases, 5 × 3": (5, 3, {"late": True} | PREEMPTIVE),
    "Preemptive ΣwC, 5 × 3": (5, 3, PREEMPTIVE | COMPLETION),
    "Preemptive ΣwC, releases, 4 × 2": (4, 2, {"late": True} | PREEMPTIVE | COMPLETION),
}


def week(objective, coarse, lines=300, machines=12, products=42):
    rng = np.random.default_rng(0)
    product, quantity = rng.integers(products, size=lines), rng.integers(1, 40, lines)
    unit = rng.uniform(0.5, 1.5, (machines, products)) * rng.uniform(0.5, 2, products)
    unit[rng.random(unit.shape) < 0.4] = np.inf
    unit[rng.integers(machines, size=products), np.arange(products)] = 1.2
    hours = unit[:, product] * quantity
    limits = {"lot": 6, "min_lot": 10, "max_machines": 2} if coarse else {}
    return sm.Instance(
        hours * 76 * machines / hours.min(axis=0).sum(),
        families=rng.uniform(0.5, 3, products),
        family=product,
        quantity=quantity * (1 if coarse else 25),
        due=rng.choice([24, 48, 72, 96, 120], lines),
        objective=objective,
        **limits,
    )


def small(seed, jobs, machines, families=0, late=False, **arguments):
    rng, shape = np.random.default_rng(seed), (machines, jobs)
    p = np.round(rng.integers(10, 101, jobs) * rng.uniform(0.5, 1.5, shape))
    if families:
        arguments["families"] = rng.integers(20, 81, (machines, families))
        arguments["family"] = rng.integers(families, size=jobs)
    else:
        arguments["setup"] = rng.integers(5, 41, shape)
    if late:
        arguments["release"] = rng.uniform(0, 0.7 * p.sum() / machines**2, jobs).round()
    return sm.Instance(p, weight=rng.integers(1, 11, jobs), **arguments)


def lots():
    print(
        "| objective | lots | first schedule | at 5 s | bound |\n|---|---|---|---|---|"
    )
    for objective in ("makespan", "weighted-completion", "weighted-tardiness"):
        for coarse in (False, True):
            result = sm.solve(week(objective, coarse), time_limit=5)
            values = result.phases[0].output.value, result.value, result.lower_bound
            cells = (
                objective,
                "coarse" if coarse else "units",
                *(f"{v:.1f}" for v in values),
            )
            print("|", " | ".join(cells), "|", flush=True)


def reach(seeds=2):
    print(
        "| jobs × machines | proven | most CPU s | value ÷ bound |\n|---|---|---|---|"
    )
    for name, (jobs, machines, features) in REACH.items():
        results, seconds = [], []
        for seed in range(seeds):
            began = time.process_time()
            instance = small(seed, jobs, machines, **features)
            results.append(sm.solve(instance, "exact", time_limit=10))
            seconds.append(time.process_time() - began)
        proven = sum(result.status == "optimal" for result in results)
        worst = max(result.ratio for result in results)
        cells = name, f"{proven} of {seeds}", f"{max(seconds):.2f}", f"{worst:.3f}"
        print("|", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    lots()
    reach()
