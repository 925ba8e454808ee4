"""What reaches a real broker, and what happens when that is away."""

import json
import os
import signal
import subprocess

from broker import MQTT, BrokerTest
from gateway import PORT, REST, Gateway, wait_for
from harness import main
from iodd_files import SWITCH, TANK

TANK_PORT = {"port": 1, "device": {"iodd": str(TANK.resolve())}}
NO_DATA = {"ioLink": {"valid": False, "value": []}}
SECRET = "open-sesame-7391"


def switch(level, valid=True):
    return {"getData": {"ioLink": {"valid": valid, "value": [level]}}}


def set_switch(gateway, level):
    gateway.put(PORT + "/inputs", {"raw": f"{level:02x}"})


def log_of(gateway):
    return json.dumps(gateway.get("/api/log"))


def raise_event(gateway, code, port=1):
    """Returns once the master has it."""
    gateway.post(f"/api/masters/1/ports/{port}/events", {"code": code, "type": "notification"})
    path = f"{REST}/devices/master1port{port}/events"
    wait_for(lambda: code in [each["message"]["code"] for each in gateway.get(path)], "the event")


def device_events(subscriber, topic):
    return [each["message"]["code"] for each in subscriber.payloads(topic) if "deviceAlias" in each["origin"]]


class Publishing(BrokerTest):
    def test_every_port_is_published_as_it_changes(self):
        broker = self.broker()
        heard = self.subscribe(broker)
        gateway = self.serve("--mqtt", broker.address, "--mqtt-id", "a", SWITCH)
        topic = "a/master1port1/processData"
        heard.expect("a/connection", "online")
        heard.expect("a/master1port2/processData", {"getData": NO_DATA, "setData": NO_DATA})
        heard.expect(topic, switch(0))
        before = len(heard.payloads(topic))
        set_switch(gateway, 1)
        heard.expect(topic, switch(1))
        gateway.put(PORT + "/inputs", {"valid": False})
        heard.expect(topic, switch(1, valid=False))
        self.assertEqual(len(heard.payloads(topic)), before + 2)

        gateway.post(REST + "/masters/1/ports/1/configuration", {"deviceAlias": "door"})
        heard.expect("a/door/processData", switch(1, valid=False))
        gateway.call("DELETE", PORT + "/device")
        heard.expect("a/door/processData", {"getData": NO_DATA, "setData": NO_DATA})
        gateway.stop()
        heard.expect("a/connection", "offline")

    def test_values_by_the_iodd(self):
        broker = self.broker()
        heard = self.subscribe(broker)
        gateway = self.serve("--mqtt", broker.address, "--mqtt-id", "a", "--mqtt-format", "iodd", TANK)
        gateway.await_status()
        gateway.put(PORT + "/inputs", {"raw": "03e800d70002"})
        path = REST + "/devices/master1port1/processdata/value?format=iodd"
        wait_for(lambda: gateway.get(path)["getData"]["ioLink"]["value"]["Full"] == {"value": True})
        wait_for(lambda: heard.payloads("a/master1port1/processData")[-1:] == [gateway.get(path)])

    def test_topics_of_the_bench_file(self):
        broker = self.broker()
        heard = self.subscribe(broker)
        often = {"direction": "setData", "format": "byteArray", "interval": {"value": 20, "unit": "ms"}}
        topics = [
            {"topicName": "hall/out", "deviceAlias": "master1port1", "qos": "0_ONLY_ONCE", "processData": often},
            {"topicName": "hall/Störung", "deviceAlias": "master1port1", "qos": "2_EXACTLY_ONCE", "event": {}},
        ]
        mqtt = {"serverAddress": f"mqtt://{broker.address}/path", "clientId": "a", "topics": topics}
        gateway = self.serve(*self.bench(TANK_PORT, mqtt=mqtt))
        idle = {"setData": {"ioLink": {"valid": False, "value": [0, 0]}}}
        wait_for(lambda: heard.payloads("hall/out").count(idle) >= 5, "the same value, again and again")
        gateway.await_status()
        gateway.post(PORT + "/events", {"code": 0x1801, "type": "warning"})
        wait_for(lambda: device_events(heard, "hall/Störung") == [0x1801])
        event = next(each for each in heard.payloads("hall/Störung") if each["message"]["code"] == 0x1801)
        self.assertEqual((event["severity"], event["message"]["mode"]), ("WARNING", "APPEARS"))
        self.assertEqual(event["origin"], {"masterNumber": 1, "portNumber": 1, "deviceAlias": "master1port1"})
        self.assertEqual(
            {(each["topic"], each["qos"]) for each in heard.messages},
            {("a/connection", 1), ("hall/out", 0), ("hall/Störung", 2)},
        )

    def test_a_last_will_of_the_users(self):
        broker = self.broker()
        will = {"topic": "hall/alarm", "message": "bench lost", "qos": "1_AT_LEAST_ONCE", "retain": True}
        gateway = self.serve(*self.bench(mqtt={"serverAddress": broker.address, "lastWill": will, "topics": []}))
        self.await_connection()
        gateway.kill()
        heard = self.subscribe(broker)
        heard.expect("hall/alarm", "bench lost")
        self.assertEqual(len(heard.messages), 1)


