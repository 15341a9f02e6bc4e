"""The public interface as plain data, so that a release's can be stored and compared."""

import dataclasses
import inspect


def arguments(function):
    """For each argument: its name, how it may be passed, and its default."""
    return [
        [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)]
        for p in inspect.signature(function).parameters.values()
    ]


def members(kind):
    names = {name for name in dir(kind) if not name.startswith("_")}
    if dataclasses.is_dataclass(kind):
        names |= {field.name for field in dataclasses.fields(kind) if field.name[0] != "_"}
    found = {name: getattr(kind, name, None) for name in sorted(names)}
    return {name: arguments(m) if inspect.isfunction(m) else None for name, m in found.items()}


def breaks(old, new):
    """Why a call written for the old arguments could fail with the new ones."""
    by_position = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD", "VAR_POSITIONAL")
    now = {name: (place, kind, default) for place, (name, kind, default) in enumerate(new)}
    faults = []
    for place, (name, kind, default) in enumerate(old):
        if name not in now:
            faults.append(f"{name} has gone")
        elif kind in by_position and now[name][:2] != (place, kind):
            faults.append(f"{name} has moved")
        elif default is not None and now[name][2] is None:
            faults.append(f"{name} has lost its default")
    known = {name for name, _, _ in old}
    for name, kind, default in new:
        if name not in known and default is None and not kind.startswith("VAR"):
            faults.append(f"{name} is new, and required")
    return faults
