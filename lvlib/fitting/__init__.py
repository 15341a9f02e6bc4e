"""The work behind `fit`. Start reading at search.py.

The `classic_` files fit the two models that need no first guess, and the `any_` files all others.
Both go `downhill`, add `notes` and return a `result`.
"""
