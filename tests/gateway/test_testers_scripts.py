"""Scripts in the gateway: stored, checked and run."""

from gateway import PORT, wait_for
from harness import main
from iodd_files import TANK
from testers import ON_LINK, ON_PORT, PATIENT, TesterTest

THREE_LINES = '<LED Number="1"/>\n<LED Number="2"/>\n<Wait Time="1h"/>'


class Scripts(TesterTest):
    def until(self, tester, **wanted):
        def reached():
            run = self.gateway.get(tester + "/run")
            return run if wanted.items() <= run.items() else None

        return wait_for(reached, wanted)

    def run_to_end(self, tester, text):
        self.gateway.post(tester + "/run", {"text": text})
        return self.until(tester, state="finished")

    def test_stored_scripts_survive_a_kill(self):
        path = "/api/scripts/Pr%C3%BCfung%201"
        self.serve_testers().put(path, {"text": "<unfinished"})
        self.gateway.kill()
        gateway = self.serve_testers()
        self.assertEqual([each["name"] for each in gateway.get("/api/scripts")], ["Prüfung 1"])
        self.assertEqual(gateway.get(path), {"text": "<unfinished"})
        self.refused(400, 206, "PUT", "/api/scripts/" + "x" * 121, {"text": ""})
        gateway.call("DELETE", path)
        self.refused(404, 301, "GET", path)

    def test_mistakes_have_their_lines(self):
        gateway = self.serve_testers(1)
        [misspelt] = gateway.post(ON_PORT + "/check", {"text": '<Plug/>\n<SkipAnswer Count="1"/>'})
        self.assertEqual((misspelt["line"], misspelt["suggestion"]), (2, "SkipAnswers"))
        [broken] = gateway.post(ON_PORT + "/check", {"text": "<Plug/>\n\n<Plug a=/>"})
        self.assertEqual(broken["line"], 3)
        self.assertNotIn("script:", broken["message"])

    def test_an_iodd_comes_from_the_library_and_not_from_a_path(self):
        gateway = self.serve_testers(1)
        text = f'<LoadIODD File="{TANK.resolve()}"/>'
        self.assertIn("upload it first", gateway.post(ON_PORT + "/check", {"text": text})[0]["message"])
        gateway.put(f"/api/masters/1/ports/2/iodd?name={TANK.name}", TANK.read_bytes())
        self.assertEqual(self.run_to_end(ON_PORT, text)["passed"], 1)

    def test_the_examples_pass(self):
        gateway = self.serve_testers(1, 2, 3, 4)
        examples = gateway.get("/api/language")["examples"]
        testers = {f"/api/testers/port-1-{port}": text for port, text in enumerate(examples.values(), 1)}
        for tester, text in testers.items():
            gateway.post(tester + "/run", {"text": text})
        for tester in testers:
            run = self.until(tester, state="finished")
            self.assertEqual({case["outcome"] for case in run["cases"]}, {"passed"}, run["log"])

    def test_a_device_is_named_by_its_port_and_the_port_is_restored(self):
        gateway = self.serve_testers(1, 3)
        text = '<LED Device="3" Number="4"/><ConfigurePort Mode="DI"/><ExpectPort State="DI" Within="5s"/>'
        self.assertEqual(self.run_to_end(ON_PORT, text)["passed"], 3)
        self.assertTrue(self.read("/api/testers/port-1-3", "LED", Number=4)["Enabled"])
        gateway.await_status()

    def steer(self, tester):
        gateway = self.gateway
        self.assertEqual(gateway.request("GET", tester + "/run").status, 204)
        gateway.post(tester + "/run", {"text": THREE_LINES, "name": "lamps", "step": True})
        self.until(tester, state="paused", line=2)
        self.assertEqual([self.read(tester, "LED", Number=n)["Enabled"] for n in (1, 2)], [True, False])
        self.assertIn("lamps", self.refused(400, 104, "POST", tester + "/run", {"text": THREE_LINES})["message"])
        gateway.post(tester + "/run/orders", {"order": "resume"})
        self.until(tester, state="running", line=3)
        gateway.post(tester + "/run/orders", {"order": "pause"})
        self.until(tester, state="paused")
        gateway.post(tester + "/run/orders", {"order": "stop"})
        run = self.until(tester, state="stopped", passed=2)
        self.assertEqual(gateway.get(tester + "/run?after=1")["log"], run["log"][1:])
        # The gateway must end cleanly with this one running.
        gateway.post(tester + "/run", {"text": THREE_LINES})

    def test_a_run_on_a_port_is_stepped_paused_and_stopped(self):
        self.serve_testers(1)
        self.steer(ON_PORT)

    def test_a_run_behind_a_connection_is_stepped_paused_and_stopped(self):
        _, url = self.chain()
        self.serve_testers().post("/api/connections", {"url": url + PATIENT})
        [mistake] = self.gateway.post(ON_LINK + "/check", {"text": '<ExpectPort State="DI"/>'})
        self.assertIn("simulated master", mistake["message"])
        self.steer(ON_LINK)

    def test_a_run_ends_with_its_device(self):
        process, url = self.chain()
        gateway = self.serve_testers(1)
        gateway.post("/api/connections", {"url": url + PATIENT})
        for tester in ON_PORT, ON_LINK:
            gateway.post(tester + "/run", {"text": '<Repeat Times="Forever"><LED Number="1"/></Repeat>'})
        wait_for(lambda: len(gateway.get(ON_PORT + "/run")["log"]) == 1000)
        process.kill()
        self.until(ON_LINK, state="lost")
        gateway.call("DELETE", PORT + "/device")
        gateway.put(PORT + "/device", {"kind": "tester"})
        self.until(ON_PORT, state="stopped")

    def test_the_device_runs_a_script_by_itself(self):
        gateway = self.serve_testers(1)
        gateway.put(ON_PORT + "/script", {"text": THREE_LINES})
        wait_for(lambda: self.read(ON_PORT, "LED", Number=2)["Enabled"])
        self.assertTrue(self.read(ON_PORT, "ScriptStatus")["Running"])
        self.refused(400, 202, "PUT", ON_PORT + "/script", {"text": '<ExpectPort State="DI"/>'})


if __name__ == "__main__":
    main()
