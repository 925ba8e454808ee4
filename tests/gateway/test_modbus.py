"""Modbus TCP: with mbpoll, and with raw frames for what that cannot send."""

import json
import random
import socket
import struct
import subprocess
import time

from gateway import DEVICE, PORT, REST, TIMEOUT_S, wait_for
from harness import IOLAB, main
from iodd_files import SWITCH, TANK
from plc import PlcTest, frame, reading, writing

STATUS, INPUTS, OUTPUTS, DETAILS = 1000, 2000, 22000, 42000
OPERATE, INPUTS_VALID, OUTPUTS_VALID, COMMUNICATES, DIAGNOSIS = 4, 0x100, 0x200, 0x400, 0x800
IQ = 0x1000
RUNNING = OPERATE | INPUTS_VALID | COMMUNICATES
VALUE = DEVICE + "/processdata/value"


class ModbusTest(PlcTest):
    def outputs(self):
        return self.gateway.get(VALUE)["setData"]["ioLink"]


class Registers(ModbusTest):
    def test_inputs_with_their_validity_and_the_ports_status(self):
        gateway = self.start(TANK, SWITCH)
        gateway.await_status()
        gateway.await_status(port=2)
        gateway.put(PORT + "/inputs", {"raw": "03e800d70002"})
        gateway.put("/api/masters/1/ports/2/inputs", {"raw": "01"})
        expected = [RUNNING, 6, 0x03E8, 0x00D7, 0x0002] + [0] * 15 + [RUNNING, 1, 0x0100]
        wait_for(lambda: self.read(INPUTS, 23) == expected)
        self.assertEqual(self.read(INPUTS, 23, table=3), expected)
        self.assertEqual(self.read(STATUS, 3), [RUNNING, RUNNING, 0])
        self.assertEqual(self.read(DETAILS + 10, 10), [1, 2, 0xFFFF, 0, 4355, 2, 23, 0, 0, 0])
        version, ports, clock, watchdog = self.read(0, 4)
        self.assertEqual((version, ports, watchdog), (1, len(gateway.get(REST + "/masters/1/ports")), 2000))
        wait_for(lambda: self.read(2) != [clock])

        gateway.put(PORT + "/inputs", {"valid": False})
        gateway.post(PORT + "/events", {"code": 0x1800, "type": "error"})
        wait_for(lambda: self.read(STATUS) == [OPERATE | COMMUNICATES | DIAGNOSIS])
        self.assertEqual(self.read(DETAILS + 7, 2), [1, 0x1800])
        gateway.call("DELETE", PORT + "/device")
        wait_for(lambda: self.read(INPUTS + 1, 4) == [0, 0, 0, 0])
        self.assertEqual(self.read(STATUS)[0] & ~DIAGNOSIS, 0)

    def test_outputs_reach_the_device(self):
        gateway = self.start("--modbus-watchdog", "off", TANK)
        gateway.await_status()
        self.write(OUTPUTS + 2, 0x1231)
        self.assertEqual(self.outputs(), {"valid": False, "value": [0x12, 0x31]})
        self.write(OUTPUTS, 1)
        wait_for(lambda: self.read(STATUS) == [RUNNING | OUTPUTS_VALID])
        self.assertEqual(self.outputs(), {"valid": True, "value": [0x12, 0x31]})
        gateway.post(VALUE, {"ioLink": {"valid": True, "value": [1, 0]}})
        self.assertEqual(self.read(OUTPUTS, 3), [1, 2, 0x0100])
        both = struct.pack(">BHH", 23, OUTPUTS, 3) + writing(OUTPUTS, 0, 99, 0x0200)[1:]
        self.assertEqual(self.plc().ask(both), bytes.fromhex("17 06 0000 0002 0200"))
        wait_for(lambda: self.read(STATUS) == [RUNNING])

    def test_the_iq_line_in_both_directions(self):
        modes = enumerate(("DIGITAL_INPUT", "DIGITAL_OUTPUT"), 1)
        ports = [{"port": port, "configuration": {"iqConfiguration": mode}} for port, mode in modes]
        gateway = self.start("--modbus-watchdog", "60s", *self.bench(*ports))
        second = REST + "/devices/master1port2/processdata/value"
        gateway.put(PORT + "/iq", {"level": True})
        self.write(OUTPUTS + 20, 2)
        wait_for(lambda: self.read(STATUS, 2) == [IQ, 0])
        self.write(OUTPUTS + 20, 3)
        self.assertEqual((self.read(STATUS, 2), self.read(OUTPUTS + 20)), ([IQ, IQ], [3]))
        self.refused(400, 104, "POST", second, {"iqValue": False})
        self.assertTrue(gateway.get(second)["setData"]["iqValue"])

    def test_the_printed_map_is_true_beyond_256_ports(self):
        masters = [{"portCount": 256}, {"portCount": 44, "ports": [{"port": 44, "device": {"iodd": str(TANK.resolve())}}]}]
        gateway = self.start("--modbus-map", "--modbus-watchdog", "60s", *self.bench(masters=masters))
        row = next(line for line in gateway.process.stdout if "master2port44" in line)
        self.assertEqual(row.split(), "2 44 1299 7980 27980 44990 master2port44".split())
        gateway.await_status(master=2, port=44)
        self.assertEqual(self.read(44990, 5), [2, 44, 0xFFFF, 0, 4097])
        self.write(27979, 0, 1, 0, 0x0321)
        wait_for(lambda: self.read(1175, 125) == [0] * 124 + [RUNNING | OUTPUTS_VALID])
        self.assertEqual(self.read(7981), [6])
        self.assertIn("Illegal data address", self.mbpoll("-r", 1300, "127.0.0.1").stderr)


