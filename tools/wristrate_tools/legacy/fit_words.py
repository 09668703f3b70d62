"""At their old paths, the fits still say "clue" for a feature and "lesson" for a training signal.

That holds for keyword arguments, attributes, and the columns of what they return.
"""

import functools
import inspect
from collections.abc import Callable, Iterator
from operator import attrgetter
from types import ModuleType
from typing import Any, cast

import numpy as np
import pandas as pd

_OLD_WORDS = {
    "features": "clues",
    "feature_share": "clue_share",
    "signal": "lesson",
    "signals": "lessons",
}
_NEW_WORDS = {old: new for new, old in _OLD_WORDS.items()}


def reword(module: ModuleType) -> None:
    """Wrap the functions at an old path, and give its classes their old names as well."""
    for name, value in list(vars(module).items()):
        if getattr(value, "__module__", "").startswith("wristrate_tools."):
            if inspect.isclass(value) and ".fit." in value.__module__:
                _reword_class(cast(Any, value))
            elif inspect.isfunction(value) and _has_new_words(value):
                setattr(module, name, _with_old_words(value, module.__name__))


def _has_new_words(function: Callable[..., Any]) -> bool:
    return not _OLD_WORDS.keys().isdisjoint(inspect.signature(function).parameters)


def _with_old_words(function: Callable[..., Any], home: str) -> Callable[..., Any]:
    @functools.wraps(function)
    def call(*arguments: Any, **keywords: Any) -> Any:
        # The old word comes last, so that it wins in dataclasses.replace(), which gives both.
        named = {word: value for word, value in keywords.items() if word not in _NEW_WORDS}
        named |= {new: keywords[old] for old, new in _NEW_WORDS.items() if old in keywords}
        return _with_old_columns(function(*arguments, **named))

    signature = inspect.signature(function)
    old = [p.replace(name=_OLD_WORDS.get(p.name, p.name)) for p in signature.parameters.values()]
    # With its module, pickle can find it for a pool of processes.
    vars(call)["__signature__"], call.__module__ = signature.replace(parameters=old), home
    return call


@functools.cache
def _reword_class(cls: Any) -> None:
    """The class itself is changed, as the fits' own code makes instances of it too."""
    for new, old in _OLD_WORDS.items():
        if inspect.isfunction(vars(cls).get(new)):
            setattr(cls, old, vars(cls)[new])
        elif new in inspect.get_annotations(cls):
            setattr(cls, old, property(attrgetter(new)))
    maker = "__new__" if issubclass(cls, tuple) else "__init__"
    if inspect.isfunction(make := getattr(cls, maker)) and _has_new_words(make):
        setattr(cls, maker, _with_old_words(make, cls.__module__))


def _with_old_columns(value: Any) -> Any:
    match value:
        case pd.DataFrame() if "signal" in value:
            value["lesson"] = value["signal"]
        case np.ndarray() if "features" in (names := value.dtype.names or ()):
            # A title is a second name for a field.
            fields = [(("clues", n) if n == "features" else n, value.dtype[n]) for n in names]
            return value.view(fields)
        case dict():
            return {key: _with_old_columns(item) for key, item in value.items()}
        case tuple():
            return tuple.__new__(type(value), map(_with_old_columns, value))
        case Iterator():
            return map(_with_old_columns, value)
        case object(beats=pd.DataFrame() as beats):
            _with_old_columns(beats)
    return value
