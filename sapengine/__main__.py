"""The `sapengine` program."""

import gc
import sys


def start() -> None:
    # Imports make many objects that live to the end, and searching them for garbage is a fifth of a short command.
    gc.set_threshold(200_000)
    try:
        from sapengine.cli import main

        status = main()
    except KeyboardInterrupt:  # during the imports, or a second one
        status = 130
    gc.freeze()
    sys.exit(status)


if __name__ == "__main__":
    start()
