"""Co-evolution on any decomposed problem. It knows nothing of trusses."""
