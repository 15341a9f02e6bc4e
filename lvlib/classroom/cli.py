"""`pip install -e .` wrote this path into a script, which `git pull` does not rewrite."""

from lvlib.__main__ import main

__all__ = ["main"]