class Watchdog(ModbusTest):
    def test_outputs_are_held_beyond_the_end_of_their_connection(self):
        self.start("--modbus-watchdog", "60s", TANK).await_status()
        self.write(OUTPUTS, 1, 0, 0x0011)
        self.refused(400, 104, "POST", VALUE, {"ioLink": {"valid": True, "value": [0, 0]}})
        self.assertEqual(self.read(OUTPUTS, 3), [1, 2, 0x0011])

    def test_outputs_last_while_their_writer_is_heard(self):
        configuration = {"port": 1, "configuration": {"iqConfiguration": "DIGITAL_OUTPUT"}}
        gateway = self.start("--modbus-watchdog", "700ms", *self.bench(configuration), TANK, TANK)
        gateway.await_status()
        lively, silent = self.plc(), self.plc()
        moments = [time.monotonic()]

        def say(pdu):
            answer = lively.ask(pdu)
            moments.append(time.monotonic())
            return answer[2:]

        say(writing(OUTPUTS, 3, 0, 0x0011))
        silent.ask(writing(OUTPUTS + 20, 1, 0, 0x0021))
        wait_for(lambda: say(reading(OUTPUTS + 20)) == b"\0\0")
        control = say(reading(OUTPUTS))
        # On a busy machine this client too may fall silent, between one request and the next answer.
        longest_pause = max(after - before for before, after in zip(moments, moments[2:]))
        self.assertTrue(control == b"\0\3" or longest_pause > 0.7, longest_pause)
        self.assertIn("silent for 700 ms", json.dumps(gateway.get("/api/log")))

        lively.close()
        wait_for(lambda: silent.read(OUTPUTS) == [0] and silent.read(STATUS) == [RUNNING])
        self.assertEqual(self.outputs(), {"valid": False, "value": [0, 0x11]})
        gateway.post(VALUE, {"ioLink": {"valid": True, "value": [0, 0]}})


