"""SAT questions, above all "do these interactions fit in so many rows?", and the processes that answer them."""
