"""Widgets for real sections: the picker, member checks, the cut list and combination presets."""
