"""`iolab tester` against `iolab tester serve`, and that against a client written from the manual."""

import binascii
import os
import re
import select
import signal
import socket
import subprocess
import time
import xml.etree.ElementTree as ElementTree

from harness import IOLAB, CliTest, main

TANK = "examples/iolab-TankSensor-20261220-IODD1.1.xml"
PATIENCE = 60


class ServedTest(CliTest):
    def serve(self, *options):
        server = subprocess.Popen(
            [IOLAB, "tester", "serve", *map(str, options)], stdout=subprocess.PIPE, text=True
        )
        self.addCleanup(self.stop, server)
        self.address, _, settings = server.stdout.readline().strip().partition("?")
        self.url = f"{self.address}?timeout={PATIENCE}s" + (settings and f"&{settings}")

    def stop(self, server):
        server.terminate()
        server.stdout.close()
        self.assertEqual(server.wait(PATIENCE), 0)

    def run_on(self, command, *arguments, **options):
        return self.iolab("tester", command, "-d", self.url, *arguments, **options)

    def ask(self, command, *arguments, **options):
        return self.json("tester", command, "-d", self.url, *arguments, **options)

    def wait_for(self, condition):
        deadline = time.monotonic() + PATIENCE
        while not condition():
            self.assertLess(time.monotonic(), deadline)


class SocketTest(ServedTest):
    """Nothing of iolab's is on this side of the socket."""

    def adopt(self, connection):
        self.socket = connection
        self.socket.settimeout(PATIENCE)
        self.stream = self.socket.makefile("rb")
        self.addCleanup(self.socket.close)
        self.addCleanup(self.stream.close)

    @staticmethod
    def packet(aid, descriptor, payload=None, timestamp="00"):
        body = bytes([aid]) + bytes.fromhex(timestamp) + bytes([descriptor])
        if payload is not None:
            body += bytes([len(bytes.fromhex(payload))]) + bytes.fromhex(payload)
        return b"\xaa\xf2" + body + binascii.crc_hqx(body, 0).to_bytes(2, "big") + b"\xf0\x0f"

    def receive(self):
        """AID, descriptor and payload."""
        self.assertEqual(self.stream.read(2), b"\xaa\xf2")
        body = self.stream.read(2)
        self.timestamp = body[-1] & 0x7F
        while body[-1] & 0x80:
            body += self.stream.read(1)
            self.timestamp = self.timestamp << 7 | body[-1] & 0x7F
        descriptor = self.stream.read(1)
        length = self.stream.read(1) if descriptor[0] & 0x1F in (2, 3, 7, 8, 9) else b""
        payload = self.stream.read(sum(length))
        crc = binascii.crc_hqx(body + descriptor + length + payload, 0)
        self.assertEqual(self.stream.read(4), crc.to_bytes(2, "big") + b"\xf0\x0f")
        return body[0], descriptor[0], payload.hex()

    def exchange(self, *packet):
        self.socket.sendall(self.packet(*packet))
        return self.receive()


class SlowChain(SocketTest):
    """The test plays two devices, of which the second is late."""

    def greeted_by(self, *arguments):
        with socket.create_server(("127.0.0.1", 0)) as listener:
            url = f"tcp://127.0.0.1:{listener.getsockname()[1]}?timeout={PATIENCE}s"
            command = [IOLAB, "tester", *arguments, url]
            client = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)
            self.addCleanup(client.communicate)
            self.addCleanup(client.kill)
            listener.settimeout(PATIENCE)
            self.adopt(listener.accept()[0])
        self.assertEqual(self.receive(), (0x80, 0x45, ""))
        self.socket.sendall(self.packet(1, 0x01))
        return client

    def request(self):
        """The next that is no keep-alive."""
        packet = self.receive()
        while packet == (0x81, 0x45, ""):
            packet = self.exchange(1, 0x01)
        return packet

    def test_its_ack_of_the_greeting_does_not_pass_for_that_of_a_reset(self):
        client = self.greeted_by("reset", "--id", "2", "-d")
        self.assertEqual(self.request(), (0x82, 0x46, ""))
        self.socket.sendall(self.packet(2, 0x01) + self.packet(2, 0x26))
        self.assertEqual(self.request(), (0x82, 0x64, ""))
        self.socket.shutdown(socket.SHUT_RDWR)
        self.assertEqual(client.wait(PATIENCE), 3)

    def test_a_server_that_is_held_up_is_listed_whole(self):
        client = self.greeted_by("scan")
        self.assertEqual(self.request(), (0x80, 0x43, ""))
        self.assertEqual(self.exchange(1, 0x03, "01 61 00"), (0x81, 0x45, ""))
        self.assertEqual(select.select([client.stdout], [], [], 0.4)[0], [])
        self.socket.sendall(self.packet(2, 0x03, "02 62 00") + self.packet(1, 0x01))
        self.assertRegex(client.stdout.read(), r"1  a[\s\S]* 2  b")


