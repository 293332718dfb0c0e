"""Compiled hot loops: Cython in pure-Python mode, run without the GIL."""
