"""From bytes on a port to readings: the driver contract, ports, triggers and reconnection."""
