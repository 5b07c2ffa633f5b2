import pickle
import zoneinfo
from datetime import UTC, datetime, timedelta

import pytest

from haulboard.engine.model import zones


@pytest.mark.parametrize(("release", "hours"), [("1999a", -5), ("2999a", 0)])
def test_the_newer_zone_data_is_used(tmp_path, release, hours):
    """This system's Toronto keeps UTC, which shows whose data was read."""
    (tmp_path / "tzdata.zi").write_text(f"# version {release}\n")
    (tmp_path / "America").mkdir()
    (tmp_path / "America/Toronto").write_bytes((zones._PACKAGE / "UTC").read_bytes())

    def use(*folders):
        zoneinfo.reset_tzpath(*folders)
        zoneinfo.ZoneInfo.clear_cache()
        zones.zone_named.cache_clear()

    use([tmp_path])
    try:
        zone = pickle.loads(pickle.dumps(zones.zone_named("America/Toronto")))
    finally:
        use()
    assert datetime(2027, 1, 11, tzinfo=UTC).astimezone(zone).utcoffset() == timedelta(hours=hours)
