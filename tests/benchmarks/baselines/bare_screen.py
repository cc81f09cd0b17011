"""A bare Textual app that updates one label from a port."""

import sys
from itertools import count
from threading import Thread

import serial
from textual.app import App
from textual.message import Message
from textual.widgets import Label


class Read(Message):
    def __init__(self, text):
        super().__init__()
        self.text = text


class Bare(App):
    def compose(self):
        yield Label("wall: ok")

    def on_mount(self):
        Thread(target=self.read, args=[serial.Serial(sys.argv[1])], daemon=True).start()

    def read(self, port):
        for number in count(1):
            frame = b""
            while not frame.endswith(b"\r"):
                frame += port.read(port.in_waiting or 1)
            self.post_message(Read(f"PASS  piece {number} "))

    def on_read(self, message):
        self.query_one(Label).update(message.text)


Bare().run()
