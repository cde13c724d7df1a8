"""Exact arithmetic: rational functions, integer roots, and the bridge to sympy."""
