"""Submits an observation over HTTP and follows it. It needs only the standard library."""

import json
import os
import sys
import urllib.request
import uuid

API = os.environ.get("DISHFLOW_API", "http://127.0.0.1:8234")
TOKEN = os.environ.get("DISHFLOW_TOKEN")

PLAN = {
    "name": "from-python",
    "dishes": "all",
    "band": "2",
    "scans": [{"target": "Sigma Oct, radec, 21:08:46.9, -88:57:23", "duration": "5s"}],
}


def request(path, body=None, headers=()):
    headers = dict(headers, **({"Authorization": f"Bearer {TOKEN}"} if TOKEN else {}))
    return urllib.request.urlopen(urllib.request.Request(API + path, body and json.dumps(body).encode(), headers))


# Sent again with the same key, it is still one observation.
accepted = request("/observations", PLAN, {"Content-Type": "application/json", "Idempotency-Key": str(uuid.uuid4())})
location = accepted.headers["Location"]

for line in request(f"{location}/events"):
    if line.startswith(b"data: "):
        print(*(f"{dish['dish']} {dish['status']}" for dish in json.loads(line[6:]).get("dishes", [])))

report = json.load(request(location))
for dish in report["dishes"]:
    print(dish["dish"], dish["status"], f"{dish['onSourceSeconds']} s on source", dish["reason"] or "")
sys.exit(report["status"] not in ("COMPLETED", "DEGRADED"))
