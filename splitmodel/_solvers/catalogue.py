"""What is known of each tested solver."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Entry:
    """How to reach a solver, how to install it, and what it can be trusted with."""

    pyomo_name: str
    remedy: str
    options: Mapping[str, Any] = field(default_factory=dict)
    lp_options: Mapping[str, Any] = field(default_factory=dict)
    no_presolve: Mapping[str, Any] = field(default_factory=dict)
    gives_duals: bool = True
    gives_bound: bool = True  # Its dual bound of a MIP can be read.
    closes_gap: bool = False  # With ``options``, "optimal" means a gap of zero.
    whole_seconds: bool = False
    unknown_option: str = ""  # What its log says of an option that it lacks.


KNOWN = {
    "highs": Entry("highs", "Run 'pip install highspy'."),
    "glpk": Entry(
        "glpk",
        "Run 'apt-get install glpk-utils' or 'brew install glpk'.",
        # Its presolver lets rows be broken by 1e-3, and its scaling undoes ours.
        options={"mipgap": 0, "nopresol": None, "nointopt": None, "noscale": None},
        gives_bound=False,
        closes_gap=True,
        whole_seconds=True,
        unknown_option="Invalid option",
    ),
    "cbc": Entry(
        "cbc",
        "Run 'apt-get install coinor-cbc' or 'brew install cbc'.",
        options={
            "ratioGap": 0,
            "allowableGap": 0,
            "increment": 1e-9,  # By default it skips improvements under 1e-5.
            "integerTolerance": 1e-8,
            "primalTolerance": 1e-9,
            "dualTolerance": 1e-9,
        },
        no_presolve={"presolve": "off", "preprocess": "off"},
        gives_bound=False,
        closes_gap=True,
        whole_seconds=True,
        unknown_option="No match for",
    ),
    "scip": Entry(
        "scip_direct",
        "Run 'pip install pyscipopt'.",
        options={"limits/gap": 0, "numerics/feastol": 1e-8},
        lp_options={"lp/checkdualfeas": False},  # It gives up; we check them anyway.
        no_presolve={"presolving/maxrounds": 0},
        gives_duals=False,
        unknown_option="Not a valid parameter",
    ),
}
KNOWN["scip_direct"] = KNOWN["scip"]
TESTED = ("highs", "glpk", "cbc", "scip")
