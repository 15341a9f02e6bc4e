"""What every model shares. A new model needs only its own `rhs`."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from lvlib.numerics import equilibria
from lvlib.numerics.equilibria import Equilibrium
from lvlib.numerics.inputs import Array, Pair, amount

SYMBOLS = {
    "prey_birth": "a",
    "predation": "b",
    "predator_growth": "c",
    "predator_death": "d",
    "capacity": "K",
    "quota": "h",
    "handling_time": "τ",
}


@dataclass(frozen=True, kw_only=True)
class Model:
    """Prey x and predators y. Rates that you leave out take the course's default values."""

    prey_birth: float = 1.0
    predation: float = 0.1
    predator_growth: float = 0.075
    predator_death: float = 1.5

    # The right-hand sides of dx/dt and dy/dt in LaTeX, for display.
    equations: ClassVar[tuple[str, str] | None] = None

    def __post_init__(self) -> None:
        model_class = type(self)
        if inspect.get_annotations(model_class) and "__dataclass_fields__" not in vars(model_class):
            raise TypeError(
                f"Put @dataclass(frozen=True, kw_only=True) above class {model_class.__name__}."
            )
        for name, value in self.parameters.items():
            # The equations divide by the capacity. A frozen model needs __setattr__ to be set.
            object.__setattr__(self, name, amount(name, value, positive=name == "capacity"))

    @property
    def rates(self) -> tuple[float, float, float, float]:
        """The four rates, in the order a, b, c, d."""
        return self.prey_birth, self.predation, self.predator_growth, self.predator_death

    @property
    def parameters(self) -> dict[str, float]:
        """Every parameter, by name."""
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def rhs(self, t: float, z: Any) -> Any:
        """dx/dt and dy/dt when the populations are z = (x, y)."""
        raise TypeError(
            f"{type(self).__name__} needs a method rhs(self, t, z) that returns dx/dt and dy/dt."
        )

    def jacobian(self, z: ArrayLike) -> Array:
        """How dx/dt (first row) and dy/dt (second) change with x (first column) and y (second)."""
        return equilibria.numerical_jacobian(self.rhs, np.asarray(z, dtype=float))

    def equilibria(self) -> list[Equilibrium]:
        """The isolated states where nothing changes. Any with both species alive come last."""
        points = {(x, y) for x, y in self._fixed_points() if x >= 0 and y >= 0}
        ordered = sorted(points, key=lambda point: (min(point) > 0, point))
        return [equilibria.classify(point, self.jacobian(point)) for point in ordered]

    def nullclines(self, *, prey_max: float, predator_max: float) -> tuple[list[Array], ...]:
        """The curves where dx/dt = 0, and those where dy/dt = 0. Each has rows of (x, y)."""
        return equilibria.nullclines(
            self.rhs,
            amount("prey_max", prey_max, positive=True),
            amount("predator_max", predator_max, positive=True),
        )

    def _fixed_points(self) -> list[Pair]:
        """Found by searching, unless a model replaces this with its formulas."""
        a, b, c, d = self.rates
        return equilibria.search_fixed_points(
            self.rhs, (d / c if c and d else 1, a / b if a and b else 1)
        )

    def _repr_latex_(self) -> str | None:
        # A model that changes rhs must not show the equations that it inherited.
        if not (equations := vars(type(self)).get("equations")):
            return None
        values = r",\; ".join(
            f"{SYMBOLS.get(name, name.replace('_', r'~'))} = {value:.6g}".replace("τ", r"\tau")
            for name, value in self.parameters.items()
        )
        return (
            rf"$$\frac{{dx}}{{dt}} = {equations[0]}, \qquad \frac{{dy}}{{dt}} = {equations[1]}$$"
            f"\n$${values}$$"
        )


def require_model(model: object, function: Callable[..., object]) -> None:
    """Refuse anything that is not a model, such as the class without its brackets."""
    if not isinstance(model, Model):
        raise TypeError(
            f"{function.__name__} needs a model, such as lv.LotkaVolterra(), not {model!r}."
        )
