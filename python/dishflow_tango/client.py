"""Reads Tango devices for the gateway, and passes on its commands and writes.

It polls, because events reveal a dead device only after 7 to 15 s, and stop for as long again
after a restart.
"""

import threading
import time
from concurrent.futures import ThreadPoolExecutor

import tango

from .link import Link, Message, Request
from .values import reason_of, to_json, to_tango

READ_MS = 1000
CALL_MS = 5000
RETRY_SECONDS = 0.5
#: For a while after an order, a device is read at least this often.
EAGER_PERIOD = 0.25
EAGER_SECONDS = 10.0


def failure_of(error: Exception) -> Message:
    causes = error.args if isinstance(error, tango.DevFailed) else ()
    if isinstance(error, tango.ConnectionFailed | tango.CommunicationFailed):
        kind = "unreachable"
    elif any(cause.reason == "API_CommandNotFound" for cause in causes):
        kind = "absent"
    elif any(cause.reason == "API_CommandTimedOut" for cause in causes):
        kind = "unreachable"
    else:
        kind = "refused"
    return {"kind": kind, "text": reason_of(error)}


class Remote:
    def __init__(self, link: Link, device: Message, period: float) -> None:
        self.first_look = threading.Event()
        self._link = link
        self._key: str = device["key"]
        self._name: str = device["name"]
        self._wanted: list[str] = device["attributes"]
        self._period = period
        self._caller: tango.DeviceProxy | None = None
        self._orders = ThreadPoolExecutor(1)
        self._woken = threading.Event()
        self._eager_until = 0.0
        threading.Thread(target=self._watch, daemon=True).start()

    def take(self, request: Request) -> None:
        """One at a time, and in order."""
        self._orders.submit(self._carry_out, request)

    def _carry_out(self, request: Request) -> None:
        order = request.message
        try:
            proxy = self._caller = self._caller or self._connect(CALL_MS)
            if "write" in order:
                reply = proxy.write_attribute(order["write"], order["value"])
            else:
                reply = proxy.command_inout(order["command"], to_tango(order.get("argument")))
            request.answer({"reply": to_json(reply) if isinstance(reply, list) else None})
        except Exception as error:
            request.answer({"failure": failure_of(error)})
        if request.id:
            self._eager_until = time.monotonic() + EAGER_SECONDS
            self._woken.set()

    def _connect(self, timeout_ms: int) -> tango.DeviceProxy:
        proxy = tango.DeviceProxy(self._name)
        proxy.set_timeout_millis(timeout_ms)
        return proxy

    def _tell(self, **word: object) -> None:
        self._link.tell({"device": self._key, **word})

    def _watch(self) -> None:
        while True:
            try:
                self._follow(self._connect(READ_MS))
            except Exception as error:
                # It may come back as another release, so it is found afresh.
                self._caller = None
                self._tell(down=reason_of(error))
                self.first_look.set()
                time.sleep(RETRY_SECONDS)

    def _follow(self, proxy: tango.DeviceProxy) -> None:
        present = {each.name.lower(): each for each in proxy.attribute_list_query_ex()}
        names = [name for name in self._wanted if name in present]
        labels = {name: list(present[name].enum_labels) for name in names}
        last = None
        while True:
            self._woken.clear()
            read_at = time.time() * 1000
            try:
                readings = proxy.read_attributes(names)
            except tango.DevFailed as error:
                if not any("TimedOut" in cause.reason for cause in error.args):
                    raise
                proxy.ping()
                self._tell()
                continue
            values = {
                name: None if reading.has_failed else to_json(reading.value)
                for name, reading in zip(names, readings, strict=True)
            }
            if values == last:
                self._tell(readAt=read_at)
            else:
                self._tell(readAt=read_at, values=values, labels=None if last else labels)
            last = values
            self.first_look.set()
            is_eager = time.monotonic() < self._eager_until
            self._woken.wait(min(self._period, EAGER_PERIOD) if is_eager else self._period)


def run(link: Link, orders: Request) -> None:
    period = orders.message["period"]
    remotes = {each["key"]: Remote(link, each, period) for each in orders.message["devices"]}
    give_up_at = time.monotonic() + 3 + len(remotes) / 20
    for remote in remotes.values():
        remote.first_look.wait(max(0.0, give_up_at - time.monotonic()))
    orders.answer()
    while True:
        request = link.next_request()
        remotes[request.message["device"]].take(request)
