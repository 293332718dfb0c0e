"""From a feature model's tree, constraints and sums to Boolean logic and clauses."""
