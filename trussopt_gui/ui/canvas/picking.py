"""What lies under the pointer, in a box, along a stroke or inside a loop. All distances are in pixels."""

import numpy as np

from trussopt_gui.ui.canvas.camera import Camera
from trussopt_gui.ui.canvas.scene import Scene
from trussopt_gui.ui.document import Selection

NODE_REACH, MEMBER_REACH = 9.0, 6.0


def cross(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]


class Picker:
    def __init__(self, scene: Scene, camera: Camera) -> None:
        self.scene, self.topology = scene, scene.topology
        self.xy = camera.project(scene.points)
        self.depth = scene.points @ camera.basis[2]
        self.starts = self.xy[scene.ends[:, 0]]
        self.spans = self.xy[scene.ends[:, 1]] - self.starts

    def to_nodes(self, pixel: np.ndarray) -> np.ndarray:
        return np.hypot(*(self.xy - pixel).T)

    def to_members(self, pixel: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The distance to each member, and how far along it (from 0 to 1) the nearest point is."""
        offsets = pixel - self.starts
        along = ((offsets * self.spans).sum(axis=1) / np.maximum((self.spans**2).sum(axis=1), 1e-12)).clip(0, 1)
        return np.hypot(*(offsets - self.spans * along[:, None]).T), along

    def node(self, pixel: np.ndarray, among: np.ndarray | bool = True, reach: float = NODE_REACH) -> str | None:
        row = _nearest(np.where(among, self.to_nodes(pixel), np.inf), self.depth, reach)
        return None if row is None else self.topology.nodes[row]

    def member(self, pixel: np.ndarray) -> str | None:
        row = _nearest(self.to_members(pixel)[0], self.depth[self.scene.ends].sum(axis=1), MEMBER_REACH)
        return None if row is None else self.topology.members[row]

    def at(self, pixel: np.ndarray) -> Selection:
        """A node, or else a member. The middle of a member that is short on the screen stays within reach."""
        member = self.member(pixel)
        length = np.hypot(*self.spans[self.topology.member_row[member]]) if member is not None else np.inf
        if (node := self.node(pixel, reach=min(NODE_REACH, max(length / 3, 3)))) is not None:
            return Selection(nodes=frozenset([node]))
        return Selection(members=frozenset([] if member is None else [member]))

    def in_box(self, corner: np.ndarray, other: np.ndarray, touching: bool) -> Selection:
        low, high = np.minimum(corner, other), np.maximum(corner, other)
        inside = ((self.xy >= low) & (self.xy <= high)).all(axis=1)
        members = inside[self.scene.ends].all(axis=1)
        if touching:
            corners = np.array([low, (high[0], low[1]), high, (low[0], high[1])])
            for start, end in zip(corners, np.roll(corners, 1, axis=0), strict=True):
                members |= self._crossed(start, end)
        nodes = frozenset(self.topology.nodes[row] for row in np.flatnonzero(inside).tolist())
        return Selection(nodes, self._members(members))

    def along(self, start: np.ndarray, end: np.ndarray) -> frozenset[str]:
        """The members that a stroke crosses, and the one it ends on. Passing a joint takes none of its members."""
        span = end - start
        turn = cross(self.spans, span)
        share = cross(start - self.starts, span) / np.where(turn == 0, np.inf, turn)
        clear = np.minimum(share, 1 - share) > np.minimum(NODE_REACH / np.maximum(np.hypot(*self.spans.T), 1), 0.2)
        return self._members(self._crossed(start, end) & clear) | self.at(end).members

    def in_loop(self, loop: np.ndarray) -> frozenset[str]:
        """The members whose midpoints a loop (n, 2) encloses."""
        middles = self.starts + self.spans / 2
        inside = np.zeros(len(middles), dtype=bool)
        for a, b in zip(loop, np.roll(loop, 1, axis=0), strict=True):
            straddled = (a[1] > middles[:, 1]) != (b[1] > middles[:, 1])
            inside ^= straddled & ((cross(b - a, middles - a) > 0) == (b[1] > a[1]))
        return self._members(inside)

    def _crossed(self, start: np.ndarray, end: np.ndarray) -> np.ndarray:
        span, first = end - start, self.starts - start
        apart = (cross(span, first) > 0) != (cross(span, first + self.spans) > 0)
        return apart & ((cross(self.spans, -first) > 0) != (cross(self.spans, span - first) > 0))

    def _members(self, mask: np.ndarray) -> frozenset[str]:
        return frozenset(self.topology.members[row] for row in np.flatnonzero(mask).tolist())


def _nearest(distances: np.ndarray, depths: np.ndarray, reach: float) -> int | None:
    """Of those that are equally near on the screen, the one in front."""
    if not len(distances) or distances.min() > reach:
        return None
    return int(np.where(distances <= distances.min() + 0.5, depths, -np.inf).argmax())