class Wire(SocketTest):
    def setUp(self):
        self.serve("--devices", 2, "--listen", "127.0.0.1:0")
        self.adopt(socket.create_connection(("127.0.0.1", self.address.split(":")[-1])))

    def test_the_fixed_numbers_hold(self):
        self.assertEqual(self.exchange(0x82, 0x05), (2, 0x01, ""))
        self.socket.sendall(self.packet(0x82, 0x28, "01 030378 010b 0203 04123456 0802 0901"))
        _, _, values = self.exchange(0x82, 0x08, "01 01 02 03 04 08 09")
        self.assertEqual(values, "01 010b 0203 030378 04123456 0802 0901".replace(" ", ""))
        for load in ("01", "03", "05"):
            self.socket.sendall(self.packet(0x82, 0x27, load + "13 8116"))
            self.assertEqual(self.exchange(0x82, 0x07, load + "13"), (2, 0x07, load + "138116"))
            self.socket.sendall(self.packet(0x82, 0x27, f"{int(load) + 1:02}"))
            self.assertEqual(self.exchange(0x82, 0x07, load + "13"), (2, 0x07, load + "1300"))
        self.assertEqual(self.exchange(0x82, 0x68, "02 010a 04000001")[1], 0x08)
        self.assertEqual(self.exchange(0x82, 0x68, "04 0d0041 0e01 0f00")[1], 0x08)
        self.assertRegex(self.exchange(0x82, 0x08, "03 0d0041 0f")[2], "^03.*0f09")
        self.assertEqual(self.exchange(0x82, 0x68, "05"), (2, 0x08, "05"))
        self.assertEqual(self.exchange(0x82, 0x08, "03 0d0041 0f")[1], 0x02)

    def test_the_clock_takes_a_timestamp(self):
        for vlq, ms in (("84863F", 66367), ("81919121", 2377889)):
            self.socket.sendall(self.packet(0x80, 0x26, None, vlq) + self.packet(0x82, 0x06))
            self.assertEqual(self.receive(), (2, 0x26, ""))
            self.assertIn(self.timestamp - ms, range(PATIENCE * 1000))

    def test_errors_are_named_and_the_next_packet_is_served(self):
        self.assertEqual(self.exchange(0x81, 0x08, "fe"), (1, 0x02, "05fe00"))
        self.assertEqual(self.exchange(0x81, 0x08, "01 fd"), (1, 0x02, "0601fd"))
        connect = self.packet(0x81, 0x05)
        for code, damaged in (
            ("01", b"\x55" + connect[1:]),
            ("02", self.packet(0x81, 0x1F)),
            ("03", connect[:3] + b"\x01" + connect[4:]),
            ("04", connect[:-1] + b"\x00"),
            ("09", self.packet(0x81, 0x08, "00" * 200)[:10]),
        ):
            self.socket.sendall(damaged + connect)
            self.assertEqual(self.receive(), (1, 0x22, code + "0000"))
            self.assertEqual(self.receive(), (1, 0x01, ""))

    def test_a_second_client_is_turned_away(self):
        self.exchange(0x81, 0x05)
        self.assertIn("another client", self.run_on("get", "Status", status=3).stderr)
        self.assertEqual(self.exchange(0x81, 0x05), (1, 0x01, ""))


