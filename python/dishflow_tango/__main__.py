"""`python -m dishflow_tango ROLE`, as dishflow starts it. The first message is its orders."""

import os
import sys

from . import client, database, server
from .link import Link
from .values import reason_of

ROLES = {"client": client.run, "database": database.run, "server": server.run}


def main() -> None:
    # Tango prints to standard output, so the link takes that for itself.
    output = os.fdopen(os.dup(1), "w", encoding="utf-8")
    os.dup2(2, 1)
    with open(0, encoding="utf-8") as source:
        link = Link(source, output, on_close=lambda: os._exit(0))
        orders = link.next_request()
        try:
            ROLES[sys.argv[1]](link, orders)
        except Exception as error:
            orders.fail(reason_of(error))
        os._exit(1)


main()
