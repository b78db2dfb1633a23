"""The five steps at the window's left, and the panel of each."""
