"""Loading a user's object from ``file.py:name`` or ``module:name``."""

import hashlib
import sys
from importlib import import_module
from importlib.util import module_from_spec, spec_from_file_location
from operator import attrgetter
from pathlib import Path
from traceback import extract_tb
from types import ModuleType
from typing import Any

from splitmodel._support.errors import InputError, unknown

_loaded: set[str | None] = set()


def load_object(address: str) -> Any:
    """Runs the file or module, so an address must never come from a data file."""
    source, _, attribute = address.rpartition(":")
    try:
        module = _run(Path(source)) if source.endswith(".py") else import_module(source)
    except Exception as error:
        cause = blame(error) or f"{type(error).__name__}: {error}"
        raise InputError(f"Cannot load {source}. {cause}") from error

    _loaded.add(getattr(module, "__file__", None))
    try:
        return attrgetter(attribute)(module)
    except AttributeError:
        public = (name for name in vars(module) if name[0] != "_")
        raise InputError(f"In {source}: {unknown('name', attribute, public)}") from None


def blame(error: BaseException) -> str | None:
    """Describes an error that arose in a loaded file, with the line to look at."""
    frames = [f for f in extract_tb(error.__traceback__) if f.filename in _loaded]
    if not frames:
        return None
    place = f"{Path(frames[-1].filename).name}, line {frames[-1].lineno}"
    return f"{place}: {type(error).__name__}: {error}"


def _run(path: Path) -> ModuleType:
    """Runs a file once, under a module name that shadows no other module."""
    path = path.resolve(strict=True)
    name = f"{path.stem}_{hashlib.sha256(bytes(path)).hexdigest()[:8]}"
    _loaded.add(str(path))
    if name not in sys.modules:
        spec = spec_from_file_location(name, path)
        assert spec is not None
        assert spec.loader is not None
        sys.modules[name] = module_from_spec(spec)
        try:
            spec.loader.exec_module(sys.modules[name])
        except BaseException:
            del sys.modules[name]
            raise
    return sys.modules[name]
