"""Linux's own network stack at both ends of an Ethernet module, in two new namespaces."""

import hashlib
import random
import shutil
import subprocess
import sys

from backplane import PATIENCE_S, RackTest, skip, succeeds
from harness import main

if not shutil.which("ping") or not shutil.which("nsenter"):
    skip("ping or nsenter is not installed")
if not succeeds("unshare", "--net", "ip", "tuntap", "add", "tap0", "mode", "tap"):
    skip("no privilege to make network namespaces and TAP interfaces")

SERVER = """
import hashlib, socket
listener = socket.create_server(("192.0.2.2", 5000))
print(flush=True)
connection = listener.accept()[0]
connection.sendall(hashlib.sha256(connection.makefile("rb").read()).hexdigest().encode())
"""
CLIENT = """
import socket, sys
connection = socket.create_connection(("192.0.2.2", 5000))
connection.sendall(sys.stdin.buffer.read())
connection.shutdown(socket.SHUT_WR)
sys.stdout.buffer.write(connection.makefile("rb").read())
"""


class Ethernet(RackTest):
    def spawn(self, *command):
        """Returns when the process has printed a line."""
        process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.addCleanup(process.communicate)
        self.addCleanup(process.kill)
        self.assertEqual(process.stdout.readline(), b"\n")
        return process

    def namespace(self):
        """The words that run a command in it. It lasts as long as the process that holds it."""
        holder = self.spawn("unshare", "--net", "sh", "-c", "echo; exec cat")
        return ["nsenter", "--net", "--target", str(holder.pid)]

    def inside(self, namespace, *command, **options):
        return subprocess.check_output([*namespace, *command], timeout=PATIENCE_S, **options).decode()

    def await_link(self, namespace, interface, state):
        """With a deadline, ping gives up at the first ARP request that fails."""
        self.until(lambda: state in self.inside(namespace, "ip", "link", "show", interface))

    def test_ping_and_tcp(self):
        near, far = self.namespace(), self.namespace()
        self.start("--modules", "ethernet", "--tap", prefix=near)
        self.await_good("ETHERNET1")
        self.inside(near, "ip", "link", "set", "field1", "netns", far[-1])
        for namespace, interface, host in (near, "ethernet1", 1), (far, "field1", 2):
            self.inside(namespace, "ip", "address", "add", f"192.0.2.{host}/24", "dev", interface)
            self.inside(namespace, "ip", "link", "set", interface, "up")
            self.await_link(namespace, interface, "LOWER_UP")

        for namespace, peer in (near, "192.0.2.2"), (far, "192.0.2.1"):
            answer = self.inside(namespace, "ping", "-c2", "-i0.2", "-w20", "-s1472", peer)
            self.assertIn("1480 bytes from " + peer, answer)

        data = random.Random(1).randbytes(60000)
        self.spawn(*far, sys.executable, "-c", SERVER)
        digest = self.inside(near, sys.executable, "-c", CLIENT, input=data)
        self.assertEqual(digest, hashlib.sha256(data).hexdigest())

        self.ask("pull", "ETHERNET1")
        self.await_link(near, "ethernet1", "NO-CARRIER")
        self.ask("plug", "ETHERNET1")
        self.await_link(near, "ethernet1", "LOWER_UP")
        self.inside(near, "ping", "-c1", "-i0.2", "-w20", "192.0.2.2")


main()
