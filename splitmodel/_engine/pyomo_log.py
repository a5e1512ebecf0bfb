"""Keeping Pyomo from logging what is harmless, or is raised as an error anyway."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def without_log(unwanted: Callable[[str], object]) -> Iterator[None]:
    """Drops the messages for which ``unwanted`` is true."""

    def keep(record: logging.LogRecord) -> bool:
        return not unwanted(record.getMessage())

    logger = logging.getLogger("pyomo.core")
    logger.addFilter(keep)
    try:
        yield
    finally:
        logger.removeFilter(keep)
