"""Writes satellite-reference.json with Skyfield. The three orbits are made up."""

import json
import random
from datetime import UTC, datetime
from pathlib import Path

from skyfield.api import EarthSatellite, load, wgs84


def checked(line):
    total = sum(1 if mark == "-" else int(mark) if mark.isdigit() else 0 for mark in line)
    return line + str(total % 10)


ORBITS = {
    "low": (90001, "20000-3", " 51.6000 120.0000 0005000  40.0000 320.0000 15.50000000"),
    "medium": (90002, "00000-0", " 55.0000 200.0000 0100000  90.0000 270.0000  2.00560000"),
    "stationary": (90003, "00000-0", "  0.0500  90.0000 0002000  10.0000  20.0000  1.00270000"),
}
scale, site = load.timescale(), wgs84.latlon(-30.712925, 21.443803, 1096)
epoch = datetime(2027, 1, 1, tzinfo=UTC).timestamp()
random.seed(1)
reference = {}
for name, (number, drag, orbit) in ORBITS.items():
    lines = [
        checked(f"1 {number}U 26001A   27001.00000000  .00000000  00000-0  {drag} 0  999"),
        checked(f"2 {number} {orbit}    1"),
    ]
    satellite, rows = EarthSatellite(*lines, ts=scale), []
    while len(rows) < 30:
        unix = epoch + random.randrange(2 * 86400)
        time = scale.from_datetime(datetime.fromtimestamp(unix, UTC))
        elevation, azimuth, _ = (satellite - site).at(time).altaz()
        if elevation.degrees > 15:
            rows.append([unix, float(time.dut1), azimuth.degrees, elevation.degrees])
    reference[name] = {"target": f"{name}, tle, {lines[0]}, {lines[1]}", "rows": rows}
Path(__file__).with_name("satellite-reference.json").write_text(json.dumps(reference))
