"""Updating a plan: which of its rows stay, and in which form. The strategies then add the other rows, as ever."""
