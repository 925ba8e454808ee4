"""The paths under /iolink/v1/mqtt."""

from broker import MQTT, BrokerTest
from gateway import REST
from harness import main
from iodd_files import TANK

CONFIGURATION = MQTT + "/configuration"
TOPICS = MQTT + "/topics"
WILL = {"topic": "process_data", "message": "Stopped.", "qos": "0_ONLY_ONCE", "retain": True}
TOPIC = {"qos": "1_AT_LEAST_ONCE", "deviceAlias": "master1port1"}
INPUTS = {"direction": "getData", "format": "iodd"}
EVENTS = TOPIC | {"event": {}}
CHANGES = TOPIC | {"topicName": "PD input", "processData": INPUTS | {"onChange": True}}


def every(time_ms, **more):
    return TOPIC | {"processData": INPUTS | {"interval": {"value": time_ms, "unit": "ms"}} | more}


class Paths(BrokerTest):
    def test_it_starts_inactive(self):
        gateway = self.serve()
        self.assertTrue(gateway.get(REST + "/gateway/capabilities")["mqttSupported"])
        self.assertEqual(gateway.get(CONFIGURATION), {"clientMode": "INACTIVE", "keepAliveTime": 30})
        self.assertEqual(gateway.get(TOPICS), [])
        self.assertEqual(
            gateway.get(MQTT + "/connectionstatus"),
            {"connectionStatus": "CLIENT_INACTIVE", "serverAddress": "", "upTime": 0},
        )

    def test_what_was_acknowledged_outlasts_a_crash_but_not_a_reset(self):
        broker = self.broker()
        gateway = self.serve("--mqtt-id", "a", TANK)
        settings = {"clientMode": "ACTIVE", "serverAddress": broker.address, "lastWill": WILL, "keepAliveTime": 10}
        gateway.post(CONFIGURATION, settings)
        self.assertEqual([gateway.post(TOPICS, each) for each in (EVENTS, CHANGES, every(12.5))], [1, 2, 3])
        gateway.call("DELETE", TOPICS + "/1")
        gateway.kill()

        gateway = self.serve("--mqtt-id", "a", TANK)
        self.assertEqual(gateway.get(CONFIGURATION), settings)
        third = every(12.5) | {"topicId": 3, "topicName": "a/master1port1/processData"}
        self.assertEqual(gateway.get(TOPICS), [CHANGES | {"topicId": 2}, third])
        self.assertEqual(gateway.get(TOPICS + "/3"), third)
        self.subscribe(broker).first("PD input")

        gateway.post(REST + "/gateway/reset")
        self.await_connection("CLIENT_INACTIVE")
        gateway.stop()
        gateway = self.serve()
        self.assertEqual((gateway.get(TOPICS), gateway.get(CONFIGURATION)["clientMode"]), ([], "INACTIVE"))

    def test_the_client_is_switched_off_and_on(self):
        broker = self.broker()
        heard = self.subscribe(broker)
        gateway = self.serve("--mqtt", broker.address, "--mqtt-id", "a")
        heard.expect("a/connection", "online")
        gateway.post(CONFIGURATION, {"clientMode": "INACTIVE"})
        heard.expect("a/connection", "offline")
        self.await_connection("CLIENT_INACTIVE")
        gateway.post(CONFIGURATION, {"clientMode": "ACTIVE"})
        heard.expect("a/connection", "online")

    def test_the_last_will_as_the_interfaces_example_has_it(self):
        gateway = self.serve()
        gateway.post(CONFIGURATION, {"clientMode": "INACTIVE", "lastwill": [WILL]})
        self.assertEqual(gateway.get(CONFIGURATION)["lastWill"], WILL)
        gateway.post(CONFIGURATION, {"clientMode": "INACTIVE", "lastWill": None})
        self.assertNotIn("lastWill", gateway.get(CONFIGURATION))

    def test_a_bad_configuration_changes_nothing(self):
        before = self.serve().get(CONFIGURATION)
        addresses = "ws://127.0.0.1", "127.0.0.1:0", "127.0.0.1:65536", "127.0.0.1:x", "[::1", ":1", "a b"
        for code, members in [
            (701, {"clientMode": "ACTIVE"}),
            (204, {"clientMode": "ON"}),
            (203, {"serverAddress": 1}),
            (206, {"username": "ü" * 200}),
            (701, {"password": "x"}),
            (205, {"keepAliveTime": 4}),
            (701, {"lastWill": {"topic": "a"}}),
            (202, {"lastWill": WILL | {"topic": "a/#"}}),
            *[(202, {"serverAddress": each}) for each in addresses],
        ]:
            with self.subTest(members):
                self.refused(400, code, "POST", CONFIGURATION, {"clientMode": "INACTIVE"} | members)
        self.refused(400, 701, "POST", CONFIGURATION, {})
        self.assertEqual(self.gateway.get(CONFIGURATION), before)

    def test_a_bad_topic_changes_nothing(self):
        self.serve()
        for code, topic in [
            (203, []),
            (701, TOPIC),
            (701, {"event": {}}),
            (703, CHANGES | EVENTS),
            (204, EVENTS | {"qos": "3"}),
            (701, TOPIC | {"processData": INPUTS | {"onChange": False}}),
            (703, every(10, onChange=True)),
            (204, every(10, format="xml")),
            (205, every(9)),
            (205, every(1e30)),
            (203, every("10")),
            (206, EVENTS | {"topicName": "x" * 256}),
            *[(202, EVENTS | {"topicName": name}) for name in ("", "a/+", "#", "$SYS/a", "a\nb")],
        ]:
            with self.subTest(topic):
                self.refused(400, code, "POST", TOPICS, topic)
        self.refused(404, 304, "POST", TOPICS, EVENTS | {"deviceAlias": "nobody"})
        self.refused(404, 301, "GET", TOPICS + "/1")
        self.refused(404, 301, "DELETE", TOPICS + "/first")
        self.assertEqual(self.gateway.get(TOPICS), [])


if __name__ == "__main__":
    main()
