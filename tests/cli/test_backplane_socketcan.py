"""SocketCAN, on the vcan interface that $IOLAB_VCAN names or on one in a namespace of its own."""

import os
import sys

from backplane import RackTest, skip, succeeds
from harness import main

try:
    import can
except ImportError:
    skip("python-can is not installed")

MAKE = "ip link add vcan0 type vcan && ip link set vcan0 up"
INTERFACE = os.environ.get("IOLAB_VCAN")

if not INTERFACE:
    if not succeeds("unshare", "--net", "sh", "-c", MAKE):
        skip("cannot make a vcan interface; name one in IOLAB_VCAN")
    again = ["sh", "-c", f'{MAKE} && IOLAB_VCAN=vcan0 exec "$@"', "sh", sys.executable, *sys.argv]
    os.execvp("unshare", ["unshare", "--net", *again])


class SocketCan(RackTest):
    def test_a_module_on_python_can(self):
        bus = can.Bus(interface="socketcan", channel=INTERFACE)
        self.addCleanup(bus.shutdown)
        self.check_python_module(bus, f"socketcan:{INTERFACE}")


main()
