"""The routes that serve the workbench. web/tests drives the pages themselves."""

import json
import subprocess

from gateway import PORT, GatewayTest, wait_for
from harness import IOLAB, main
from iodd_files import TANK

TANK_IDS = "vendorId=65535&deviceId=4097"
IDLE_CYCLE = b"F1 94 00 00 - 00 00 00 00 00 00 00 00 2D\n"


def iolab(*arguments):
    return subprocess.run([IOLAB, *map(str, arguments)], capture_output=True, check=True).stdout


class Traces(GatewayTest):
    def capture(self):
        path = self.scratch / "tank.txt"
        iolab("sim", TANK, "--pd-in", "Level=ramp:0:100:1s", "--read", "all", "--duration", "2s", "--trace", path)
        return path

    def records(self, lanes):
        found = []
        while page := self.gateway.get(f"/api/traces/1/records?lanes={lanes}&first={len(found)}")["records"]:
            found += page
        return found

    def test_pages_tallies_and_timeline_agree_with_the_command(self):
        path = self.capture()
        gateway = self.serve(TANK)
        trace = gateway.post("/api/traces", path.read_bytes())
        decoded = json.loads(iolab("trace", "decode", path, "--iodd", TANK, "--json"))
        self.assertEqual([each["text"] for each in self.records("isdu")], [each["text"] for each in decoded["isdu"]])
        self.assertEqual(trace["counts"]["cycles"], decoded["mSequences"])

        every = self.records(",".join(trace["counts"]))
        self.assertGreater(len(every), 800)
        self.assertEqual([each["number"] for each in every], list(range(len(every))))
        self.assertEqual(self.records("pd,link"), [each for each in every if each["lane"] in ("pd", "link")])

        def tally(some):
            return {lane: sum(each["lane"] == lane for each in some) for lane in trace["counts"]}

        for number in (0, 127, 128, 129, len(every)):
            self.assertEqual(gateway.get(f"/api/traces/1/tally?number={number}"), tally(every[:number]))
        self.assertEqual(gateway.get("/api/traces/1/tally?place=1"), tally([e for e in every if e["place"] < 1]))
        lanes = gateway.get("/api/traces/1/timeline?from=0&to=4&buckets=8")["lanes"]
        for bucket in range(8):
            inside = [each for each in every if bucket <= 2 * each["place"] < bucket + 1]
            self.assertEqual({lane: counts[bucket] for lane, counts in lanes.items()}, tally(inside))

    def test_a_log_without_times_or_startup_takes_the_chosen_iodd(self):
        gateway = self.serve(TANK)
        trace = gateway.post(f"/api/traces?{TANK_IDS}", IDLE_CYCLE * 50 + b"the end\n")
        self.assertEqual((trace["timed"], trace["to"], trace["deviceName"]), (False, 50, "Tank Sensor"))
        self.assertIn("line 51", trace["flaw"])
        self.assertIn("Level", str(self.records("pd")))

    def test_a_recording_learns_of_a_device_that_comes_later(self):
        gateway = self.serve()
        gateway.post(PORT + "/traces")
        gateway.put(PORT + "/iodd", TANK.read_bytes())
        wait_for(lambda: any(each["name"] == "Level Unit" for each in self.records("isdu")))
        self.refused(400, 702, "GET", "/api/traces/1/file?format=vcd")
        gateway.call("DELETE", PORT + "/device")
        gateway.call("DELETE", "/iolink/v1/iodds?" + TANK_IDS)
        self.assertIn("Level Unit", self.records("isdu")[0]["text"])
        trace = gateway.post("/api/traces/1/stop")
        again = gateway.post("/api/traces", gateway.get("/api/traces/1/file?format=vcd"))
        self.assertEqual(again["counts"]["isdu"], trace["counts"]["isdu"])

    def test_refusals(self):
        gateway = self.serve()
        self.refused(400, 601, "POST", f"/api/traces?{TANK_IDS}", IDLE_CYCLE)
        self.refused(400, 306, "POST", "/api/traces?rate=COM4", IDLE_CYCLE)
        self.refused(404, 301, "GET", "/api/traces/0")
        for _ in range(8):
            gateway.post("/api/traces", IDLE_CYCLE * 9)
        self.assertIn("close one", self.refused(400, 104, "POST", PORT + "/traces")["message"])
        gateway.call("DELETE", "/api/traces/3")
        self.assertEqual(gateway.post(PORT + "/traces")["id"], 9)
        for query in ("records?lanes=isdus", "records?count=201", "timeline?from=2&to=1", "tally?place=nan"):
            self.refused(400, 306, "GET", f"/api/traces/1/{query}")


class Library(GatewayTest):
    def test_a_device_from_the_library_is_there_after_a_restart(self):
        gateway = self.serve()
        self.refused(400, 601, "POST", f"{PORT}/simulation?{TANK_IDS}")
        self.assertTrue(gateway.post("/api/iodds", TANK.read_bytes())["uploaded"])
        gateway.post(f"{PORT}/simulation?{TANK_IDS}")
        gateway.stop()
        self.serve().await_status()
        self.assertEqual([each["deviceName"] for each in self.gateway.get("/api/iodds")], ["Tank Sensor"])

    def test_a_conformance_run_is_that_of_the_command(self):
        gateway = self.serve(TANK)
        expected = json.loads(iolab("conform", "device", TANK, "--only", "7.5", "--json"))
        cases = gateway.post(f"/api/conformance/device?only=7.5&{TANK_IDS}")["cases"]
        self.assertEqual([(c["id"], c["result"]) for c in cases], [(c["id"], c["result"]) for c in expected["cases"]])
        self.refused(400, 306, "POST", "/api/conformance/master?only=9.2&format=pdf")


class AutomationML(GatewayTest):
    def test_an_export_is_that_of_the_command(self):
        gateway = self.serve()
        source = self.file("tank.xml", TANK.read_bytes())
        report = gateway.post("/api/aml/check?name=tank.xml", TANK.read_bytes())
        self.assertEqual((report["format"], report["name"], len(report["warnings"])), ("IODD", "tank", 3))
        answer = gateway.request("POST", "/api/aml?name=tank.xml&format=aml&caex=2.15", TANK.read_bytes())
        self.assertEqual(answer.getheader("Content-Disposition"), 'attachment; filename="tank.aml"')
        expected = self.iolab("aml", source, "-s", "--caex", "2.15", env={}).stdout
        self.assertEqual(answer.value.decode(), expected)
        self.refused(400, 306, "POST", "/api/aml?format=pdf", TANK.read_bytes())
        self.refused(400, 306, "POST", "/api/aml?caex=4", TANK.read_bytes())
        self.assertEqual(gateway.request("POST", "/api/aml", b"<html/>").status, 400)


if __name__ == "__main__":
    main()
