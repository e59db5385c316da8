"""Finds every operator in the library, and checks linearity and the adjoint on random shapes."""

import copy
import importlib
import inspect
import pkgutil
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import helicoid
import operator_cases
from helicoid.operators import Operator, dot_test


def modules_of(package):
    found = pkgutil.walk_packages(package.__path__, f"{package.__name__}.")
    return [importlib.import_module(each.name) for each in found if "__main__" not in each.name]


CASES = {
    f"{module.__name__.partition('.')[2]}.{name}": case
    for module in modules_of(operator_cases)
    for name, case in vars(module).items()
    if name.startswith("case_")
}


def test_every_operator_has_a_case():
    classes = {
        kind
        for module in modules_of(helicoid)
        for kind in vars(module).values()
        if inspect.isclass(kind) and issubclass(kind, Operator) and not inspect.isabstract(kind)
    }
    covered = {type(case(np.random.default_rng(0))) for case in CASES.values()}
    assert len(classes) > 10
    assert not classes - covered, "add a case to tests/operator_cases"


@pytest.mark.parametrize("name", CASES)
@settings(max_examples=12)
@given(seed=st.integers(0, 2**32))
def test_linear_with_an_exact_adjoint(name, seed):
    random = np.random.default_rng(seed)
    operator = CASES[name](random)
    for dtype in (np.float32, np.float64, np.complex64):
        assert dot_test(operator, dtype=dtype, seed=seed) < 3000 * np.finfo(dtype).eps
    for each in (operator, operator.H):
        x, y = random.standard_normal((2, *each.model_shape))
        before = x.copy()
        parts = 2 * (each @ x), 3 * (each @ y)
        scale = max(np.abs(part).max() for part in parts)
        np.testing.assert_allclose(each @ (2 * x - 3 * y), parts[0] - parts[1], atol=1e-10 * scale)
        np.testing.assert_array_equal(x, before)
        assert (each @ x.astype(np.float32)).real.dtype == np.float32
        # The output must be overwritten, not added to.
        out = np.full(each.data_shape, np.nan, parts[0].dtype)
        each.forward(x.astype(out.dtype), out)
        np.testing.assert_array_equal(2 * out, parts[0])


@pytest.mark.parametrize("name", CASES)
def test_no_kernel_is_reached_with_unchecked_arrays(name):
    operator = CASES[name](np.random.default_rng(1))
    for each, method in ((operator, operator.forward), (operator.H, operator.adjoint)):
        given, out = np.ones(each.model_shape, complex), np.empty(each.data_shape, complex)
        longer = np.ones(given.size + out.size, complex)
        for arrays in ((longer, out), (given, longer), (given, np.empty(out.shape))):
            with pytest.raises(ValueError, match="needs"):
                method(*arrays)
        method(np.ones(2 * given.size, np.float32)[::-2], out)
        np.testing.assert_array_equal(out, each @ given)


@pytest.mark.parametrize("name", CASES)
def test_threads_and_copies_share_no_work_space(name):
    random = np.random.default_rng(2)
    operator = CASES[name](random)
    models = random.standard_normal((40, *operator.model_shape))
    expected = [operator @ model for model in models]
    with ThreadPoolExecutor(4) as pool:
        np.testing.assert_array_equal(list(pool.map(operator.__matmul__, models)), expected)
        theirs = pool.submit(operator.scratch, (3,), models).result()
    assert theirs is not operator.scratch((3,), models)
    np.testing.assert_array_equal(copy.deepcopy(operator) @ models[0], expected[0])
