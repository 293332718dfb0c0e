"""Feature models, formulas, samples and certificates. Imports nothing else of the project."""
