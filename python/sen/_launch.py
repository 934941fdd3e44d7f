"""What the py component starts. Any Python can parse it, so that an old one gets a clear message."""

import importlib
import os
import signal
import sys

if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the kernel, also while the runner loads.
    if sys.hexversion < 0x03090000:
        TEXT = "Python 3.9 or later is needed, and this is %d.%d. Name another with the setting python or SEN_PYTHON"
        os.write(4, ('[["failed",false,"%s"],["over",false]]\n' % (TEXT % sys.version_info[:2])).encode())
        sys.exit(1)
    OWN_FOLDER = os.path.dirname(os.path.abspath(__file__))
    sys.path[:] = [os.path.dirname(OWN_FOLDER)] + [folder for folder in sys.path if folder != OWN_FOLDER]
    importlib.import_module("sen." + sys.argv.pop(1)).main()
