"""Sites that have no value."""

import numpy as np
from numpy.typing import NDArray

from mesa_predprey.files.reading import SAY_NODATA, Reading, counted

# What GIS programs write for NODATA, often without saying so. Any huge number is one too.
_NINES = (-999, -999.9, -9999, -9999.9, -99999, -999999)
_CUSTOMARY = (*_NINES, *np.array(_NINES, np.float32).tolist(), -32767, -32768, -(2**31), 1 - 2**31)
_HUGE = 1e30


def equals_nodata(values: NDArray[np.float64], nodata: float | None) -> NDArray[np.bool_]:
    """Where the values are the declared NODATA, which a file may round in another way."""
    if nodata is None or not np.isfinite(nodata):
        return np.asarray(values == nodata)
    if abs(nodata) >= _HUGE:
        return np.asarray(abs(values / nodata - 1) < 1e-4)
    return np.asarray((values == nodata) | (values == float(np.float32(nodata))))


def filled(field: NDArray[np.float64], reading: Reading) -> NDArray[np.float64]:
    """The field, indexed [x, y], with the user's value on the sites that are NaN."""
    nodata, missing = reading.options.nodata, np.isnan(field)
    if (bad := np.isinf(field) | (missing & (nodata is None))).any():
        x, y = np.unravel_index(bad.argmax(), bad.shape)
        remedy = f", or {SAY_NODATA}" if missing[x, y] else ""
        raise reading.error(
            f"site [{x}, {y}]", f"{field[x, y]} is not finite. Put a number there{remedy}."
        )
    if reading.declared_nodata is None:
        suspect = np.isin(field, _CUSTOMARY) | (abs(field) >= _HUGE)
        if nodata is not None:
            missing |= suspect
        elif suspect.any():
            x, y = np.unravel_index(suspect.argmax(), suspect.shape)
            reading.guess(
                f"site [{x}, {y}]",
                f"{field[x, y]:g} was kept, but often means NODATA. If so, {SAY_NODATA}.",
            )
    if nodata is not None and missing.any():
        field[missing] = nodata
        reading.remark(f"NODATA is {float(nodata):g} on {counted(int(missing.sum()), 'site')}")
    return field