class Chain(ServedTest):
    def test_three_devices_behind_a_pty_and_a_long_trace_of_the_third(self):
        self.serve("--devices", 3, "--pty", "--speed", 20)
        (port,) = self.json("tester", "scan", self.url)["ports"]
        self.assertEqual([device["id"] for device in port["devices"]], [1, 2, 3])

        script = """<Unplug/><SetTraceLevel Type="Protocol" Level="3"/>
            <SetTraceLevel Type="Physical" Level="1"/><SetTraceLevel Type="ProcessData" Level="0"/>
            <SetDeviceParameter Baudrate="COM3" VendorID="0x0378" DeviceID="0x123456"/>
            <ResetTraceBuffer/><Plug/>"""
        self.iolab("run", self.file("third.xml", script), "--device", self.url, "--id", 3)
        self.assertNotEqual(self.ask("get", "DeviceParameter", "--id", 2)["VendorID"], 0x0378)
        self.wait_for(lambda: self.ask("get", "TraceStatus", "--id", 3)["Used"] > 100_000)
        for kind in ("Protocol", "Physical"):
            self.run_on("set", "TraceLevel", f"Type={kind}", "Level=0", "--id", 3)

        reader, writer = os.pipe()
        os.close(reader)
        self.addCleanup(os.close, writer)
        self.run_on("trace", "--id", 3, "--decode", "--json", status=-signal.SIGPIPE, stdout=writer,
                    env={**os.environ, "TMPDIR": self.scratch})
        self.assertEqual(list(self.scratch.glob("iolab-*")), [])

        capture = self.scratch / "third.pcapng"
        trace = self.ask("trace", "--id", 3, "-o", capture)
        self.assertEqual(trace["octets"], self.ask("get", "TraceStatus", "--id", 3)["Used"])
        answers = sum(record["text"].startswith("answer") for record in trace["records"])
        for decoded in (
            self.json("trace", "decode", capture),
            self.ask("trace", "--id", 3, "--decode", "--clear"),
        ):
            self.assertEqual((decoded["vendorId"], decoded["deviceId"]), (0x0378, 0x123456))
            self.assertEqual(decoded["checksumErrors"], 0)
            self.assertGreaterEqual(decoded["mSequences"], answers)
        self.assertGreater(answers, 1000)
        self.assertEqual(self.ask("trace", "--id", 3)["octets"], 0)

    def test_a_client_may_leave_in_the_middle_of_a_long_answer(self):
        self.serve("--pty", "--speed", 50)
        self.wait_for(lambda: self.ask("get", "TraceStatus")["Used"] > 100_000)
        port = os.open(self.address, os.O_RDWR | os.O_NOCTTY)
        os.write(port, SocketTest.packet(0x81, 0x09, "03"))
        select.select([port], [], [], PATIENCE)
        os.close(port)
        self.assertGreater(self.ask("trace")["octets"], 100_000)

    def test_a_trace_that_cannot_be_written_is_not_cleared(self):
        self.serve("--pty", "--speed", 20)
        self.run_on("set", "TraceLevel", "Type=Protocol", "Level=3")
        self.wait_for(lambda: self.ask("trace")["records"])
        first = self.ask("trace")["records"][0]
        self.run_on("trace", "-o", self.scratch / "trace.doc", "--clear", status=2)
        self.assertEqual(self.ask("trace")["records"][0], first)

    def test_names_and_the_polynomial(self):
        self.serve("--devices", 2, "--pty", "--crc", "0x8005")
        self.run_on("rename", "--id", 2, "--new-id", 12, "--name", "Port 4")
        self.assertRegex(self.iolab("tester", "scan", self.url).stdout, r"12  Port 4")
        self.assertIn("bad CRC", self.refusal("tester", "scan", f"{self.address}?timeout=3s", status=3))


