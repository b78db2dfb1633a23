"""Draw a truss, decompose it, and explore its Pareto front."""
