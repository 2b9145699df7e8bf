"""The program ``skeletal``, which the wheel installs. ``python -m skeletal`` runs it too."""

import signal
import sys

from . import _native


def main() -> None:
    # The program handles Ctrl-C itself.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.exit(_native.main(["skeletal", *sys.argv[1:]]))


if __name__ == "__main__":
    main()