class Outages(BrokerTest):
    def test_two_gateways_outlast_a_restart_of_their_broker(self):
        broker = self.broker()
        heard = self.subscribe(broker)
        gateways = {}
        for folder in "one", "two":
            gateway = Gateway("--state", self.scratch / folder, "--mqtt", broker.address, SWITCH, TANK)
            self.addCleanup(gateway.stop)
            gateways[gateway.process.stdout.readline().split()[-1]] = gateway
        (one, first), (two, second) = gateways.items()
        first.await_status()
        set_switch(first, 1)
        heard.expect(f"{one}/master1port1/processData", switch(1))
        heard.expect(f"{two}/master1port1/processData", switch(0))

        heard.stop()
        broker.stop()
        for gateway, level in (first, 0), (second, 1):
            self.await_connection("SERVER_UNAVAILABLE", gateway)
            set_switch(gateway, level)
        for code in 0x1800, 0x1801, 0x1802:
            raise_event(second, code)
        broker.start()
        heard = self.subscribe(broker)
        for name, level in (one, 0), (two, 1):
            self.await_connection(gateway=gateways[name])
            heard.expect(f"{name}/master1port1/processData", switch(level))
            heard.expect(f"{name}/connection", "online")
        # The subscriber is also given whichever is retained when it subscribes.
        events = f"{two}/master1port1/events"
        wait_for(lambda: {0x1800, 0x1801, 0x1802} == set(device_events(heard, events)))
        self.assertEqual(list(dict.fromkeys(device_events(heard, events))), [0x1800, 0x1801, 0x1802])
        self.assertEqual(device_events(heard, f"{one}/master1port1/events"), [])

        first.kill()
        heard.expect(f"{one}/connection", "offline")
        heard.expect(f"{two}/connection", "online")

    def test_a_broker_that_comes_late(self):
        broker = self.broker(running=False)
        gateway = self.serve("--mqtt", f"localhost:{broker.port}", "--mqtt-id", "a", SWITCH)
        wait_for(lambda: "refused" in log_of(gateway))
        gateway.await_status()
        broker.start()
        self.subscribe(broker).expect("a/master1port1/processData", switch(0))

    def test_a_frozen_broker_holds_up_nothing_and_loses_no_event(self):
        broker = self.broker()
        flood = {"direction": "getData", "format": "byteArray", "interval": {"value": 10, "unit": "ms"}}
        topic = {"deviceAlias": "master1port1", "qos": "1_AT_LEAST_ONCE"}
        topics = [topic | {"event": {}}] + [topic | {"topicName": f"n/{n}", "processData": flood} for n in range(100)]
        mqtt = {"serverAddress": broker.address, "clientId": "a", "topics": topics}
        gateway = self.serve(*self.bench(mqtt=mqtt), SWITCH)
        events, values = self.subscribe(broker, topic="a/#"), self.subscribe(broker, topic="n/99")
        events.expect("a/connection", "online")
        values.expect("n/99", switch(0))
        broker.freeze()
        for code in range(0x1800, 0x1808):
            raise_event(gateway, code)
        set_switch(gateway, 1)
        broker.process.send_signal(signal.SIGCONT)
        values.expect("n/99", switch(1))
        wait_for(lambda: device_events(events, "a/master1port1/events") == list(range(0x1800, 0x1808)))

        broker.freeze()
        gateway.stop()

    def test_an_event_that_was_not_acknowledged_is_sent_again(self):
        broker = self.broker()
        gateway = self.serve("--mqtt", broker.address, "--mqtt-id", "a", SWITCH, SWITCH)
        heard = self.subscribe(broker)
        heard.expect("a/master1port1/processData", switch(0))
        heard.expect("a/master1port2/processData", switch(0))
        heard.stop()
        broker.freeze()
        raise_event(gateway, 0x1800)
        raise_event(gateway, 0x1801, port=2)  # By now the first has gone into the socket.
        broker.stop(signal.SIGKILL)
        broker.start()
        heard = self.subscribe(broker)
        wait_for(lambda: device_events(heard, "a/master1port1/events")[-1:] == [0x1800])


