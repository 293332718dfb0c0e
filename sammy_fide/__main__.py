"""`python -m sammy_fide` is the `sammy` command."""

from sammy_fide.cli import main

main()
