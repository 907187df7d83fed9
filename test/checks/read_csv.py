"""Prints what pandas and astropy each make of the columns of a CSV file."""

import json
import sys

import pandas
from astropy.table import Table
from astropy.time import Time


def kind_of(column, as_time):
    if column.dtype.kind in "if":
        return "number"
    try:
        as_time(list(column))
    except ValueError:
        return "text"
    return "time"


frame = pandas.read_csv(sys.argv[1])
table = Table.read(sys.argv[1])
kinds = {
    "pandas": {name: kind_of(frame[name], pandas.to_datetime) for name in frame},
    "astropy": {name: kind_of(table[name], Time) for name in table.colnames},
}
print(json.dumps(kinds))
