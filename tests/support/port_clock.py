"""A port's state with no port, on a clock that the test turns."""

from qcstation.gauges.events import Indication, Trouble
from qcstation.gauges.request_reply import PortState


class Port:
    def __init__(self, *gauges):
        self.state = PortState(gauges)
        self.state.on_open(0)
        self.now, self.written, self.events = 0.0, [], []

    def ask(self, *names):
        for name in names:
            self.state.queue_request(name)
        self.receive(b"", after=0)

    def receive(self, data, after=0.01):
        self.now += after
        self.state.receive(data, self.now)
        if command := self.state.next_command(self.now):
            self.written.append(command)
        self.events += self.state.take_events()

    def wait(self, seconds):
        for _ in range(round(seconds * 100)):
            self.receive(b"")

    def stream(self, *stays):
        """Values at 100 a second: each stay is millimetres, or a frame, and seconds."""
        for shown, seconds in stays:
            for _ in range(round(seconds * 100)):
                self.receive(shown if isinstance(shown, bytes) else b"%+08.3f\r" % shown)

    @property
    def outcomes(self):
        return [
            (each.gauge, each.code if isinstance(each, Trouble) else each.value, each.requested)
            for each in self.events
            if isinstance(each, Indication | Trouble)
        ]

    @property
    def captured(self):
        return [each.value for each in self.events if isinstance(each, Indication)]

    def events_of(self, kind):
        return [each for each in self.events if isinstance(each, kind)]

    def answer_polls(self, frame, seconds):
        for _ in range(round(seconds * 100)):
            asked = len(self.written)
            self.receive(b"")
            if len(self.written) > asked:
                self.receive(frame, after=0.001)
