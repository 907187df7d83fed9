"""Lines of JSON to and from dishflow. Either side may tell the other something, or ask it."""

import itertools
import json
import threading
from collections.abc import Callable, Iterable
from concurrent.futures import Future
from dataclasses import dataclass
from queue import SimpleQueue
from typing import Any, TextIO

Message = dict[str, Any]


class Refusal(Exception):
    """dishflow said no, and this is its reason."""


@dataclass
class Request:
    link: "Link"
    message: Message
    #: None where no answer is wanted.
    id: int | None

    def answer(self, answer: object = None) -> None:
        if self.id:
            self.link.send({"id": self.id, "answer": answer})

    def fail(self, error: str) -> None:
        if self.id:
            self.link.send({"id": self.id, "error": error})


class Link:
    def __init__(self, source: Iterable[str], output: TextIO, on_close: Callable[[], None]) -> None:
        self._output = output
        self._on_close = on_close
        self._writing = threading.Lock()
        self._ids = itertools.count(1)
        self._waiting: dict[int, Future[Any]] = {}
        self._requests: SimpleQueue[Request] = SimpleQueue()
        self._screen: Callable[[Message], None] = lambda _: None
        self._screening = threading.Lock()
        threading.Thread(target=self._listen, args=[source], daemon=True).start()

    def next_request(self) -> Request:
        return self._requests.get()

    def on_arrival(self, screen: Callable[[Message], None]) -> None:
        """Shows `screen` each request as it comes, and so before any answer that follows it."""
        with self._screening:
            self._screen = screen
            for request in [self._requests.get() for _ in range(self._requests.qsize())]:
                screen(request.message)
                self._requests.put(request)

    def tell(self, message: Message) -> None:
        self.send({"message": message})

    def ask(self, message: Message) -> Any:
        number = next(self._ids)
        answer = self._waiting[number] = Future()
        self.send({"id": number, "message": message})
        return answer.result()

    def send(self, line: Message) -> None:
        text = json.dumps(line, allow_nan=False)
        try:
            with self._writing:
                print(text, file=self._output, flush=True)
        except BrokenPipeError:
            self._on_close()

    def _listen(self, source: Iterable[str]) -> None:
        try:
            for text in source:
                line = json.loads(text)
                if "message" in line:
                    with self._screening:
                        self._screen(line["message"])
                        self._requests.put(Request(self, line["message"], line.get("id")))
                elif "error" in line:
                    self._waiting.pop(line["id"]).set_exception(Refusal(line["error"]))
                else:
                    self._waiting.pop(line["id"]).set_result(line.get("answer"))
        finally:
            self._on_close()
