"""Bundled models and the published claims about them."""
