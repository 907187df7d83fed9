"""Writes sky-reference.json. Needs: pip install pyerfa astropy jplephem skyfield-data"""

import json
import math
import pathlib
import random
import warnings

import erfa
import skyfield_data
from astropy import units as u
from astropy.coordinates import AltAz, EarthLocation, get_body
from astropy.time import Time
from astropy.utils import iers

warnings.simplefilter("ignore")
iers.conf.auto_download = False
iers.conf.auto_max_age = None
iers.conf.iers_degraded_accuracy = "ignore"
random.seed(1)

SITE = {"latitude": -30.712925, "longitude": 21.443803, "height": 1096}
DE421 = str(pathlib.Path(skyfield_data.get_skyfield_data_path()) / "de421.bsp")
BODIES = "Sun Moon Mercury Venus Mars Jupiter Saturn Uranus Neptune".split()


def moment():
    """A whole second from 2025 to 2035."""
    return random.randrange(1_735_689_600, 2_051_222_400)


def star(frame, refracted):
    while True:
        unix, dut1 = moment(), round(random.uniform(-0.9, 0.9), 4)
        lon = round(random.uniform(0, 360), 6)
        lat = round(math.degrees(math.asin(random.uniform(-1, 1))), 6)
        place = math.radians(lon), math.radians(lat)
        weather = [random.randint(-5, 40), random.randint(860, 920), random.randint(0, 100)]
        celsius, hectopascals, percent = weather if refracted else (0, 0, 0)
        azimuth, zenith, *_ = erfa.atco13(
            *(erfa.g2icrs(*place) if frame == "gal" else place), 0, 0, 0, 0,
            2440587.5, unix / 86400, dut1,
            math.radians(SITE["longitude"]), math.radians(SITE["latitude"]), SITE["height"], 0, 0,
            hectopascals, celsius, percent / 100, 210_000,
        )
        if math.degrees(zenith) < 75:
            seen = [round(math.degrees(azimuth), 8), round(90 - math.degrees(zenith), 8)]
            return [f"{frame}, {lon}, {lat}", unix, dut1, *seen, *(weather if refracted else [])]


def body(name):
    where = EarthLocation(lat=SITE["latitude"] * u.deg, lon=SITE["longitude"] * u.deg, height=SITE["height"] * u.m)
    unix = [moment() for _ in range(40)]
    time = Time(unix, format="unix")
    time.delta_ut1_utc = 0
    seen = get_body(name.lower(), time, where, ephemeris=DE421).transform_to(AltAz(obstime=time, location=where))
    return [[f"{name}, special", t, 0, round(az, 8), round(el, 8)] for t, az, el in zip(unix, seen.az.deg, seen.alt.deg)]


groups = {
    "icrs": [star("radec", False) for _ in range(300)],
    "galactic": [star("gal", False) for _ in range(50)],
    "refracted": [star("radec", True) for _ in range(50)],
    **{name: body(name) for name in BODIES},
}
about = f"ERFA {erfa.version.erfa_version} atco13 for stars; astropy with JPL DE421 for bodies. Rows are target, Unix time, UT1-UTC, azimuth, elevation, then any weather."
rows = ",\n".join(f'"{name}": [\n' + ",\n".join(map(json.dumps, cases)) + "]" for name, cases in groups.items())
pathlib.Path(__file__).with_name("sky-reference.json").write_text(
    f'{{"about": {json.dumps(about)},\n"site": {json.dumps(SITE)},\n"groups": {{\n{rows}}}}}\n'
)
