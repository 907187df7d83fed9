"""pytango's own Tango database, for `dishflow dev --tango`."""

import os
import runpy
import socket
import sys
import threading
import time

from .link import Link, Request


def is_listening(host: str, port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex((host, port)) == 0


def run(_link: Link, orders: Request) -> None:
    host, port = orders.message["host"], orders.message["port"]
    if is_listening(host, port):
        raise RuntimeError(
            f"The Tango database cannot have port {port}, which is in use; "
            "choose another with --port, or 0 for any"
        )

    def announce() -> None:
        while not is_listening(host, port):
            time.sleep(0.05)
        orders.answer()

    threading.Thread(target=announce, daemon=True).start()
    os.environ.update(PYTANGO_DATABASE_NAME=orders.message["file"], TANGO_HOST=f"{host}:{port}")
    sys.argv = ["database", "--host", host, "--port", str(port), "2"]
    runpy.run_module("tango.databaseds.database", run_name="__main__")
