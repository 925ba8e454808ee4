"""Who may use the gateway, and how much."""

import http.client
import json
import os
import ssl
import subprocess

import websocket
from gateway import PORT, REST, GatewayTest, wait_for
from harness import IOLAB, main

MASTERS = REST + "/masters"
CONFIGURATION = MASTERS + "/1/ports/1/configuration"
TOKEN = "0123456789abcdef+/="
MEGABYTE = 1 << 20


class Guards(GatewayTest):
    def status(self, path=MASTERS, **headers):
        named = {name.replace("_", "-"): value for name, value in headers.items()}
        return self.gateway.request("GET", path, headers=named).status

    def test_only_local_names_are_served_without_a_token(self):
        self.serve()
        for host in ("localhost:1", "LOCALHOST", "127.0.0.1", "[::1]:80"):
            self.assertEqual(self.status(Host=host), 200, host)
        for host in ("foreign.test", "localhost.foreign.test", "127.0.0.1.foreign.test:80", ""):
            self.assertEqual(self.status(Host=host), 403, host)

    def test_a_foreign_page_changes_nothing(self):
        gateway = self.serve()
        for origin in ("http://foreign.test", "null", "http://127.0.0.1:1", gateway.url + ".test"):
            headers = {"Origin": origin, "Content-Type": "text/plain"}
            self.refused(403, 150, "POST", CONFIGURATION, {"mode": "DEACTIVATED"}, headers=headers)
        self.assertEqual(gateway.get(CONFIGURATION)["mode"], "IOLINK_AUTOSTART")
        self.assertEqual(self.status(Sec_Fetch_Site="cross-site"), 403)
        self.assertEqual(self.status(Origin=gateway.url), 200)
        response = gateway.request("GET", "/nothing")
        self.assertIn("default-src 'none'", response.getheader("Content-Security-Policy"))
        self.assertEqual(response.getheader("X-Content-Type-Options"), "nosniff")
        self.assertIsNone(response.getheader("Access-Control-Allow-Origin"))

    def test_the_token_comes_as_a_header_or_through_a_cookie(self):
        gateway = self.serve("--token-file", self.file("token", f"\ufeff {TOKEN} \r\n"))
        self.refused(401, 150, "GET", MASTERS)
        for wrong in (TOKEN[:-1], TOKEN + "0", TOKEN.upper()):
            self.assertEqual(self.status(Authorization="Bearer " + wrong), 401)
        self.assertEqual(self.status("/api/live"), 401)
        self.assertEqual(self.status("/?token=wrong"), 401)
        self.assertEqual(self.status(Authorization="Bearer " + TOKEN, Host="bench.test"), 200)
        self.assertEqual(self.status(Authorization="bearer   " + TOKEN), 200)
        response = gateway.request("GET", "/?token=" + TOKEN)
        cookie, *attributes = response.getheader("Set-Cookie").split("; ")
        self.assertEqual((response.status, response.getheader("Location")), (303, "/"))
        self.assertLessEqual({"HttpOnly", "SameSite=Strict"}, set(attributes))
        self.assertEqual(self.status(Cookie=cookie), 200)
        self.assertEqual(self.status(Cookie=cookie, Origin="http://127.0.0.1:1"), 403)

    def test_a_weak_token_is_refused(self):
        self.assertIn("16 to 256", self.not_served(env=os.environ | {"IOLAB_TOKEN": "short"}))
        self.assertIn("16 to 256", self.not_served("--token-file", self.file("token", "")))

    def test_the_network_needs_a_token(self):
        apart = ["unshare", "--user", "--map-root-user", "--net"]
        if subprocess.run([*apart, "true"], capture_output=True, check=False).returncode != 0:
            self.skipTest("no network namespace can be made here")
        command = [*apart, IOLAB, "serve", "--state", self.scratch, "--listen", "0.0.0.0:0"]
        done = subprocess.run(command, capture_output=True, text=True, timeout=30, check=False)
        self.assertEqual((done.returncode, done.stdout), (2, ""))
        self.assertIn("needs a token", done.stderr)
        environment = os.environ | {"IOLAB_TOKEN": TOKEN}
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=environment) as served:
            first = served.stdout.readline()
            served.terminate()
            self.assertIn("http://0.0.0.0:", first)
            self.assertIn("in the clear", served.stdout.read())

    def test_tls_serves_requests_and_the_websocket(self):
        certificate, key = self.scratch / "certificate.pem", self.scratch / "key.pem"
        make = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=bench"
        names = ["-addext", "subjectAltName=IP:127.0.0.1", "-out", certificate, "-keyout", key]
        subprocess.run(make.split() + names, capture_output=True, check=True)
        self.assertIn("its unencrypted key", self.not_served("--tls-cert", certificate))
        context = ssl.create_default_context(cafile=certificate)
        gateway = self.serve("--tls-cert", certificate, "--tls-key", key, tls=context)
        self.assertEqual(self.status(Origin=gateway.url), 200)
        self.assertEqual(self.status(Origin=gateway.url.replace("https", "http")), 403)
        client = websocket.create_connection(
            gateway.url.replace("http", "ws") + "/api/live",
            sslopt={"ca_certs": str(certificate)},
            origin=gateway.url,
            http_no_proxy=["*"],
        )
        self.addCleanup(client.shutdown)
        self.assertEqual(json.loads(client.recv())["type"], "bench")
        gateway.stop()

    def test_bodies_are_limited(self):
        gateway = self.serve()
        gateway.post(CONFIGURATION, b"{}".ljust(MEGABYTE))
        too_large = self.refused(413, 206, "POST", CONFIGURATION, b"{}".ljust(8 * MEGABYTE))
        self.assertIn("limit of 1 MB", too_large["message"])
        self.refused(413, 206, "PUT", PORT + "/iodd", headers={"Content-Length": str(1 << 40)})
        connection = gateway.connect()
        self.addCleanup(connection.close)
        connection.request("POST", CONFIGURATION, iter([b" " * MEGABYTE, b"{}"]))
        self.assertEqual(connection.getresponse().status, 413)
        self.refused(400, 201, "POST", CONFIGURATION, b"[" * 100000)
        for body in (b'{"deviceAlias": "\xff"}', "{}".encode("utf-16"), "{}".encode("utf-16-le")):
            self.assertIn("as UTF-8", self.refused(400, 201, "POST", CONFIGURATION, body)["message"])
        self.refused(404, 301, "GET", REST + "/devices/%ff/identification")

    def test_connections_are_limited(self):
        gateway = self.serve()
        held = [gateway.connect() for _ in range(128)]
        for connection in held:
            self.addCleanup(connection.close)
            connection.connect()
        self.assertIn("128 connections", self.refused(503, 104, "GET", MASTERS)["message"])
        held[0].request("GET", MASTERS)
        self.assertEqual(held[0].getresponse().status, http.client.OK)
        held[1].close()
        wait_for(lambda: self.status() == 200)

    def test_an_address_in_use_is_named(self):
        address = f"127.0.0.1:{self.serve().port}"
        message = self.refusal("serve", "--listen", address, "--state", self.scratch / "other", status=3)
        self.assertIn(address, message)


main()
