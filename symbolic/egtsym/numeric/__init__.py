"""Finite selection strength: sweeps and simulation."""