class Clients(ModbusTest):
    def test_exceptions(self):
        self.start()
        plc = self.plc()
        for exception, pdu in [
            (1, bytes.fromhex("01 0000 0001")),
            (1, bytes.fromhex("2b 0e 01 00")),
            (1, b"\x11"),
            (2, reading(9, 2)),
            (2, reading(52000)),
            (2, reading(65535, 125)),
            (2, writing(INPUTS, 1)),
            (2, writing(OUTPUTS - 1, 1, 1)),
            (3, reading(0, 0)),
            (3, reading(INPUTS, 126)),
            (3, reading(0) + b"\0"),
            (3, b"\x06"),
            (3, writing(OUTPUTS, 1, 1)[:-2]),
            (3, bytes.fromhex("10 55f0 0001 04 0001")),
        ]:
            self.assertEqual(plc.ask(pdu), bytes([pdu[0] | 0x80, exception]), pdu.hex())
        self.assertEqual(plc.read(OUTPUTS), [0])

    def test_frames_in_pieces_and_in_a_heap(self):
        self.start()
        plc, other = self.plc(), self.plc()
        for octet in frame(reading(0), transaction=0xBEEF, unit=0):
            plc.socket.sendall(bytes([octet]))
            self.assertEqual(other.read(0), [1])
        self.assertEqual(plc.receive(), bytes.fromhex("beef 0000 0005 00 03 02 0001"))
        plc.socket.sendall(b"".join(frame(reading(0), n, 255) for n in range(100)))
        self.assertEqual([plc.receive() for _ in range(100)], [frame(b"\3\2\0\1", n, 255) for n in range(100)])

    def test_garbage_harms_nobody_else(self):
        self.start()
        good = self.plc()
        for garbage in b"GET / HTTP/1.1\r\n\r\n", bytes(8), b"\0\1\0\0\xff\xff", frame(b"\x83\2"):
            plc = self.plc()
            plc.socket.sendall(garbage)
            self.assertTrue(plc.is_dropped(), garbage)
        chance = random.Random(1)
        for _ in range(300):
            pdu = bytearray(chance.choice([reading(INPUTS, 9), writing(OUTPUTS, 1, 2), b"\x17\0\0\0\1" + writing(OUTPUTS, 1)[1:]]))
            pdu[chance.randrange(1, len(pdu))] = chance.randrange(256)
            self.assertEqual(good.ask(bytes(pdu))[0] & 0x7F, pdu[0])

    def test_a_client_that_does_not_read_is_dropped(self):
        self.start(*self.bench(masters=[{"portCount": 8}]))
        good, deaf = self.plc(), self.plc()
        with self.assertRaises(ConnectionError):
            while True:
                deaf.socket.sendall(frame(reading(INPUTS, 125)) * 500)
                self.assertEqual(good.read(0), [1])
        self.assertEqual(self.read(0), [1])

    def test_a_silent_client_gives_way_and_a_busy_one_does_not(self):
        self.start(*self.bench(modbus={"maxClients": 2}))
        first, silent = self.plc(), self.plc()
        first.read(0)
        second = self.plc()
        second.read(0)
        self.assertTrue(silent.is_dropped())
        self.assertTrue(self.plc().is_dropped())
        self.assertEqual((first.read(0), second.read(0)), ([1], [1]))


class Settings(ModbusTest):
    def test_bad_ones_are_named(self):
        self.assertIn("10ms to 60s", self.not_served("--modbus-watchdog", "2min"))
        self.assertIn("watchdog", self.not_served("--modbus-watchdog", "soon"))
        self.assertIn("maxClients", self.not_served(*self.bench(modbus={"maxClients": 0})))
        many = self.bench(masters=[{"portCount": 256}] * 4)
        self.assertIn("room for 1000 ports", self.not_served("--modbus", "0", *many))

    def test_off_loopback_it_needs_the_flag(self):
        alone = ["unshare", "--map-root-user", "--net", "sh", "-c", 'ip link set lo up && exec "$@"', "sh"]
        if subprocess.run([*alone, "true"], capture_output=True, check=False).returncode != 0:
            self.skipTest("no network namespace")
        bench = self.bench(modbus={"listen": "0.0.0.0:1502", "allowRemote": True})
        command = [*alone, IOLAB, "serve", "--state", self.scratch / "state", *bench]
        done = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=TIMEOUT_S, check=False)
        self.assertEqual(done.returncode, 2)
        self.assertIn("--modbus-allow-remote", done.stderr)
        with subprocess.Popen([*command, "--modbus-allow-remote"], stdout=subprocess.PIPE) as process:
            lines = [process.stdout.readline() for _ in range(2)]
            process.terminate()
        self.assertEqual((lines[1], process.returncode), (b"Modbus TCP: 0.0.0.0:1502\n", 0))


main()
