import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def data_folder():
    """The public databases. Tests that ask for them skip when WRISTRATE_DATA is not set."""
    name = os.environ.get("WRISTRATE_DATA")
    if not name:
        pytest.skip("WRISTRATE_DATA is not set; run make data and point it at the folder")
    assert (Path(name) / "mitdb").is_dir(), f"WRISTRATE_DATA={name} has no mitdb folder"
    return Path(name)
