"""Arithmetic in a question file. A file is data, so its formulas are walked and never run."""

import ast
import math
import operator
import re
from collections.abc import Callable, Mapping

import numpy as np

OPERATORS: dict[type, Callable[..., float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: math.pow,
    ast.USub: operator.neg,
}
FUNCTIONS: dict[str, Callable[..., float]] = {
    "sqrt": math.sqrt,
    "exp": math.exp,
    "ln": math.log,
    "log10": math.log10,
    "abs": abs,
    "min": min,
    "max": max,
    "round": lambda value, places=0: round(value, int(places)),
}


def work_out(formula: str | float, numbers: Mapping[str, float]) -> float:
    """The value of a formula such as "a * (1 - x / K)". A plain number is its own value."""
    try:
        value = _value(
            ast.parse(str(formula).strip(), mode="eval").body, {"pi": math.pi, **numbers}
        )
    except (
        SyntaxError,
        ValueError,
        TypeError,
        ArithmeticError,
        RecursionError,
        MemoryError,
    ) as why:
        raise ValueError(f"cannot work out '{formula}': {why}.") from None
    if not math.isfinite(value):
        raise ValueError(f"'{formula}' is not a finite number.")
    return value


def fill_in(text: str, numbers: Mapping[str, float]) -> str:
    """Put the value of each <<formula>> in its place, to six figures."""

    def written(blank: re.Match[str]) -> str:
        value = work_out(blank[1], numbers)
        return np.format_float_positional(value, precision=6, fractional=False, trim="-")

    return re.sub(r"<<([^<>]+)>>", written, text)


def _value(node: ast.expr, numbers: Mapping[str, float]) -> float:
    match node:
        case ast.Constant(value=int() | float() as number):
            return float(number)
        case ast.Name(id=name) if name in numbers:
            return numbers[name]
        case ast.UnaryOp(op=sign, operand=operand) if type(sign) in OPERATORS:
            return OPERATORS[type(sign)](_value(operand, numbers))
        case ast.BinOp(left=left, op=sign, right=right) if type(sign) in OPERATORS:
            return OPERATORS[type(sign)](_value(left, numbers), _value(right, numbers))
        case ast.Call(func=ast.Name(id=name), args=arguments, keywords=[]) if name in FUNCTIONS:
            return FUNCTIONS[name](*(_value(argument, numbers) for argument in arguments))
    allowed = ", ".join([*numbers, "+ - * / **", *FUNCTIONS])
    raise ValueError(f"{ast.unparse(node)} is none of {allowed}")
