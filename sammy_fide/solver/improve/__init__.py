"""Strategies that shrink the sample."""
