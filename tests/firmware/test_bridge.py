"""The serial bridge, in QEMU."""

import os

from emulator import FirmwareTest, main

IODD = "core/bridge/iolab-SerialBridge-20261220-IODD1.1.xml"
SILENCE, STARTS = 0x41, 0x47


class Bridge(FirmwareTest):
    image = "bridge"

    def test_it_echoes_and_keeps_its_settings(self):
        # Half a second of silence ends a message, since a busy PC makes pauses of its own.
        report, values = self.master(IODD, "--read", STARTS, "--write", f"{SILENCE}=hex:1388", "--write", "24=cell-7")
        self.assertEqual((report["mSequenceType"], values[STARTS]), ("TYPE_2_V", 1))

        self.board.reset_once_stored(b"cell-7")
        _, values = self.master(IODD, "--read", STARTS, "--read", "24")
        self.assertEqual(values, {STARTS: 2, 24: "cell-7"})

        plc = self.start(os.environ["LOOP_BACK"], self.board.line)
        self.assertEqual(plc.stdout.readline(), "ready\n")
        echo = self.json("bridge", "echo", "--port", self.board.port_1, "--messages", 2, "--length", 70, "--timeout", "50s")
        self.assertEqual((echo["good"], echo["errors"], echo["octets"]), (2, 0, 140))


main()
