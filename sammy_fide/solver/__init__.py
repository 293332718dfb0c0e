"""Finds a small sample and a lower bound for a `Formula`. Start at `solve`, then `phases` and `strategies`."""
