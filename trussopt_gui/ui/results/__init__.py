"""Running a search from the window, and choosing a design from its front."""
