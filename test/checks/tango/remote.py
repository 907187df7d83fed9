"""A Tango client for the checks. It evaluates each line that it reads, and answers in JSON."""

import json
import sys
import time

import tango

proxies, events = {}, []


def dish(name="SKA001", family="dish-manager", database=None):
    key = f"mid-dish/{family}/{name}"
    key = f"tango://{database}/{key}" if database else key
    if key not in proxies:
        proxies[key] = tango.DeviceProxy(key)
    return proxies[key]


def plain(value):
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return value.name if hasattr(value, "name") else getattr(value, "tolist", lambda: value)()


def subscribe(proxy, attribute, kind="CHANGE_EVENT"):
    def keep(event):
        if not event.err:
            value = plain(event.attr_value.value)
            events.append(
                {
                    "at": time.time() * 1000,
                    "device": proxy.name(),
                    "attribute": attribute,
                    "kind": kind,
                    "value": value,
                }
            )

    proxy.subscribe_event(attribute, getattr(tango.EventType, kind), keep)


for line in sys.stdin:
    began = time.time()
    try:
        answer = {"value": plain(eval(json.loads(line)))}
    except Exception as error:
        answer = {
            "error": error.args[0].desc if isinstance(error, tango.DevFailed) else repr(error)
        }
    print(json.dumps({**answer, "seconds": time.time() - began}), flush=True)
