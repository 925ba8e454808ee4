"""The bench file, and how it combines with the command line and the stored state."""

import json

from gateway import PORT, REST, GatewayTest, wait_for
from harness import main
from iodd_files import SWITCH, TANK

CONFIGURATION = REST + "/masters/1/ports/1/configuration"


class BenchFile(GatewayTest):
    def test_the_example_runs_from_any_folder(self):
        gateway = self.serve("--bench", TANK.with_name("bench.json").resolve(), cwd=self.scratch)
        for master, port in ((1, 1), (1, 2), (2, 1)):
            gateway.await_status(master=master, port=port)
        tank = REST + "/devices/tank"
        self.assertEqual(gateway.get(tank + "/parameters/Medium/value"), [1])
        wait_for(lambda: gateway.get(PORT + "/processdata")["in"]["values"][1]["value"] == 21.5)
        self.assertEqual(gateway.get(REST + "/masters/2/capabilities")["numberOfPorts"], 2)

    def test_it_is_read_however_it_was_saved(self):
        entry = {"port": 1, "configuration": {"deviceAlias": "Füller"}}
        text = json.dumps({"version": 1, "masters": [{"ports": [entry]}]}, ensure_ascii=False, indent=1)
        for encoding in ("utf-8-sig", "utf-16", "cp1252"):
            gateway = self.serve("--bench", self.file("b.json", text.replace("\n", "\r\n").encode(encoding)))
            self.assertEqual(gateway.get(PORT)["alias"], "Füller")
            gateway.stop()

    def test_faults_are_named_with_their_place(self):
        for text, message in [
            ("", "the file is empty"),
            ('{"version": 1,\n}', ":2: not valid JSON"),
            ('{"name": "a package"}', "this is no bench file"),
            ('{"version": 2, "novel": 1}', "version 2 needs a newer iolab"),
            ('{"version": 1, "master": []}', '"master" is unknown here'),
            ('{"version": 1, "iodds": ["gone.xml"]}', "gone.xml"),
        ]:
            self.assertIn(message, self.not_served("--bench", self.file("b.json", text)))
        tank, named = str(TANK.resolve()), {"configuration": {"deviceAlias": "a"}}
        for ports, message in [
            ([{"port": 0}], 'master 1: "port" must be from 1 to 256'),
            ([{"port": 1}, {"port": 1}], "port 1 is there twice"),
            ([{"port": 1} | named, {"port": 2} | named], 'port 2: another port has the alias "a"'),
            ([{"port": 3, "configuration": {"mode": "ON"}}], 'port 3: "mode" must be one of'),
            ([{"port": 2, "device": {"iodd": "gone.zip"}}], f"port 2: {self.scratch}/gone.zip: No such file"),
            ([{"port": 2, "device": {}}], "port 2: a simulated device needs an IODD"),
            ([{"port": 2, "device": {"kind": "robot"}}], '"kind" must be one of simulated, '),
            ([{"port": 1, "device": {"iodd": tank, "parameters": {"65": 500}}}], "above the limit"),
        ]:
            self.assertIn(message, self.not_served(*self.bench(*ports)))

    def test_a_stored_change_counts_until_the_file_changes(self):
        def port_of(entry, *iodds):
            self.gateway.stop()
            port = self.serve(*self.bench({"port": 1} | entry), *iodds).get(PORT)
            return port["alias"], port["kind"]

        entry = {"device": {"iodd": str(TANK.resolve())}, "configuration": {"deviceAlias": "filed"}}
        gateway = self.serve(*self.bench({"port": 1} | entry))
        gateway.post(CONFIGURATION, {"deviceAlias": "stored"})
        gateway.call("DELETE", PORT + "/device")
        self.assertEqual(port_of(entry), ("stored", None))
        self.assertEqual(port_of(entry, SWITCH), ("stored", "simulated"))
        self.assertEqual(port_of(entry | {"device": {"kind": "tester"}}), ("stored", "tester"))
        self.assertEqual(port_of(entry | {"configuration": {"deviceAlias": "new"}}), ("new", None))


main()
