"""Values and errors, between Tango's forms and JSON's."""

import math
import unicodedata
from typing import Any

import tango

SPELT_OUT = str.maketrans({"\u2033": " arcsec", "\u2212": "-", "\u2026": "...", "\u2013": "-"})


def to_json(value: Any) -> Any:
    """JSON has no NaN, so that is null."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, list | tuple):
        return [to_json(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return value


def to_tango(value: Any) -> Any:
    """Tango's strings are Latin-1."""
    if isinstance(value, list):
        return [to_tango(item) for item in value]
    if isinstance(value, str):
        text = unicodedata.normalize("NFC", value).translate(SPELT_OUT)
        return text.encode("latin-1", "replace").decode("latin-1")
    return value


def to_ascii(text: str) -> str:
    """For Status, which pytango reads as UTF-8 in one call and as Latin-1 in another."""
    spelt = unicodedata.normalize("NFKD", text.translate(SPELT_OUT).replace("\u00b0", " deg"))
    bare = "".join(each for each in spelt if not unicodedata.combining(each))
    return bare.encode("ascii", "replace").decode("ascii")


def reason_of(error: BaseException) -> str:
    """The first cause, on one line. A Python device puts its traceback elsewhere."""
    text = error.args[0].desc if isinstance(error, tango.DevFailed) else str(error)
    return " ".join(text.split()) or type(error).__name__
