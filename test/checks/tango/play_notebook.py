"""Runs a notebook's cells, with a pause after each as a person would make.

It takes a .ipynb, or a printed notebook, whose cells run from "In [n]:" to their first output.
"""

import json
import os
import re
import sys
import time
from pathlib import Path

OUTPUT = re.compile(
    r"^(\d+$|Dish Mode:|DishManager |DishStructureManager |Out\[|[A-Z][a-z]+ \w+[^(=]*$)"
)


def printed_cells(text):
    for block in re.split(r"^In\s\[.*\]:\n", text, flags=re.M)[1:]:
        lines = block.splitlines()
        end = next((n for n, line in enumerate(lines) if OUTPUT.match(line)), len(lines))
        yield "\n".join(lines[:end]).replace(
            "databaseds-tango-base-test:10000", os.environ["TANGO_HOST"]
        )


path, pause = Path(sys.argv[1]), float(sys.argv[2])
if path.suffix == ".ipynb":
    cells = json.loads(path.read_text())["cells"]
    sources = ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]
else:
    sources = printed_cells(path.read_text())
scope = {}
for source in sources:
    exec(source, scope)
    # The printed notebook's first table lasts for only 10 s.
    time.sleep(min(pause, 3) if "programTrackTable" in source and "APPEND" not in source else pause)
print("END", flush=True)
os._exit(0)
