import zipfile
from pathlib import Path

import pytest


@pytest.fixture
def unpack(tmp_path):
    def into_scratch(name):
        with zipfile.ZipFile(Path(__file__).parent / "stored" / name) as archive:
            archive.extractall(tmp_path)
        return tmp_path

    return into_scratch
