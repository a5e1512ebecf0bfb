"""The public surface has real types, and docstrings that are full and true."""

import doctest
import inspect
import re

import numpy as np
import pytest

import splitmodel as sm

PUBLIC = {
    name: thing
    for module in (sm, sm.formulations, sm.rounding, sm.improvement, sm.testing)
    for name in module.__all__
    if callable(thing := getattr(module, name))
    and not (isinstance(thing, type) and issubclass(thing, Exception))
}
FUNCTIONS = [name for name in PUBLIC if inspect.isfunction(PUBLIC[name])]


def members(thing):
    """Yields a function, or a class's constructor and public methods."""
    if not isinstance(thing, type):
        yield thing
        return
    for name, member in inspect.getmembers(thing):
        member = getattr(member, "fget", getattr(member, "func", member))
        ours = str(getattr(member, "__module__", "")).startswith("splitmodel")
        if (
            inspect.isroutine(member)
            and ours
            and (name == "__init__" or name[0] != "_")
        ):
            yield member


@pytest.mark.parametrize("name", PUBLIC)
def test_nothing_takes_or_returns_any(name):
    for member in members(PUBLIC[name]):
        signature = inspect.signature(member)
        public = [p for p in signature.parameters.values() if p.name[0] != "_"]
        for kind in [*(p.annotation for p in public), signature.return_annotation]:
            # NumPy's own aliases hold Any within their brackets.
            assert not re.match(r"(typing\.)?Any\b", str(kind)), member.__qualname__


@pytest.mark.parametrize("name", PUBLIC)
def test_each_parameter_is_documented(name):
    text = inspect.getdoc(PUBLIC[name])
    listed = re.findall(r"\w+", " ".join(re.findall(r"^([\w*, ]+)\n    ", text, re.M)))
    wanted = [p for p in inspect.signature(PUBLIC[name]).parameters if p[0] != "_"]
    assert [p for p in wanted if p not in listed] == []


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_tells_what_it_returns_and_shows_an_example(name):
    text = inspect.getdoc(PUBLIC[name])
    assert ">>> " in text
    if inspect.signature(PUBLIC[name]).return_annotation is not None:
        assert "Returns" in text


@pytest.mark.parametrize(
    "name", [name for name in PUBLIC if ">>> " in (PUBLIC[name].__doc__ or "")]
)
def test_the_examples_hold(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = PUBLIC[name].__doc__
    test = doctest.DocTestParser().get_doctest(text, {"sm": sm, "np": np}, name, "", 0)
    assert doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test).failed == 0