class Access(BrokerTest):
    def test_a_password_is_used_and_never_shown(self):
        passwords = self.scratch / "passwords"
        subprocess.run(["mosquitto_passwd", "-c", "-b", passwords, "plant", SECRET], check=True)
        broker = self.broker(f"password_file {passwords}")
        login = ["--mqtt", broker.address, "--mqtt-user", "plant"]
        gateway = self.serve(*login, env=os.environ | {"IOLAB_MQTT_PASSWORD": SECRET + "-not"})
        self.await_connection("NOT_AUTHORIZED")
        wait_for(lambda: "not authorised" in log_of(gateway))
        gateway.post(MQTT + "/configuration", {"clientMode": "ACTIVE", "password": SECRET})
        self.await_connection()
        shown = log_of(gateway) + json.dumps(gateway.get(MQTT + "/configuration")) + json.dumps(gateway.get("/api/bench"))
        gateway.process.terminate()
        self.assertNotIn(SECRET, shown + "".join(gateway.process.communicate()))

        gateway = self.serve()
        self.await_connection()
        gateway.post(MQTT + "/configuration", {"clientMode": "ACTIVE", "serverAddress": f"tcp://{broker.address}"})
        self.await_connection("NOT_AUTHORIZED")
        gateway.stop()
        self.serve(*login, env=os.environ | {"IOLAB_MQTT_PASSWORD": SECRET})
        self.await_connection()

    def test_a_password_in_the_wrong_place_is_not_quoted(self):
        message = self.not_served("--mqtt", f"mqtt://plant:{SECRET}@127.0.0.1:0")
        self.assertIn("by themselves", message)
        broken = self.file("bench.json", f'{{"version": 1, "mqtt": {{"password" "{SECRET}"}}}}')
        self.assertNotIn(SECRET, message + self.not_served("--bench", broken))

    def certificate(self, name, address):
        path, key = self.scratch / f"{name}.pem", self.scratch / f"{name}.key"
        command = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=broker".split()
        command += ["-addext", f"subjectAltName=IP:{address}", "-out", path, "-keyout", key]
        subprocess.run(command, check=True, capture_output=True)
        return path, ["allow_anonymous true", f"certfile {path}", f"keyfile {key}"]

    def test_tls_checks_the_brokers_certificate(self):
        right, settings = self.certificate("right", "127.0.0.1")
        broker = self.broker(*settings)
        misnamed, settings = self.certificate("misnamed", "127.0.0.2")
        impostor = self.broker(*settings)
        for server, trust in (broker, []), (broker, ["--mqtt-ca", misnamed]), (impostor, ["--mqtt-ca", misnamed]):
            gateway = self.serve("--mqtt", f"mqtts://{server.address}", *trust)
            wait_for(lambda: "verif" in log_of(gateway), "a complaint about the certificate")
            self.assertNotIn("connected to", log_of(gateway))
            gateway.stop()
        self.serve("--mqtt", f"mqtts://{broker.address}", "--mqtt-ca", right, "--mqtt-id", "a", SWITCH)
        self.subscribe(broker, "--cafile", right).expect("a/master1port1/processData", switch(0))

    def test_bad_settings_are_named(self):
        self.assertIn("missing.pem", self.not_served("--mqtt-ca", self.scratch / "missing.pem"))
        self.assertIn("clientId", self.not_served("--mqtt-id", "a/#"))
        self.assertIn("byteArray", self.not_served("--mqtt-format", "xml"))
        self.assertIn("brokr", self.not_served(*self.bench(mqtt={"brokr": "x"})))
        self.assertRegex(self.not_served(*self.bench(mqtt={"topics": [{}]})), "topic 1.*qos")


main()
