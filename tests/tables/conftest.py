from tests.tables.reading import read  # noqa: F401
