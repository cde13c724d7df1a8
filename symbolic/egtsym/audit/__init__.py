"""Claims, the LaTeX reader and verdicts."""
