"""Running racks, and a digital module written in Python from docs/backplane-protocol.md."""

import subprocess
import sys
import threading
import time

from harness import EXIT_SKIPPED, IOLAB, CliTest

PATIENCE_S = 30


def skip(reason):
    print(f"skipped: {reason}")
    sys.exit(EXIT_SKIPPED)


def succeeds(*command):
    try:
        return subprocess.run(command, capture_output=True, check=False).returncode == 0
    except FileNotFoundError:
        return False


class RackTest(CliTest):
    def start(self, *arguments, folder="rack", prefix=()):
        errors = (self.scratch / f"{folder}.stderr").open("w+")
        command = [*prefix, IOLAB, "backplane", "run", "--state", self.scratch / folder, *arguments]
        process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=errors, text=True)
        self.addCleanup(self.finish, process, errors)
        self.assertIn("The rack runs", process.stdout.readline())
        return process

    def finish(self, process, errors):
        was_running = process.poll() is None
        process.terminate()
        process.communicate(timeout=PATIENCE_S)
        with errors:
            errors.seek(0)
            text = errors.read()
        self.assertNotRegex(text, "Sanitizer|runtime error:")
        if was_running:
            self.assertEqual(process.returncode, 0, text)

    def ask(self, *arguments, folder="rack", **options):
        return self.iolab("backplane", *arguments, "--state", self.scratch / folder, **options)

    def report(self, folder="rack"):
        return self.json("backplane", "list", "--state", self.scratch / folder)

    def until(self, condition):
        deadline = time.monotonic() + PATIENCE_S
        while not condition():
            self.assertLess(time.monotonic(), deadline, "it never happened")
            time.sleep(0.02)

    def await_good(self, *names):
        def good():
            return {m["name"] for m in self.report()["modules"] if m["status"] == "good"}

        self.until(lambda: good() >= set(names))

    def await_value(self, command, name, value, folder="rack"):
        words = [IOLAB, "backplane", command, name, "--state", self.scratch / folder]
        expected = f"{name}={value}\n".encode()
        self.until(lambda: subprocess.run(words, capture_output=True).stdout == expected)

    def check_python_module(self, bus, url):
        module = PythonModule(bus)
        self.addCleanup(module.stop)
        self.start("--bus", url, "--missed", "255")  # Python answers when it gets its turn
        self.await_good("DIGITAL1")
        self.assertEqual(self.report()["modules"][0]["serial"], 0xC0FFEE42)
        self.ask("set", "DIGITAL1.OUT1=1", "DIGITAL1.OUT7=1", "DIGITAL1.IN2.debounce_ms=300")
        self.until(lambda: module.outputs == 0x41 and module.settings.get(3) == 300)
        module.inputs = 0x80
        self.await_value("get", "DIGITAL1.IN8", 1)


class PythonModule(threading.Thread):
    IDENTITY = bytes.fromhex("01 c0ffee42")

    def __init__(self, bus):
        super().__init__()
        self.bus = bus
        self.mac = self.session = self.count = self.inputs = self.outputs = 0
        self.started = self.stopped = False
        self.settings = {}
        self.start()

    def stop(self):
        self.stopped = True
        self.join()

    def send(self, identifier, data):
        import can

        self.bus.send(can.Message(arbitration_id=identifier, is_extended_id=False, data=data))

    def answer(self):
        identifier = 14 << 7 | self.mac if self.mac else 0x7A0
        self.send(identifier, self.IDENTITY + bytes([self.session]))

    def obey(self, data):
        if data[0] == self.count:
            self.count = (self.count + 1) % 64
            self.started |= data[1] == 2
            if data[1] == 1:
                self.settings[data[2]] = int.from_bytes(data[3:], "big")
        self.send(8 << 7 | self.mac, [1, self.mac, 0, self.count])

    def run(self):
        while not self.stopped:
            frame = self.bus.recv(0.05)
            if not frame:
                continue
            identifier, data = frame.arbitration_id, bytes(frame.data)
            if identifier == 0x781 and not data:
                self.answer()
            elif identifier == 0x780 and data[:5] == self.IDENTITY:
                if (self.session, self.mac) != tuple(data[5:]):
                    self.session, self.mac = data[5:]
                    self.count, self.started = 0, False
                self.answer()
            elif identifier == 13 << 7 | self.mac:
                self.obey(data)
            elif identifier == 2 << 7 | self.mac:
                self.outputs = data[0]
            if self.started:
                self.send(1 << 7 | self.mac, [self.inputs])
