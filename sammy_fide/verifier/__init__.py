"""Checks a sample and its certificate with PySAT and NumPy. Shares no code with the solver, and so none of its bugs.

A set of rows is a Python integer here, whose bit r stands for row r: one `&` then works on all rows at once.
"""
