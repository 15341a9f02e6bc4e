"""What happens when a guarded line of a student's code fails. `rewriting.py` adds the guards.

The line is passed over. If a missing package was the cause, whatever the line would have defined
becomes a stand-in, which fails when it is used. So the tests decide whether the line mattered, and
we learn which packages an answer really needs.
"""

import sys
from typing import Any, NoReturn


class Faults:
    """What has been passed over in the cell that is running. The rewritten code calls this."""

    anything = (Exception, SystemExit)
    this_computer = (ImportError, OSError)
    no_package = ModuleNotFoundError

    def __init__(self) -> None:
        self.forget()

    def forget(self) -> None:
        self.first: BaseException | None = None
        self.missing: set[str] = set()  # packages that were used, and not merely imported

    def pass_over(self, *, harmless: bool) -> bool:
        """Note the error that is being handled. True if it is for want of a package."""
        error = sys.exception()
        assert error
        if isinstance(error, AssertionError | ArithmeticError | NotImplementedError):
            raise error  # these stopped the cell on the student's computer too
        package = missing_package(error)
        if not (package and harmless):
            self.note(error)
        return bool(package)

    def note(self, error: BaseException) -> None:
        if self.first is None:
            self.first = error
        if package := missing_package(error):
            self.missing.add(package)

    def stand_in(self) -> "StandIn":
        return StandIn(missing_package(sys.exception()))


faults = Faults()


class StandIn:
    def __init__(self, package: str) -> None:
        self._package = package

    def __getattr__(self, name: str) -> NoReturn:
        if name.startswith("_"):  # Python and its tools look for these on any object
            raise AttributeError(name)
        self._fail()

    def _fail(self, *_: Any, **__: Any) -> NoReturn:
        faults.missing.add(self._package)
        raise ModuleNotFoundError(f"No module named '{self._package}'", name=self._package)

    __call__ = __getitem__ = __setitem__ = __iter__ = __len__ = __bool__ = __format__ = _fail
    __float__ = __index__ = __neg__ = __abs__ = __round__ = __str__ = __enter__ = __exit__ = _fail
    __eq__ = __ne__ = __lt__ = __le__ = __gt__ = __ge__ = __pow__ = __rpow__ = _fail
    __add__ = __radd__ = __sub__ = __rsub__ = __mul__ = __rmul__ = __matmul__ = __rmatmul__ = _fail
    __truediv__ = __rtruediv__ = __mro_entries__ = _fail
    __hash__ = object.__hash__


def missing_package(error: BaseException | None) -> str:
    name = error.name if isinstance(error, ModuleNotFoundError) else None
    return name if name and name.isidentifier() else ""
