"""What every model shares. A new model needs only its own `rhs`."""

import dataclasses
import inspect
import warnings
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike

from lvlib.numerics.equilibria import Equilibria, classify, describe_line
from lvlib.numerics.equilibrium_search import Found, search_equilibria
from lvlib.numerics.inputs import Array, Pair, amount, number, unknown_name
from lvlib.numerics.nullclines import trace_nullclines
from lvlib.numerics.rates import numerical_jacobian, uses_time

SPECIES = ("prey", "predators")
SYMBOLS = {
    "prey_birth": "a",
    "predation": "b",
    "predator_growth": "c",
    "predator_death": "d",
    "capacity": "K",
    "quota": "h",
    "handling_time": "τ",
}


class AnyModel(ABC):
    """Two populations, x and y, and all that follows from their rates of change."""

    species: tuple[str, str] = SPECIES
    allows_negative: ClassVar[bool] = False  # whether a parameter may be below zero
    # The right-hand sides of dx/dt and dy/dt in LaTeX, for display.
    equations: ClassVar[tuple[str, str] | None] = None

    @property
    @abstractmethod
    def parameters(self) -> dict[str, float]:
        """Every parameter, by name."""

    @abstractmethod
    def with_parameters(self, /, **changes: float) -> Self:
        """A copy of this model, with new values for some of its parameters."""

    def rhs(self, t: float, z: Any) -> Any:
        """dx/dt and dy/dt when the populations are z = (x, y)."""
        raise TypeError(
            f"{type(self).__name__} needs a method rhs(self, t, z) that returns dx/dt and dy/dt."
        )

    @property
    def depends_on_time(self) -> bool:
        """Whether `rhs` uses `t`."""
        return uses_time(self.rhs)

    def at_time(self, t: float) -> "AnyModel":
        """This model with its clock stopped at `t`, so that it no longer changes with time."""
        t = number("t", t)
        return Snapshot(self, t) if self.depends_on_time else self

    def jacobian(self, z: ArrayLike) -> Array:
        """How dx/dt (first row) and dy/dt (second) change with x (first column) and y (second)."""
        return numerical_jacobian(self.rhs, np.asarray(z, dtype=float))

    def equilibria(self) -> Equilibria:
        """The isolated states where nothing changes. Any with both species alive come last."""
        formulas = self._fixed_points()
        found = search_equilibria(self.rhs) if formulas is None else Found(formulas)
        points = {(x, y) for x, y in found.points if x >= 0 and y >= 0}
        ordered = sorted(points, key=lambda point: (min(point) > 0, point))
        notes = self._warn_of_time("equilibria")
        notes += [describe_line(line, self.species) for line in found.lines]
        notes += found.notes
        classified = [classify(point, self.jacobian(point)) for point in ordered]
        return Equilibria(classified, found.lines, notes)

    def nullclines(self, *, prey_max: float, predator_max: float) -> tuple[list[Array], ...]:
        """The curves where dx/dt = 0, and those where dy/dt = 0. Each has rows of (x, y)."""
        width = amount("prey_max", prey_max, positive=True)
        height = amount("predator_max", predator_max, positive=True)
        self._warn_of_time("nullclines")
        return trace_nullclines(self.rhs, width, height)

    def _fixed_points(self) -> list[Pair] | None:
        """The equilibria by formula, or None if they must be searched for."""
        return None

    def _warn_of_time(self, things: str) -> list[str]:
        """Warn if `things` hold for one moment only, and return the warning as a note."""
        if not self.depends_on_time:
            return []
        note = (
            f"This model changes with time, so these {things} hold at t = 0 only. "
            "To choose the moment, use model.at_time(t) in place of model."
        )
        warnings.warn(note, stacklevel=3)
        return [note]

    def _require_known(self, names: Iterable[str]) -> None:
        known = self.parameters
        for name in names:
            if name not in known:
                raise TypeError(unknown_name("parameter", name, known))


@dataclass(frozen=True, kw_only=True)
class Model(AnyModel):
    """Prey x and predators y. Rates that you leave out take the course's default values."""

    prey_birth: float = 1.0
    predation: float = 0.1
    predator_growth: float = 0.075
    predator_death: float = 1.5

    def __init_subclass__(cls) -> None:
        # A model that changes rhs must not keep the formulas of the model that it was built on.
        if "rhs" in vars(cls):
            if list(inspect.signature(cls.rhs).parameters)[1:] == ["z", "t"]:
                raise TypeError(
                    "The time comes first: write def rhs(self, t, z), not (self, z, t)."
                )
            for name in {"jacobian", "_fixed_points", "equations"} - set(vars(cls)):
                setattr(cls, name, getattr(AnyModel, name))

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
        return {field.name: getattr(self, field.name) for field in dataclasses.fields(self)}

    def with_parameters(self, /, **changes: float) -> Self:
        self._require_known(changes)
        return dataclasses.replace(self, **changes)

    def _repr_latex_(self) -> str | None:
        if not (equations := self.equations):
            return None
        values = r",\; ".join(
            f"{SYMBOLS.get(name, name.replace('_', r'~'))} = {value:.6g}".replace("τ", r"\tau")
            for name, value in self.parameters.items()
        )
        return (
            rf"$$\frac{{dx}}{{dt}} = {equations[0]}, \qquad \frac{{dy}}{{dt}} = {equations[1]}$$"
            f"\n$${values}$$"
        )


class Snapshot(AnyModel):
    """What `at_time` returns: a model whose clock has stopped."""

    def __init__(self, model: AnyModel, t: float) -> None:
        self.model, self.t, self.species = model, t, model.species

    @property
    def parameters(self) -> dict[str, float]:
        return self.model.parameters

    def with_parameters(self, /, **changes: float) -> Self:
        return type(self)(self.model.with_parameters(**changes), self.t)

    def rhs(self, t: float, z: Any) -> Any:
        return self.model.rhs(self.t, z)

    def __repr__(self) -> str:
        return f"{self.model!r}.at_time({self.t:g})"


def require_model(model: object, function: Callable[..., object]) -> None:
    """Refuse anything that is not a model, such as the class without its brackets."""
    if inspect.isfunction(model):
        raise TypeError(
            f"{function.__name__} needs a model, and {model.__name__} is a function. Make one "
            f"with lv.model_from({model.__name__}, ...), giving a value for each parameter."
        )
    if not isinstance(model, AnyModel):
        raise TypeError(
            f"{function.__name__} needs a model, such as lv.LotkaVolterra(), not {model!r}."
        )
