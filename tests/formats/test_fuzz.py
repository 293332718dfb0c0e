"""A short seeded run of the fuzzer's targets. `fuzz.py` does the long ones."""

import random

import pytest

from tests.formats.fuzz import TARGETS, WORDS, exercise, seeds


def mutated(rng, data):
    for _ in range(rng.randint(1, 3)):
        start, origin = rng.randrange(len(data) + 1), rng.randrange(len(data) + 1)
        insert = rng.choice((b"", rng.randbytes(1), rng.choice(WORDS.split()).encode(), data[origin : origin + 20]))
        data = data[:start] + insert + data[start + rng.choice((0, 0, 1, 5)) :]
    return data


@pytest.mark.parametrize("target", TARGETS)
def test_only_input_errors_escape_and_what_is_read_can_be_written(tmp_path, target):
    rng = random.Random(target)
    for seed in seeds(target):
        exercise(target, seed, tmp_path)
        for _ in range(60):
            exercise(target, mutated(rng, seed), tmp_path)
    assert (tmp_path / "out").exists()
