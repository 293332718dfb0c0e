"""Plans: samples as a team keeps them, with labels and notes. An update writes one again and loses none of that."""
