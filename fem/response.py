"""What a solve gives for many designs at once."""

from typing import NamedTuple

import numpy as np


class Response(NamedTuple):
    """The last axis runs over designs, so that work on a whole population vectorises. It may be 1 where all agree."""

    areas: np.ndarray
    """(members, designs)"""
    lengths: np.ndarray
    """(members, designs)"""
    forces: np.ndarray
    """(cases, members, designs)"""
    displacements: np.ndarray
    """(cases, nodes, axes, designs)"""
