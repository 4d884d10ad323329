"""`python -m bridge` is the `stagebridge` command."""

import sys

from bridge.cli.main import main

sys.exit(main())
