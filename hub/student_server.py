"""Bring one student's copy of the course up to date, then become their Jupyter server.

The hub runs this as the student, so it can write only where they can.
"""

import os
import subprocess
import sys
from pathlib import Path

if __name__ == "__main__":
    folder = Path.home() / "my-course"
    python = [sys.executable, "-I", "-m"]
    # If copying fails, on a full disk say, the student still gets the files that they have.
    subprocess.call([*python, "lvlib", "start", str(folder), "--copy-only"])
    root = f"--ServerApp.root_dir={folder}"
    os.execv(sys.executable, [*python, "jupyterhub.singleuser", root, *sys.argv[1:]])
