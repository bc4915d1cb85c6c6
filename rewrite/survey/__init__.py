"""Private: the survey of an equation, with the numerical solution of its invariant ODE systems."""
