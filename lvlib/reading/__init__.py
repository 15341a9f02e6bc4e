"""Reading a table of counts from a file, as it was really saved.

`read` takes four steps, each in a few modules:

1. Find the table: `files` and `text` give rows of `cells`, and `header` makes a `table` of them.
2. Find its shape: `shapes` turns a wide table and splits a long one. `records` keeps one run.
3. Find the columns, by their `names`: `species` and `clocks`.
4. Read them: `counting` picks the `rows` of data, and reads their `numbers` and `times`.

A step that cannot go on raises a doubt, which `advice` turns into `options` that work.
"""

from lvlib.reading.read import read_counts

__all__ = ["read_counts"]
