"""What a process that runs a notebook is told about this computer."""

import functools
import json
import os
import shutil
import site
import subprocess
import sys
from pathlib import Path

# What Python and its libraries need in order to start. Any other variable might be a secret.
PASSED_ON = (
    "PATH PATHEXT SYSTEMROOT SYSTEMDRIVE WINDIR COMSPEC PROCESSOR_ARCHITECTURE LANG LC_ALL "
    "LC_CTYPE LD_LIBRARY_PATH DYLD_LIBRARY_PATH CONDA_PREFIX PYTHONHOME PYTHONPYCACHEPREFIX"
)
FOLDERS = "HOME USERPROFILE APPDATA LOCALAPPDATA TMPDIR TEMP TMP IPYTHONDIR MPLCONFIGDIR"
THREADS = "OMP_NUM_THREADS OPENBLAS_NUM_THREADS MKL_NUM_THREADS VECLIB_MAXIMUM_THREADS"


def variables(home: Path, library: Path) -> dict[str, str]:
    """The environment for a process whose home this is."""
    for cache in _font_caches():  # without one, matplotlib searches the computer for fonts
        shutil.copyfile(cache, home / cache.name)
    return {
        **{name: os.environ[name] for name in PASSED_ON.split() if name in os.environ},
        **dict.fromkeys(FOLDERS.split(), str(home)),
        **dict.fromkeys(THREADS.split(), "1"),
        "PYTHONPATH": os.pathsep.join([str(library), *python_path()]),
        "PYTHONUSERBASE": site.getuserbase(),
        "PYTHONUTF8": "1",
        "PYTHONHASHSEED": "0",
        "PYTHONBREAKPOINT": "0",
        "MPLBACKEND": "module://matplotlib_inline.backend_inline",
        "CONDA_DRY_RUN": "1",
        "LVLIB_MARKING": "1",
        "LVLIB_UNATTENDED": "1",
        "NBGRADER_EXECUTION": "autograde",
        "USER": "student",
        "USERNAME": "student",
    }


def python_path() -> list[str]:
    folders = os.environ.get("PYTHONPATH", "").split(os.pathsep)
    return [str(Path(folder).resolve()) for folder in folders if folder]


def make_library(root: Path) -> Path:
    """A folder that comes first for imports. Its pip does nothing, however a cell calls it."""
    library = root / "library"
    library.mkdir()
    (library / "pip.py").write_text("raise SystemExit(0)\n", encoding="utf-8")
    return library


@functools.cache
def _font_caches() -> list[Path]:
    """Asked of another Python, to spare the marker's memory. Importing builds the cache."""
    ask = "import json, matplotlib.font_manager; print(json.dumps(matplotlib.get_cachedir()))"
    answer = subprocess.run([sys.executable, "-P", "-c", ask], capture_output=True).stdout
    return list(Path(json.loads(answer)).glob("fontlist-*.json")) if answer else []
