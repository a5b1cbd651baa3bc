import sys

from sapengine.cli import main

sys.exit(main())
