"""The command `basin`, as it comes with the module."""

import os
import signal
import sys

from ._library import command

# Python ignores these, and the command would inherit that.
for number in (signal.SIGPIPE, signal.SIGXFSZ):
    signal.signal(number, signal.SIG_DFL)
os.execv(command(), ["basin", *sys.argv[1:]])
