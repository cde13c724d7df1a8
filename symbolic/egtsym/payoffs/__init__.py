"""From rules to the payoff in one group, and on to its average over groups."""
