"""One module for each problem set: the judge, the cases and the hints of each exercise."""

Rates = tuple[float, float, float, float]  # a, b, c, d
USUAL = (1, 0.1, 0.075, 1.5)
