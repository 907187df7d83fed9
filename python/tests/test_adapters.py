import io
import json
import threading
from collections.abc import Iterator
from queue import SimpleQueue

import numpy
import pytest
import tango

from dishflow_tango.client import failure_of
from dishflow_tango.link import Link, Refusal
from dishflow_tango.values import to_json, to_tango


class Parent(io.StringIO):
    """The other end of a link."""

    def __init__(self) -> None:
        super().__init__()
        self.lines: SimpleQueue[str | None] = SimpleQueue()
        self.heard: SimpleQueue[dict] = SimpleQueue()
        self.closed_link = threading.Event()
        self.link = Link(self.source(), self, self.closed_link.set)

    def source(self) -> Iterator[str]:
        while line := self.lines.get():
            yield line

    def write(self, text: str) -> int:
        if text.strip():
            self.heard.put(json.loads(text))
        return len(text)

    def answer_next(self, *lines: dict) -> None:
        def answer() -> None:
            number = self.heard.get()["id"]
            for line in lines:
                self.lines.put(json.dumps(line if "message" in line else {"id": number, **line}))

        threading.Thread(target=answer).start()


def test_what_is_told_before_an_answer_is_seen_before_it() -> None:
    parent, seen = Parent(), []
    parent.link.on_arrival(seen.append)
    parent.answer_next({"message": {"mode": "NEW"}}, {"answer": 7})
    assert parent.link.ask({"write": "mode"}) == 7
    assert seen == [{"mode": "NEW"}]


def test_an_error_is_a_refusal_with_its_text() -> None:
    parent = Parent()
    parent.answer_next({"error": "not in STOW"})
    with pytest.raises(Refusal, match="not in STOW"):
        parent.link.ask({})


def test_the_link_ends_with_its_input() -> None:
    parent = Parent()
    parent.lines.put(None)
    assert parent.closed_link.wait(10)


def test_values_that_json_or_tango_cannot_hold() -> None:
    assert to_json(numpy.array([1.5, numpy.nan, numpy.inf])) == [1.5, None, None]
    assert to_tango(["5° and 3\u2033", "\u661f"]) == ["5° and 3 arcsec", "?"]


@pytest.mark.parametrize(
    ("reason", "kind"),
    [("API_CommandNotFound", "absent"), ("API_CommandTimedOut", "unreachable"), ("Hot", "refused")],
)
def test_a_failure_keeps_its_text(reason: str, kind: str) -> None:
    with pytest.raises(tango.DevFailed) as caught:
        tango.Except.throw_exception(reason, "too\nwarm", "here")
    assert failure_of(caught.value) == {"kind": kind, "text": "too warm"}
