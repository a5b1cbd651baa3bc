"""The `sapengine` program."""

import gc
import os
import sys


def start() -> None:
    # Imports make many objects that live to the end, and searching them for garbage is a fifth of a short command.
    gc.set_threshold(200_000)
    # No other package's plug-in should see a plan or a result, and looking for them reads every installed package.
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")
    try:
        from sapengine.cli import main

        status = main()
    except KeyboardInterrupt:  # during the imports, or a second one
        status = 130
    gc.freeze()
    sys.exit(status)


if __name__ == "__main__":
    start()
