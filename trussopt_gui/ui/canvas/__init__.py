"""The drawing: its view of the model, what is painted, and the gestures that edit it."""
