"""Smallest pairwise samples of feature models, with a proof of how close to the minimum they are."""
