"""Enters a server's devices in the Tango database."""

import os
import time

import tango

from .values import reason_of

SERVER = "dishflow"
PATIENCE_SECONDS = 4


def open_database() -> tango.Database:
    give_up_at = time.monotonic() + PATIENCE_SECONDS
    while True:
        try:
            database = tango.Database()
            # Hundreds of devices take longer than the usual 3 s.
            database.set_timeout_millis(60_000)
            return database
        except tango.DevFailed as error:
            if time.monotonic() > give_up_at:
                raise RuntimeError(
                    f"The Tango database at {os.environ['TANGO_HOST']} does not answer "
                    f"({reason_of(error)}); start it, or correct TANGO_HOST"
                ) from error
            time.sleep(0.5)


def is_alive(name: str) -> bool:
    try:
        tango.DeviceProxy(name).ping()
    except tango.DevFailed:
        return False
    return True


def register(instance: str, classes: dict[str, str]) -> None:
    """`classes` is by device name. A name that a running server has is never taken from it."""
    database, server = open_database(), f"{SERVER}/{instance}"
    wanted = {name.lower() for name in classes}
    listed = list(database.get_device_class_list(server).value_string)
    ours = {name.lower() for name in listed[::2]} - {f"dserver/{server}".lower()}
    exported = {name.lower() for name in database.get_device_exported("*").value_string}
    for name in [*sorted(wanted & exported - ours), f"dserver/{server}"]:
        if is_alive(name):
            raise RuntimeError(f"{name} is being served already; stop that server first")

    for name in ours - wanted:
        database.delete_device(name)
    entries = []
    for name, kind in classes.items():
        if name.lower() not in ours:
            entry = tango.DbDevInfo()
            entry.name, entry._class, entry.server = name, kind, server
            entries.append(entry)
    if entries:
        database.add_server(server, entries, with_dserver=True)
