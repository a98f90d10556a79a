import sys

from lifedsl.cli.main import main

sys.exit(main())
