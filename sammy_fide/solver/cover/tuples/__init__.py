"""Every strength but 2. No table of interactions is kept: sweeps find the few that matter."""
