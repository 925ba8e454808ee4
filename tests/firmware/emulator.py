"""An image in QEMU, with a pty for each USART."""

import json
import os
import shutil
import subprocess
import sys
import time
import zlib
from pathlib import Path

import harness

IMAGES = Path(os.environ.get("IOLAB_FIRMWARE_DIR", "build/firmware"))
QEMU = "qemu-system-arm"
PATIENT = ("--latency", "5s", "--timeout", "60s", "--cycle-time", "1ms")
PATIENCE = 60
RAM, RAM_END, STACK_SIZE = 0x20000000, 0x20020000, 5 * 1024
USART1_CR1, USART2_CR1 = 0x4001100C, 0x4000440C


class Board:
    def __init__(self, test, image):
        self.test = test
        # The file that is written to a real chip, and at address 0 as there.
        self.process = test.start(
            QEMU, "-M", "netduinoplus2", "-nodefaults", "-display", "none", "-qmp", "stdio",
            "-kernel", IMAGES / f"{image}.bin", *["-serial", "pty"] * 3, stdin=subprocess.PIPE,
        )
        self.resets = 0
        self.ask("qmp_capabilities")
        ports = {each["label"]: each["filename"] for each in self.ask("query-chardev")}
        self.line, self.port_1, self.port_2 = (ports[f"serial{i}"].removeprefix("pty:") for i in range(3))
        # QEMU takes a second to notice each time that a pty is opened anew.
        for path in self.line, self.port_1, self.port_2:
            test.addCleanup(os.close, os.open(path, os.O_RDWR | os.O_NOCTTY))
        self.await_condition(self.has_started)

    def next_message(self):
        line = next(line for line in self.process.stdout if line.startswith("{"))
        message = json.loads(line)
        self.resets += message.get("event") == "RESET"
        self.test.assertNotIn("error", message)
        return message

    def ask(self, command, **arguments):
        print(json.dumps({"execute": command, "arguments": arguments}), file=self.process.stdin, flush=True)
        while "return" not in (message := self.next_message()):
            pass
        return message["return"]

    def memory(self, address, size):
        path = self.test.scratch / "memory"
        self.ask("memsave", val=address, size=size, filename=str(path))
        return path.read_bytes()

    def has_started(self):
        return all(self.memory(address, 4) != bytes(4) for address in self.test.usart_controls)

    def await_condition(self, condition):
        deadline = time.monotonic() + PATIENCE
        while not condition():
            self.test.assertLess(time.monotonic(), deadline)
            time.sleep(0.02)

    def reset_once_stored(self, text):
        """What stands in for flash follows the variables."""
        image = IMAGES / f"{self.test.image}.elf"
        symbols = subprocess.run(["arm-none-eabi-nm", image], capture_output=True, text=True, check=True)
        start = next(int(line[:8], 16) for line in symbols.stdout.splitlines() if line.endswith(" chip_zero_end"))
        self.await_condition(lambda: has_whole_copy(self.memory(start, min(8192, RAM_END - start)), text))
        self.test.assertEqual(self.resets, 0, "a fault has reset it")
        self.ask("system_reset")
        while self.resets == 0:
            self.next_message()
        self.resets = 0
        self.await_condition(self.has_started)

    def check_health(self):
        unused = len(stack := self.memory(RAM, STACK_SIZE)) - len(stack.lstrip(b"\0"))
        self.test.assertGreater(unused, STACK_SIZE // 8)
        self.test.assertEqual(self.resets, 0, "a fault has reset it")


def has_whole_copy(flash, text):
    """By the format of docs/device.md."""
    for start in range(0, len(flash), 4):
        end = start + (8 + int.from_bytes(flash[start + 2 : start + 4], "big") + 3) // 4 * 4
        copy = flash[start:end]
        if copy[:2] == b"\1\0" and text in copy and zlib.crc32(copy).to_bytes(4, "big") == flash[end : end + 4]:
            return True
    return False


class FirmwareTest(harness.CliTest):
    image = None
    usart_controls = [USART1_CR1]  # of those that it enables

    def setUp(self):
        super().setUp()
        self.board = Board(self, self.image)

    def tearDown(self):
        self.board.check_health()

    def start(self, *command, **options):
        process = subprocess.Popen(list(map(str, command)), stdout=subprocess.PIPE, text=True, **options)
        self.addCleanup(process.communicate)
        self.addCleanup(process.kill)
        return process

    def master(self, *arguments, **options):
        """The report, and the values that were read or written, by index."""
        report = self.json("master", "--port", self.board.line, *PATIENT, *arguments, **options)
        self.assertEqual(report["state"], "OPERATE")
        return report, {result["index"]: result.get("value") for result in report["results"]}


def main():
    if not shutil.which(QEMU) or not shutil.which("arm-none-eabi-gcc"):
        print("skipped: there is no QEMU or no compiler for the images; `make test` installs them")
        sys.exit(harness.EXIT_SKIPPED)
    harness.main()
