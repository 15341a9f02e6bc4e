"""Time each job beside its baseline: python start.py benchmark [JOB ...]"""

import importlib
import sys

JOBS = ("solving", "gillespie", "importing", "slider", "marking", "starting", "hub")


def main(names: list[str]) -> None:
    if not set(names) <= set(JOBS):
        sys.exit(f"The jobs are: {', '.join(JOBS)}.")
    for name in names or JOBS:
        print(name, flush=True)
        for label, result in importlib.import_module(f"benchmarks.{name}").measure():
            print(f"  {label}: {result}", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
