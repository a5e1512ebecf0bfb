"""Instances and files that stand in a study in place of a generator."""

import os
from collections.abc import Mapping
from typing import Any

from splitmodel._experiments.generators.generate import KINDS, OVERRIDES
from splitmodel._files.reading import read
from splitmodel._problem import Instance

OPTIONS = (*OVERRIDES, "machines")  # Any other is for the generators alone.


def is_file(given: object) -> bool:
    """Whether it names a file of data, and no kind or ``file.py:name``."""
    if not isinstance(given, str):
        return isinstance(given, os.PathLike)
    looks_like_path = ":" not in given and ("." in given or os.sep in given)
    return given not in KINDS and (looks_like_path or os.path.isfile(given))


def ready_instance(given: Any, options: Mapping[str, Any]) -> Instance:
    """Returns an instance, or that of a file, with the options that apply to it."""
    changes = {name: options[name] for name in OPTIONS if name in options}
    if not isinstance(given, Instance):
        return read(given, **changes)
    return given.replace(**changes) if changes else given
