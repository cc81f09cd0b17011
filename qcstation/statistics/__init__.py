"""Control charts, capability and gauge studies. Floats live here; none decides a verdict."""
