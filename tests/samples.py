"""Outside sample files, kept beside the project and never in it."""

from pathlib import Path

import pytest

SAMPLES = Path(__file__).resolve().parents[2] / "shared" / "samples"


def sample(name):
    if not SAMPLES.is_dir():
        pytest.skip("the folder of outside samples (../shared/samples) is absent")
    return SAMPLES / name
