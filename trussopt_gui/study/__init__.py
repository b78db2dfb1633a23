"""A model analysed or searched: the analysis, the search problem, a run and its result."""
