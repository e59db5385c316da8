"""Every public name gets each of its arguments spoiled. It must be right, or name the argument."""

import inspect
import re
from contextlib import suppress

import numpy as np
import pytest

from helicoid.operators import Operator
from public_calls import CALLS, NO_CALL, PUBLIC

# Counts of what was left out, and records of the iterations, are not part of an answer.
MAIN_PARTS = ["model", "values", "map", "nodes", "coefficients", "logs", "starts"]


def answer(result):
    """The numbers of a result, end to end. An operator gives its output for a smooth model."""
    if isinstance(result, Operator):
        return result.matvec(2 + np.cos(np.arange(result.shape[1]) / 9))
    if isinstance(result, list | tuple):
        return np.concatenate([answer(part) for part in result])
    for part in MAIN_PARTS:
        if hasattr(result, part):
            return answer(getattr(result, part))
    assert not np.ma.is_masked(result)
    return np.ravel(result).astype(complex)


def outcome(name, key=None, value=None, *, paired=False):
    """The answer with one argument replaced, or None if a refusal names that argument.

    Where two shapes may disagree, it is `paired`, and the refusal may name the other argument.
    """
    arguments = CALLS[name][0] | ({key: value} if key else {})
    placed = [arguments.pop(each) for each in list(arguments)] if "walls" in arguments else []
    try:
        return answer(PUBLIC[name](*placed, **arguments))
    except (ValueError, TypeError) as error:
        message = str(error)
    assert key, message
    assert "\n" not in message
    names = "|".join(CALLS[name][0].keys() - {"shape"} if paired else [key]).replace("_", ".")
    assert re.search(rf"\b({names})\b", message, re.I), f"unclear: {message}"
    return None


def harm_is_local(found, clean):
    """One bad sample may cost an answer some samples, or move it a little, and no more."""
    if found is None:
        return
    count = min(found.size, clean.size)
    assert count >= 0.9 * clean.size
    kept = np.isfinite(clean[:count])
    with np.errstate(invalid="ignore"):
        near = np.abs(found[:count] - clean[:count])[kept] <= 0.2 * np.nanmean(np.abs(clean))
    assert near.mean() >= 0.7, f"only {near.mean():.0%} of the answer is left"


def spoil_array(name, key, array, clean, wrap=lambda array: array):
    """Yields the name of each trial, and then makes it."""
    place = np.zeros(array.shape, bool)
    place.flat[array.size * 5 // 8 + 1 if array.size > 3 else -1] = True
    for bad in (np.nan, np.inf):
        yield (
            str(bad),
            lambda bad=bad: harm_is_local(
                outcome(name, key, wrap(np.where(place, bad, array))), clean
            ),
        )

    def masked():
        hidden = [array, np.where(place, ~array if array.dtype == bool else 9999, array)]
        first, second = (outcome(name, key, wrap(np.ma.array(each, mask=place))) for each in hidden)
        np.testing.assert_array_equal(first, second)
        harm_is_local(second, clean)
        np.testing.assert_array_equal(outcome(name, key, wrap(np.ma.array(array))), clean)

    def empty():
        found = outcome(name, key, wrap(array[:0]))
        assert found is None or not found.size

    def short():
        found = outcome(name, key, wrap(array[:-1]), paired=True)
        assert found is None or key not in CALLS[name][1], "taken"

    yield "masked", masked
    yield "empty", empty
    yield "short", short
    yield "an axis more", lambda: outcome(name, key, wrap(np.stack([array] * 2)), paired=True)
    yield "an axis less", lambda: outcome(name, key, wrap(array[0]), paired=True)
    if array.dtype.kind == "i":
        yield "fraction", lambda: refused(name, key, array + 0.5)


def refused(name, key, value):
    assert outcome(name, key, value) is None, "taken"


def trials(name, clean):
    function = PUBLIC[name].__init__ if inspect.isclass(PUBLIC[name]) else PUBLIC[name]
    parameters = inspect.signature(inspect.unwrap(function), eval_str=True).parameters
    defaults = {key: each.default for key, each in parameters.items() if key != "self"}
    for key, value in (defaults | CALLS[name][0]).items():
        found = []
        if value is None and re.search(r"\bint\b", str(parameters[key].annotation)):
            value = 2
        if isinstance(value, np.ndarray):
            found = spoil_array(name, key, value, clean)
        elif isinstance(value, list) and isinstance(value[0], np.ndarray):
            found = spoil_array(
                name, key, value[0], clean, lambda first, rest=value[1:]: [first, *rest]
            )
        elif not isinstance(value, bool):
            with suppress(ValueError):
                kind = np.asarray(value).dtype.kind
                bad = {"i": [0.5, np.nan], "f": [np.nan]}.get(kind, [])
                spoiled = [np.add(value, each).tolist() for each in bad]
                found = [
                    (str(each), lambda each=each, key=key: refused(name, key, each))
                    for each in spoiled
                ]
        yield from ((f"{key}, {label}", trial) for label, trial in found)


def test_no_public_name_escapes():
    assert PUBLIC.keys() - NO_CALL == CALLS.keys(), "add a call to tests/public_calls.py"


@pytest.mark.parametrize("name", CALLS)
def test_right_or_refused_by_name(name):
    faults = []
    for label, trial in trials(name, outcome(name)):
        try:
            trial()
        except Exception as error:
            faults.append(f"{name}: {label}: {type(error).__name__} {str(error).strip()[:110]!r}")
    assert not faults, "\n".join(faults)
