"""Exact results: fixation limits, the regions where they hold, and stationary distributions."""
