"""A feed, a digitiser and a down-converter on pytango alone: `receivers.py KIND RELEASE PORT`.

They share nothing with the gateway's tables. Each prints what it is sent, as a line of JSON.
"""

import json
import sys
import threading

import tango
from tango.server import Device, attribute, command, run

KIND, RELEASE, PORT = sys.argv[1:]
OLD = RELEASE == "old"
BANDS = ["B1", "B2", "B3", "B4", "B5a", "B5b"]
HEALTH = ["OK", "DEGRADED", "FAILED", "UNKNOWN"]
state = {}


def record(name, argument=None):
    print(json.dumps({"call": name, "argument": argument}), flush=True)


def later(seconds, **changes):
    threading.Timer(seconds, state.update, [changes]).start()


def kept(name, value, labels=None, writable=False, **shape):
    state[name] = value

    def read(_self):
        return labels.index(state[name]) if labels else state[name]

    def write(_self, value):
        value = labels[value] if labels else getattr(value, "tolist", lambda: value)()
        if name.startswith("attenuation") and value > 60:
            raise ValueError("no more than 60 dB")
        record(name, value)
        state[name] = value

    if labels:
        shape = {"dtype": tango.DevEnum, "enum_labels": labels}
    if writable:
        shape.update(fset=write, access=tango.READ_WRITE)
    return {name: attribute(name=name, fget=read, **{"dtype": type(value), **shape})}


def does(name, act, **types):
    def call(_self, *arguments):
        record(name, *arguments)
        return act(*arguments)

    call.__name__ = name
    return {name: command(call, **types)}


def capabilities(value, labels):
    return [kept(f"{band.lower()}CapabilityState", value, labels) for band in BANDS]


def feed():
    modes = ["UNKNOWN", "STARTUP", "STANDBY_LP", "OPERATE", "MAINTENANCE", "ERROR"]
    health = HEALTH if OLD else ["UNKNOWN", "NORMAL", "DEGRADED", "FAILED"]
    return [
        kept("operatingMode", "STANDBY_LP", modes),
        kept("powerState", "LOW_POWER", ["UNKNOWN", "LOW_POWER", "FULL_POWER"]),
        kept("healthState", "OK" if OLD else "NORMAL", health),
        kept("bandInFocus", "UNKNOWN", ["UNKNOWN", *BANDS], writable=True),
        *capabilities(
            "OPERATE_FULL", ["UNAVAILABLE", "STANDBY", "OPERATE_DEGRADED", "OPERATE_FULL"]
        ),
        *([] if OLD else [kept("b2LnaHPowerState", True, writable=True)]),
        does("SetOperateMode", lambda: later(0.3, operatingMode="OPERATE")),
        does("SetStandbyLPMode", lambda: later(0.3, operatingMode="STANDBY_LP")),
    ]


def digitiser():
    working = "DATA_CAPTURE" if OLD else "OPERATE"
    # The older numbering is its console's, with DATA_CAPTURE at 4.
    modes = [
        "UNKNOWN",
        "STARTUP",
        "STANDBY",
        *(["MAINTENANCE"] if OLD else []),
        working,
        "CONFIGURE",
    ]

    def configure(band):
        later(1.2, operatingMode="CONFIGURE", configuredBand=band)
        later(2.6, operatingMode=working)
        threading.Timer(2.59, record, ["configured", band]).start()

    def from_document(text):
        dish = json.loads(text)["dish"]
        assert all(
            "dishes" in each and "sync_pps" in each for each in dish["spfrx_processing_parameters"]
        )
        configure("B" + dish["receiver_band"])

    def set_k(value):
        if value == 13:
            tango.Except.throw_exception("Unlucky", "k = 13 does not lock", "SetKValue")
        state["kValue"] = value

    newer = (
        []
        if OLD
        else [
            does("ConfigureBand", from_document, dtype_in=str),
            kept(
                "periodicNoiseDiodePars",
                [0, 0, 0],
                writable=True,
                dtype=(tango.DevULong,),
                max_dim_x=3,
            ),
            kept("noiseDiodeMode", "OFF", ["OFF", "PERIODIC", "PSEUDO_RANDOM"], writable=True),
        ]
    )
    return [
        kept("operatingMode", "STANDBY", modes),
        kept("configuredBand", "NONE", ["NONE", *BANDS, *([] if OLD else ["B6"]), "UNKNOWN"]),
        kept("healthState", "OK", HEALTH),
        kept("kValue", 1),
        kept("capturingData" if OLD else "dataFiberCheck", True),
        kept("attenuationPolH" if OLD else "attenuationPolHX", 0.0, writable=True),
        *capabilities("OPERATE", ["UNKNOWN", "UNAVAILABLE", "STANDBY", "CONFIGURE", "OPERATE"]),
        *[
            does(f"ConfigureBand{n}", lambda _, n=n: configure(f"B{n}"), dtype_in=bool)
            for n in "12"
        ],
        does("SetStandbyMode", lambda: later(0.1, operatingMode="STANDBY")),
        does("SetKValue", set_k, dtype_in=int),
        does("MonitorPing", lambda: None),
        *newer,
    ]


def converter():
    def tune(number):
        later(0.3, rfcmFrequency=[11.1, 13.2, 13.86][number - 1])
        return [2], ["1.0_1_SetFrequency"]

    reply = {"dtype_in": int, "dtype_out": tango.DevVarLongStringArray}
    return [
        *[kept(name, 0.0) for name in ("rfcmFrequency", "rfcmHAttenuation", "rfcmVAttenuation")],
        does("SetFrequency", tune, **reply),
        does("SetHPolAttenuation", lambda _: ([5], ["the attenuator is stuck"]), **reply),
    ]


parts = {"spf": feed, "spfrx": digitiser, "b5dc": converter}[KIND]()
receiver = type(Device)("Receiver", (Device,), {k: v for part in parts for k, v in part.items()})
run(
    [receiver],
    args=[
        "Receiver",
        KIND,
        "-nodb",
        "-dlist",
        f"test/{KIND}/1",
        "-ORBendPoint",
        f"giop:tcp:127.0.0.1:{PORT}",
    ],
    msg_stream=None,
    post_init_callback=lambda: record("ready"),
)
