"""What a user declares: expressions, strategies, rules and scenarios, and the reader of their files."""
