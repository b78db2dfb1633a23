"""`python -m trussopt_gui` is the `trussopt` command."""

from trussopt_gui.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
