"""The bench's screens. They show a job's events and pass on commands, and judge nothing."""

import os

# At Textual's 60 frames a second, a verdict that comes just after a repaint waits for the next
# frame. An idle screen paints none at any rate. Textual reads this when it is first imported.
os.environ.setdefault("TEXTUAL_FPS", "500")
