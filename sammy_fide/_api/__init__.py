"""The functions behind the public names of `sammy_fide`: they check arguments and join the other packages."""
