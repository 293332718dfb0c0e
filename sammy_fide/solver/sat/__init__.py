"""PySAT behind one interface, in this process or in a child."""
