"""What the engineer states: an immutable truss, its edits, units, limits, sections and checks."""
