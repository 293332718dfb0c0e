"""Strategies that raise the lower bound."""
