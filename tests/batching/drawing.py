"""Seeded instances with families, drawn to land on the boundaries of the algorithms."""

import random
from collections import Counter

import splitmodel as sm

UNITS = 1, 1, 1, 0.1, 1 / 3, 7e-12, 3e17


def from_families(families, machines, mode, unit=1, rng=None):
    """Builds an instance from (setup, works). With ``rng``, it shuffles the jobs and
    gives some families of one job no name.
    """
    jobs = []
    for family, (setup, works) in enumerate(families):
        own = rng is not None and len(works) == 1 and rng.random() < 0.5
        jobs += [(t * unit, setup * unit * own, None if own else family) for t in works]
    if rng:
        rng.shuffle(jobs)
    work, setup, family = zip(*jobs, strict=True)
    return sm.Instance(
        work,
        setup=setup,
        family=family,
        families=[setup * unit for setup, _ in families],
        machines=machines,
        mode=mode,
    )


def tiny(seed, mode):
    """Draws at most 4 machines, 4 families and 8 jobs, with many ties and zeros."""
    rng = random.Random(seed)
    top_setup, top_work = rng.choice([0, 3, 8, 8, 30]), rng.choice([2, 6, 12, 40])
    families = [(rng.randint(0, top_setup), []) for _ in range(rng.randint(1, 4))]
    for _ in range(rng.randint(1, 8)):
        rng.choice(families)[1].append(rng.randint(0, top_work))
    return from_families(families, rng.randint(1, 4), mode, rng.choice(UNITS), rng)


def crowded(seed, mode):
    """Draws families of each kind for some guess, on about the machines they fill."""
    rng = random.Random(seed)
    quarter = rng.choice([3, 6, 12, 250])
    guess, between = 4 * quarter, rng.randint

    def parts(total, most):
        works = [0] * (total == 0 or rng.random() < 0.1)
        while sum(works) < total:
            works.append(min(between(1, most), total - sum(works)))
        return works

    def expensive(least, most):
        setup = between(2 * quarter, min(most, guess - 1))
        return setup, parts(between(max(least, setup), most) - setup, guess - setup)

    def starred():
        setup = between(0, quarter)
        big = [between(2 * quarter, rng.choice([3, 4]) * quarter) - setup]
        return setup, big * between(1, 2) + parts(between(0, quarter), quarter)

    def cheap(least, most):
        return between(least, most), parts(
            between(0, 2 * quarter), 2 * quarter - most + 1
        )

    kinds = [
        (2, lambda: expensive(guess, 3 * guess)),
        (8, lambda: expensive(3 * quarter, 3 * quarter + between(1, quarter))),
        (3, lambda: expensive(0, 3 * quarter)),
        (5, starred),
        (2, lambda: cheap(quarter, 2 * quarter)),
        (3, lambda: cheap(0, quarter)),
    ]
    families = [starred()] if rng.random() < 0.5 else [cheap(0, quarter)]
    for most, draw in kinds:
        if rng.random() < (0.9 if most > 3 else 0.4):
            families += [draw() for _ in range(between(1, most))]
    load = sum(setup + sum(works) for setup, works in families)
    machines = max(1, load // guess + between(0, 1))
    return from_families(families, machines, mode, rng.choice(UNITS), rng)


def vast(seed, mode):
    """Draws times near the end of 64 bits, on up to 1e12 machines."""
    rng = random.Random(seed)
    bits, spread = rng.randint(20, 62), rng.choice([1, 4, 20])

    def time():
        return float(rng.getrandbits(bits - rng.randint(0, spread)))

    families = [
        (time() // rng.choice([1, 10**6]), [time() for _ in range(rng.randint(1, 4))])
        for _ in range(rng.randint(1, 12))
    ]
    most = 12 if mode == "split" and rng.random() < 0.7 else 1.3
    return from_families(families, int(10 ** rng.uniform(0, most)), mode, rng=rng)


def planted(seed):
    """Draws a preemptive schedule without idle time, and returns it with its instance.

    Many machines hold an expensive family, with light ones before or after it. The
    jobs of a family are as long as they can be without running beside themselves.
    """
    rng = random.Random(seed)
    quarter = rng.choice([4, 6, 10])
    guess, between = 4 * quarter, rng.randint
    setups = [between(0, rng.choice([1, quarter - 1])) for _ in range(between(1, 5))]
    light, blocks = range(len(setups)), []  # Machine, family, start and end.

    machines, share = between(2, 8), rng.choice([0.3, 0.6, 0.8])
    for machine in range(machines):
        if rng.random() < share:
            free = between(0, quarter) if rng.random() < 0.3 else quarter - 1
            before = rng.choice([0, free, between(0, free)])
            cuts = [0, before, guess - free + before, guess]
            if len(setups) == len(light) or rng.random() < 0.8:
                setups.append(between(2 * quarter, 3 * quarter - 1))
            families = [rng.choice(light), len(setups) - 1, rng.choice(light)]
        else:
            cuts = [0, *sorted(between(0, guess) for _ in range(between(0, 2))), guess]
            families = [rng.choice(light) for _ in cuts[1:]]
        blocks += zip([machine] * 3, families, cuts, cuts[1:], strict=False)

    running, steps = Counter(), []  # One piece for each step of work.
    for machine, family, start, end in blocks:
        for time in range(start + setups[family], end):
            setup = setups[family] if time == start + setups[family] else 0
            job = family, running[family, time]
            running[family, time] += 1
            steps.append((machine, job, time - setup, setup, time + 1))

    machine, job, start, setup, end = zip(*steps, strict=True)
    work = Counter(job)
    instance = sm.Instance(
        list(work.values()),
        families=setups,
        family=[family for family, _ in work],
        machines=machines,
        mode="preemptive",
    )
    position, fraction = [list(work).index(j) for j in job], [1 / work[j] for j in job]
    return sm.Schedule(instance, machine, position, fraction, start, setup, end)
