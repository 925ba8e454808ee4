"""Modbus clients: mbpoll, and raw frames for what that cannot send."""

import re
import socket
import struct
import subprocess

from gateway import TIMEOUT_S, GatewayTest


def frame(pdu, transaction=7, unit=1):
    return struct.pack(">HHHB", transaction, 0, len(pdu) + 1, unit) + pdu


def reading(address, count=1):
    return struct.pack(">BHH", 3, address, count)


def writing(address, *values):
    return struct.pack(f">BHHB{len(values)}H", 16, address, len(values), 2 * len(values), *values)


class Plc:
    def __init__(self, port):
        self.socket = socket.create_connection(("127.0.0.1", port), TIMEOUT_S)
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.answers = self.socket.makefile("rb")

    def close(self):
        self.answers.close()
        self.socket.close()

    def receive(self):
        header = self.answers.read(6)
        return header + self.answers.read(int.from_bytes(header[4:], "big"))

    def ask(self, pdu):
        self.socket.sendall(frame(pdu))
        return self.receive()[7:]

    def read(self, address, count=1):
        return list(struct.unpack(f">{count}H", self.ask(reading(address, count))[2:]))

    def is_dropped(self):
        try:
            return self.answers.read(1) == b""
        except ConnectionResetError:
            return True


class PlcTest(GatewayTest):
    def start(self, *arguments):
        gateway = self.serve("--modbus", "127.0.0.1:0", *arguments)
        line = next(each for each in gateway.process.stdout if each.startswith("Modbus TCP"))
        self.port = int(line.rsplit(":")[-1])
        return gateway

    def plc(self):
        plc = Plc(self.port)
        self.addCleanup(plc.close)
        return plc

    def mbpoll(self, *arguments):
        command = ["mbpoll", "-0", "-1", "-o", "10", "-p", self.port, *arguments]
        return subprocess.run(list(map(str, command)), capture_output=True, encoding="utf-8", check=False)

    def read(self, address, count=1, table=4):
        done = self.mbpoll("-t", f"{table}:hex", "-r", address, "-c", count, "127.0.0.1")
        self.assertEqual(done.returncode, 0, done.stderr)
        return [int(each, 16) for each in re.findall(r"^\[\d+\]:\s+(\w+)", done.stdout, re.M)]

    def write(self, address, *values):
        done = self.mbpoll("-r", address, "127.0.0.1", *values)
        self.assertEqual(done.returncode, 0, done.stderr)
