import sys

from lifedsl.cli.main import console

sys.exit(console())
