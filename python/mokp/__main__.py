import sys

from mokp._cli import main

sys.exit(main())
