"""The user's objects, packed for another process or machine."""

import sys
from importlib.machinery import PathFinder
from typing import Any

import cloudpickle

from splitmodel._experiments.studies.fingerprint import Fingerprint
from splitmodel._support import InputError


def pickled(name: str, thing: Any) -> bytes:
    """Pickles by value the code that a worker could not import, as from a file.py."""
    known = cloudpickle.list_registry_pickle_by_value() | {"__main__"}
    loose = [
        sys.modules[module]
        for module in Fingerprint(thing).modules - known
        if module in sys.modules and not PathFinder.find_spec(module.partition(".")[0])
    ]
    try:
        for module in loose:
            cloudpickle.register_pickle_by_value(module)
        return bytes(cloudpickle.dumps(thing))
    except Exception as error:
        raise InputError(
            f"Cannot send {name} to a worker: {error}. Create such objects inside the "
            "function."
        ) from error
    finally:
        for module in loose:
            cloudpickle.unregister_pickle_by_value(module)
