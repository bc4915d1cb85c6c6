"""A seeded sample of what `make mutate` runs."""

import random

import pytest

from tools.mutants import calculus_mutants, pipeline_mutants
from tools.mutate import EQUIVALENTS, SURVIVED, fate


def sample(mutants, count):
    """Drawn by name, so that a new rule does not change the whole sample."""
    chosen = sorted(mutants, key=lambda mutant: random.Random(mutant.name).random())
    return [pytest.param(mutant, id=mutant.owner) for mutant in chosen if mutant.name not in EQUIVALENTS][
        :count
    ]


@pytest.mark.parametrize("mutant", sample(calculus_mutants(), 3))
def test_verify_refutes_a_flipped_sign(mutant):
    assert fate(mutant, is_calculus=True)[0] == "refuted"


@pytest.mark.parametrize("mutant", sample(pipeline_mutants(), 3))
def test_a_flipped_sign_in_a_pipeline_is_caught(mutant):
    assert fate(mutant, is_calculus=False)[0] != SURVIVED
