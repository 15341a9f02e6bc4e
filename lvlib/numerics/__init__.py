"""The work behind the models: solvers, the period, equilibria and random events."""
