"""A gateway with test devices: on its ports, or served by `iolab tester serve`."""

import re
import subprocess

from gateway import TIMEOUT_S, GatewayTest
from harness import IOLAB

# For a URL: a device's process is given this long to answer.
PATIENT = f"?timeout={TIMEOUT_S}s"
ON_PORT = "/api/testers/port-1-1"
ON_LINK = "/api/testers/link-1-1"


class TesterTest(GatewayTest):
    def serve_testers(self, *ports, offered=()):
        """This machine's own serial ports are never on offer."""
        entries = [{"port": port, "device": {"kind": "tester"}} for port in ports]
        testers = {"ports": list(offered), "serialPorts": False}
        gateway = self.serve(*self.bench(*entries, testers=testers))
        for port in ports:
            gateway.await_status(port=port)
        return gateway

    def chain(self, *arguments):
        """The process and the URL of a chain of simulated test devices."""
        command = [IOLAB, "tester", "serve", *(arguments or ("--listen", "127.0.0.1:0"))]
        process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True)
        self.addCleanup(process.communicate)
        self.addCleanup(process.kill)
        return process, re.search(r"tcp://\S+|/dev/\S+", process.stdout.readline())[0]

    def read(self, tester, function, **values):
        return self.gateway.post(tester + "/calls", [{"get": function, "values": values}])[0]

    def write(self, tester, function, **values):
        return self.gateway.post(tester + "/calls", [{"set": function, "values": values}])[0]
