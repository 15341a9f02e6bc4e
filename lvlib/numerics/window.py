"""How much of the phase plane to show, when only the model is there to say."""

import numpy as np

from lvlib.model_base import AnyModel
from lvlib.models import Harvested, Logistic, LotkaVolterra, RosenzweigMacArthur
from lvlib.numerics.equilibrium_search import SIZES_ON_AN_AXIS
from lvlib.numerics.inputs import Array, Pair
from lvlib.numerics.rates import rates_on_grid

BUILT_IN = (LotkaVolterra, Logistic, Harvested, RosenzweigMacArthur)


def natural_window(model: AnyModel) -> Pair:
    """A width and a height that show every equilibrium, with room for orbits round them."""
    points = np.array([(0, 0), *((point.prey, point.predator) for point in model.equilibria())])
    together = points[points.all(axis=1)]
    if isinstance(model, BUILT_IN) and type(model) in BUILT_IN:  # a subclass may ignore the rates
        a, b, c, d = model.rates
        size = 2.5 * np.array([d / c if c and d else 10, a / b if a and b else 10])
    elif len(together):
        size = 2 * together.max(axis=0)
    else:
        size = 2 * _where_nullclines_end(model)
    size = np.maximum(size, 1.1 * points.max(axis=0))
    width, height = np.where(size > 0, size, size.max() or 10)
    return width, height


def _where_nullclines_end(model: AnyModel) -> Array:
    """For each species, the largest size at which a rate changes sign while the other is rare."""
    sizes, rare = SIZES_ON_AN_AXIS, np.full_like(SIZES_ON_AN_AXIS, 1e-30)
    ends = []
    for prey, predator in [(sizes, rare), (rare, sizes)]:
        signs = np.sign(rates_on_grid(model.rhs, prey, predator))
        changes = (signs[:, 1:] * signs[:, :-1] < 0).any(axis=0)
        ends.append(sizes[1:][changes].max(initial=0))
    return np.array(ends)
