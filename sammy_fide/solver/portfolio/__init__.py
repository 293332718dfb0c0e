"""The shared best sample and bound, the checks on them, the strategy interface, and the sharing of time."""
