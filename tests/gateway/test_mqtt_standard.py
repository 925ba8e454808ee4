"""The MQTT paths and payloads, held to the IO-Link Community's own OpenAPI file."""

import test_mqtt_rest
from broker import BrokerTest
from gateway import PORT, REST, wait_for
from harness import main
from iodd_files import TANK
from standard import HeldToStandard


class Standard(HeldToStandard, BrokerTest):
    def test_every_operation_is_served_and_answers_by_its_schema(self):
        self.assert_all_pass(test_mqtt_rest)
        operations = {key for key in self.standard.operations if "/mqtt/" in key[1]}
        self.assertEqual((len(operations), operations - self.standard.succeeded), (7, set()))

    def test_payloads_are_those_of_the_paths(self):
        device = REST + "/devices/master1port1"
        for value_format in "byteArray", "iodd":
            broker = self.broker()
            heard = self.subscribe(broker)
            gateway = self.serve("--mqtt", broker.address, "--mqtt-id", "a", "--mqtt-format", value_format, TANK)
            gateway.await_status()
            gateway.post(PORT + "/events", {"code": 0x1800, "type": "error"})
            wait_for(lambda: 0x1800 in [each["message"]["code"] for each in heard.payloads("a/master1port1/events")])
            self.standard.check("GET", REST + "/gateway/events", 200, heard.payloads("a/master1port1/events"))
            for payload in heard.payloads("a/master1port1/processData") + heard.first("a/master1port2/processData"):
                self.standard.check("GET", device + "/processdata/value", 200, payload)
            gateway.stop()


main(needs_data=True)
