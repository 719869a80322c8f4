"""`python -m packclass`."""

from ._command import main

main()
