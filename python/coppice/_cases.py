"""Turns Python's values into the documents that the case reader takes."""

from __future__ import annotations

import numbers
import os
from collections.abc import Mapping, Sequence
from typing import Any, Union

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._errors import CaseError

Path = Union[str, "os.PathLike[str]"]
Table = tuple[NDArray[np.float64], NDArray[np.float64]]
# A null, the text of a scalar, a list, a map, or the two columns of a table.
Plain = Union[None, bytes, list["Plain"], dict[bytes, "Plain"], Table]

# As in a file. It also stops at a dict that holds itself.
MAX_NESTING = 16


def make_case(case: Mapping[str, Any] | Path, changes: Mapping[str, Any]) -> _native.Case:
    """The case of solve(), with the values of some dotted keys replaced."""
    if isinstance(case, Mapping):
        result = _native.Case.from_plain(plain(case, ()))
    elif isinstance(case, str) and "\n" in case:
        result = _native.Case.from_text(encode(case))
    elif isinstance(case, (str, os.PathLike)):
        result = _native.Case.from_file(os.fsencode(case))
    else:
        raise TypeError(f"a case is a dict, the path of a file or its text, not {type(case).__name__}")
    if not isinstance(changes, Mapping):
        raise TypeError(f"set is a dict such as {{'time.end': 2}}, not {type(changes).__name__}")
    for key, value in entries(changes, ()).items():
        result = result.with_value(key, value)
    return result


def plain(value: Any, keys: tuple[str, ...]) -> Plain:
    """The value that stands below these keys. Numbers become text that reads back exactly."""
    if len(keys) > MAX_NESTING:
        raise refusal(keys[:2], f"is nested deeper than the limit of {MAX_NESTING}.")
    if value is None:
        return None
    if isinstance(value, (str, bytes, os.PathLike)):
        return encode(value)
    if isinstance(value, Mapping):
        return entries(value, keys)
    if names_a_table(keys):
        return table(value, keys)
    if isinstance(value, (bool, np.bool_)):
        return b"true" if value else b"false"
    if isinstance(value, numbers.Integral):
        return encode(str(int(value)))
    if isinstance(value, numbers.Real):
        return encode(repr(float(value)))
    if isinstance(value, Sequence):
        return [plain(entry, keys + ("",)) for entry in value]
    if hasattr(value, "__array__") and np.asarray(value).dtype.kind in "biufUS":
        return plain(np.asanyarray(value).tolist(), keys)
    if callable(value):
        raise refusal(keys, "is a Python function or a solution, which the solver cannot call. Write a formula such as "
                      "'sin(pi * x)', or put its values into problem.tables. To go on from a run, give its output "
                      "folder as problem.initial.from.")
    raise refusal(keys, f"has the type {type(value).__name__}. Give a real number, a string, a list or a dict.")


def entries(mapping: Mapping[Any, Any], keys: tuple[str, ...]) -> dict[bytes, Plain]:
    if [key.strip().lower() for key in keys] == ["problem", "boundary"]:  # a mesh's groups have numbers
        mapping = {str(key) if isinstance(key, (int, np.integer)) else key: value for key, value in mapping.items()}
    for key in mapping:
        if not isinstance(key, str):
            raise refusal(keys, f"has the key {key!r}, but keys must be strings.")
    return {encode(key): plain(value, keys + tuple(key.split("."))) for key, value in mapping.items()}


def names_a_table(keys: tuple[str, ...]) -> bool:
    return [key.strip().lower() for key in keys[-3:-1]] == ["problem", "tables"]


def table(value: Any, keys: tuple[str, ...]) -> Table:
    """A tuple of two, or a list of two arrays, holds the columns. All else holds the rows."""
    mend = "Give a pair of arrays (x, y), an array with two columns, or the path of a CSV file."
    is_pair = isinstance(value, (tuple, list)) and len(value) == 2 and (
        isinstance(value, tuple) or all(hasattr(column, "__array__") for column in value))
    if is_pair and all(isinstance(entry, tuple) and len(entry) == 2 for entry in value):
        raise refusal(keys, "may be two rows or two columns. Write [(x1, y1), (x2, y2)] or ([x1, x2], [y1, y2]).")
    try:
        columns = [real_array(column) for column in value] if is_pair else list(real_array(value).T)
    except (TypeError, ValueError):
        raise refusal(keys, f"is not a table of real numbers. {mend}") from None
    if len(columns) != 2 or any(column.ndim != 1 for column in columns):
        raise refusal(keys, f"does not have two columns. {mend}")
    return plain_memory(columns[0]), plain_memory(columns[1])


def real_array(value: Any) -> NDArray[np.float64]:
    """Masked entries become NaN. NumPy itself would drop a mask, or an imaginary part."""
    if np.iscomplexobj(value):
        raise TypeError("the numbers must be real")
    array = np.asarray(value, dtype=np.float64)
    return np.where(value.mask, np.nan, array) if isinstance(value, np.ma.MaskedArray) else array


def plain_memory(array: NDArray[np.float64]) -> NDArray[np.float64]:
    """The numbers in one row, contiguous and aligned, as the solver reads them. A field of a record is neither."""
    return np.require(array.ravel(), requirements=["C", "A"])


def encode(text: str | bytes | os.PathLike[str]) -> bytes:
    return text.encode("utf-8", "surrogateescape") if isinstance(text, str) else os.fsencode(text)


def refusal(keys: tuple[str, ...], complaint: str) -> CaseError:
    key = ".".join(filter(None, keys))
    return CaseError(f"case: {key}: {complaint}" if key else f"case: {complaint}")
