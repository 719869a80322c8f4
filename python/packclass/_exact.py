"""Numbers and options between Python and JSON, with no rounding."""

import json
import numbers
from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any

from ._core import Error

Number = int | Fraction
Options = Mapping[str, bool | int | str]


def _plain(value: Any) -> Any:
    """What JSON has no form for. A float, NumPy's too, stands for the decimal that it prints as."""
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, numbers.Real | Decimal):
        return str(value)
    if isinstance(value, Mapping):
        return dict(value)
    if getattr(value, "ndim", None) == 0:
        return bool(value) if value.dtype.kind == "b" else _scalar(value[()], value)
    if hasattr(value, "__iter__") and not isinstance(value, bytes | set | frozenset):
        return list(value)
    raise Error(f"expected a number, a text or a list, not {type(value).__name__}")


def _scalar(content: Any, array: Any) -> Any:
    return str(content) if type(content) is type(array) else content


dumps = json.JSONEncoder(default=_plain, separators=(",", ":")).encode
loads = json.JSONDecoder(parse_float=Fraction).decode


def number(value: int | Fraction | str) -> Number:
    if isinstance(value, int):
        return value
    exact = Fraction(value)
    return exact.numerator if exact.denominator == 1 else exact


def optional_number(value: int | Fraction | str | None) -> Number | None:
    return None if value is None else number(value)


def settings(options: Mapping[str, object] | None) -> list[tuple[str, str]]:
    """As `--set` takes them."""
    return [
        (name, str(value).lower() if isinstance(value, bool) else str(value)) for name, value in (options or {}).items()
    ]
