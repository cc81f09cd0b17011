"""The checks behind `qcstation verify`."""
