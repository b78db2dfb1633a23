"""Real sections, steel grades, member checks to code, and load combinations."""
