"""A port on a serial line: a pty, and at its far end the smallest device that the standard allows,
written from the standard and without our stack."""

import os
import select
import threading
import tty
from functools import reduce
from operator import xor

from gateway import DEVICE, PORT, REST, GatewayTest, wait_for
from harness import main

READ, PAGE_CHANNEL = 0x80, 0x20


def checksum(octets):
    """Annex A.1.6."""
    total = reduce(xor, octets, 0x52)
    d = [total >> bit & 1 for bit in range(8)]
    bits = [d[1] ^ d[0], d[3] ^ d[2], d[5] ^ d[4], d[7] ^ d[6], reduce(xor, d[::2]), reduce(xor, d[1::2])]
    return sum(bit << place for place, bit in enumerate(bits))


class Sensor(threading.Thread):
    """One octet of input, no ISDUs: TYPE_0, and TYPE_2_1 in OPERATE. The line echoes."""

    def __init__(self, link, reading):
        super().__init__()
        self.near, self.far = os.openpty()
        tty.setraw(self.far)
        link.unlink(missing_ok=True)
        link.symlink_to(os.ttyname(self.far))
        self.page = bytearray([0, 0, 0x32, 0x00, 0x11, 8, 0, 0x01, 0x36, 0, 0x12, 0x34]).ljust(32, b"\0")
        self.reading = reading
        self.unplugged = threading.Event()
        self.start()

    def answer(self, message):
        on_page, address = message[0] & 0x60 == PAGE_CHANNEL, message[0] & 0x1F
        if on_page and not message[0] & READ:
            self.page[address] = message[2]
        reply = [self.page[address] if on_page else 0] if message[0] & READ else []
        reply += [self.reading] if message[1] >> 6 == 2 else []
        return bytes(reply + [checksum(reply)])

    def run(self):
        message = b""
        while not self.unplugged.is_set():
            if select.select([self.near], [], [], 0.01)[0]:
                octet = os.read(self.near, 1)
                os.write(self.near, octet)
                message = (message + octet).lstrip(b"\0")  # a wake-up
                if message and len(message) == (2 if message[0] & READ else 3):
                    os.write(self.near, self.answer(message))
                    message = b""
        os.close(self.near)
        os.close(self.far)

    def unplug(self):
        self.unplugged.set()
        self.join()


class Serial(GatewayTest):
    def plug(self, reading):
        sensor = Sensor(self.scratch / "line", reading)
        self.addCleanup(sensor.unplug)
        return sensor

    def await_reading(self, reading):
        expected = {"ioLink": {"valid": True, "value": [reading]}}
        path = DEVICE + "/processdata/getdata/value"
        wait_for(lambda: self.gateway.request("GET", path).value == expected)

    def test_a_real_device_is_served_and_found_again(self):
        sensor = self.plug(0x5A)
        device = {"kind": "serial", "path": "line", "latencyMs": 1000, "echo": True}
        gateway = self.serve(*self.bench({"port": 1, "device": device}))
        self.await_reading(0x5A)
        self.assertEqual(sensor.page[1], 0x32, "the master has told its cycle time")
        self.assertEqual(
            gateway.get(DEVICE + "/identification"),
            {"vendorId": 310, "deviceId": 0x1234, "ioLinkRevision": "1.1"},
        )
        self.refused(400, 702, "POST", REST + "/masters/1/ports/1/configuration", {"iqConfiguration": "DIGITAL_INPUT"})
        gateway.post(DEVICE + "/parameters/1/subindices/3/value", [7])
        self.assertEqual(sensor.page[18], 7)
        (self.scratch / "line").unlink()
        sensor.unplug()
        gateway.await_status("COMMUNICATION_LOST")
        self.plug(0x17)
        self.await_reading(0x17)
        gateway.put(PORT + "/device", {"kind": "tester"})
        wait_for(lambda: (gateway.get(PORT)["link"] or {"vendorId": 310})["vendorId"] != 310)

    def test_an_iq_line_that_it_lacks_is_reported(self):
        self.plug(0)
        entry = {"device": {"kind": "serial", "path": "line"}, "configuration": {"iqConfiguration": "DIGITAL_INPUT"}}
        gateway = self.serve(*self.bench({"port": 1} | entry))
        self.assertEqual(gateway.get(PORT)["configuration"]["iqConfiguration"], "NOT_SUPPORTED")
        self.assertIn("no I/Q line", str(gateway.get("/api/log")))

    def test_bad_wiring_is_named(self):
        for wiring, message in ({"echo": "yes"}, "true or false"), ({"rts": "high"}, "one of on, off"):
            device = {"kind": "serial", "path": "line"} | wiring
            self.assertIn(message, self.not_served(*self.bench({"port": 1, "device": device})))

    def test_a_missing_port_is_named(self):
        device = {"kind": "serial", "path": "gone"}
        self.assertIn("gone", self.not_served(*self.bench({"port": 1, "device": device}), status=3))


main()
