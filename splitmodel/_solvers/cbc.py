"""CBC, through the command ``cbc``."""

import re

import numpy as np

from splitmodel._solvers.call import Answer, Call
from splitmodel._solvers.files import execute, flags, mps_file

PRINTED_ERROR = 1e-7  # Its log has eight digits.


def run(call: Call) -> Answer:
    with mps_file(call) as model:
        text, binary = model.with_name("text"), model.with_name("binary")
        actions = "-solve", "-solution", text, "-saveSolution", binary
        log, killed = execute(call, "cbc", model, *flags(call, "-"), *actions)
        if killed:
            return Answer("Stopped")
        _check_options(call, log)
        if not binary.exists():
            raise RuntimeError(log.strip().splitlines()[-1])
        verdict = text.read_text().partition("\n")[0]
        # After two counts: the objective, activities, duals, values and reduced costs.
        numbers = np.fromfile(binary, offset=8)

    rows, columns = call.program.matrix.shape
    _, duals, values, _ = np.split(numbers[1:], [rows, 2 * rows, 2 * rows + columns])
    status = verdict.split()[0]
    if not call.program.is_mip:
        return Answer(status, values, duals=duals)

    if status == "Optimal":  # A user's gap may have ended the search.
        gaps = map(float, re.findall(r"integer gap of (\S+) less than", log))
        gap = max(gaps, default=0) * (1 + PRINTED_ERROR)
        return Answer(status, values, float(call.program.cost @ values) - gap)
    bound = float(["-inf", *re.findall(r"Partial search .*possible (\S+)\)", log)][-1])
    bound -= abs(bound) * PRINTED_ERROR
    return Answer(status, None if "no integer" in verdict else values, bound)


def _check_options(call: Call, log: str) -> None:
    """CBC complains of a bad option, and then goes on without it."""
    complaints = r"^(?:No|Short|Multiple) match.*|.*valid range.*|.* is illegal for.*"
    for complaint in re.findall(complaints, log, re.MULTILINE):
        for option in call.options:
            if re.search(rf"for.* {re.escape(option)}", complaint, re.IGNORECASE):
                raise call.refused(option, complaint)
