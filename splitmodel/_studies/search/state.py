"""The format ``splitmodel-search/1``: searches saved so that they can go on.

A file holds one entry for each search that was run with it, so none is ever lost.
"""

import json
from pathlib import Path
from typing import Any

import numpy as np

from splitmodel._problem.atomic import replacing
from splitmodel._problem.errors import InputError
from splitmodel._studies.search.candidate import Candidate

FORMAT = "splitmodel-search/1"


def load(path: Path, key: str, size: tuple[int, int]) -> tuple[int, list[Candidate]]:
    """Returns the rounds played by a search and its candidates, if it was saved."""
    entry = _searches(path).get(key, {"rounds": 0, "candidates": []})
    try:
        rounds, candidates = entry["rounds"], list(map(_candidate, entry["candidates"]))
        fits = all(np.less_equal(c.shape, size).all() for c in candidates)
        if type(rounds) is not int or rounds < 0 or not fits:
            raise ValueError(key)
    except (KeyError, TypeError, ValueError, OverflowError):
        raise _damaged(path) from None
    return rounds, candidates


def save(path: Path, key: str, rounds: int, candidates: list[Candidate]) -> None:
    tables = [np.ma.masked_invalid(c.times).tolist() for c in candidates]  # With nulls.
    searches = _searches(path) | {key: {"rounds": rounds, "candidates": tables}}
    with replacing(path) as draft:
        draft.write_text(json.dumps({"format": FORMAT, "searches": searches}), "utf-8")


def _searches(path: Path) -> dict[str, Any]:
    try:
        document = json.loads(path.read_bytes())
        if document["format"] != FORMAT:
            raise ValueError(document["format"])
        return dict(document["searches"])
    except FileNotFoundError:
        return {}
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror or error}.") from error
    except (KeyError, TypeError, ValueError, RecursionError):
        raise _damaged(path) from None


def _candidate(tables: Any) -> Candidate:
    p, s = np.array(tables, dtype=float)
    instance = Candidate(np.nan_to_num([p, s], nan=np.inf)).instance("split")
    return Candidate(np.array([instance.processing, instance.setup]))


def _damaged(path: Path) -> InputError:
    return InputError(
        f"{path} holds no saved search in the format {FORMAT}. Delete it to start "
        "afresh, or choose another name."
    )
