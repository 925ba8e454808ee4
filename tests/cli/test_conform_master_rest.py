"""iolab conform master on a real master, for which our gateway stands in."""

import base64
import http.client
import http.server
import json
import os
import re
import socket
import subprocess
import threading
from concurrent.futures import ThreadPoolExecutor

from harness import IOLAB, CliTest, main

PORTS = 6
TOKEN = "a-token-of-some-length"


def bench(*addresses):
    ports = [
        {"port": number, "device": {"kind": "tester-server", "listen": address}}
        for number, address in enumerate(addresses, 1)
    ]
    return json.dumps({"version": 1, "masters": [{"ports": ports}]})


class RealMaster(CliTest):
    def setUp(self):
        super().setUp()
        self.environment = {**os.environ, "IOLAB_TOKEN": TOKEN}
        file = self.file("bench.json", bench(*["127.0.0.1:0"] * PORTS))
        gateway = subprocess.Popen(
            [IOLAB, "serve", "-b", file, "--state", self.scratch / "state", "--listen", "127.0.0.1:0"],
            stdout=subprocess.PIPE, encoding="utf-8", env=self.environment,
        )
        self.addCleanup(self.stop, gateway)
        self.address = re.search(r"http://([0-9.:]+)", gateway.stdout.readline())[1]
        self.testers = re.findall(r"tcp://[0-9.:]+", self.request("GET", "/api/log")[1].decode())

    def stop(self, gateway):
        gateway.terminate()
        gateway.communicate(timeout=30)
        self.assertEqual(gateway.returncode, 0)

    def request(self, method, path, body=None):
        connection = http.client.HTTPConnection(self.address, timeout=30)
        headers = {"Authorization": f"Bearer {TOKEN}", "Content-Type": "application/json"}
        connection.request(method, path, body, headers)
        answer = connection.getresponse()
        result = answer.status, answer.read()
        connection.close()
        return result

    def conform(self, port, only, url=None, **options):
        options.setdefault("env", self.environment)
        return self.json(
            "conform", "master", "--rest", url or f"http://{self.address}", "--port", port,
            "--tester", self.testers[port - 1], "--only", only, **options,
        )

    def test_cases_pass_or_are_skipped_with_the_reason(self):
        path = "/iolink/v1/masters/1/ports/1/configuration"
        before = self.request("GET", path)
        with ThreadPoolExecutor(PORTS) as pool:
            runs = pool.map(
                self.conform, range(1, PORTS + 1), ("172", "158", "357", "261,372", "224,215", "342")
            )
        cases = {int(case["id"][-4:]): case for run in runs for case in run["cases"]}
        passed = sorted(number for number in cases if cases[number]["result"] == "passed")
        self.assertEqual(passed, [158, 172, 215, 224, 342, 357])
        self.assertRegex(cases[261]["reason"], "event's instance; the other checks held")
        self.assertRegex(cases[372]["reason"], "cannot cut the master's power")
        self.assertEqual(self.request("GET", path), before)

    def test_a_master_that_changes_error_codes_fails(self):
        test, logins = self, set()

        class Garbler(http.server.BaseHTTPRequestHandler):
            def do_GET(self):
                logins.add(self.headers["Authorization"])
                body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
                status, answer = test.request(self.command, self.path, body or None)
                self.send_response(status)
                self.end_headers()
                self.wfile.write(answer.replace(b"%d" % 0x8011, b"%d" % 0x8000))

            do_POST = do_GET

            def log_message(self, *_):
                pass

        with http.server.HTTPServer(("127.0.0.1", 0), Garbler) as server:
            threading.Thread(target=server.serve_forever, args=(0.01,)).start()
            url = f"http://admin:se%40cret@127.0.0.1:{server.server_port}/iolink/v1/"
            try:
                report = self.conform(1, "224", url, status=1, env={**os.environ, "IOLAB_TOKEN": ""})
            finally:
                server.shutdown()
        self.assertRegex(report["cases"][0]["observed"], "^0x8000")
        self.assertIn("write ISDU START", report["cases"][0]["trace"])
        self.assertEqual(logins, {"Basic " + base64.b64encode(b"admin:se@cret").decode()})
        self.assertNotIn("cret", json.dumps(report))

    def test_a_wrong_setup_is_named(self):
        with socket.socket() as closed:
            closed.bind(("127.0.0.1", 0))
            here, nobody = f"http://{self.address}", f"http://127.0.0.1:{closed.getsockname()[1]}"
            for url, port, tester, token, status, message in (
                (nobody, 1, self.testers[0], TOKEN, 3, nobody),
                (here, 1, self.testers[0], "wrong", 3, "with status 40"),
                (here, 99, self.testers[0], TOKEN, 3, "ports/99/configuration with status 404"),
                (here, 1, "sim:", TOKEN, 2, "cannot reach the test device at sim:"),
                (here, 2, self.testers[0], TOKEN, 3, "is it on port 2 of master 1?"),
            ):
                with self.subTest(message):
                    said = self.refusal(
                        "conform", "master", "--rest", url, "--port", port, "--tester", tester,
                        status=status, env={**os.environ, "IOLAB_TOKEN": token},
                    )
                    self.assertIn(message, said)


if __name__ == "__main__":
    main()
