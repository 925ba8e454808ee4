"""The WebSocket, with the websocket-client library."""

import json
import socket

import websocket
from gateway import API, PORT, REST, TIMEOUT_S, GatewayTest, wait_for
from harness import main
from iodd_files import TANK

SCHEMAS = {"bench": "Bench", "port": "Port", "entry": "LogEntry", "clock": "Clock"}


class Live(GatewayTest):
    def connect(self, **options):
        url = self.gateway.url.replace("http", "ws") + "/api/live"
        client = websocket.create_connection(url, timeout=TIMEOUT_S, http_no_proxy=["*"], **options)
        self.addCleanup(client.shutdown)
        return client

    def receive(self, client, kind, wanted=lambda message: True):
        def next_if_wanted():
            message = json.loads(client.recv())
            if message["type"] == "data":
                API.validate(message, {"$ref": "#/components/schemas/ProcessData"})
            for member in SCHEMAS.keys() & message.keys() if message["type"] != "data" else ():
                API.validate(message[member], {"$ref": "#/components/schemas/" + SCHEMAS[member]})
            return message["type"] == kind and wanted(message) and message

        return wait_for(next_if_wanted, kind)

    def test_a_client_follows_the_bench(self):
        gateway = self.serve()
        client = self.connect()
        self.assertEqual(json.loads(client.recv())["type"], "bench")
        client.send(json.dumps({"watch": [{"master": 1, "port": 1}]}))
        gateway.put(PORT + "/iodd", TANK.read_bytes())
        self.receive(client, "port", lambda message: message["port"]["state"] == "OPERATE")
        gateway.put(PORT + "/inputs", {"values": {"Level": "42.5"}})
        self.receive(client, "data", lambda m: m["in"] and m["in"]["values"][0]["text"] == "42.5")
        gateway.post(PORT + "/events", {"code": 0x1800, "type": "error"})
        self.receive(client, "log", lambda message: message["entry"]["message"]["text"] == "Echo lost")
        for text in ("{", "{}", '{"watch": [{"master": 1, "port": 99}]}'):
            client.send(text)
            self.assertTrue(self.receive(client, "error")["message"])
        gateway.put(PORT + "/inputs", {"values": {"Level": "7.5"}})
        self.receive(client, "data", lambda message: message["in"]["values"][0]["text"] == "7.5")
        gateway.stop()
        wait_for(lambda: client.recv() == "", "the closing frame")

    def test_foreign_pages_and_plain_requests_are_refused(self):
        self.serve()
        for options in ({"origin": "http://foreign.test"}, {"host": "foreign.test"}):
            with self.assertRaises(websocket.WebSocketBadStatusException) as caught:
                self.connect(**options)
            self.assertEqual(caught.exception.status_code, 403)
        self.refused(400, 202, "GET", "/api/live")

    def test_the_number_of_clients_is_limited(self):
        self.serve()
        clients = [self.connect() for _ in range(32)]
        for client in clients:
            client.recv()
        self.refused(503, 104, "GET", "/api/live")
        clients[0].close()
        wait_for(lambda: self.gateway.request("GET", "/api/live").status == 400)

    def test_a_client_that_does_not_read_is_dropped_and_stalls_nobody(self):
        gateway = self.serve(*[TANK] * 256)
        self.connect(sockopt=[(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)])

        def flood_until_dropped():
            gateway.post(REST + "/gateway/reset")
            entries = gateway.get(REST + "/gateway/events?origin=GATEWAY")
            return any("dropped" in entry["message"]["text"] for entry in entries)

        wait_for(flood_until_dropped)
        gateway.await_status(port=256)


main()
