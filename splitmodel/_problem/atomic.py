"""Replacing a file all at once, so that a failed write loses nothing."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from splitmodel._problem.errors import InputError


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yields a draft's path. The draft takes the file's place if the block succeeds."""
    target = Path(path)
    try:
        if target.exists() and not target.is_file():  # A pipe or device stays itself.
            yield target
            return

        target = target.resolve()
        draft = target.with_name(f".{secrets.token_hex(6)}{target.suffix}")
        try:
            yield draft
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror or error}.") from error
