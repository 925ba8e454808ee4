"""iolab run --device, against test devices that another process serves."""

import signal
import subprocess

from harness import IOLAB, CliTest, main

PATIENCE = 30


class DeviceTest(CliTest):
    def serve(self, *options):
        self.server = self.start("tester", "serve", *options)
        self.url = f"{self.server.stdout.readline().strip()}?timeout={PATIENCE}s"

    def start(self, *arguments):
        process = subprocess.Popen(
            [IOLAB, *map(str, arguments)],
            stdout=subprocess.PIPE, stderr=subprocess.PIPE, encoding="utf-8",
        )
        self.addCleanup(process.communicate)
        self.addCleanup(process.terminate)
        return process

    def run_script(self, text, *options, status=0):
        script = self.file("s.xml", text)
        return self.iolab("run", script, "--device", self.url, *options, status=status)

    def start_script(self, text, *options):
        """Returns once the script waits."""
        process = self.start("run", self.file("s.xml", text), "--device", self.url, *options)
        next(line for line in process.stdout if "waiting" in line)
        return process

    def test_a_script_reconfigures_the_third_device_on_a_pty(self):
        self.serve("--pty", "--devices", 3)
        self.run_script(
            '<SetDeviceParameter Device="3" Baudrate="COM3" VendorID="0x0378"/>'
            '<ExpectStatus Device="3" State="OPERATE" Within="20s"/>'
            '<ExpectDeviceParameter Device="2" Baudrate="COM2"/>'
        )
        self.run_script('<ExpectDeviceParameter Baudrate="COM3" VendorID="888"/>', "--id", 3)

    def test_what_is_not_there_is_said_and_skipped(self):
        self.serve("--listen", "127.0.0.1:0")
        log = self.run_script(
            '<ExpectPort State="OPERATE"/>\n<Plug Device="9"/>\n<GetIndex Index="99"/>\n'
            '<WaitForInput Pin="1" Level="high" Timeout="30ms"/><GetLoad1L/>',
            status=1,
        ).stdout
        self.assertIn("line 1: FAILED: ExpectPort needs the simulated master", log)
        self.assertIn("line 2: FAILED: Plug: there is no device 9", log)
        self.assertIn("the level did not come", log)
        self.assertIn("1 passed, 4 failed", log)
        self.assertIn("no device 9", self.run_script("<Plug/>", "--id", 9, status=3).stderr)

    def test_a_stored_script_runs_on_after_the_pc_has_left(self):
        self.serve("--listen", "127.0.0.1:0", "--speed", 10)
        steps = "".join(f'<SetLoad1L Current="{n}"/><Wait Time="10ms"/>' for n in range(100))
        self.run_script(steps + '<SetDisplay Row1="done"/>', "--store")
        self.run_script(
            '<ExpectScriptStatus Running="false" Failures="0" Within="20s"/>'
            '<ExpectDisplay Row1="done"/><ExpectLoad1L Current="99"/>'
        )

    def test_ctrl_c_ends_a_wait(self):
        self.serve("--listen", "127.0.0.1:0")
        process = self.start_script('<Plug/><WaitForInput Pin="1" Level="high"/>')
        process.send_signal(signal.SIGINT)
        self.assertEqual(process.wait(PATIENCE), 1)
        self.assertIn("1 passed, 0 failed, 1 not run", process.stdout.read())

    def test_a_lost_connection_ends_with_the_report_so_far(self):
        self.serve("--listen", "127.0.0.1:0")
        report = self.scratch / "report.xml"
        process = self.start_script('<Plug/><Wait Time="1h"/>', "--junit", report)
        self.server.terminate()
        self.assertEqual(process.wait(PATIENCE), 3)
        self.assertIn("1 passed, 0 failed, 0 not run; connection lost", process.stdout.read())
        self.assertIn("<error", report.read_text())


main()
