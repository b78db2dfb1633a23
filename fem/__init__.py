"""Truss mechanics on arrays: one solve, a batch of designs, sensitivities and mechanisms.

Linear elastic, small displacements, pin-ended bars, in any consistent units. Tension is positive.
"""
