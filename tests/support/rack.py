"""The rack of a running gateway."""

from gateway import GatewayTest, wait_for

MODULES = "/api/rack/modules"
EXAMPLE = ("--bench", "examples/rack.json")


class GatewayRackTest(GatewayTest):
    def module(self, name):
        return self.gateway.get(f"{MODULES}/{name}")

    def modules(self):
        return {each["name"]: each for each in self.gateway.get("/api/rack")["modules"]}

    def terminal(self, name, point):
        return next(each["terminal"] for each in self.module(name)["points"] if each["name"] == point)

    def await_terminal(self, name, point, value):
        wait_for(lambda: self.terminal(name, point) == value, f"{value} at {name}.{point}")

    def await_module(self, name, **members):
        wait_for(lambda: self.modules().get(name, {}).items() >= members.items(), f"{name} with {members}")

    def change(self, name, path, /, **body):
        self.gateway.put(f"{MODULES}/{name}/{path}", body)

    def replace(self, name):
        """Returns once the new module has the name."""
        old = self.module(name)["serial"]
        self.gateway.post(f"{MODULES}/{name}/replacement")
        wait_for(lambda: self.module(name)["serial"] != old, "the replacement")
        self.await_module(name, status="good")

    def await_log(self, text):
        wait_for(lambda: any(text in each["message"]["text"] for each in self.gateway.get("/api/log")), text)
