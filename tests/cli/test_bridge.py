"""iolab bridge, its echo test, and the bridge on a gateway's port."""

import json
import os
import random
import select
import socket
import subprocess
import threading

from gateway import DEVICE, PORT, TIMEOUT_S, GatewayTest, wait_for
from harness import IOLAB, main


def read_exactly(descriptor, length):
    octets = b""
    while len(octets) < length:
        assert select.select([descriptor], [], [], TIMEOUT_S)[0], f"only {len(octets)} came"
        octets += os.read(descriptor, length - len(octets))
    return octets


class BridgeTest(GatewayTest):
    def start(self, *options):
        command = [IOLAB, "bridge", "--rate", "COM3", "--json", *options]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        self.process = subprocess.Popen(command, encoding="utf-8", **pipes)
        self.addCleanup(self.process.communicate)
        self.addCleanup(self.process.terminate)
        return json.loads("".join(iter(self.process.stdout.readline, "}\n")) + "}")

    def open(self, path):
        descriptor = os.open(path, os.O_RDWR | os.O_NOCTTY)
        self.addCleanup(os.close, descriptor)
        return descriptor


class Relay(BridgeTest):
    def test_two_ptys_carry_every_octet_both_ways(self):
        ends = self.start("--faults", "0.01")
        equipment, program = self.open(ends["equipment"]), self.open(ends["program"])
        up, down = bytes(range(256)) * 4, random.Random(1).randbytes(700)
        os.write(equipment, up)
        os.write(program, down)
        self.assertEqual(read_exactly(program, len(up)), up)
        self.assertEqual(read_exactly(equipment, len(down)), down)
        self.process.terminate()
        self.assertEqual(self.process.wait(TIMEOUT_S), 0)
        self.assertIn("errors: 0", self.process.stderr.read())

    def test_tcp_clients_get_what_came_before_them(self):
        equipment, path = self.pty()
        host, port = self.start("--port", path, "--listen", "127.0.0.1:0")["program"].split(":")
        equipment.write(b"4006381333931\r")
        with socket.create_connection((host, port)) as client:
            self.assertEqual(read_exactly(client.fileno(), 14), b"4006381333931\r")
        with socket.create_connection((host, port)) as client:
            client.sendall(b"beep")
        self.assertEqual(read_exactly(equipment.fileno(), 4), b"beep")
        equipment.close()
        self.assertEqual(self.process.wait(TIMEOUT_S), 3)
        self.assertIn(path, self.process.stderr.read())

    def test_all_that_a_client_sent_arrives_though_the_equipment_talks_after_it_has_left(self):
        ends = self.start("--listen", "127.0.0.1:0")
        equipment, job = self.open(ends["equipment"]), random.Random(1).randbytes(3000)
        with socket.create_connection(tuple(ends["program"].split(":"))) as client:
            client.sendall(job)
        for start in range(0, len(job), 500):
            self.assertEqual(read_exactly(equipment, 500), job[start : start + 500])
            os.write(equipment, b"ok")

    def test_an_overflow_is_told(self):
        os.write(self.open(self.start("--flow", "none")["equipment"]), bytes(2000))
        self.assertIn("error 7, overflow", self.process.stderr.readline())

    def test_bad_options(self):
        for options, cause in (
            (["--baud", "4800"], "9600 baud, 19200 baud"),
            (["--frame", "9N"], "refuses"),
            (["--flow", "xon"], "RTS, CTS, None"),
            (["--silence", "1ms"], "2 ms to 6 s"),
            (["--rate", "COM1"], "COM2 or COM3"),
            (["--cycle", "5ms"], "at COM2"),
            (["--faults", "2"], "0 to 1"),
            (["--loopback", "--listen", "0"], "either"),
            (["echo", "--messages", "0"], "--messages"),
            (["echo", "--text", "x" * 256], "1 to 255"),
        ):
            self.assertIn(cause, self.refusal("bridge", *options))
        self.assertIn("gone", self.refusal("bridge", "--port", self.scratch / "gone", status=3))


class Echo(BridgeTest):
    def test_simulated_with_wire_faults(self):
        result = self.json("bridge", "echo", "--messages", 300, "--faults", 0.05)
        self.assertEqual((result["good"], result["errors"]), (300, 0))
        self.assertGreater(result["retries"], 0)
        self.assertLess(result["latencyUs"]["min"], result["latencyUs"]["max"])

    def test_seven_bits_and_a_fixed_text(self):
        slow = ["--frame", "7e", "--baud", 9600, "--stop-bits", 2]
        self.assertEqual(self.json("bridge", "echo", *slow)["good"], 100)
        self.assertEqual(self.json("bridge", "echo", "--text", "abc")["octets"], 300)
        self.assertEqual(self.json("bridge", "echo", *slow, "--text", "é", status=1)["wrong"], 100)

    def test_a_dead_wire_gives_errors(self):
        result = self.json("bridge", "echo", "--messages", 3, "--faults", 1, status=1)
        self.assertEqual((result["good"], result["errors"], result["timeouts"]), (0, 3, 3))

    def test_on_a_port(self):
        path = self.start("--loopback")["equipment"]
        result = self.json("bridge", "echo", "--port", path, "--messages", 5, "--timeout", "60s")
        self.assertEqual((result["good"], result["errors"], result["simulated"]), (5, 0, False))

    def test_a_port_that_answers_wrongly(self):
        other, path = self.pty()
        answer = threading.Thread(target=lambda: other.write(read_exactly(other.fileno(), 2).upper()))
        answer.start()
        options = ("--messages", 1, "--text", "ab", "--timeout", "60s")
        result = self.json("bridge", "echo", "--port", path, *options, status=1)
        answer.join()
        self.assertEqual(result["wrong"], 1)


class OnTheGateway(BridgeTest):
    def step(self, header, block, expected):
        outputs = bytes([header, *block.ljust(30, b"\0"), header])
        self.gateway.put(PORT + "/outputs", {"raw": outputs.hex()})

        def inputs():
            data = self.gateway.get(DEVICE + "/processdata/value?format=byteArray")
            return bytes(data["getData"]["ioLink"]["value"])

        wait_for(lambda: inputs().startswith(expected), expected)

    def test_with_its_plug(self):
        gateway = self.serve()
        gateway.put(PORT + "/device", {"kind": "bridge", "rate": "COM3"})
        gateway.await_status()
        self.step(0x00, b"", b"\x80")
        self.step(0x01, b"\x02\x02", b"\x82")
        self.step(0x41, b"hi", b"\x86")
        self.step(0x40, b"", b"\x81\x02")
        gateway.put(PORT + "/inputs", {"values": {"DIN2": "true"}})
        self.step(0x41, b"\x01", b"\xc7hi")
        self.assertEqual(gateway.request("PUT", PORT + "/inputs", {"values": {"Error": "true"}}).status, 400)
        self.assertIn("Serial_Line", json.dumps(gateway.get(DEVICE + "/parameters")))

    def test_with_a_port(self):
        equipment, path = self.pty()
        device = {"kind": "bridge-port", "path": path}
        gateway = self.serve(*self.bench({"port": 1, "device": device}))
        gateway.await_status()
        equipment.write(b"scan")
        self.step(0x00, b"", b"\x81\x04")
        self.step(0x01, b"\x01", b"\x87scan")
        self.assertEqual(gateway.request("PUT", PORT + "/device", device).status, 403)
        equipment.close()
        wait_for(lambda: "has closed" in json.dumps(gateway.get("/api/log")), "the log")


main()
