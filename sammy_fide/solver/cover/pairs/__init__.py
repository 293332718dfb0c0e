"""Strength 2, where the interactions fit in bit matrices."""
