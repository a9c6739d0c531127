"""`python -m railcap`."""

from railcap.cli import main

if __name__ == "__main__":
    main()
