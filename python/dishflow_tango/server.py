"""Serves the Tango devices that dishflow describes, and passes on their commands and writes."""

import os
import threading
import time
from collections.abc import Callable
from typing import Any

import tango
import tango.server

from .link import Link, Message, Refusal, Request
from .registry import SERVER, register
from .values import to_json, to_tango

BLANKS = {"DevBoolean": False, "DevString": ""}


class Served(tango.server.Device):
    """Each served class is this, with attributes and commands made from its table."""

    link: Link
    shapes: Message
    #: By device name in lower case: that name as dishflow spells it, and the latest values.
    known: dict[str, Message]

    def init_device(self) -> None:
        super().init_device()
        self.entry = self.known[self.get_name().lower()]
        for name in [*self.shapes, "State", "Status"]:
            self.set_change_event(name, True, False)
            self.set_archive_event(name, True, False)
        for name in ("State", "Status"):
            if name in self.entry["values"]:
                self._set_own(name, self.entry["values"][name])

    def dev_state(self) -> tango.DevState:
        return self.get_state()

    def dev_status(self) -> str:
        return str(self.get_status())

    def reading(self, name: str, value: Any) -> tuple[Any, float, tango.AttrQuality]:
        shape = self.shapes[name]
        if labels := shape.get("labels"):
            value = labels.index(value) if value in labels else None
        if value is None:
            blank = [] if shape.get("size") else BLANKS.get(shape["type"], 0)
            return blank, time.time(), tango.AttrQuality.ATTR_INVALID
        return to_tango(value), time.time(), tango.AttrQuality.ATTR_VALID

    def push(self, name: str, value: Any) -> None:
        if name in self.shapes:
            reading = self.reading(name, value)
            self.push_change_event(name, *reading)
            self.push_archive_event(name, *reading)
        else:
            self._set_own(name, value)
            self.push_change_event(name)
            self.push_archive_event(name)

    def ask(self, **request: object) -> Any:
        try:
            # Events and other clients, one of which may want to stow, do not wait for the answer.
            with tango.AutoTangoAllowThreads(self):
                return to_tango(self.link.ask({"device": self.entry["name"], **request}))
        except Refusal as refusal:
            reason = to_tango(str(refusal))
        tango.Except.throw_exception("DishflowRefusal", reason, self.get_name())

    def _set_own(self, name: str, value: str) -> None:
        if name == "State":
            self.set_state(getattr(tango.DevState, value))
        else:
            self.set_status(to_tango(value))


def attribute_for(name: str, shape: Message) -> object:
    labels, size = shape.get("labels"), shape.get("size")

    def read(self: Served):  # type: ignore[no-untyped-def]  # pytango would take a hint as its type
        return self.reading(name, self.entry["values"].get(name))

    def write(self: Served, value):  # type: ignore[no-untyped-def]
        self.ask(write=name, value=labels[value] if labels else to_json(value))

    kind = getattr(tango.CmdArgType, shape["type"])
    return tango.server.attribute(
        name=name,
        dtype=(kind,) if size else kind,
        fget=read,
        **({"fset": write, "access": tango.READ_WRITE} if shape.get("writable") else {}),
        **({"max_dim_x": size} if size else {}),
        **({"enum_labels": labels} if labels else {}),
    )


def command_for(name: str, shape: Message) -> Callable[..., object]:
    def call(self: Served, *arguments):  # type: ignore[no-untyped-def]
        answer = self.ask(command=name, argument=to_json(arguments[0]) if arguments else None)
        return answer if shape.get("gives") else None

    call.__name__ = name
    takes, gives = (
        getattr(tango.CmdArgType, shape.get(key, "DevVoid")) for key in ("takes", "gives")
    )
    command: Callable[..., object] = tango.server.command(call, dtype_in=takes, dtype_out=gives)
    return command


def class_for(table: Message, link: Link, known: dict[str, Message]) -> type:
    members = {
        **{name: attribute_for(name, shape) for name, shape in table["attributes"].items()},
        **{name: command_for(name, shape) for name, shape in table["commands"].items()},
    }
    shared = {"link": link, "shapes": table["attributes"], "known": known}
    made: type = tango.server.DeviceMeta(table["name"], (Served,), {**members, **shared})
    return made


def push_changes(link: Link) -> None:
    util = tango.Util.instance()
    with tango.EnsureOmniThread():
        while True:
            message = link.next_request().message
            for name, value in message["changes"]:
                try:
                    util.get_device_by_name(message["device"]).push(name, value)
                except Exception as error:
                    print(f"No event for {message['device']}/{name}: {error}", flush=True)


def run(link: Link, orders: Request) -> None:
    plan = orders.message
    known = {device["name"].lower(): device for device in plan["devices"]}
    link.on_arrival(lambda told: known[told["device"].lower()]["values"].update(told["changes"]))
    os.environ["TANGO_HOST"] = plan["database"]
    register(plan["instance"], {device["name"]: device["of"] for device in plan["devices"]})

    def serving() -> None:
        threading.Thread(target=push_changes, args=[link], daemon=True).start()
        orders.answer()

    # Given no host, it listens on every interface, and publishes one that others can reach.
    host = "" if plan["host"] == "0.0.0.0" else plan["host"]
    tango.server.run(
        [class_for(table, link, known) for table in plan["classes"]],
        args=[SERVER, plan["instance"], "-ORBendPoint", f"giop:tcp:{host}:"],
        post_init_callback=serving,
        raises=True,
    )
