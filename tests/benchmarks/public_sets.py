"""The public benchmark sets, each as cases: a name, an instance and a value or None."""

import csv

import numpy as np

import splitmodel as sm

WHOLE = {"mode": "nonpreemptive"}
WEIGHTED = WHOLE | {"objective": "weighted-completion"}
TARDINESS = WHOLE | {"objective": "weighted-tardiness"}
BARRED = 99999  # In the files of berths.
MEGABYTE = 8  # The time that it takes through a port.


def known(read):
    """Lists a folder by its known.csv. ``read`` takes a path and a machine count."""

    def cases(folder, every):
        with open(folder / "known.csv") as file:
            rows = list(csv.DictReader(file))
        for row in rows[::every]:
            instance = read(folder / row["file"], int(row["m"]))
            yield f"{row['file']} on {row['m']}", instance, float(row["value"])

    return cases


def without_values(read):
    def cases(folder, every):
        for path in sorted(folder.glob("*.txt"))[::every]:
            yield path.name, read(path), None

    return cases


def plain(**arguments):
    return known(lambda path, machines: sm.read(path, **arguments))


def numbers(path):
    lines = (line for line in path.read_text().splitlines() if line[:1] != "#")
    return np.array(" ".join(lines).split(), dtype=float)


def tanaka(path, machines):
    _, time, due = numbers(path)[2:].reshape(-1, 3).T
    return sm.Instance(time, machines=machines, due=due, **TARDINESS)


def orlib(path, machines):
    time, due, weight = numbers(path)[1:].reshape(-1, 3).T
    due = due // machines
    return sm.Instance(time, machines=machines, due=due, weight=weight, **TARDINESS)


def bins_with_setups(path, machines):
    data = numbers(path)
    families = int(data[1])
    _, setup, count = data[4 : 4 + 3 * families].reshape(-1, 3).T
    family = np.repeat(np.arange(families), count.astype(int))
    time = data[4 + 3 * families :]
    return sm.Instance(time, machines=machines, families=setup, family=family, **WHOLE)


def berths(path):
    data = numbers(path)
    n, m = data[:2].astype(int)
    arrival, opening, time, _, _, weight = np.split(
        data[2:], np.cumsum([n, m, n * m, m, n])
    )
    time = np.where(time == BARRED, np.inf, time).reshape(n, m).T
    release = np.maximum(arrival, opening[:, None])
    return sm.Instance(time, release=release, weight=weight, **WEIGHTED)


def coflows(path):
    (ports, _), *lines = (line.split() for line in path.read_text().splitlines())
    flows, orders = [], []
    for _, arrival, skipped, *rest in lines:
        own = [(*flow.split(":"), arrival) for flow in rest[int(skipped) + 1 :]]
        orders.append(sm.Order(range(len(flows), len(flows) + len(own))))
        flows += own
    port, megabytes, release = np.array(flows, dtype=float).T
    time = np.where(
        np.arange(int(ports))[:, None] == port, MEGABYTE * megabytes, np.inf
    )
    arguments = WEIGHTED | {"mode": "preemptive"}
    return sm.Instance(time, release=release, orders=orders, **arguments)


SETS = {
    "rcmax": ("R‖Cmax", "rcmax-fanjul-ruiz", plain()),
    "pcmax": ("P‖Cmax", "pcmax-akram", plain()),
    "sumwc": ("R‖ΣwC", "r-sumwc-yu", plain(**WEIGHTED)),
    "orders": ("orders", "order-scheduling-framinan", plain()),
    "tanaka": ("P‖ΣT", "tardiness-tanaka", known(tanaka)),
    "orlib": ("P‖ΣwT", "tardiness-orlib", known(orlib)),
    "families": ("families", "families-bpps", known(bins_with_setups)),
    "berths": ("berths", "berths-kramer", without_values(berths)),
    "coflows": ("coflows", "coflow-facebook", without_values(coflows)),
}
