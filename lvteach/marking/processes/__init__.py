"""Run cells apart: in a clean process for each run, within limits, and confined on Linux."""
