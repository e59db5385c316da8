import numpy as np
import pytest

from helicoid.io import Field, load, save


@pytest.fixture
def measure(helicoid):
    save("a.h5", Field(np.array([3.0, 4.0])))
    return lambda formula, **how: helicoid(f"measure '{formula}' a.h5", **how)


def test_a_formula_may_start_with_a_minus_sign(measure, helicoid):
    assert [measure(each) for each in ("-sum(a)", "-hypot(a[0],a[1])", "--a[0]")] == [
        "-7.0\n",
        "-5.0\n",
        "3.0\n",
    ]
    helicoid("calc --double -a a.h5 -ob.h5")
    assert load("b.h5").values.tolist() == [-3, -4]
    assert "unrecognized" in helicoid("calc -a a.h5 --dubble -o c.h5", fails=True)


def test_whole_numbers_do_not_wrap_around_and_still_index(measure):
    assert float(measure("10000000000 * 10000000000")) == 1e20
    assert measure("a[2 * 1 - 1]") == "4.0\n"


def test_a_huge_order_of_difference_ends(measure):
    assert measure("size(diff(a, 999999999))") == "0.0\n"


@pytest.mark.filterwarnings("error")
def test_an_undefined_value_is_nan_without_a_warning(measure):
    assert measure("mean(a[:0])") == "nan\n"


@pytest.mark.filterwarnings("error")
def test_a_result_too_large_for_single_precision_gives_one_line(measure, helicoid):
    assert "overflow" in helicoid("calc 1e300 a.h5 -o b.h5", fails=True)