class Functions(ServedTest):
    def setUp(self):
        super().setUp()
        self.serve("--devices", 2, "--pty")

    def test_every_function_that_can_be_read_is(self):
        self.run_on("set", "SubIndex", "Index=64", "SubIndex=1", "Type=BooleanT")
        keys = {"Index": 64, "SubIndex": 1, "Number": 1, "Pin": 1, "Type": "Protocol"}
        functions = [f for f in self.json("tester", "functions")["functions"] if f["read"]]
        self.assertGreater(len(functions), 30)
        for function in functions:
            names = [v["name"] for v in function["values"] if v["key"] and v["name"] in keys]
            values = self.ask("get", function["name"], *(f"{n}={keys[n]}" for n in names))
            readable = {value["name"] for value in function["values"] if value["read"]}
            self.assertTrue(values and set(values) <= readable, function["name"])

    def test_values_as_people_type_them(self):
        self.run_on("set", "index", "index=64", "type=StringT", 'text=a="b" \x1b[2J ü')
        self.assertEqual(self.ask("get", "Index", "Index=64")["Text"], 'a="b" \x1b[2J ü')
        self.assertNotIn("\x1b", self.run_on("get", "Index", "Index=64").stdout)
        self.run_on("set", "Load1L", "Current=0x64", "--id", 0)
        done = self.iolab(
            *"tester get Load1L Current --id 2 --every 1ms --count 3".split(),
            env={**os.environ, "IOLAB_DEVICE": self.url},
        )
        self.assertEqual(re.findall(r"Current +(.*)", done.stdout), ["100 mA"] * 3)
        self.run_on("reset", "--id", 2)
        self.assertEqual(self.ask("get", "Load1L", "--id", 2)["Current"], 0)

    def test_each_kind_of_failure_has_its_status(self):
        for status, part, *arguments in (
            (2, "0 to 8000 mA", "set", "Load1L", "Current=8001"),
            (2, "no function 'Lode'", "get", "Lode"),
            (2, "one device", "get", "Status", "--id", 0),
            (1, "Index", "get", "Index", "Index=999"),
        ):
            self.assertIn(part, self.run_on(*arguments, status=status).stderr)
        absent = self.refusal("tester", "get", "Status", "-d", "sim:", "--id", 2, status=3)
        self.assertIn("device 2 does not answer", absent)

    def test_an_iodd_becomes_the_device(self):
        self.run_on("iodd", TANK)
        identity = ElementTree.parse(TANK).find(".//{*}DeviceIdentity")
        self.assertEqual(
            self.ask("get", "DeviceParameter")["DeviceID"], int(identity.get("deviceId"))
        )
        self.assertEqual(self.ask("get", "Index", "Index=16")["Text"], identity.get("vendorName"))

    def test_a_saved_file_keeps_its_notice(self):
        path = self.scratch / "device.xml"
        self.run_on("save", "device", "-o", path, "--notice", "<slow> & für Halle 2")
        self.run_on("set", "DeviceParameter", "VendorID=0x0378")
        self.run_on("save", "device", "-o", path)
        root = ElementTree.parse(path).getroot()
        self.assertEqual(root.findtext("DC_Notice"), "<slow> & für Halle 2")
        self.assertEqual(root.findtext("DC_VendorID/Coding"), "888")

    def test_files_with_no_version_load_and_a_bad_one_stops_all(self):
        def coded(name, number):
            return f"<{name}><Coding>{number}</Coding><IsSelected>false</IsSelected></{name}>"

        def entries(count):
            entry = "<DataStorage_ListEntry><Index>28</Index><Subindex>15</Subindex>"
            rows = (entry + "</DataStorage_ListEntry>") * count
            return f"<ArrayOfDataStorage_ListEntry>{rows}</ArrayOfDataStorage_ListEntry>"

        fields = coded("DC_RevisionID_Selected", 10) + coded("DC_Baudrate_Selected", 1)
        device = self.file("d.xml", f"<DeviceConfiguration>{fields}</DeviceConfiguration>")
        fields = "<DS_Enabled> true </DS_Enabled><DS_Size>50</DS_Size>"
        fields += coded("DS_Command_Selected", 5)
        storage = self.file("s.xml", f"<DataStorage>{fields}</DataStorage>".encode("utf-16"))
        before = self.ask("get", "DeviceParameter")
        refusal = self.run_on("load", device, self.file("l.xml", entries(71)), status=2).stderr
        self.assertIn("l.xml:1: a list has at most 70", refusal)
        self.assertEqual(self.ask("get", "DeviceParameter"), before)

        self.run_on("load", device, storage, self.file("l.xml", entries(70)))
        self.assertEqual(
            self.ask("get", "DeviceParameter", "IOLinkVersion", "Baudrate"),
            {"IOLinkVersion": "1.0", "Baudrate": "COM1"},
        )
        self.assertEqual(
            self.ask("get", "DataStorage", "Command", "Size"), {"Command": "DS_Break", "Size": 50}
        )
        self.assertEqual(self.ask("get", "DataStorageList")["Entries"], "001c0f" * 70)


if __name__ == "__main__":
    main()
