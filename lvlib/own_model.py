"""A model made from a plain function."""

import inspect
import re
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np

from lvlib.model_base import SPECIES, AnyModel, Model
from lvlib.numerics.inputs import Array, is_number, number
from lvlib.numerics.rates import two_rates
from lvlib.numerics.try_out import ORDER, SWAPPED, Function, try_out


def model_from(rhs: Function, /, *unnamed: object, **parameters: Any) -> "OwnModel":
    """A model from your function `rhs(t, z, ...)`, with a value for each of its parameters.

        def rhs(t, z, r, K):
            hares, lynx = z
            return [r * hares * (1 - hares / K) - 0.1 * hares * lynx, 0.02 * hares * lynx - lynx]

        model = lv.model_from(rhs, r=1.0, K=100)

    The species take their names from the line that unpacks z, or from `species=("S", "I")`.
    """
    if not callable(rhs) or inspect.isclass(rhs):
        raise TypeError(
            f"model_from needs your function, not {rhs!r}. "
            "Give its name with no brackets, as in lv.model_from(rhs, r=1.0)."
        )
    if unnamed:
        raise TypeError("Give each value with its name, as in lv.model_from(rhs, r=1.0, K=100).")
    signature = inspect.signature(rhs)
    # A number is the value of a parameter that happens to be called `species`.
    names = None if is_number(parameters.get("species")) else parameters.pop("species", None)
    values = _values(signature, parameters)
    model = OwnModel(_function=rhs, _values=values, _species=_species(rhs, signature, names))
    try_out(rhs, model.parameters)
    return model


@dataclass(frozen=True, init=False, repr=False)
class OwnModel(AnyModel):
    """What `model_from` returns. The underscores leave other names free for your parameters."""

    _function: Function
    _values: dict[str, float] = field(hash=False)
    _species: tuple[str, str]

    allows_negative = True

    def __init__(
        self,
        /,
        _function: Function,
        _values: dict[str, float],
        _species: tuple[str, str],
        **changes: float,  # as `dataclasses.replace` passes them
    ) -> None:
        # A frozen model refuses `self.name = ...`.
        vars(self).update(_function=_function, _values=_values, _species=_species, species=_species)
        self._require_known(changes)
        checked = {name: number(name, value) for name, value in (_values | changes).items()}
        vars(self).update(_values=checked)

    @property
    def parameters(self) -> dict[str, float]:
        return dict(self._values)

    def with_parameters(self, /, **changes: float) -> Self:
        return type(self)(self._function, self._values, self._species, **changes)

    def rhs(self, t: float, z: Any) -> Array:
        # The function gets a copy of z, which it is free to change.
        return two_rates(self._function(t, np.array(z, dtype=float), **self._values))

    def __getattr__(self, name: str) -> float:
        """`model.K` is short for `model.parameters["K"]`."""
        values: dict[str, float] = vars(self).get("_values", {})
        if name not in values:
            raise AttributeError(f"This model has no {name}. Its parameters are {list(values)}.")
        return values[name]

    def __repr__(self) -> str:
        settings = "".join(f", {name}={value:.6g}" for name, value in self._values.items())
        return f"model_from({getattr(self._function, '__name__', 'rhs')}{settings})"


Model.register(OwnModel)  # isinstance(model, lv.Model) holds, without the four rates of a Model


def _values(signature: inspect.Signature, given: dict[str, Any]) -> dict[str, Any]:
    """The parameters in the function's own order: those given, and defaults that are numbers."""
    arguments = signature.parameters.values()
    named = [each for each in arguments if each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD)]
    first_two = [each.name for each in named[:2]]
    if len(named) < 2 or first_two == ["x", "y"] or any(name in given for name in first_two):
        raise TypeError(f"Your function takes {signature}, which does not begin (t, z). {ORDER}")
    if named[1].name == "t":
        raise TypeError(SWAPPED)
    values = {each.name: given.get(each.name, each.default) for each in named[2:]}

    takes_any_name = any(each.kind == each.VAR_KEYWORD for each in arguments)
    if not takes_any_name and (unknown := [name for name in given if name not in values]):
        raise TypeError(
            f"Your function takes {signature}, so it has no parameter called {unknown[0]}. "
            f"Check the spelling, or add {unknown[0]} to its def line."
        )
    if missing := [name for name, value in values.items() if value is signature.empty]:
        example = ", ".join(f"{name}=..." for name in missing)
        raise TypeError(
            f"A value is missing for {' and '.join(missing)}: add {example} to model_from. "
            + (ORDER if named[2].name in missing and named[1].name != "z" else "")
        )
    numbers = {name: value for name, value in values.items() if is_number(value)}
    return numbers | given


def _species(rhs: Function, signature: inspect.Signature, names: Any) -> tuple[str, str]:
    """The names that were given, or else those in a line such as `hares, lynx = z`."""
    if names is not None:
        is_pair = isinstance(names, list | tuple) and len(names) == 2
        if not is_pair or not all(isinstance(name, str) for name in names):
            raise TypeError(f'species must be two names, such as ("hares", "lynx"), not {names!r}.')
        return names[0], names[1]
    try:
        source = inspect.getsource(rhs)
    except (OSError, TypeError):
        return SPECIES
    pair = list(signature.parameters)[1]
    line = re.search(rf"^\s*(\w+), *(\w+) *= *{pair} *(#.*)?$", source, re.MULTILINE)
    if line is None or "_" in line.groups():
        return SPECIES
    if line.group(1, 2) in [("x", "y"), ("prey", "predator")]:
        return SPECIES
    return line[1].replace("_", " "), line[2].replace("_", " ")
