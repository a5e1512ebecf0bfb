"""Measures the gaps of the tight families, and draws them against their limits.

Usage: python docs/examples/tight_families.py docs/images/tight-families.png
"""

import sys
from functools import partial

from matplotlib import pyplot

import splitmodel as sm

PHI = (1 + 5**0.5) / 2


def preemption(beta, sizes):
    family = {f"β = {beta}": partial(sm.generate, "preemption-gap", beta=beta)}
    return sm.study(family, sizes, formulations="lawler-labetoulle")


lst = sm.study("lst-gap", [1, 2, 3, 4, 6, 8, 12, 16], formulations="lst")
strong = sm.study("lst-strong-gap", [1, 2, 4, 8, 16, 32], formulations="lst-strong")
trees = [
    preemption(2, [2, 3, 4, 6, 8, 12, 16]),
    preemption(2.6, [2, 3, 4, 6, 8, 12, 16]),
    preemption(3, [2, 3, 4, 6, 8, 12]),
    preemption(3.4, [2, 3, 4]),
]
panels = [
    ("LST", lst, 3, "3"),
    ("LST_strong", strong, 1 + PHI, "1 + φ"),
    ("[LL]", sm.Study(sum((tree.rows for tree in trees), ())), 4, "4"),
]

figure, axes = pyplot.subplots(1, 3, figsize=(10, 3.8), layout="constrained")
for ax, (title, study, limit, label) in zip(axes, panels, strict=True):
    sm.plot_study(study, ax).set(title=title, ylim=(1.4, 4.2))
    ax.axhline(limit, color="grey", linestyle=":")
    ax.text(0.02, limit + 0.07, label, transform=ax.get_yaxis_transform())
    ax.get_legend().remove()
    for line in study.summary():
        print(line.generator, line.size, line.worst, "proven" * line.proven)
betas = [tree.rows[0].generator for tree in trees]
lines = axes[-1].get_legend_handles_labels()[0]
axes[-1].legend(lines, betas, loc=(0.3, 0.72), ncols=2, frameon=False, fontsize="small")
figure.savefig(sys.argv[1], dpi=90)
