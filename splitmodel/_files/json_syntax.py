"""JSON documents, read strictly and written readably."""

import json
from collections import Counter
from collections.abc import Collection, Mapping
from typing import Any

from splitmodel._files import limits
from splitmodel._support import InputError, unknown

INSTANCE_FORMAT = "splitmodel-instance/1"
HUGE = 1e300  # Beyond any time, and safely within the range of a float.

_TOO_DEEP = f"The JSON is nested too deeply. The limit is {limits.MAX_DEPTH} levels."


def parse(text: str) -> dict[str, Any]:
    count, most = text.count("{") + text.count("["), limits.MAX_CONTAINERS
    limits.check_limit(count, most, "objects and lists", "Give a smaller file.")
    try:
        document = json.loads(text, object_pairs_hook=_without_duplicates)
    except json.JSONDecodeError as error:
        raise InputError(
            f"Invalid JSON at line {error.lineno}, column {error.colno}: "
            f"{_fault(text, error)}."
        ) from None
    except RecursionError:
        raise InputError(_TOO_DEEP) from None
    except InputError:
        raise
    except ValueError:
        raise InputError("The JSON holds a number with too many digits.") from None
    _check_depth(document)
    return as_object(document, "The file")


def _check_depth(document: Any) -> None:
    level = [document] if isinstance(document, list | dict) else []
    for _ in range(limits.MAX_DEPTH):
        members = (c.values() if isinstance(c, dict) else c for c in level)
        level = [v for values in members for v in values if type(v) in (list, dict)]
    if level:
        raise InputError(_TOO_DEEP)


def _fault(text: str, error: json.JSONDecodeError) -> str:
    before, after = text[: error.pos].rstrip(), text[error.pos :].strip()
    if not after:
        return "the file is cut off. Save it again"
    if after.startswith(("//", "/*", "#")):
        return "JSON has no comments. Remove it"
    if before.endswith(",") and after.startswith(("]", "}")):
        return "a comma follows the last item. Remove it"
    return error.msg.removesuffix(" at")


def _without_duplicates(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) < len(pairs):
        twice = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise InputError(f"The key {twice!r} appears twice in one object. Remove one.")
    return members


def format_kind(document: Mapping[str, Any], default: str) -> str:
    """Returns what a document says it holds: ``result`` for ``splitmodel-result/1``."""
    stated = document.get("format", f"splitmodel-{default}/1")
    kind, _, version = str(stated).removeprefix("splitmodel-").partition("/")
    if not str(stated).startswith("splitmodel-") or not version.isdecimal():
        raise InputError(
            f'The format is {stated!r:.60}. Give "splitmodel-{default}/1".'
        )
    if version != "1" and (kind, version) != ("certificate", "2"):
        raise InputError(
            f"The format {stated!r:.60} is from a later release. Upgrade splitmodel."
        )
    return kind


def check_is_instance(document: Mapping[str, Any]) -> None:
    if (kind := format_kind(document, "instance")) != "instance":
        raise InputError(f"The file holds a {kind}. Give an instance.")


def as_object(value: Any, what: str, keys: Collection[str] = ()) -> dict[str, Any]:
    """Returns a JSON object, after refusing any key but the given ones, if given."""
    if not isinstance(value, dict):
        raise InputError(f"{what} holds {value!r:.40}. Give an object in braces.")
    for key in value:
        if keys and key not in keys:
            raise InputError(f"{what}: {unknown('key', key, keys)}")
    return value


def as_list(value: Any, what: str) -> list[Any]:
    if not isinstance(value, list):
        raise InputError(f"{what} is {value!r:.40}. Give a list in brackets.")
    return value


def as_number(value: Any, what: str) -> float:
    if type(value) not in (int, float):
        raise InputError(f"{what} is {json.dumps(value):.40}. Give a plain number.")
    return float(max(min(value, HUGE), -HUGE)) if type(value) is int else value


def as_name(value: Any, what: str) -> str:
    if type(value) not in (str, int):
        raise InputError(f"{what} is {json.dumps(value):.40}. Give a name in quotes.")
    return str(value)


def required(members: Mapping[str, Any], key: str, what: str) -> Any:
    if key not in members:
        raise InputError(f'{what} has no "{key}". Add it.')
    return members[key]


def optional_number(members: Mapping[str, Any], key: str) -> float | None:
    return None if members.get(key) is None else as_number(members[key], key)


def plain(number: float) -> float | int | None:
    """Returns a number as people write it: 5 for 5.0, and null for infinity."""
    if number == float("inf"):
        return None
    whole = float(number).is_integer() and abs(number) < 1e15
    return int(number) if whole else float(number)


def dumps(document: Mapping[str, Any], ascii_only: bool = False) -> str:
    """Writes one member a line, and one line for each object in a list."""
    encode = json.JSONEncoder(ensure_ascii=ascii_only, allow_nan=False).encode

    def member(key: str, value: Any) -> str:
        if isinstance(value, list) and value and isinstance(value[0], dict):
            rows = ",\n    ".join(map(encode, value))
            return f"  {encode(key)}: [\n    {rows}\n  ]"
        return f"  {encode(key)}: {encode(value)}"

    return "{\n" + ",\n".join(member(*item) for item in document.items()) + "\n}\n"
