from enum import IntEnum


class PointingState(IntEnum):
    READY = 0
    SLEW = 1
    TRACK = 2
    SCAN = 3
    UNKNOWN = 4


class TrackTableLoadMode(IntEnum):
    NEW = 0
    APPEND = 1
    RESET = 2
