"""Serves the Tango devices that dishflow describes, and passes on their commands and writes."""

import os
import threading
import time
from collections.abc import Callable
from queue import SimpleQueue
from typing import Any

import tango
import tango.server

from .link import Link, Message, Refusal, Request
from .registry import SERVER, register
from .values import to_ascii, to_json, to_tango

BLANKS = {"DevBoolean": False, "DevString": ""}
EVENTS = (tango.EventType.CHANGE_EVENT, tango.EventType.ARCHIVE_EVENT)
#: Tango tells a device of no subscription, and of no end to one.
SUBSCRIBERS_SECONDS = 10


def is_asked(shape: Message) -> bool:
    return shape.get("kept") == "by dishflow"


class Served(tango.server.Device):
    """Each served class is this, with attributes and commands made from its table."""

    link: Link
    #: Of the attributes that the whole class has.
    common: Message
    #: By device name in lower case: that name as dishflow spells it, its own attributes, and
    #: the latest values.
    known: dict[str, Message]
    #: What dishflow gave for the read that is under way.
    answers: Message

    def init_device(self) -> None:
        super().init_device()
        self.entry = self.known[self.get_name().lower()]
        # The Init command comes here again, and takes no attribute away.
        self.shapes: Message = getattr(self, "shapes", {**self.common})
        for name in [*self.shapes, "State", "Status"]:
            self._allow_events(name)
        for name in ("State", "Status"):
            if name in self.entry["values"]:
                self._set_own(name, self.entry["values"][name])

    def dev_state(self) -> tango.DevState:
        return self.get_state()

    def dev_status(self) -> str:
        return str(self.get_status())

    def extend(self, shapes: Message) -> None:
        for name, shape in shapes.items():
            if name in self.shapes:
                continue
            try:
                self.add_attribute(attribute_for(name, shape, self))
            except tango.DevFailed as error:
                print(f"No attribute {self.get_name()}/{name}: {error}", flush=True)
                continue
            self._allow_events(name)
            self.shapes[name] = shape

    def is_subscribed(self, name: str) -> bool:
        return any(self.is_there_subscriber(name, kind) for kind in EVENTS)

    def read_attr_hardware(self, attr_list: list[int]) -> None:
        """Asks before Tango is given any value, as an event during a wait would void one."""
        attributes = self.get_device_attr()
        names = [attributes.get_attr_by_ind(index).get_name() for index in attr_list]
        self.answers = {
            name: self.ask(read=name, isSubscribed=self.is_subscribed(name))
            for name in names
            if is_asked(self.shapes.get(name, {}))
        }

    def value_of(self, name: str) -> Any:
        if self.shapes[name].get("kept") == "nowhere":
            return []
        if is_asked(self.shapes[name]):
            return self.answers[name]
        return self.entry["values"].get(name)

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
        # Given text, pytango would send it as UTF-8.
        tango.Except.throw_exception("DishflowRefusal", reason.encode("latin-1"), self.get_name())

    def _allow_events(self, name: str) -> None:
        self.set_change_event(name, True, False)
        self.set_archive_event(name, True, False)

    def _set_own(self, name: str, value: str) -> None:
        if name == "State":
            self.set_state(getattr(tango.DevState, value))
        else:
            self.set_status(to_ascii(value))


def attribute_for(name: str, shape: Message, owner: Served | None = None) -> Any:
    """With an owner, it is for one device that is being served already."""
    labels, size = shape.get("labels"), shape.get("size")

    def read(self: Served):  # type: ignore[no-untyped-def]  # pytango would take a hint as its type
        return self.reading(name, self.value_of(name))

    def read_own(self: Served, _attribute):  # type: ignore[no-untyped-def]
        return read(self)

    def write(self: Served, value):  # type: ignore[no-untyped-def]
        self.ask(write=name, value=labels[value] if labels else to_json(value))

    kind = getattr(tango.CmdArgType, shape["type"])
    return tango.server.attribute(
        name=name,
        dtype=(kind,) if size else kind,
        fget=read_own if owner else read,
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
    shared = {"link": link, "common": table["attributes"], "known": known}
    made: type = tango.server.DeviceMeta(table["name"], (Served,), {**members, **shared})
    return made


def device_named(name: str) -> Served:
    device: Served = tango.Util.instance().get_device_by_name(name)
    return device


def push_changes(link: Link, extensions: SimpleQueue[Request]) -> None:
    while True:
        request = link.next_request()
        message = request.message
        if "attributes" in message:
            extensions.put(request)
        for name, value in message.get("changes", []):
            try:
                device_named(message["device"]).push(name, value)
            except Exception as error:
                print(f"No event for {message['device']}/{name}: {error}", flush=True)


def add_attributes(extensions: SimpleQueue[Request]) -> None:
    """Each asks the database, so events do not wait for this."""
    while True:
        request = extensions.get()
        device_named(request.message["device"]).extend(request.message["attributes"])
        request.answer()


def tell_subscriptions(link: Link, names: list[str]) -> None:
    while True:
        time.sleep(SUBSCRIBERS_SECONDS)
        for name in names:
            device = device_named(name)
            asked = [each for each, shape in device.shapes.copy().items() if is_asked(shape)]
            link.tell({"device": name, "subscribed": list(filter(device.is_subscribed, asked))})


def in_background(work: Callable[..., None], *arguments: object) -> None:
    def known_to_tango() -> None:
        with tango.EnsureOmniThread():
            work(*arguments)

    threading.Thread(target=known_to_tango, daemon=True).start()


def run(link: Link, orders: Request) -> None:
    plan = orders.message
    known = {device["name"].lower(): device for device in plan["devices"]}
    link.on_arrival(
        lambda told: known[told["device"].lower()]["values"].update(told.get("changes", []))
    )
    os.environ["TANGO_HOST"] = plan["database"]
    register(plan["instance"], {device["name"]: device["of"] for device in plan["devices"]})

    def serving() -> None:
        extensions: SimpleQueue[Request] = SimpleQueue()
        for device in plan["devices"]:
            own = {"device": device["name"], "attributes": device["attributes"]}
            extensions.put(Request(link, own, None))
        in_background(push_changes, link, extensions)
        in_background(add_attributes, extensions)
        in_background(tell_subscriptions, link, [device["name"] for device in plan["devices"]])
        orders.answer()

    # Given no host, it listens on every interface, and publishes one that others can reach.
    host = "" if plan["host"] == "0.0.0.0" else plan["host"]
    tango.server.run(
        [class_for(table, link, known) for table in plan["classes"]],
        args=[SERVER, plan["instance"], "-ORBendPoint", f"giop:tcp:{host}:"],
        post_init_callback=serving,
        raises=True,
    )
