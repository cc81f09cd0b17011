"""Three limit checks a piece under OpenHTF, with JSON output. No server or plug is started."""

import logging
import sys
from itertools import count

import openhtf as htf
import serial
from openhtf.output.callbacks.json_factory import OutputToJSON
from openhtf.util import console_output

port = serial.Serial(sys.argv.pop(1))
console_output.CLI_QUIET = True
logging.disable()
values = []


@htf.measures(
    htf.Measurement("s3_1").in_range(1.985, 2.0),
    htf.Measurement("s3_2").in_range(1.985, 2.0),
    htf.Measurement("D_o").in_range(34.045, 34.085),
)
def check(test):
    test.measurements.s3_1, test.measurements.s3_2, test.measurements.D_o = values


test = htf.Test(check)
test.add_output_callbacks(OutputToJSON("{dut_id}.json"))
print("ready", file=sys.stderr, flush=True)

for number in count(1):
    frames = b""
    while frames.count(b"\r") < 3:
        frames += port.read(port.in_waiting or 1)
    values[:] = [float(frame[3:]) for frame in frames.split()]
    print(number, test.execute(test_start=lambda number=number: str(number)), flush=True)
