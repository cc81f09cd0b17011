"""`qcstation record` in a process of its own, as a script would run it."""

import fcntl
import json
import multiprocessing
import os
import queue
import signal
import sys
import threading

from support.shop import PATIENCE

# Forked from a server that has done the imports: hundreds of starts would otherwise take minutes.
_SERVER = multiprocessing.get_context("forkserver")
_SERVER.set_forkserver_preload(["qcstation.cli.app", "qcstation.cli.commands.record"])


def _run(arguments, streams):
    from qcstation.cli.app import main

    # As from a terminal, also when the suite runs in the background or under nohup.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    signal.signal(signal.SIGHUP, signal.SIG_DFL)
    for number, stream in enumerate(streams):
        os.dup2(stream.fileno(), number)
    sys.stdout, sys.stderr = (os.fdopen(number, "w", encoding="utf-8") for number in (1, 2))
    sys.argv = ["qcstation", *arguments]
    main()


class Recording:
    def __init__(self, shop, part, *options, batch="L1", stalled=False):
        """If `stalled`, nothing is read from a small pipe of output until `resume`."""
        arguments = ["record", "--config", str(shop.config), "--part", part, "--batch", batch]
        arguments += ["--operator", "op 14", "--json", *map(str, options)]
        (stdin, self._stdin), *outputs = (_SERVER.Pipe(duplex=False) for _ in range(3))
        theirs = [stdin, *(end for _, end in outputs)]
        self.process = _SERVER.Process(target=_run, args=(arguments, theirs))
        self.process.start()
        for end in theirs:
            end.close()
        self.pieces, self.messages = [], []
        self._lines = queue.SimpleQueue()
        self._open = 0
        (self._output, _), (messages, _) = outputs
        self._listen(messages, self.messages.append)
        if stalled:
            fcntl.fcntl(self._output, fcntl.F_SETPIPE_SZ, 4096)
        else:
            self.resume()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.kill()

    def type(self, line="", encoding="utf-8"):
        os.write(self._stdin.fileno(), f"{line}\n".encode(encoding))

    def close_input(self):
        self._stdin.close()

    def resume(self):
        self._listen(self._output, self._piece)

    def close_output(self):
        self._output.close()

    def hear(self):
        """The next line of either stream."""
        keep, line = self._lines.get(timeout=PATIENCE)
        if line is None:
            self._open -= 1
        else:
            keep(line)
        return line

    def until(self, text):
        while text not in (self.hear() or ""):
            assert self._open, f"it ended without {text!r}: {self.messages}"

    def piece(self):
        self.until('"verdict"')
        return self.pieces[-1]

    def wait(self):
        while self._open:
            self.hear()
        self.process.join(PATIENCE)
        return self.process.exitcode

    def kill(self, how=signal.SIGKILL):
        if self.process.is_alive():
            os.kill(self.process.pid, how)
        return self.wait()

    def _listen(self, end, keep):
        self._open += 1
        threading.Thread(target=self._pump, args=(end, keep), daemon=True).start()

    def _piece(self, line):
        self.pieces.append(json.loads(line))

    def _pump(self, end, keep):
        with end, open(end.fileno(), encoding="utf-8", closefd=False) as lines:
            for line in lines:
                self._lines.put((keep, line.rstrip("\n")))
        self._lines.put((keep, None))
