"""Reads times and frequencies as a scenario writes them, exactly."""

import re
import unicodedata
from fractions import Fraction
from functools import lru_cache

_PICOSECONDS = {"ps": 1, "ns": 10**3, "us": 10**6, "ms": 10**9, "s": 10**12, "min": 60 * 10**12,
                "h": 3600 * 10**12, "sec": 10**12, "msec": 10**9, "usec": 10**6, "nsec": 10**3}
_MILLIHERTZ = {"Hz": 10**3, "kHz": 10**6, "MHz": 10**9, "GHz": 10**12}
_LONGEST_TIME = 30 * 24 * _PICOSECONDS["h"]
_QUANTITY = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d{1,3})?)\s*([a-z]*)")


def _parse(text: str, units: dict[str, int]) -> Fraction:
    plain = unicodedata.normalize("NFKC", text).replace("\N{GREEK SMALL LETTER MU}", "u")
    match = _QUANTITY.fullmatch(plain.strip().lower())
    if match:
        number = Fraction(match[1])
        for symbol, scale in units.items():
            if symbol.lower() == match[2]:
                return number * scale
        if number == 0 and not match[2]:
            return number
    raise ValueError(f"{text!r} is not a number with one of the units {', '.join(units)}")


@lru_cache(maxsize=1024, typed=True)
def picoseconds(time: str | int) -> int:
    if not isinstance(time, (str, int)):
        raise TypeError(f"a time is text with a unit, such as '12.5us', or whole picoseconds, not {time!r}")
    value = _parse(time, _PICOSECONDS) if isinstance(time, str) else Fraction(time)
    if not 0 <= value <= _LONGEST_TIME:
        raise ValueError(f"{time!r} is not between 0 and 30 days")
    return round(value)


@lru_cache(maxsize=1024)
def millihertz(frequency: str | float) -> int:
    value = _parse(frequency, _MILLIHERTZ) if isinstance(frequency, str) else Fraction(frequency) * 1000
    if not _MILLIHERTZ["Hz"] <= value <= _MILLIHERTZ["GHz"]:
        raise ValueError(f"{frequency!r} is not between 1 Hz and 1 GHz")
    return round(value)
