"""CPython raises an error in each `fails_` function of the examples."""

import pytest
import test_subset


@pytest.mark.parametrize("name", [name for name in dir(test_subset) if name.startswith("fails_")])
def test_it_fails(name):
    with pytest.raises(Exception):  # noqa: B017
        getattr(test_subset, name)()
