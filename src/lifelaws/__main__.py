import sys

from lifelaws.cli import main

sys.exit(main())
