"""The picker's table of sections, with a tick for each one in stock."""

from typing import Any

from PySide6.QtCore import Qt, Signal

from trussopt_gui.model.display import DisplayUnits
from trussopt_gui.model.steel.materials import preset
from trussopt_gui.model.steel.shapes import Section
from trussopt_gui.ui.steel.rows import Column, Index, Role, Rows


def outer_size(section: Section) -> float | None:
    return max(section.height or 0, section.width or 0) or None


def section_columns(display: DisplayUnits) -> tuple[Column, ...]:
    size, area = display.factor("section length"), display.factor("area")
    mass = preset("S355", display.units).density * display.factor("mass") / display.factor("length")
    unit = display.unit("section length")
    return (
        Column("Section", lambda s: s.name, numeric=False),
        Column(f"Size ({unit})", lambda s: (outer := outer_size(s)) and outer * size),
        Column(f"Wall ({unit})", lambda s: s.thickness and s.thickness * size),
        Column(f"Area ({display.unit('area')})", lambda s: s.area * area, digits=3),
        Column(f"Least i ({unit})", lambda s: s.radius * size, digits=3),
        Column(f"Steel ({display.unit('mass')}/{display.unit('length')})", lambda s: s.area * mass, digits=3),
    )


class SectionRows(Rows):
    ticks_changed = Signal()

    def __init__(self, tickable: bool) -> None:
        super().__init__()
        self.tickable = tickable
        self.ticked: set[str] = set()
        """Names, including those that the filters hide."""

    def set_ticked(self, names: set[str]) -> None:
        self.ticked = names
        if self.records:
            self.dataChanged.emit(self.index(0, 0), self.index(len(self.records) - 1, 0))
        self.ticks_changed.emit()

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = super().flags(index)
        return flags | Qt.ItemFlag.ItemIsUserCheckable if self.tickable and index.column() == 0 else flags

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role == Role.CheckStateRole and self.tickable and index.column() == 0:
            return Qt.CheckState.Checked if self.records[index.row()].name in self.ticked else Qt.CheckState.Unchecked
        return super().data(index, role)

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        if role == Role.CheckStateRole:
            name = {self.records[index.row()].name}
            self.set_ticked(self.ticked | name if Qt.CheckState(value) == Qt.CheckState.Checked else self.ticked - name)
        return role == Role.CheckStateRole
