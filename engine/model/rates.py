"""What hauliers are paid by contract."""

from dataclasses import dataclass
from datetime import date


@dataclass(frozen=True, kw_only=True)
class Band:
    """A price for hauls up to some length."""

    up_to_km: float
    per_tonne: float


@dataclass(frozen=True, kw_only=True)
class Rate:
    """It applies to the loads that match all that it names. Both of its dates are included."""

    haulier: str | None = None
    landing: str | None = None
    mill: str | None = None
    product: str | None = None
    # The file's key is `from`.
    since: date | None = None
    until: date | None = None
    per_load: float = 0
    per_tonne: float = 0
    per_tonne_km: float = 0
    per_tonne_hour: float = 0
    bands: tuple[Band, ...] = ()
    min_tonnes: float = 0
    max_tonnes: float | None = None
    fuel_percent: float = 0
    waiting_per_hour: float = 0
    free_minutes: float = 0
