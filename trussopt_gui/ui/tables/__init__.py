"""The tabs under the canvas: the model as tables, and its problems."""
